"""The `data` section: where each of a study's tables comes from."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from epicosmo.config.base import KeyProblem, Section
from epicosmo.data.registry import public_sources
from epicosmo.errors import suggest


class Table(Section):
    """Give `source` or `path`."""

    source: str | None = None
    """The name of a public source in `resources/sources.yaml`."""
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


class Contacts(Table):
    country: str | None = None
    """Whose matrices to take from a public source."""


class Counts(Table):
    weeks: Literal["ending", "starting"] | None = None
    """For a file of weekly totals: whether each week is dated by its last day or by its first."""
    vintages: list[Table] = Field(default_factory=list)
    """The same series as it was published on other dates. Each is known by its last date."""


class LifeTable(Table):
    whole_deaths: bool = False
    """Round each age's yearly deaths to whole people, as the MCMA study does."""


class Data(Section):
    cases: Counts
    """Detected cases by day."""
    deaths: Counts | None = None
    """Deaths of detected cases by day."""
    admissions: Counts | None = None
    """Hospital admissions by day."""
    seroprevalence: Table | None = None
    """People tested for antibodies, and found positive, by the survey's middle date."""
    hospital: Table | None = None
    """Beds in use, and capacity, by day."""
    hospital_shares: Table | None = None
    """The share of each day's cases that is admitted, and of beds that have a ventilator."""
    death_risk: Table | None = None
    """The risk of death by day of detection."""
    population: Table | None = None
    """People by age."""
    life_table: LifeTable | None = None
    """Yearly death rates by age. Without it there are no background deaths."""
    contacts: Contacts | None = None
    """Daily contacts by venue and age."""
    density: Table | None = None
    """Weighted population density, which scales a country's contacts outside the home."""
    published: Table | None = None
    """A paper's figures, to set beside ours."""
    archive_posterior: Table | None = None
    """A summary of another implementation's posterior, to set beside ours."""
    archive_projections: Table | None = None
    """A summary of another implementation's projections, to set beside ours."""

    @model_validator(mode="after")
    def _sources_exist(self) -> Self:
        for key, table in self.tables():
            series = key.partition(".")[0]
            offered = [name for name, source in public_sources().items() if series in source.series]
            if table.source and table.source not in offered:
                problem = f"no public source of {series} is called '{table.source}'. {suggest(table.source, offered)}"
                raise KeyProblem(f"{key}.source", problem)
        return self

    def tables(self) -> Iterator[tuple[str, Table]]:
        """Each table that is given, with its key under `data`."""
        for series, table in self:
            if table:
                yield series, table
                yield from ((f"{series}.vintages.{i}", each) for i, each in enumerate(getattr(table, "vintages", ())))
