"""The benchmarks' plain version of the MCMA likelihood, which shares none of the kernel's equations."""

import pytest

from benchmarks import plain
from benchmarks.common import MCMA, prior_draws
from epicosmo import load_study


def test_plain_scipy_gives_the_kernels_likelihood(mirror):
    draws, study = prior_draws(2), load_study(MCMA, threads=1)
    inputs = plain.inputs_of(study, {name: draws[name].values[:1] for name in draws})
    assert plain.with_scipy(inputs, 1e-3)(draws.to_numpy()) == pytest.approx(study.log_likelihood(draws), rel=1e-4)
