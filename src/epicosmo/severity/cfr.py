"""The case fatality ratio over time."""

from datetime import date

import numpy as np
import xarray as xr

from epicosmo.errors import InputError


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
    return xr.Dataset(series, {"date": days})


def _numbered(days: np.ndarray) -> np.ndarray:
    return days.astype("datetime64[D]").astype(float)
