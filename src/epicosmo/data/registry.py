"""The public files that a config can name."""

from functools import cache
from typing import NamedTuple

import yaml

from epicosmo.locations import PROJECT


class Source(NamedTuple):
    repository: str
    commit: str
    path: str
    sha256: str
    licence: str
    credit: str
    description: str
    series: list[str]
    """The keys under `data` that it can supply."""
    adapter: str
    """The module of `data.adapters` that reads it."""

    @property
    def address(self) -> str:
        return f"{self.repository}/{self.commit}/{self.path}"


@cache
def public_sources() -> dict[str, Source]:
    files = sorted((PROJECT / "resources" / "sources").glob("*.yaml"))
    lists = [yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) for file in files]
    return {name: Source(**entry) for entries in lists for name, entry in entries.items()}
