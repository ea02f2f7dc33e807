from datetime import date

import numpy as np
import pytest
from scipy.special import expit

from epicosmo.config.interventions import Intervention
from epicosmo.models.controls import daily_levels, walk_factor
from epicosmo.models.reproduction import generation_weights, reproduction_number


def test_each_change_ramps_from_the_level_before_it():
    changes = [
        Intervention(start="2021-01-03", community="x"),
        Intervention(start="2021-01-04", school=0.0),
        Intervention(start="2021-01-05 12:00", community=0.9),
    ]
    levels = daily_levels("community", changes, {"x": np.array([0.5])}, date(2021, 1, 1), 6)[0]
    assert levels == pytest.approx(
        [1, 1, 1 - 0.5 * expit(0.5), 1 - 0.5 * expit(1), 0.5 + 0.4 * expit(0.25), 0.5 + 0.4 * expit(0.75)]
    )


def test_reproduction_number_of_steady_growth_is_euler_and_lotkas():
    weights = generation_weights(4.55, 1.45)
    estimate = reproduction_number(np.exp(0.1 * np.arange(60))[None], weights)[0]
    assert len(estimate) == 50
    assert estimate[10:] == pytest.approx(1 / (weights @ np.exp(-0.1 * np.arange(11))))


def test_walk_is_log_linear_between_knots_and_flat_after_the_last():
    factor = walk_factor("community", {"community": 2}, {"community_walk": np.log([[4.0, 1.0]])}, 7)
    assert factor[0] == pytest.approx([1, 2, 4, 2, 1, 1, 1])
