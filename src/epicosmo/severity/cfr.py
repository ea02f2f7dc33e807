"""The case fatality ratio over time."""

from datetime import date

import numpy as np
import xarray as xr

from epicosmo.errors import InputError

_FLAG = {"long_name": "0: estimated as usual; 1: pooled, for want of deaths; 2: capped at 1", "units": "1"}


def cfr_series(risk: xr.Dataset, days: np.ndarray, hold_from: date | None, taper_to: float, scale: float) -> xr.Dataset:
    """The estimated risk of death, and its limits if it has any, on every one of `days`."""
    names = {"risk": "cfr", "lower": "cfr_lower", "upper": "cfr_upper"}
    factor = np.full(len(days), scale)
    read_on = days
    if hold_from is not None and (held := np.datetime64(hold_from)) < days[-1]:
        read_on = np.minimum(days, held)
        factor *= 1 + (taper_to - 1) * ((days - read_on) / (days[-1] - held))

    series = {}
    for column, name in names.items():
        if column in risk and len(known := risk[column].dropna("date")):
            values = factor * np.interp(_numbered(read_on), _numbered(known["date"].values), known.values)
            series[name] = (
                "date",
                np.minimum(values, 1),
                {"long_name": "Risk of death of a detected case", "units": "1"},
            )
    if "cfr" not in series:
        raise InputError("data.death_risk: there is no value up to calibration.end. Check the table's dates.")
    result = xr.Dataset(series, {"date": days})
    if "flag" in risk:
        result["cfr"].attrs["method"] = risk.attrs["method"]
        flag = risk["flag"].sel(date=read_on, method="nearest").values.astype(np.int8)
        result["cfr_flag"] = ("date", flag, _FLAG)
    return result


def _numbered(days: np.ndarray) -> np.ndarray:
    return days.astype("datetime64[D]").astype(float)
