"""Calibrate the model to a region's data."""

import xarray as xr

from epicosmo.calibration.fit import calibrate, given
from epicosmo.calibration.parameters import prior_of
from epicosmo.calibration.posterior import posterior_tree
from epicosmo.pipeline.journal import open_journal
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import likelihood_of


def run(context: Context) -> xr.DataTree:
    config = context.config
    likelihood, prior = likelihood_of(context), prior_of(config, context.period)
    if "draws" in context.slices:
        calibrated = given(context.slices["draws"], prior)
    else:
        with open_journal(context.journal) as journal:
            calibrated = calibrate(
                prior, likelihood, config.calibration, context.rng, journal, context.slices.get("previous")
            )
    posterior = posterior_tree(calibrated, prior, likelihood, config.model.anchor(config), context.rng)
    posterior.attrs["region"] = context.job.region
    return posterior
