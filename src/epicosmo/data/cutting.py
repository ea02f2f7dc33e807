"""What a fit may see: the data up to a date, less the days that late reports leave incomplete."""

import logging
from collections.abc import Mapping
from datetime import date, timedelta
from typing import TYPE_CHECKING

import xarray as xr

from epicosmo.data.late_reports import LONGEST_DELAY, completeness
from epicosmo.data.period import Period
from epicosmo.data.series import TARGET_SERIES
from epicosmo.errors import InputError

if TYPE_CHECKING:
    from epicosmo.config.calibration import Calibration

log = logging.getLogger(__name__)

LEAD_IN = timedelta(days=14)


def span(series: xr.DataArray) -> tuple[date, date]:
    days = series.dropna("date").indexes["date"]
    return days[0].date(), days[-1].date()


def cut(
    slices: Mapping[str, xr.Dataset], settings: "Calibration", model_start: date | None, region: str
) -> dict[str, xr.Dataset]:
    """The `period`, a `target_<name>` for each target, `fitted_<table>` for the others, and `completeness_<name>`."""
    first, last = span(slices["cases"]["cases"])
    start, origin = settings.start or first, settings.end if isinstance(settings.end, date) else last
    for key, day in (("start", start), ("end", origin)):
        if not first <= day <= last:
            raise InputError(
                f"calibration.{key}: {day} is outside {region}'s case series, which runs from {first} to {last}. "
                "Choose a date within it."
            )
    so_far = slices["cases"]["cases"].sel(date=slice(str(origin))).cumsum()
    start = max(start, so_far.indexes["date"][int((so_far >= settings.first_cases).values.argmax())].date())
    if model_start and model_start >= start:
        raise InputError(
            f"model.start: {model_start} is not before {region}'s first date fitted, {start}. Move it earlier, or set "
            "a later calibration.start."
        )

    made, ends = {}, {}
    for name in dict.fromkeys([*settings.targets, "cases"]):
        series, target = TARGET_SERIES[name], settings.targets.get(name)
        columns = [column + "_by_age" * bool(target and target.by_age) for column in series.columns]
        table = slices[series.table]
        if columns[0] not in table or table[columns[0]].isnull().all():
            lacking = "counts in the study's age groups" if target and target.by_age else f"a column {columns[0]}"
            raise InputError(
                f"calibration.targets.{name}: data.{series.table} has no {lacking} for {region}. "
                "Add them, or fit something else."
            )
        dropped, why = series.late_days, "by default"
        if (vintages := slices.get(f"vintages_{name}")) and (
            estimate := completeness(vintages[name], settings.completeness)
        ):
            made[f"completeness_{name}"], dropped = estimate, estimate["completeness"].attrs["days_to_drop"]
            why = f"since the vintages show them to be less than {settings.completeness:.0%} complete"
            why += ", as some earlier days may also be" * (dropped == LONGEST_DELAY)
        if target and target.drop_last is not None:
            dropped, why = target.drop_last, "as the config asks"
        # Counts of events stop when the file was made; a file that ends well before the cases was not made then.
        published = span(table[series.columns[0]])[1]
        published = max(published, last) if series.daily and (last - published).days > LONGEST_DELAY else published
        ends[name] = min(origin, published - timedelta(days=dropped))
        if target:
            made[f"target_{name}"] = table[columns].sel(date=slice(str(start), str(ends[name])))
            if ends[name] < min(origin, published):
                log.warning(
                    f"{region}: {name} after {ends[name]} are not fitted. The file's last {dropped} days are left out "
                    f"for late reports, {why}. calibration.targets.{name}.drop_last sets how many."
                )

    end = max(start, *(ends[name] for name in settings.targets))
    made["period"] = Period(model_start or start - LEAD_IN, start, end, origin).to_slice()
    made["fitted_cases"] = slices["cases"].sel(date=slice(str(max(first, min(ends["cases"], end)))))
    for name in filter(slices.__contains__, ("hospital", "hospital_shares", "death_risk")):
        made[f"fitted_{name}"] = slices[name].sel(date=slice(str(end)))
    return made


def as_known_on(slices: Mapping[str, xr.Dataset], origin: date) -> tuple[dict[str, xr.Dataset], date | None]:
    """The slices with the vintage of cases published in the week from `origin`, and its date; or None if there is none.

    Later vintages are taken away, so that they cannot inform the estimate of completeness.
    """
    known, published = dict(slices), None
    for name in TARGET_SERIES:
        if (vintages := known.pop(f"vintages_{name}", None)) is None:
            continue
        if len(
            of_the_week := vintages.sel(vintage=slice(str(origin), str(origin + timedelta(days=6)))).indexes["vintage"]
        ):
            day = of_the_week[0]
            known[name] = vintages.sel(vintage=day, drop=True).sel(date=slice(day))
            known[f"vintages_{name}"] = vintages.sel(vintage=slice(day))
            published = day.date() if name == "cases" else published
    return known, published
