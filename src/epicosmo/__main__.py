from epicosmo.cli import main

raise SystemExit(main())
