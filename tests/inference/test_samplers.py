"""Each sampler, on targets whose answers are known."""

import numpy as np
import pytest
from scipy import stats

from epicosmo import InputError
from epicosmo.inference.imis import imis
from epicosmo.inference.interface import Effort, Problem, log_prior

CENTRE, COVARIANCE = np.array([0.5, -1, 0.2]), 0.01 * np.array([[1, 0.95, 0], [0.95, 1, 0], [0, 0, 0.01]])


def gaussian(normals):
    return stats.multivariate_normal(CENTRE, COVARIANCE).logpdf(normals) - log_prior(normals)


def _banana(x, y):
    return stats.norm.logpdf(y, 2 * x**2 - 1, 0.05)


GRID = np.stack(np.meshgrid(*[np.linspace(-5, 5, 1001)] * 2), axis=-1).reshape(-1, 2)
BANANA_MASS = np.exp(_banana(*GRID.T) + log_prior(GRID)) * 0.01**2
BANANA_MEAN = np.average(GRID, axis=0, weights=BANANA_MASS)


def banana(normals):
    """Data that pin y to a parabola in x. Its answers come from a fine grid."""
    return _banana(*normals.T) - np.log(BANANA_MASS.sum())


def two_modes(normals):
    left, right = (stats.multivariate_normal([x, 0], 0.1**2).logpdf(normals) for x in (-1, 1.5))
    return np.logaddexp(np.log(0.3) + left, np.log(0.7) + right) - log_prior(normals)


# Each posterior's mean and sd. Every likelihood is scaled so that its evidence is 1.
TARGETS = {
    gaussian: (CENTRE, np.sqrt(np.diag(COVARIANCE))),
    banana: (BANANA_MEAN, np.sqrt(np.average((GRID - BANANA_MEAN) ** 2, axis=0, weights=BANANA_MASS))),
    two_modes: ([0.75, 0], [np.sqrt(0.21 * 2.5**2 + 0.01), 0.1]),
}


def fit(size, log_likelihood, runs=200_000):
    problem = Problem(size, log_likelihood)
    return imis(problem, np.random.default_rng(0), Effort(4000, runs)).sample, problem


def assert_recovered(sample, target, log_evidence=0.0):
    (mean, sd), (true_mean, true_sd) = sample.moments(), TARGETS[target]
    assert (mean - true_mean) / true_sd == pytest.approx(0, abs=0.07)
    assert sd == pytest.approx(true_sd, rel=0.07)
    assert sample.log_evidence == pytest.approx(log_evidence, abs=0.06)


@pytest.mark.parametrize("target", TARGETS)
def test_moments_and_evidence_are_recovered(target):
    assert_recovered(fit(len(TARGETS[target][0]), target)[0], target)


def test_draws_that_give_nan_are_counted_and_get_no_weight():
    sample, problem = fit(3, lambda z: np.where(z[:, 0] * 1e6 % 1 < 0.01, np.nan, gaussian(z)))
    assert problem.failures / problem.runs == pytest.approx(0.01, rel=0.2)
    assert not sample.weights[sample.normals[:, 0] * 1e6 % 1 < 0.01].any()
    assert_recovered(sample, gaussian, np.log(0.99))


def test_likelihoods_near_minus_100_000_are_no_trouble():
    assert_recovered(fit(3, lambda z: gaussian(z) - 1e5)[0], gaussian, -1e5)


def test_impossible_data_stop_with_advice():
    with pytest.raises(InputError, match="Widen or move the priors"):
        fit(2, lambda z: np.full(len(z), -np.inf))


def test_sampler_keeps_to_its_runs():
    sample, problem = fit(3, gaussian, runs=3000)
    assert problem.runs <= 3000
    assert sample.effective_sample_size < 4000
