import numpy as np

from epicosmo.calibration.criticism import parameter_checks, predictive_check
from epicosmo.inference.priors import Prior, uniform

RNG = np.random.default_rng(0)


def test_parameters_at_an_edge_or_uninformed_are_named():
    draws = {
        "pushed": RNG.uniform(0.95, 1, 1000),
        "vague": RNG.uniform(0, 1, 1000),
        "known": RNG.normal(0.4, 0.02, 1000),
    }
    edges, uninformed = parameter_checks(Prior(dict.fromkeys(draws, uniform(0, 1))), draws)
    assert "priors: pushed (upper)." in edges.message
    assert "nothing of vague:" in uninformed.message
    assert not edges.passed
    assert not uninformed.passed


def test_noise_that_is_too_tight_fails_the_coverage():
    observed, means = RNG.normal(100, 10, 400), np.full((500, 400), 100.0)
    assert [predictive_check("cases", observed, means, RNG.normal(means, sd)).passed for sd in (10, 4)] == [True, False]
