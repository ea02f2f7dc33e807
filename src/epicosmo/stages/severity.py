"""The case fatality ratio and the hospital shares, on every day fitted."""

import pandas as pd
import xarray as xr

from epicosmo.severity.cfr import cfr_series
from epicosmo.severity.shares import share_series
from epicosmo.stages.context import Context


def run(context: Context) -> xr.Dataset:
    settings, period = context.config.severity, context.period
    days = pd.date_range(period.first_fitted, period.last_fitted, unit="ns").values
    severity = xr.Dataset(coords={"date": days}, attrs={"region": context.job.region})
    if (risk := context.slices.get("fitted_death_risk")) is not None:
        severity.update(cfr_series(risk, days, settings.cfr.hold_from, settings.cfr.taper_to, settings.cfr.scale))
    if (shares := context.slices.get("fitted_hospital_shares")) is not None:
        severity.update(share_series(shares, days, zero_before=settings.shares_before_data == "zero"))
        severity.attrs |= {name: float(shares[name].sum()) for name in ("admitted", "ventilated") if name in shares}
    return severity
