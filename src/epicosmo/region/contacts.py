"""A region's contact matrices, from a country's."""

from collections.abc import Sequence

import numpy as np

from epicosmo.arrays import Array
from epicosmo.region.ages import band_of

VENUES = ("home", "school", "work", "other")
_YEARS = np.arange(100)


def density_factor(density: float, national_density: float, intercept: float, slope: float) -> float:
    """How many more contacts a region has outside the home than its country. Contacts are linear in log density."""
    return (intercept + slope * np.log(density)) / (intercept + slope * np.log(national_density))


def regional_contacts(per_share: Array, bands: Array, limits: Sequence[int], shares: Array, factor: float) -> Array:
    """(venue, age, contact age) in the groups that start at `limits`, whose shares of the region are `shares`.

    `per_share` holds the country's contacts between `bands`, each divided by the contact band's share of the country.
    """
    years_in_both = np.zeros((len(limits), len(bands)))
    np.add.at(years_in_both, (band_of(_YEARS, limits), band_of(_YEARS, bands)), 1)
    average = years_in_both / years_in_both.sum(axis=1, keepdims=True)
    scale = np.array([1.0 if venue == "home" else factor for venue in VENUES])
    return scale[:, None, None] * (average @ per_share @ average.T) * shares
