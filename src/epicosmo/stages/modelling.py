"""Building a study's model, for the stages that run it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from epicosmo.arrays import Array
from epicosmo.calibration.likelihood import Likelihood
from epicosmo.calibration.targets import targets_of
from epicosmo.inference.priors import declared_constants
from epicosmo.models.interface import Inputs, Model, build_model
from epicosmo.stages.context import Context

if TYPE_CHECKING:
    from epicosmo.config.calibration import Walk
    from epicosmo.config.interventions import Intervention


def model_of(
    context: Context,
    further: Sequence["Intervention"] = (),
    *,
    walks: Mapping[str, "Walk"] | None = None,
    calibrating: bool,
) -> Model:
    config = context.config
    inputs = Inputs(
        start=context.period.model_start,
        interventions=[*config.interventions, *further],
        knot_spacing={name: walk.every for name, walk in (walks or config.walks).items()},
        constants=declared_constants(config.parameters),
        parameter_names=list(config.parameters),
        stages=context.datasets("region", "severity", "length_of_stay"),
        calibrating=calibrating,
    )
    return build_model(config.model, inputs)


def likelihood_of(context: Context) -> Likelihood:
    config, period = context.config, context.period
    targets = targets_of(config.calibration.targets, context.slices, period.model_start)
    model = model_of(context, calibrating=True)
    return Likelihood(model, targets, period.last_fitted, declared_constants(config.parameters), context.threads)


def posterior_draws(context: Context) -> dict[str, Array]:
    return {str(name): each.values[0] for name, each in context.result("posterior")["posterior"].data_vars.items()}
