"""Everything that was observed in a region, over the days of its case series."""

import xarray as xr

from epicosmo.stages.context import Context

_LABELS = {
    "cases": "Detected cases",
    "deaths": "Deaths of detected cases",
    "hospital_census": "Hospital beds in use",
    "ventilator_census": "Beds with a ventilator in use",
    "capacity": "Hospital beds",
    "ventilator_capacity": "Beds with a ventilator",
}


def run(context: Context) -> xr.Dataset:
    series = [context.slices[name] for name in ("cases", "deaths", "hospital") if name in context.slices]
    observed = xr.merge(series, join="left", combine_attrs="drop")
    for name, values in observed.items():
        total = str(name).removesuffix("_by_age")
        method = "sum" if total in ("cases", "deaths") else "point"
        values.attrs = {"long_name": _LABELS[total], "units": "1", "cell_methods": f"date: {method}"}
    return observed.assign_attrs(region=context.job.region, **context.period.to_slice().attrs)
