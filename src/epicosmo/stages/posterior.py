"""Calibrate the model to a region's data."""

import xarray as xr

from epicosmo.calibration.fit import calibrate, from_given_draws
from epicosmo.calibration.likelihood import Likelihood
from epicosmo.inference.priors import Prior, declared_blocks
from epicosmo.pipeline.journal import open_journal
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import model_of


def likelihood_of(context: Context) -> Likelihood:
    model, cases = model_of(context, calibrating=True), context.slices["fitted_cases"]["cases"]
    return Likelihood(model, cases, context.period, context.config.calibration, context.threads)


def run(context: Context) -> xr.DataTree:
    likelihood, prior = likelihood_of(context), Prior(declared_blocks(context.config.parameters))
    if "draws" in context.slices:
        posterior = from_given_draws(context.slices["draws"], prior, likelihood, context.rng)
    else:
        with open_journal(context.journal) as journal:
            posterior = calibrate(prior, likelihood, context.config.calibration, context.rng, journal)
    posterior.attrs["region"] = context.job.region
    return posterior
