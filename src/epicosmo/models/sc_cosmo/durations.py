"""From a gamma-distributed duration to a mean and a number of stages, as in section 1.2.1 of the technical paper."""

from math import exp, floor, lgamma, log
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from epicosmo.config.base import KeyProblem, Number, Section

MOST_STAGES = 12
STAGES_OF = {"latent_period": "exposed_stages", "infectious_period": "infectious_stages"}
_Given = Annotated[Number, Field(ge=1e-3, le=1e4)] | None


class Gamma(Section):
    mean: _Given = None
    sd: _Given = None
    shape: _Given = None
    rate: _Given = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model_fields_set not in ({"mean", "sd"}, {"shape", "rate"}):
            raise ValueError
        return self


def stage_count(mean: float, shape: float) -> int:
    """The Erlang of this mean whose density is nearest the gamma's in squared error, with no stage under a day."""

    def overlap(a: float, b: float) -> float:
        """The integral of the product of two gamma densities of mean 1."""
        return exp(a * log(a) + b * log(b) + lgamma(a + b - 1) - lgamma(a) - lgamma(b) - (a + b - 1) * log(a + b))

    counts = range(1, min(max(floor(mean), 1), MOST_STAGES) + 1)
    return min(counts, key=lambda stages: overlap(stages, stages) - 2 * overlap(stages, shape))


def with_stage_counts(given: Any) -> Any:
    """The model's keys, with each period that is given as a gamma replaced by its mean and its number of stages."""
    for period, stages in STAGES_OF.items():
        if not isinstance(given, dict) or not isinstance(given.get(period), dict):
            continue
        try:
            gamma = Gamma.model_validate(given[period]).model_dump()
        except ValidationError:
            raise KeyProblem(
                period,
                "this is not a gamma distribution. Give a positive mean and sd, or shape and rate. For a prior, "
                "declare the period under 'parameters'.",
            ) from None
        if given.get(stages) is not None:
            raise KeyProblem(stages, f"the gamma distribution of {period} sets this too. Keep one of the two.")
        mean = gamma["mean"] or gamma["shape"] / gamma["rate"]
        given = given | {period: mean, stages: stage_count(mean, gamma["shape"] or (mean / gamma["sd"]) ** 2)}
    return given
