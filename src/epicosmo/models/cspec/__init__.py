"""C-SPEC: an SEIR model of three ages, each free or distanced, with detection."""
