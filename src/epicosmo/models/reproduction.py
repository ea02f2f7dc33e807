"""The effective reproduction number of an incidence curve, by Wallinga and Teunis's method."""

import numpy as np

from epicosmo.arrays import Array
from epicosmo.severity.delays import delayed, gamma_density, gamma_quantile


def generation_weights(mean: float, sd: float) -> Array:
    """The share of a case's transmission on each day after its own, from day 0 on."""
    lags = np.arange(1, np.ceil(gamma_quantile(0.997, mean, sd)) + 1)
    density = gamma_density(lags, mean, sd)
    return np.concatenate([[0.0], density / density.sum()])


def reproduction_number(incidence: Array, weights: Array) -> Array:
    """(draw, day): the cases caused by a case of each day. It is shorter than `incidence` by the longest lag."""
    pressure = delayed(incidence, weights[None])
    per_unit = np.divide(incidence, pressure, out=np.zeros_like(pressure), where=pressure > 0)
    days = incidence.shape[1] - len(weights) + 1
    return sum((weight * per_unit[:, lag : lag + days] for lag, weight in enumerate(weights)), np.zeros(()))
