"""Project one scenario over the posterior's draws."""

import xarray as xr

from epicosmo.policy.projection import project
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import model_of


def run(context: Context) -> xr.Dataset:
    config, period, posterior = context.config, context.period, context.result("posterior")
    model = model_of(context, config.scenarios[context.job.scenario].interventions, calibrating=False)
    # Every scenario takes the first draws, so that they can be compared draw by draw.
    draws = {
        str(name): each.values[0, : config.projection.draws] for name, each in posterior["posterior"].data_vars.items()
    }
    outcomes = [name for name, outcome in model.outcomes.items() if config.projection.by_age or "age" not in outcome.by]
    projection = project(
        model, draws, period.first_fitted, period.horizon(config), outcomes, context.threads, compact=True
    )
    return projection.assign_attrs(
        region=context.job.region, scenario=context.job.scenario, converged=posterior.attrs["converged"]
    )
