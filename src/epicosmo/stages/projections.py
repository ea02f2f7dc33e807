"""Project one scenario over the posterior's draws."""

import xarray as xr

from epicosmo.arrays import take
from epicosmo.calibration.noise import noises_of
from epicosmo.calibration.parameters import walked_on
from epicosmo.inference.priors import declared_constants
from epicosmo.policy.projection import project
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import model_of, posterior_draws


def run(context: Context) -> xr.Dataset:
    config, period = context.config, context.period
    model = model_of(context, config.scenarios[context.job.scenario].interventions, calibrating=False)
    last, noises = period.horizon(config.projection), noises_of(config.calibration.targets)
    # Every scenario takes the same draws and the same random future, so that they can be compared draw by draw.
    draws = take(posterior_draws(context), slice(config.projection.draws))
    draws = walked_on(draws, config.walks, period.model_start, last, context.rng("walks"))

    kept = [
        name
        for name, each in model.outcomes.items()
        if each.projected and (config.projection.by_age or "age" not in each.by)
    ]
    needed = list(dict.fromkeys([*kept, *(noise.outcome for noise in noises)]))
    projection = project(model, draws, period.first_fitted, last, needed, context.threads, compact=True)
    for noise in noises:
        means, parameters = projection[noise.outcome].values, declared_constants(config.parameters) | draws
        reports = noise.daily_reports(
            means, projection.indexes["date"], period.last_fitted, parameters, context.rng(noise.name)
        )
        expected = projection[noise.name]
        projection[f"{noise.name}_with_noise"] = expected.copy(data=reports).assign_attrs(
            long_name=f"{expected.attrs['long_name']}, as they would be reported: with observation noise"
        )
        expected.attrs["comment"] = "The expected value, without observation noise"
    return projection.drop_vars([name for name in needed if name not in kept]).assign_attrs(
        region=context.job.region,
        scenario=context.job.scenario,
        converged=context.result("posterior").attrs["converged"],
    )
