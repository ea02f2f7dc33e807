"""Where the package finds its own files and keeps its caches."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow inside the package; a checkout has it at its root.
PROJECT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


def cache_folder() -> Path:
    """Downloads, parsed sources and machine code. All of it can be made again."""
    chosen = os.environ.get("EPICOSMO_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_cache_path("epicosmo")
