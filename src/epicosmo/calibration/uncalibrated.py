"""What stands in for a posterior in a study that has no data."""

import numpy as np
import xarray as xr

from epicosmo.arrays import Draws, count
from epicosmo.calibration.posterior import parameter_group
from epicosmo.inference.priors import Prior


def without_data(prior: Prior, draws: Draws, *, supplied: bool) -> xr.DataTree:
    """`draws` are from the prior unless they were supplied. With no prior there is one draw, which holds nothing."""
    group = parameter_group(draws, prior) if prior.size else xr.Dataset(coords={"chain": [0], "draw": [0]})
    message = (
        f"{count(draws):,} draws" + (" were supplied" if supplied else " come from the priors")
        if prior.size
        else "The parameters are fixed"
    )
    diagnostics = xr.Dataset(
        {
            "passed": ("check", np.zeros(1, "i1")),
            "value": ("check", [np.nan]),
            "message": ("check", [f"Nothing was calibrated, since the study has no data. {message}."]),
            "decides_convergence": ("check", np.ones(1, "i1")),
        },
        {"check": ["method"]},
    )
    facts: dict[str, object] = {"method": "given" if supplied else "prior" if prior.size else "fixed", "converged": 0}
    facts |= dict.fromkeys(("log_evidence", "effective_sample_size"), np.nan) | {"model_runs": 0, "failed_runs": 0}
    return xr.DataTree.from_dict(
        {"/": xr.Dataset(attrs=facts), "posterior": group, "prior": group, "diagnostics": diagnostics}
    )
