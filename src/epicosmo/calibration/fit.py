"""From a prior and a likelihood to a posterior in ArviZ's layout."""

import logging
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from epicosmo.arrays import Array, Draws, count
from epicosmo.calibration.likelihood import Likelihood
from epicosmo.errors import InputError
from epicosmo.inference.imis import imis
from epicosmo.inference.interface import Effort, Memory, Problem
from epicosmo.inference.priors import Prior
from epicosmo.inference.weights import resample
from epicosmo.progress import Progress

if TYPE_CHECKING:
    from epicosmo.config.schema import Calibration

log = logging.getLogger(__name__)

Streams = Callable[[str], np.random.Generator]
PRIOR_DRAWS = 2000


def calibrate(
    prior: Prior, likelihood: Likelihood, settings: "Calibration", rng: Streams, memory: Memory | None
) -> xr.DataTree:
    if not prior.size:
        raise InputError("parameters: none has a prior, so there is nothing to calibrate. Give at least one a prior.")
    problem = Problem(prior.size, lambda normals: likelihood(prior.draws(normals)), memory)
    with Progress() as progress:
        effort = Effort(
            settings.effective_sample_size,
            settings.max_runs,
            lambda message: progress.show(f"{message}; {problem.runs:,} model runs"),
        )
        sample = imis(problem, rng("sampler"), effort).sample
    converged = sample.effective_sample_size >= settings.effective_sample_size
    if not converged:
        log.warning(
            f"The posterior has not converged: its effective sample is {sample.effective_sample_size:,.0f} after "
            f"{problem.runs:,} model runs. Raise calibration.max_runs, or narrow the priors."
        )
    rows = resample(sample.weights, settings.draws, rng("resample"))
    facts = {
        "method": "imis",
        "log_evidence": sample.log_evidence,
        "effective_sample_size": sample.effective_sample_size,
        "model_runs": problem.runs,
        "failed_runs": problem.failures,
        "converged": int(converged),
    }
    return _posterior(prior.draws(sample.normals[rows]), sample.log_likelihood[rows], facts, prior, likelihood, rng)


def from_given_draws(table: xr.Dataset, prior: Prior, likelihood: Likelihood, rng: Streams) -> xr.DataTree:
    """Nothing is known of how the draws were made, so they are not said to have converged."""
    draws = {name: table[name].values for name in prior.blocks}
    facts = {
        "method": "given",
        "log_evidence": np.nan,
        "effective_sample_size": np.nan,
        "model_runs": 0,
        "failed_runs": 0,
        "converged": 0,
    }
    return _posterior(draws, likelihood(draws), facts, prior, likelihood, rng)


def _posterior(
    draws: Draws, fit: Array, facts: dict[str, Any], prior: Prior, likelihood: Likelihood, rng: Streams
) -> xr.DataTree:
    def one_chain(values: Draws) -> xr.Dataset:
        described = {name: {"prior": block.description} for name, block in prior.blocks.items()}
        variables = {name: (("chain", "draw"), each[None], described.get(name)) for name, each in values.items()}
        return xr.Dataset(
            variables, {"chain": [0], "draw": np.arange(count(values))}, {"inference_library": "epicosmo"}
        )

    return xr.DataTree.from_dict(
        {
            "/": xr.Dataset(attrs=facts),
            "posterior": one_chain(draws),
            "sample_stats": one_chain({"total_log_likelihood": fit}),
            "prior": one_chain(prior.draws(prior.latin_hypercube(PRIOR_DRAWS, rng("prior")))),
            "observed_data": likelihood.observed.to_dataset(),
        }
    )
