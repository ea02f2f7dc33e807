"""The tables of a region's people: their columns, and one region's rows as arrays."""

from collections.abc import Sequence

import pandas as pd
import xarray as xr

from epicosmo.data.layouts import Column, Layout
from epicosmo.data.rows import refuse_negatives, without_repeats
from epicosmo.errors import InputError, suggest
from epicosmo.files import plain
from epicosmo.region.contacts import VENUES

_AGE, _NUMBER = Column("age"), Column("number")
REGION_LAYOUTS: dict[str, Layout] = {
    "population": {"age": _AGE, "population": Column("count")},
    "life_table": {"age": _AGE, "death_rate": _NUMBER},
    "contacts": {"venue": Column("text"), "age": _AGE, "contact_age": _AGE, "contacts": _NUMBER},
    "density": {"density": _NUMBER},
}
_KEYS = {"population": ["age"], "life_table": ["age"], "contacts": ["venue", "age", "contact_age"], "density": []}


def region_slice(series: str, rows: pd.DataFrame, age_groups: Sequence[int], origin: str) -> xr.Dataset:
    """`origin` names the file and region in messages."""
    if series == "contacts":
        rows = rows.assign(venue=[_venue(name, origin) for name in rows["venue"]])
    rows = without_repeats(rows, _KEYS[series], origin)
    refuse_negatives(rows, origin)
    if series == "density":
        return xr.Dataset({"density": float(rows["density"].iloc[0])})
    rows = rows.astype({key: int for key in _KEYS[series] if key != "venue"})
    table = rows.set_index(_KEYS[series]).sort_index().astype(float).to_xarray()
    if table["age"][0] != 0:
        raise InputError(f"{origin}: the youngest age is {int(table['age'][0])}. Add the rows from age 0 on.")
    return _contacts(table, age_groups, origin) if series == "contacts" else table


def _venue(name: str, origin: str) -> str:
    if plain(name) not in VENUES:
        raise InputError(f"{origin}: '{name}' is not a venue. {suggest(name, VENUES)}")
    return plain(name)


def _contacts(table: xr.Dataset, age_groups: Sequence[int], origin: str) -> xr.Dataset:
    table = table.reindex(venue=list(VENUES), contact_age=table["age"].values)
    matrices = table["contacts" if "contacts" in table else "per_share"]
    if matrices.isnull().any():
        venue, age, contact_age = matrices.to_series().pipe(lambda cells: cells[cells.isna()]).index[0]
        raise InputError(
            f"{origin}: there is no row for venue {venue}, age {age} and contact_age {contact_age}. "
            "Give every pair of ages at every venue, with 0 where there are no contacts."
        )
    if "contacts" in table and table["age"].values.tolist() != list(age_groups):
        raise InputError(
            f"{origin}: its age groups start at {table['age'].values.tolist()}, and the study's at "
            f"{list(age_groups)}. Make age_groups match the file."
        )
    return table
