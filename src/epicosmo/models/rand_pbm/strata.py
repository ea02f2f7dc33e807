"""From three ages to the five strata: their shares, and their contacts at each level."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.arrays import Array

if TYPE_CHECKING:
    from epicosmo.models.rand_pbm.settings import RandSettings

_WORKING = slice(1, 4)


def _split(shares: tuple[float, ...]) -> Array:
    """(stratum, age): the share of each age that is in each stratum."""
    split = np.zeros((5, 3))
    split[0, 0], split[_WORKING, 1], split[4, 2] = 1, np.divide(shares, sum(shares)), 1
    return split


def stratum_shares(inputs: xr.Dataset, settings: "RandSettings") -> Array:
    return _split(settings.working_age_shares) @ inputs["age_share"].values


def level_contacts(inputs: xr.Dataset, settings: "RandSettings") -> Array:
    """(stratum, stratum, level): symmetric, and summing to 1 at level 1."""
    by_mode = []
    for mode, by_age in zip(inputs["mode"].values, inputs["contacts"].values, strict=True):
        split = _split(settings.workplace_shares if mode == "work" else settings.working_age_shares)
        contacts = split @ by_age @ split.T
        if mode == "work":  # front-line workers meet only each other there
            front_line, others = split[1, 1], split[2:4, 1]
            contacts[_WORKING, _WORKING] = 0
            contacts[1, 1] = by_age[1, 1] * front_line
            contacts[2:4, 2:4] = by_age[1, 1] * np.outer(others, others) / others.sum()
        by_mode.append(contacts)
    return np.einsum("lm,mij->ijl", inputs["weight"].values, by_mode)
