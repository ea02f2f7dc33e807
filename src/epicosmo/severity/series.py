"""Dated estimates, laid along a model's days."""

from datetime import date

import numpy as np
import xarray as xr

from epicosmo.arrays import Array


def on_model_days(series: xr.DataArray, start: date, days: int, before: float | None = None) -> Array:
    """(1, day). The last value holds after the series ends, and the first, or `before`, until it begins."""
    known_days = (series["date"].values - np.datetime64(start)) / np.timedelta64(1, "D")
    return np.interp(np.arange(days), known_days, series.values, left=before)[None]
