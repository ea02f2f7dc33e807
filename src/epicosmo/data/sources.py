"""A study's files, read once, and each region's part of them."""

from collections.abc import Collection
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from epicosmo.data.download import fetch
from epicosmo.data.layouts import LAYOUTS, REGION
from epicosmo.data.region_names import regions_of, rows_of
from epicosmo.data.region_tables import REGION_LAYOUTS, region_slice
from epicosmo.data.registry import public_sources
from epicosmo.data.slices import make_slice
from epicosmo.data.tables import read_table
from epicosmo.errors import InputError

if TYPE_CHECKING:
    from epicosmo.config.schema import Config
    from epicosmo.config.tables import Table


Slices = dict[str, xr.Dataset]


class Sources:
    """What is wrong with a whole file is raised here, and what is wrong with one region's rows by `slices`."""

    def __init__(self, config: "Config", leave_out: Collection[str] = ()) -> None:
        self._config = config
        self._tables = {key: table for key, table in config.data.tables() if key not in leave_out}
        # Every file is found and verified before any is parsed, so that a missing one stops the run at once.
        self._files = {
            key: table.path or fetch(public_sources()[str(table.source)]) for key, table in self._tables.items()
        }
        self._rows = {key: _read(key, table, self._files[key]) for key, table in self._tables.items()}
        self.regions = regions_of(config, self._rows["cases"], self._files["cases"])

    def slices(self, region: str) -> Slices:
        return _with_vintages_joined({key: self._slice(key, region) for key in self._rows})

    def _slice(self, key: str, region: str) -> xr.Dataset:
        series, file, age_groups = key.partition(".")[0], self._files[key], self._config.age_groups
        rows, origin = (
            rows_of(region, self._rows[key], file),
            file.name + f" ({region})" * ("region" in self._rows[key]),
        )
        if series in REGION_LAYOUTS:
            return region_slice(series, rows, age_groups, origin)
        return make_slice(series, rows, age_groups, origin, self._tables[series])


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
        return read_table(table, (LAYOUTS | REGION_LAYOUTS)[series] | {"region": REGION}, f"data.{key}")
    adapter = import_module(f"epicosmo.data.adapters.{public_sources()[table.source].adapter}")
    return adapter.read(series, file, table)
