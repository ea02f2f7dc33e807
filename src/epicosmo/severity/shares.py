"""Smooth shares over time, by beta regression."""

import warnings
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import stats
from scipy.interpolate import CubicSpline
from statsmodels.genmod.families.links import Logit, LogLog
from statsmodels.othermod.betareg import BetaModel

from epicosmo.arrays import Array
from epicosmo.errors import InputError

FEWEST_DAYS = 20
_LABELS = {
    "hospitalised_share": "Share of detected cases admitted to hospital",
    "ventilator_share": "Share of admissions to a bed with a ventilator",
    "no_ventilator_share": "Share of admissions to a bed without a ventilator",
}
_FORMS = {
    "linear, logit link": (False, Logit),
    "spline, logit link": (True, Logit),
    "spline, log-log link": (True, LogLog),
}


class ShareCurve(NamedTuple):
    form: str
    mean: Array
    lower: Array
    """With `upper`, the range that holds 95% of single days' shares."""
    upper: Array


def fit_share(shares: Array) -> ShareCurve:
    """The best of three forms by AIC, on every day of `shares`. Only days strictly between 0 and 1 are fitted.

    The curve is flat before the first and after the last of those days. With too few of them, or none that differ,
    it is the mean of every day that has a value.
    """
    fitted = np.flatnonzero((shares > 0) & (shares < 1))
    if len(fitted) < FEWEST_DAYS or np.ptp(shares[fitted]) < 1e-9:
        return ShareCurve("constant", *np.full((3, len(shares)), np.nanmean(shares)))
    days = np.clip(np.arange(len(shares)), fitted[0], fitted[-1])
    fits = {}
    for form, (curved, link) in _FORMS.items():
        # Two knots make a natural spline a straight line.
        knots = np.quantile(fitted, np.linspace(0, 1, 5 if curved else 2))
        basis = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(days)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the last digits of the optimum, which no choice of form turns on
            fit = BetaModel(shares[fitted], basis[fitted], link=link()).fit(maxiter=1000, gtol=1e-9, disp=False)
        fits[form] = (
            np.nan_to_num(fit.aic, nan=np.inf),
            link().inverse(basis @ fit.params[:-1]),
            np.exp(fit.params[-1]),
        )
    form = min(fits, key=lambda each: fits[each][0])
    _, mean, precision = fits[form]
    return ShareCurve(form, mean, *stats.beta.interval(0.95, mean * precision, (1 - mean) * precision))


def share_series(observed: xr.Dataset, days: Array, *, zero_before: bool) -> xr.Dataset:
    """Each observed share's curve and limits on every one of `days`."""
    series = xr.Dataset(coords={"date": days})
    for name, label in _LABELS.items():
        if name not in observed or observed[name].isnull().all():
            continue
        curve = fit_share(observed[name].values)
        position = (days - observed["date"].values[0]) / np.timedelta64(1, "D")
        for suffix, values in (("", curve.mean), ("_lower", curve.lower), ("_upper", curve.upper)):
            on_days = np.interp(position, np.arange(len(values)), values, left=0.0 if zero_before else None)
            series[name + suffix] = ("date", on_days, {"long_name": label, "units": "1", "form": curve.form})
    if "hospitalised_share" not in series:
        raise InputError("data.hospital_shares: there is no value up to calibration.end. Check the table's dates.")
    if "ventilator_share" in series and "no_ventilator_share" not in series:
        attributes = {"long_name": _LABELS["no_ventilator_share"], "units": "1"}
        series["no_ventilator_share"] = ("date", 1 - series["ventilator_share"].values, attributes)
    return series
