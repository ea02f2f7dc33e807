"""What every model does: simulate a batch of draws, and say how each went."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
import xarray as xr

from epicosmo.arrays import Array, Draws

if TYPE_CHECKING:
    from epicosmo.config.interventions import Intervention
    from epicosmo.models.declaration import ModelSettings, Outcome


class Status(IntEnum):
    SOLVED = 0
    OUT_OF_RANGE = 1
    TOO_FAST = 2
    DIVERGED = 3


_CAUSES = {
    Status.OUT_OF_RANGE: "had a value out of range, such as a negative rate or a share above 1",
    Status.TOO_FAST: "had rates too fast for the solver",
    Status.DIVERGED: "did not stay finite",
}


def describe_failures(status: Array) -> str:
    counts = {cause: int(np.sum(status == code)) for code, cause in _CAUSES.items()}
    return "; ".join(f"{n:,} of {len(status):,} draws {cause}" for cause, n in counts.items() if n)


class Simulation(NamedTuple):
    values: dict[str, Array]
    """By outcome, (draw, day, ...) from model day 0. The rows of a draw that was not solved are NaN."""
    status: Array


@dataclass(frozen=True)
class Inputs:
    start: date
    interventions: Sequence["Intervention"] = ()
    knot_spacing: Mapping[str, int] = field(default_factory=dict)
    """The days between the knots of each walk. A draw holds its logarithm at them, as `<name>_walk`."""
    constants: Mapping[str, float] = field(default_factory=dict)
    parameter_names: Collection[str] = ()
    """Of the constants and of the parameters that draws will hold."""
    stages: Mapping[str, xr.Dataset] = field(default_factory=dict)
    """The results of the stages that the model declared it needs."""
    calibrating: bool = False


class Model(Protocol):
    start: date
    outcomes: Mapping[str, "Outcome"]
    """Those of the declared outcomes that these inputs allow."""
    coordinates: Mapping[str, Sequence[Any]]
    """Labels for the outcomes' further dimensions."""

    def simulate(self, draws: Draws, end: date, outcomes: Sequence[str]) -> Simulation:
        """Safe to call from several threads. A draw's result does not depend on the others in its batch."""
        ...


def build_model(settings: "ModelSettings", inputs: Inputs) -> Model:
    return import_module(settings.implementation).build(settings, inputs)
