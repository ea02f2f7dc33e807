"""One region's rows of one table, checked and laid out as arrays."""

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from epicosmo.data.rows import refuse_negatives, without_repeats
from epicosmo.data.series import TARGET_SERIES, TARGET_TABLES
from epicosmo.errors import InputError
from epicosmo.region.ages import age_labels, band_of

if TYPE_CHECKING:
    from epicosmo.config.tables import Table

log = logging.getLogger(__name__)

MOST_DAYS = 3660
_DATED = (*TARGET_TABLES, "hospital_shares", "death_risk")


def make_slice(
    series: str, rows: pd.DataFrame, age_groups: Sequence[int], origin: str, settings: "Table"
) -> xr.Dataset:
    """`origin` names the file and region in messages."""
    weeks = getattr(settings, "weeks", None)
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
    return xr.Dataset({name: ("row", values.to_numpy()) for name, values in rows.items()})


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
    rows = without_repeats(rows, [key for key in ("date", "age") if key in rows], origin)
    first = -6 if weeks == "ending" else 0
    days = (rows["date"] + pd.Timedelta(days=day) for day in range(first, first + 7))
    return pd.concat(rows.assign(date=each, **{series: rows[series] / 7}) for each in days)


def _daily(rows: pd.DataFrame, series: str, age_groups: Sequence[int], origin: str) -> xr.Dataset:
    """Every day from the first to the last. A day without a value is missing, never zero."""
    keys = [key for key in ("date", "age") if key in rows]
    rows = without_repeats(rows, keys, origin)
    refuse_negatives(rows, origin)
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
