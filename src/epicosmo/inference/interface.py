"""What a sampler is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from epicosmo.arrays import Array
from epicosmo.errors import InputError

REPLICATES = 2


class Memory(Protocol):
    def recall(self, points: Array, compute: Callable[[Array], Array]) -> Array: ...


class Problem:
    """A likelihood over `size` independent standard normals, which are the prior. It keeps count of its runs."""

    def __init__(self, size: int, log_likelihood: Callable[[Array], Array], memory: Memory | None = None) -> None:
        self.size, self.runs, self.failures = size, 0, 0
        self._log_likelihood, self._memory = log_likelihood, memory

    def log_likelihood(self, normals: Array) -> Array:
        """One value for each row. A draw that gives NaN is counted, and gets no weight."""
        compute = self._log_likelihood
        values = self._memory.recall(normals, compute) if self._memory else compute(normals)
        failed = np.isnan(values) | (values == np.inf)
        self.runs += len(values)
        self.failures += int(failed.sum())
        return np.where(failed, -np.inf, values)


def log_prior(normals: Array) -> Array:
    return -0.5 * ((normals**2).sum(axis=-1) + normals.shape[-1] * np.log(2 * np.pi))


def require_a_possible_draw(log_likelihood: Array) -> None:
    if not np.isfinite(log_likelihood).any():
        raise InputError(
            f"parameters: none of {len(log_likelihood):,} draws from the priors could have produced the data. "
            "Widen or move the priors, and check the data that are fitted and their dates. "
            "`epicosmo simulate` shows what one set of parameters does."
        )


@dataclass(frozen=True)
class Effort:
    effective_sample_size: float
    """What to reach."""
    runs: int
    """How many model runs to stop at, if it is not reached."""
    report: Callable[[str], None] = lambda message: None
    """Told how things stand after each stage."""


class Sample(NamedTuple):
    normals: Array
    log_likelihood: Array
    weights: Array
    """They sum to 1."""
    log_evidence: float
    effective_sample_size: float
    tail_shape: float = np.nan
    """Pareto's k for the largest weights. Above 0.7 a few draws dominate, and more would not soon mend it."""

    def moments(self) -> tuple[Array, Array]:
        """The mean and the sd of each dimension."""
        mean = self.weights @ self.normals
        return mean, np.sqrt(self.weights @ (self.normals - mean) ** 2)


class Fit(NamedTuple):
    sample: Sample
    replicates: list[Sample]
    """Answers that were reached independently of each other. They should agree."""
