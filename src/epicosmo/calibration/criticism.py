"""What a reader should know about a posterior, even one that has converged."""

from collections.abc import Iterator

import numpy as np

from epicosmo.arrays import Array, Draws
from epicosmo.inference.convergence import Check
from epicosmo.inference.priors import Prior

EDGE, AT_THE_EDGE = 1.96, 0.25
"""A parameter is at an edge if that share of its draws lies in the outer 2.5% of its prior, on one side."""
UNINFORMED_SD, UNINFORMED_SHIFT = 0.9, 0.3
"""It is uninformed if it keeps that much of its prior's sd, and has moved by less than that much of it."""
LEAST_COVERAGE = 0.85


def parameter_checks(prior: Prior, draws: Draws) -> Iterator[Check]:
    normals = np.nan_to_num(prior.normals(draws), posinf=8, neginf=-8)
    scalars = {name: values for name, values in prior.named(normals).items() if values.ndim == 1}
    edges = [
        f"{name} ({'upper' if z.mean() > 0 else 'lower'})"
        for name, z in scalars.items()
        if max(np.mean(z > EDGE), np.mean(z < -EDGE)) > AT_THE_EDGE
    ]
    message = (
        f"The data push these to an edge of their priors: {', '.join(edges)}. Widen the priors, or find what "
        f"the model lacks."
    )
    yield Check(
        "edges of the priors", not edges, len(edges), message if edges else "No parameter is at an edge of its prior."
    )
    vague = [name for name, z in scalars.items() if z.std() > UNINFORMED_SD and abs(z.mean()) < UNINFORMED_SHIFT]
    message = f"The data say almost nothing of {', '.join(vague)}: the posterior repeats the prior."
    yield Check(
        "uninformed parameters", not vague, len(vague), message if vague else "The data inform every parameter."
    )


def predictive_check(name: str, observed: Array, means: Array, replicated: Array) -> Check:
    lower, upper = np.nanquantile(replicated, [0.025, 0.975], axis=0)
    coverage = float(np.mean((lower <= observed) & (observed <= upper)))
    error = np.abs(np.nanmean(means, axis=0) - observed).sum() / max(observed.sum(), 1)
    message = (
        f"{coverage:.0%} of the observations of {name} lie within their 95% predictive intervals, and the "
        "absolute errors "
        f"sum to {error:.1%} of their total."
    )
    passed = coverage >= LEAST_COVERAGE
    advice = "" if passed else " The model misses these data, or their dispersion is fixed too tight."
    return Check(f"predictive coverage of {name}", passed, coverage, message + advice)


def attack_rate_check(attack_rate: Array, anchor: str | None) -> Check:
    lower, median, upper = np.nanquantile(attack_rate, [0.025, 0.5, 0.975])
    message = (
        f"The fit implies that {median:.1%} of people had been infected by the last day fitted (95%: "
        f"{lower:.1%} to {upper:.1%}). "
    )
    message += (
        f"That rests on {anchor}."
        if anchor
        else "Only the priors hold that figure, since counts of the detected do not say what share is detected, and "
        "projections turn on it. Fit a serosurvey, or deaths with a prior on model.ifr."
    )
    return Check("attack rate", anchor is not None, float(median), message)
