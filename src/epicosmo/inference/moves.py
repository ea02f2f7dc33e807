"""Metropolis proposals for a population of particles, made in straightened coordinates."""

import numpy as np

from epicosmo.arrays import Array
from epicosmo.inference.interface import Problem
from epicosmo.inference.learning import mixture_of
from epicosmo.inference.straightening import Straightening

_ACCEPTANCE = 0.28


class Moves:
    """Kinds of move take turns, each with a step that is tuned as it goes.

    A step of size s keeps sqrt(1 - s**2) of the distance from the centre and adds noise. That leaves a normal
    distribution unchanged, so in a posterior close to one it is accepted however many dimensions there are.
    """

    def __init__(self, problem: Problem, straightening: Straightening, precision: Array | None) -> None:
        self._straightening, self._turn = straightening, 0
        self._followers = np.array(problem.followers if precision is not None else (), int)
        self._others = np.setdiff1d(np.arange(problem.size), self._followers)
        self._kinds = (
            ["others", "followers", "differences", "followers"]
            if len(self._followers)
            else ["mixture", "differences", "mixture", "others"]
        )
        self._steps = dict.fromkeys(self._kinds, 0.4)
        if precision is not None:
            self._follower_covariance = np.linalg.inv(precision[np.ix_(self._followers, self._followers)])

    def covariance_given(self, covariance: Array) -> Array:
        """`covariance` once the followers are straightened, which parts them from the other dimensions."""
        straight = np.zeros_like(covariance)
        straight[np.ix_(self._others, self._others)] = covariance[np.ix_(self._others, self._others)]
        straight[np.ix_(self._followers, self._followers)] = self._follower_covariance
        return straight

    def adapt(self, normals: Array, rng: np.random.Generator) -> None:
        straight, others = self._straightening.straighten(normals), self._others
        self._centre = straight.mean(axis=0)
        covariance = np.atleast_2d(np.cov(straight[:, others].T))
        self._roots = {"others": np.linalg.cholesky(covariance + np.diag(1e-6 * np.diag(covariance) + 1e-12))}
        if len(self._followers):
            self._roots["followers"] = np.linalg.cholesky(self._follower_covariance)
        else:
            self._mixture = mixture_of(normals, rng)

    def propose(self, normals: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """New points, and the log of the chance of the way back over that of the way there."""
        kind, count = self._kinds[self._turn % len(self._kinds)], len(normals)
        if kind == "mixture":  # a fresh point from anywhere in the population, however that is shaped
            fresh = rng.permutation(self._mixture.draw(count, rng))
            return fresh, self._mixture.log_density(normals) - self._mixture.log_density(fresh)
        straight, moving = (
            self._straightening.straighten(normals),
            self._followers if kind == "followers" else self._others,
        )
        steps = np.minimum(1, self._steps[kind] * rng.lognormal(0, 0.5, (count, 1)))  # narrow places need small ones
        if kind == "differences":  # these follow the population's shape, and at full length jump between its modes
            first, second = rng.integers(count, size=(2, count))
            steps[rng.random(count) < 0.1] = 1
            straight[:, moving] += steps * (straight[first] - straight[second])[:, moving]
            return self._straightening.bend(straight), np.zeros(count)
        old = np.linalg.solve(self._roots[kind], (straight - self._centre)[:, moving].T).T
        new = np.sqrt(1 - steps**2) * old + steps * rng.standard_normal(old.shape)
        straight[:, moving] = self._centre[moving] + new @ self._roots[kind].T
        return self._straightening.bend(straight), (new**2 - old**2).sum(axis=1) / 2

    def learn(self, accepted: Array) -> None:
        kind = self._kinds[self._turn % len(self._kinds)]
        self._steps[kind] = min(3.0, self._steps[kind] * np.exp(2 * (accepted.mean() - _ACCEPTANCE)))
        self._turn += 1
