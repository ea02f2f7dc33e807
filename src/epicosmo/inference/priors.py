"""Priors, as maps from independent standard normals. Samplers work in that space, which has no edges."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from epicosmo.arrays import Array

if TYPE_CHECKING:
    from epicosmo.config.priors import Parameter


class Block(NamedTuple):
    """One named parameter."""

    from_normal: Callable[[Array], Array]
    to_normal: Callable[[Array], Array]
    description: str
    limits: tuple[float, float] = (-np.inf, np.inf)


def uniform(lower: float, upper: float) -> Block:
    width = upper - lower
    return Block(
        lambda z: lower + width * special.ndtr(z),
        lambda x: special.ndtri((x - lower) / width),
        f"Uniform({lower:g}, {upper:g})",
        (lower, upper),
    )


def normal(mean: float, sd: float) -> Block:
    return Block(lambda z: mean + sd * z, lambda x: (x - mean) / sd, f"Normal({mean:g}, {sd:g})")


def lognormal(median: float, log_sd: float) -> Block:
    return Block(
        lambda z: median * np.exp(log_sd * z),
        lambda x: np.log(x / median) / log_sd,
        f"Log-normal(median {median:g}, log sd {log_sd:g})",
        (0, np.inf),
    )


def beta(a: float, b: float, lower: float = 0.0, upper: float = 1.0) -> Block:
    width = upper - lower
    return Block(
        lambda z: lower + width * special.betaincinv(a, b, special.ndtr(z)),
        lambda x: special.ndtri(special.betainc(a, b, (x - lower) / width)),
        f"Beta({a:g}, {b:g})",
        (lower, upper),
    )


def pert(lower: float, mode: float, upper: float) -> Block:
    position = (mode - lower) / (upper - lower)
    block = beta(1 + 4 * position, 5 - 4 * position, lower, upper)
    return block._replace(description=f"PERT({lower:g}, {mode:g}, {upper:g})")


_FAMILIES: dict[str, Callable[..., Block]] = {each.__name__: each for each in (uniform, normal, lognormal, beta, pert)}


class Prior:
    def __init__(self, blocks: Mapping[str, Block]) -> None:
        self.blocks = dict(blocks)
        self.size = len(self.blocks)

    def draws(self, normals: Array) -> dict[str, Array]:
        """Named parameters from (draw, size) standard normals."""
        return {name: block.from_normal(normals[:, i]) for i, (name, block) in enumerate(self.blocks.items())}

    def latin_hypercube(self, count: int, rng: np.random.Generator) -> Array:
        """Standard normals that cover each dimension evenly."""
        strata = rng.permuted(np.tile(np.arange(count), (self.size, 1)), axis=1).T
        return special.ndtri((strata + rng.random(strata.shape)) / count)


def declared_blocks(parameters: Mapping[str, "Parameter"]) -> dict[str, Block]:
    return {
        name: family(*getattr(parameter, key))
        for name, parameter in parameters.items()
        for key, family in _FAMILIES.items()
        if getattr(parameter, key)
    }


def declared_constants(parameters: Mapping[str, "Parameter"]) -> dict[str, float]:
    return {name: parameter.constant for name, parameter in parameters.items() if parameter.constant is not None}
