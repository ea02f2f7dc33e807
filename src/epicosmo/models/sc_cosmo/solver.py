"""Feeding a batch of draws to the kernel."""

from collections.abc import Sequence

import numpy as np

from epicosmo.arrays import Array
from epicosmo.models import lanes
from epicosmo.models.interface import Status
from epicosmo.models.sc_cosmo import kernel
from epicosmo.models.sc_cosmo.households import Households
from epicosmo.models.sc_cosmo.kernel import Rates, Scratch, Setting, Shape

MOST_STEPS = 256
RECORDS = kernel.FLOWS + kernel.STOCKS


def steps_per_day(shape: Shape, setting: Setting, rates: Rates, homes: Households, shares: Array, least: int) -> Array:
    """Enough steps for each draw, from its own rates alone. `shares` is the population's share in each age group."""
    scalars, peak = rates.scalars.T, rates.by_day.max(axis=1).T
    published = len(shape.published) > 0
    reach = [
        (venue * shares if published else venue).sum(axis=1).max() for venue in (setting.community, setting.school)
    ]
    susceptibility = rates.by_age[:, :, kernel.SUSCEPTIBILITY].max(axis=1)
    outside = (
        susceptibility * scalars[kernel.BETA] * (peak[kernel.COMMUNITY] * reach[0] + peak[kernel.SCHOOL] * reach[1])
    )
    inside = scalars[kernel.TAU] * (1.0 if published else susceptibility * (setting.home_contacts @ shares))

    # No step takes more from a person's compartment than it holds, which keeps it accurate and never negative.
    leaving = rates.by_stage.sum(axis=2).max(axis=1) + peak[kernel.DETECTION] + scalars[kernel.SCREENING]
    person = np.max([leaving / 0.8, outside, inside * (homes.size - 1), scalars[kernel.WANING]], axis=0)
    # The fastest household states hold almost nobody, so they need only be stable: up to 2.78 a step.
    infection = inside[:, None] * homes.pairs + outside[:, None] / 3 * homes.susceptibles  # a third may be infectious
    at_risk = rates.household[:, homes.leaving[: len(homes.pairs)]] + infection
    household = np.maximum(rates.household.max(axis=1), at_risk.max(axis=1))
    return np.maximum(least, np.ceil(np.minimum(np.maximum(person, household / 2.6), MOST_STEPS + 1))).astype(int)


def solve(
    shape: Shape, setting: Setting, rates: Rates, state: Array, steps: Array, records: Sequence[str], *, by_age: bool
) -> tuple[dict[str, Array], Array]:
    """Each record as (draw, day, age), and each draw's status. `state` is advanced in place, to the last day."""
    ages, days, size = len(shape.ages), rates.by_day.shape[1], state.shape[1]
    wanted = np.array([RECORDS.index(name) for name in records], np.uint32)
    scratch = Scratch(
        trial=lanes.empty(size),
        total=lanes.empty(size),
        home_slope=lanes.empty(len(setting.leaving)),
        mixing=lanes.empty(ages, ages),
        spreaders=lanes.empty(ages, 3),
        tally=lanes.empty(len(RECORDS), ages),
    )
    results = np.full((len(state), days, len(records), ages if by_age else 1), np.nan)
    for step_count in np.unique(steps[steps <= MOST_STEPS]):
        rows = np.flatnonzero(steps == step_count)
        chosen = slice(None) if len(rows) == len(state) else rows
        packed = lanes.pack(state[chosen])
        out = lanes.empty(len(packed), *results.shape[1:])
        packed_rates = Rates(*(lanes.pack(each[chosen]) for each in rates))
        kernel.advance(shape, setting, packed_rates, scratch, packed, int(step_count), wanted, out)
        state[chosen], results[chosen] = lanes.unpack(packed, len(rows)), lanes.unpack(out, len(rows))

    # An unstable solution swings far below zero well before it overflows.
    sound = np.isfinite(state).all(axis=1) & (state.min(axis=1) > -1e-3)
    status = np.select([steps > MOST_STEPS, ~sound], [Status.TOO_FAST, Status.DIVERGED], Status.SOLVED)
    return {name: results[:, :, i] for i, name in enumerate(records)}, status.astype(np.int8)
