"""Coordinates in which a thin, curved posterior is close to a standard normal.

Given the other dimensions, the leaders, the data fix the followers sharply. So each follower is written as a
polynomial in the leaders plus a residual. That is a shear, which keeps volumes, so the posterior that a sampler
aims at stays exact. Where the polynomial is poor, the sampler is slow to get there.
"""

from itertools import combinations_with_replacement

import numpy as np

from epicosmo.arrays import Array
from epicosmo.inference.gauss_newton import Linearised, onto_the_ridge
from epicosmo.inference.interface import Problem

_MOST_TERMS = 250
_HIGHEST_DEGREE = 8
_POINTS_PER_TERM = 3
_FEWEST_POINTS = 400


class Straightening:
    """The identity, until it is fitted."""

    def __init__(self, problem: Problem) -> None:
        self._followers = np.array(problem.followers, int)
        self._leaders = np.setdiff1d(np.arange(problem.size), [*problem.followers, *problem.spreads])
        for degree in range(_HIGHEST_DEGREE, 0, -1):
            # The last column stands for 1, which gives the terms of lower degree.
            self._terms = np.array([*combinations_with_replacement(range(len(self._leaders) + 1), degree)])
            if len(self._terms) <= _MOST_TERMS:
                break
        self._centre, self._whitener = np.zeros(len(self._leaders)), np.eye(len(self._leaders))
        self._coefficients = np.zeros((len(self._terms), len(self._followers)))

    def fit(self, problem: Problem, mode: Linearised, cloud: Array, rng: np.random.Generator) -> None:
        """To the ridge, over the leaders of `cloud`, as seen from `mode`."""
        leaders, followers, precision = self._leaders, self._followers, mode.precision()
        if not len(leaders):
            return
        self._centre = cloud[:, leaders].mean(axis=0)
        root = np.linalg.cholesky(np.atleast_2d(np.cov(cloud[:, leaders].T)) + 1e-12 * np.eye(len(leaders)))
        self._whitener = np.linalg.inv(root).T
        count = max(_POINTS_PER_TERM * len(self._terms), _FEWEST_POINTS)
        points = np.tile(mode.point, (count, 1))
        points[:, leaders] = cloud[rng.choice(len(cloud), count)][:, leaders]
        points[:, leaders] += 0.4 * rng.standard_normal((count, len(leaders))) @ root.T  # a little beyond the cloud
        slopes = np.linalg.solve(precision[np.ix_(followers, followers)], precision[np.ix_(followers, leaders)])
        points[:, followers] -= (points - mode.point)[:, leaders] @ slopes.T

        on_ridge, misses = onto_the_ridge(problem, mode, points, followers)
        trust = 1 / np.sqrt(1 + misses)[:, None]
        self._coefficients = np.linalg.lstsq(
            trust * self._features(points), trust * on_ridge[:, followers], rcond=1e-12
        )[0]

    def straighten(self, normals: Array) -> Array:
        return self._sheared(normals, -1)

    def bend(self, straight: Array) -> Array:
        return self._sheared(straight, 1)

    def _sheared(self, points: Array, sign: int) -> Array:
        moved = points.copy()
        if len(self._followers):
            moved[:, self._followers] += sign * self._features(points) @ self._coefficients
        return moved

    def _features(self, points: Array) -> Array:
        white = np.column_stack([(points[:, self._leaders] - self._centre) @ self._whitener, np.ones(len(points))])
        return white[:, self._terms].prod(axis=2)
