"""Weighted population density, and how contacts outside the home grow with it."""

import numpy as np

from epicosmo.arrays import Array

SQUARE_MILES = {unit: metres / 1609.344**2 for unit, metres in (("m2", 1), ("ha", 1e4), ("km2", 1e6))} | {"mi2": 1.0}
"""In one of each unit. The regression is on people per square mile."""


def weighted_density(people: Array, land: Array) -> float:
    """The density that the average person lives at, over the parts of a region: its towns and its countryside, say."""
    lived_in = people > 0
    return float(np.average(people[lived_in] / land[lived_in], weights=people[lived_in]))


def density_regression(densities: Array, contacts: Array) -> tuple[float, float]:
    """The intercept and slope of countries' mean contacts on their log densities, over those that have both."""
    known = np.isfinite(densities + contacts)
    slope, intercept = np.polyfit(np.log(densities[known]), contacts[known], 1)
    return round(float(intercept), 9), round(float(slope), 9)  # the last digits depend on the machine


def density_factor(density: float, national_density: float, intercept: float, slope: float) -> float:
    """How many more contacts a region has outside the home than its country."""
    return (intercept + slope * np.log(density)) / (intercept + slope * np.log(national_density))
