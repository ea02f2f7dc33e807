"""How a config names a table, and says how to read it."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from epicosmo.config.base import Section


class Table(Section):
    """Give `source` or `path`."""

    source: str | None = None
    """The name of a public source in `resources/sources/`."""
    path: Path | None = None
    """Your own file, relative to the config."""
    columns: dict[str, str] = Field(default_factory=dict)
    """Your file's names for the expected columns, as in `{date: fecha, cases: casos}`."""
    sheet: str | None = None
    """The sheet of a workbook, if more than one has the columns."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Needed only if dates such as 01/02/2020 do not settle it."""
    decimal: Literal[".", ","] | None = None
    """Needed only if numbers such as 1.234 do not settle it."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.source is None) == (self.path is None):
            raise ValueError("give either 'source', for a public file, or 'path', for your own.")
        return self


class Counts(Table):
    weeks: Literal["ending", "starting"] | None = None
    """For a file of weekly totals: whether each week is dated by its last day or by its first."""
    vintages: list[Table] = Field(default_factory=list)
    """The same series as it was published on other dates. Each is known by its last date."""
