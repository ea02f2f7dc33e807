"""Feeding a batch of draws to the kernel."""

from collections.abc import Sequence

import numpy as np

from epicosmo.arrays import Array
from epicosmo.models import lanes
from epicosmo.models.interface import Status
from epicosmo.models.rand_pbm import kernel
from epicosmo.models.rand_pbm.equations import GATE_STEEPNESS, LEVELS, STRATA, Course
from epicosmo.models.rand_pbm.kernel import ROWS, Block, Calendar, Scalars, Scratch

MOST_STEPS = 256
_MOST_PER_STEP = 1.3  # a rate times the step: well inside the method's limit of stability, 2.78


def steps_per_day(draws: Block, shares: Array, least: int) -> Array:
    """An even number for each draw, from its own rates alone."""
    c, p = Course(*draws.courses.T), Scalars(*draws.scalars.T)
    peak = draws.by_day.max(axis=1).T
    detection, fatality = peak[kernel.DETECTION], peak[kernel.FATALITY]
    infectivity = np.maximum(np.max([c.m_p, c.m_mild, c.m_known_mild, c.m_known_silent], axis=0), 1)
    reach = (draws.contacts.max(axis=3) * shares).sum(axis=2).T * np.maximum(c.vaccinated_mixing, 1) ** 2
    rates = (
        c.incubate,
        c.emerge,
        c.resolve + detection * np.maximum(c.detect_silent, c.detect_mild),
        c.resolve * c.speed_up,
        np.maximum(c.admit, c.admit_known) + c.recover_at_home + fatality * c.die_at_home,
        c.to_icu + c.recover_on_ward,
        c.recover_in_icu + fatality * c.die_in_icu,
        c.wane,
        p.scale * (1 + p.seasonality) * peak[kernel.COMMUNITY] * infectivity * reach / 2,  # half may be infectious
    )
    fastest = np.maximum(np.max(rates, axis=(0, 1)), GATE_STEEPNESS * p.supply)
    return np.maximum(least, 2 * np.ceil(np.minimum(fastest / _MOST_PER_STEP, MOST_STEPS + 1) / 2)).astype(int)


def solve(draws: Block, steps: Array, when: Calendar, rows: Sequence[int], *, by_stratum: bool) -> tuple[Array, Array]:
    """The state's `rows` as (draw, day, row, stratum), or summed into one stratum; and each draw's status."""
    room = Scratch(
        trial=lanes.empty(ROWS, STRATA),
        total=lanes.empty(ROWS, STRATA),
        slope=lanes.empty(ROWS, STRATA),
        mixing=lanes.empty(STRATA, STRATA),
        matrices=lanes.empty(3, STRATA, STRATA),
        vectors=lanes.empty(3, LEVELS),
    )
    results = np.full((*draws.by_day.shape[:2], len(rows), STRATA if by_stratum else 1), np.nan)
    status = np.full(len(steps), Status.TOO_FAST, np.int8)
    for step_count in np.unique(steps[steps <= MOST_STEPS]):
        found = np.flatnonzero(steps == step_count)
        chosen = slice(None) if len(found) == len(steps) else found
        blocks = Block(*(lanes.pack(each[chosen]) for each in draws))
        out = lanes.empty(len(blocks.state), *results.shape[1:])
        kernel.advance((), blocks, when._replace(steps=int(step_count)), room, np.array(rows, np.uint32), out)
        results[chosen], last = lanes.unpack(out, len(found)), lanes.unpack(blocks.state, len(found))
        sound = (np.isfinite(last) & (last > -1e-6)).all(axis=(1, 2))
        status[chosen] = np.where(sound, Status.SOLVED, Status.DIVERGED)
    return results, status
