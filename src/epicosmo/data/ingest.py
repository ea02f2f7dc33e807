"""From a study's sources to one slice for each region and series, with every check that needs the data."""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from epicosmo.data.download import fetch
from epicosmo.data.draws import read_draws
from epicosmo.data.layouts import LAYOUTS, REGION
from epicosmo.data.period import Period
from epicosmo.data.registry import public_sources
from epicosmo.data.slices import DATED, make_slice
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
    """Each region's slices. A dated series comes twice: whole, and as `fitted_<series>`, cut at the last date
    fitted."""
    tables = {series: table for series, table in config.data if table and series not in leave_out}
    # Every file is found and verified before any is parsed, so that a missing one stops the run at once.
    files = {series: table.path or fetch(public_sources()[table.source]) for series, table in tables.items()}
    rows = {series: _read(series, table, files[series]) for series, table in tables.items()}
    shared: Slices = {}
    if config.calibration.draws_from and "draws" not in leave_out:
        free = [name for name, parameter in config.parameters.items() if parameter.constant is None]
        draws = read_draws(config.calibration.draws_from, free, "calibration.draws_from")
        shared["draws"] = draws.rename_axis("draw").to_xarray()

    regions = {}
    for region in _regions(config, rows["cases"], files["cases"]):
        slices = dict(shared)
        for series, table in rows.items():
            origin = f"{files[series].name} ({region})" if "region" in table else files[series].name
            slices[series] = make_slice(series, _rows_of(region, table, files[series]), config.age_groups, origin)
        period = Period.of(config, slices["cases"]["cases"], region)
        slices["period"] = period.to_slice()
        for series in filter(slices.__contains__, DATED):
            slices[f"fitted_{series}"] = slices[series].sel(date=slice(None, str(period.last_fitted)))
        if "population" in slices:
            people = demography(slices["population"], slices.get("life_table"), config.age_groups)["population"]
            config.model.check_population(config, people.to_series().to_dict(), region)
        regions[region] = slices
    return regions


def _read(series: str, table: "Table", file: Path) -> pd.DataFrame:
    if table.source is None:
        return read_table(table, LAYOUTS[series] | {"region": REGION}, f"data.{series}")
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
