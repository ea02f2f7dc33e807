import numpy as np
import pytest

from epicosmo.expressions import evaluate, names


def test_expression_works_draw_by_draw():
    values = {"a": np.array([0.5, 0.9]), "b": 2.0}
    assert evaluate("min(a + 0.3, 1) * -b ** 2", values) == pytest.approx([-3.2, -4])
    assert names("max(a, b, 1) / exp(c)") == {"a", "b", "c"}


@pytest.mark.parametrize(
    "text", ["a.real", "a[0]", "open('f')", "lambda: 1", "'a'", "a if a else 1", "min(a)", "1 +", "(" * 400]
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(ValueError, match="Use numbers"):
        names(text)


def test_huge_power_is_infinite_and_quick():
    assert evaluate("9 ** 9 ** 9 ** 9", {}) == np.inf


def test_comparison_is_one_or_zero_and_keeps_what_is_undefined():
    np.testing.assert_equal(evaluate("2 * (a >= 1)", {"a": [0, 1, np.nan]}), [0, 2, np.nan])
