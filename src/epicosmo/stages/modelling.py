"""Building a study's model, for the stages that run it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from epicosmo.inference.priors import declared_constants
from epicosmo.models.interface import Inputs, Model, build_model
from epicosmo.stages.context import Context

if TYPE_CHECKING:
    from epicosmo.config.schema import Intervention


def model_of(context: Context, further: Sequence["Intervention"] = (), *, calibrating: bool) -> Model:
    config = context.config
    inputs = Inputs(
        start=context.period.model_start,
        interventions=[*config.interventions, *further],
        constants=declared_constants(config.parameters),
        parameter_names=list(config.parameters),
        stages=context.datasets("region", "severity", "length_of_stay"),
        calibrating=calibrating,
    )
    return build_model(config.model, inputs)
