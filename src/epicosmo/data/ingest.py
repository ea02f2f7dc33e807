"""From a study's sources to one slice for each region and series, with every check that needs the data."""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from epicosmo.calibration.parameters import prior_of
from epicosmo.data.cutting import cut
from epicosmo.data.download import fetch
from epicosmo.data.draws import read_draws
from epicosmo.data.layouts import LAYOUTS, REGION
from epicosmo.data.period import Period
from epicosmo.data.previous import read_previous
from epicosmo.data.registry import public_sources
from epicosmo.data.slices import make_slice
from epicosmo.data.tables import read_table
from epicosmo.errors import InputError, suggest
from epicosmo.files import plain
from epicosmo.region.demography import demography

if TYPE_CHECKING:
    from epicosmo.config.data import Table
    from epicosmo.config.schema import Config

MOST_REGIONS = 500
Slices = dict[str, xr.Dataset]


def ingest(config: "Config", leave_out: Collection[str] = ()) -> dict[str, Slices]:
    """Each region's slices: every table whole, and the parts of them that `cut` lets a fit see."""
    tables = {key: table for key, table in config.data.tables() if key not in leave_out}
    # Every file is found and verified before any is parsed, so that a missing one stops the run at once.
    files = {key: table.path or fetch(public_sources()[str(table.source)]) for key, table in tables.items()}
    rows = {key: _read(key, table, files[key]) for key, table in tables.items()}

    regions = {}
    for region in _regions(config, rows["cases"], files["cases"]):
        slices = {}
        for key, table in rows.items():
            series = key.partition(".")[0]
            origin = f"{files[key].name} ({region})" if "region" in table else files[key].name
            weeks = getattr(tables[series], "weeks", None)
            slices[key] = make_slice(series, _rows_of(region, table, files[key]), config.age_groups, origin, weeks)
        regions[region] = _completed(_with_vintages_joined(slices), config, region, with_draws="draws" not in leave_out)
    return regions


def _completed(slices: Slices, config: "Config", region: str, *, with_draws: bool) -> Slices:
    """One region's tables, checked against the config, with what a fit reads besides them."""
    settings = config.calibration
    if "population" in slices:
        people = demography(slices["population"], slices.get("life_table"), config.age_groups)["population"]
        config.model.check_population(config, people.to_series().to_dict(), region)
    slices = slices | cut(slices, settings, config.model.start, region)
    period = Period.from_slice(slices["period"])
    period.horizon(config.projection)  # only to refuse one that is too early or too far
    if settings.draws_from and with_draws:
        draws = read_draws(settings.draws_from, prior_of(config, period).columns, "calibration.draws_from")
        slices["draws"] = draws.rename_axis("draw").to_xarray()
    if settings.previous and (earlier := read_previous(settings.previous, config.study, region)):
        slices["previous"] = earlier
    return slices


def _with_vintages_joined(slices: Slices) -> Slices:
    """`vintages_<series>` holds the series itself and its other vintages, along a dimension of their last dates."""
    joined = {key: each for key, each in slices.items() if "." not in key}
    for series in dict.fromkeys(key.partition(".")[0] for key in slices if "." in key):
        vintages = [each for key, each in slices.items() if key.partition(".")[0] == series]
        last_days = pd.DatetimeIndex([each.indexes["date"][-1] for each in vintages], name="vintage")
        if last_days.has_duplicates:
            raise InputError(
                f"data.{series}.vintages: two of the files end on {last_days[last_days.duplicated()][0].date()}, and a "
                "vintage is known by its last date. Remove one."
            )
        joined[f"vintages_{series}"] = xr.concat(vintages, last_days, join="outer").sortby("vintage")
    return joined


def _read(key: str, table: "Table", file: Path) -> pd.DataFrame:
    series = key.partition(".")[0]
    if table.source is None:
        return read_table(table, LAYOUTS[series] | {"region": REGION}, f"data.{key}")
    adapter = import_module(f"epicosmo.data.adapters.{public_sources()[table.source].adapter}")
    return adapter.read(series, file, table)


def _regions(config: "Config", cases: pd.DataFrame, file: Path) -> list[str]:
    regions = config.regions
    if regions == ["all"]:
        if "region" not in cases:
            raise InputError(f"regions: 'all' needs a region column in {file}. Add one, or name the region.")
        regions = list({plain(name): name for name in sorted(map(str, cases["region"].unique()))}.values())
    if len(regions) > MOST_REGIONS:
        raise InputError(f"regions: there are {len(regions):,}, and the limit is {MOST_REGIONS}. Split the study.")
    return regions


def _rows_of(region: str, table: pd.DataFrame, file: Path) -> pd.DataFrame:
    if "region" not in table:
        return table
    names = list(map(str, table["region"].unique()))
    spellings = [name for name in names if plain(name) == plain(region)]
    if not spellings:
        raise InputError(f"regions: {file} has no rows for '{region}'. {suggest(region, names)}")
    return table[table["region"].isin(spellings)].drop(columns="region")
