"""Which regions a study has, and which rows of a table belong to each."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from epicosmo.errors import InputError, suggest
from epicosmo.files import plain

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

MOST_REGIONS = 500


def regions_of(config: "Config", cases: pd.DataFrame, file: Path) -> list[str]:
    regions = config.regions
    if regions == ["all"]:
        if "region" not in cases:
            raise InputError(f"regions: 'all' needs a region column in {file}. Add one, or name the region.")
        regions = list({plain(name): name for name in sorted(map(str, cases["region"].unique()))}.values())
    if len(regions) > MOST_REGIONS:
        raise InputError(f"regions: there are {len(regions):,}, and the limit is {MOST_REGIONS}. Split the study.")
    return regions


def rows_of(region: str, table: pd.DataFrame, file: Path) -> pd.DataFrame:
    if "region" not in table:
        return table
    names = list(map(str, table["region"].unique()))
    spellings = [name for name in names if plain(name) == plain(region)]
    if not spellings:
        raise InputError(f"regions: {file} has no rows for '{region}'. {suggest(region, names)}")
    return table[table["region"].isin(spellings)].drop(columns="region")
