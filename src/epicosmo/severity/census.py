"""Beds in use, from admissions and lengths of stay."""

import numpy as np

from epicosmo.arrays import Array, column
from epicosmo.severity.delays import delayed, gamma_survival


def still_in_bed(mean: Array | float, sd: Array | float) -> Array:
    """(draw, day since admission). Stays are gamma distributed, and end by three times the mean, rounded up."""
    longest = 3 * np.ceil(column(mean))
    nights = np.arange(longest.max() + 1)
    return gamma_survival(nights, column(mean), column(sd)) * (nights <= longest)


def census(admissions: Array, mean: Array | float, sd: Array | float) -> Array:
    """(draw, day)"""
    return delayed(admissions, still_in_bed(mean, sd))
