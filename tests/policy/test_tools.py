"""Frontiers, comparisons, correlations and trees, against their definitions."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from epicosmo.policy.averted import averted
from epicosmo.policy.pareto import chance_of_best, on_frontier
from epicosmo.policy.sensitivity import fitted_tree, prcc


@given(arrays(int, st.tuples(st.just(2), st.integers(1, 4), st.integers(1, 12)), elements=st.integers(-2, 3)))
def test_frontier_is_what_nothing_dominates(values):
    harm, cost = values
    no_worse = (harm[:, :, None] <= harm[:, None]) & (cost[:, :, None] <= cost[:, None])
    better = (harm[:, :, None] < harm[:, None]) | (cost[:, :, None] < cost[:, None])
    assert (on_frontier(harm, cost) == ~(no_worse & better).any(axis=1)).all()


def test_rounding_neither_breaks_a_tie_nor_saves_a_strategy():
    assert on_frontier([5, 4], [0.3, 0.1 + 0.2]).tolist() == [False, True]
    assert chance_of_best([[0.3, 0.1 + 0.2, 1], [2, 3, 1]]).tolist() == [0.25, 0.25, 0.5]


def test_each_draw_is_compared_with_itself_even_if_some_are_missing():
    baseline = xr.DataArray([100.0, 1000, 5000], {"draw": [0, 1, 2]})
    row = averted({"baseline": baseline, "other": baseline[1:] - 10}).loc["other"]
    assert row[["averted", "averted_lower", "averted_upper", "chance_of_best", "draws"]].tolist() == [10, 10, 10, 1, 2]
    assert row["percent_averted"] == pytest.approx((1 + 0.2) / 2)


@pytest.fixture
def inputs():
    return pd.DataFrame(np.random.default_rng(0).random((500, 3)), columns=list("abc"))


def test_prcc_agrees_with_the_inverse_of_spearmans_matrix(inputs):
    output = np.exp(3 * inputs["a"]) - 4 * inputs["b"]
    inverse = np.linalg.inv(stats.spearmanr(inputs.assign(output=output)).statistic)
    found = prcc(inputs, output)
    np.testing.assert_allclose(found["prcc"], -inverse[-1, :-1] / np.sqrt(inverse[-1, -1] * np.diag(inverse)[:-1]))
    assert ((found["lower"] < 0) & (found["upper"] > 0)).tolist() == [False, False, True]


def test_prcc_of_an_output_that_follows_one_input_or_none(inputs):
    assert prcc(inputs, -(inputs["b"] ** 3))["prcc"].tolist() == pytest.approx([0, -1, 0])
    assert prcc(inputs, np.ones(500)).isna().all(axis=None)


@pytest.mark.parametrize("scale", [1, 1e-12])
def test_tree_finds_planted_steps_at_any_scale(inputs, scale):
    output = 3 * (inputs["b"] > 0.5) + 1 * (inputs["a"] > 0.5)
    tree = fitted_tree(inputs * scale, output * scale)
    assert (tree.nodes["input"][1], tree.nodes["threshold"][1] / scale) == ("b", pytest.approx(0.5, abs=0.01))
    assert (tree.nodes["mean"][tree.nodes["leaf"]] / scale).tolist() == pytest.approx([0, 1, 3, 4])
    assert tree.importances.tolist() == pytest.approx([0.1, 0.9, 0], abs=0.01)
    assert tree.explained == pytest.approx(1)
