"""One region's rows of one table, checked and laid out as arrays."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from epicosmo.data.series import TARGET_SERIES, TARGET_TABLES
from epicosmo.errors import InputError, suggest
from epicosmo.files import plain
from epicosmo.region.ages import age_labels, band_of
from epicosmo.region.contacts import VENUES

log = logging.getLogger(__name__)

MOST_DAYS = 3660
_DATED = (*TARGET_TABLES, "hospital_shares", "death_risk")
_KEYS = {"population": ["age"], "life_table": ["age"], "contacts": ["venue", "age", "contact_age"], "density": []}


def make_slice(
    series: str, rows: pd.DataFrame, age_groups: Sequence[int], origin: str, weeks: str | None = None
) -> xr.Dataset:
    """`origin` names the file and region in messages."""
    if series in _DATED:
        rows = rows.drop(columns="age") if "age" in rows and rows["age"].isna().all() else rows
        if series not in TARGET_SERIES or not TARGET_SERIES[series].daily:
            return _daily(rows, series, age_groups, origin)
        table = _daily(_as_days(rows, series, weeks, origin), series, age_groups, origin)
        counts = table[series].dropna("date").values
        if len(counts) > 28 and (np.diff(counts) >= 0).all() and counts[-1] > counts[len(counts) // 2] > 0:
            log.warning(
                f"{origin}: the {series} never fall, like running totals. They are read as new {series} each day."
            )
        return table.assign_attrs(weekly=1) if weeks else table
    if series not in _KEYS:
        return xr.Dataset({name: ("row", values.to_numpy()) for name, values in rows.items()})
    if series == "contacts":
        rows = rows.assign(venue=[_venue(name, origin) for name in rows["venue"]])
    rows = _without_repeats(rows, _KEYS[series], origin)
    _refuse_negatives(rows, origin)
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


def _without_repeats(rows: pd.DataFrame, keys: list[str], origin: str) -> pd.DataFrame:
    distinct = rows.drop_duplicates()
    clashing = distinct[distinct.duplicated(keys, keep=False)] if keys else distinct[: 2 * (len(distinct) > 1)]
    if len(clashing):
        first, second = clashing.sort_values(keys, kind="stable").index[:2]
        raise InputError(
            f"{origin}: lines {first} and {second} give different values for the same "
            f"{' and '.join(keys) or 'region'}. Keep one, or add the column that tells them apart."
        )
    if len(distinct) < len(rows):
        log.warning(f"{origin}: {len(rows) - len(distinct)} repeated rows were counted once.")
    return distinct


def _refuse_negatives(rows: pd.DataFrame, origin: str) -> None:
    for name, values in rows.select_dtypes("number").items():
        if (values < 0).any():
            raise InputError(f"{origin}, line {values.index[values < 0][0]}: {name} is negative. Correct it.")


def _as_days(rows: pd.DataFrame, series: str, weeks: str | None, origin: str) -> pd.DataFrame:
    """Weekly totals are spread evenly over their days."""
    gaps = np.diff(np.unique(rows["date"])) // np.timedelta64(1, "D")
    weekly = not (gaps % 7).any()
    if weeks is None:
        if weekly and len(gaps) > 1:
            raise InputError(
                f"{origin}: its dates are whole weeks apart. Set data.{series}.weeks to ending or starting, to "
                "say which day of its week each total is dated by."
            )
        return rows
    if not weekly:
        raise InputError(f"{origin}: its dates are not whole weeks apart. Correct them, or remove data.{series}.weeks.")
    rows = _without_repeats(rows, [key for key in ("date", "age") if key in rows], origin)
    first = -6 if weeks == "ending" else 0
    days = (rows["date"] + pd.Timedelta(days=day) for day in range(first, first + 7))
    return pd.concat(rows.assign(date=each, **{series: rows[series] / 7}) for each in days)


def _daily(rows: pd.DataFrame, series: str, age_groups: Sequence[int], origin: str) -> xr.Dataset:
    """Every day from the first to the last. A day without a value is missing, never zero."""
    keys = [key for key in ("date", "age") if key in rows]
    rows = _without_repeats(rows, keys, origin)
    _refuse_negatives(rows, origin)
    known = rows.dropna(how="all", subset=rows.columns.difference(keys))["date"]
    if known.empty:
        raise InputError(f"{origin}: there are no values. Check the file's columns.")
    if (known.max() - known.min()).days >= MOST_DAYS:
        raise InputError(
            f"{origin}: the dates run from {known.min().date()} to {known.max().date()}, and the limit is "
            f"{MOST_DAYS:,} days. Look for a mistyped year."
        )
    days = pd.date_range(known.min(), known.max(), name="date", unit="ns")
    if "age" in keys:
        table = _by_age(rows, age_groups, origin).reindex(date=days)
    else:
        table = rows.set_index("date").sort_index().astype(float).reindex(days).to_xarray()
    if series == "seroprevalence":
        if (impossible := rows["positive"] > rows["tested"]).any():
            raise InputError(
                f"{origin}, line {rows.index[impossible][0]}: more are positive than were tested. Correct it."
            )
    elif missing := int(table[next(iter(table))].isnull().sum()):
        log.warning(f"{origin}: {missing} of {len(days)} days have no value. They are left out, not read as zero.")
    return table


def _by_age(rows: pd.DataFrame, age_groups: Sequence[int], origin: str) -> xr.Dataset:
    """The totals, and the counts in the study's groups if the file's bands allow. Unknown ages count in the totals."""
    ages = np.unique(rows["age"].dropna())
    single_years = len(ages) > 25 and np.diff(ages).min() == 1
    on_limits = ages[0] in age_groups and all(limit in ages for limit in age_groups if ages[0] < limit)
    fits = on_limits or (single_years and ages[-1] >= age_groups[-1])  # the last band may be an open one
    if not fits:
        log.warning(f"{origin}: its bands of age do not fit into age_groups, so only the totals are kept.")
    table, group = xr.Dataset(attrs={"youngest": int(ages[0])}), band_of(ages, age_groups)
    for name, counts in rows.fillna({"age": -1}).set_index(["date", "age"]).astype(float).items():
        # A band with no row on a day that has others had none. An empty cell is unknown, as is any sum that holds it.
        bands = counts.unstack(fill_value=0.0)
        table[name] = bands.sum(axis=1, skipna=False)
        if fits:
            grouped = [bands[ages[group == i]].sum(axis=1, skipna=False) for i in range(len(age_groups))]
            table[f"{name}_by_age"] = (("date", "age"), np.transpose(grouped))
    return table.assign_coords(age=age_labels(age_groups)) if fits else table
