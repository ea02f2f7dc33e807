"""Feeding a batch of draws to the kernel."""

import numpy as np

from epicosmo.arrays import Array
from epicosmo.models import lanes
from epicosmo.models.cspec import kernel
from epicosmo.models.cspec.levels import FACTORS
from epicosmo.models.cspec.strata import Levels, contacts, on_days, sizes, weights
from epicosmo.models.interface import Status

FEWEST_STEPS, MOST_STEPS = 2, 256


def solve(levels: Levels, mixing: str, draws: int, days: int, *, stocks: bool) -> tuple[Array, Array]:
    """(draw, day, row, age), with the kernel's rows of flows, after those of its stocks if asked; and each status."""
    firsts = _days_of_change(levels, days)
    set_of_day = np.maximum(np.searchsorted(firsts, np.arange(days), "right") - 1, 0)
    sets = _sets(on_days(levels, firsts), mixing, (draws, len(firsts), kernel.AGES))
    factors = np.stack([np.broadcast_to(levels[name][:, :, 0], (draws, days)) for name in FACTORS], axis=2)
    before, state = _first_days(on_days(levels, firsts[:1]), draws)
    steps = np.broadcast_to(_steps_per_day(levels), draws)

    kept = kernel.ROWS if stocks else kernel.ROWS - kernel.STOCKS
    results, room = np.empty((draws, days, kept, kernel.AGES)), lanes.empty(4, kernel.ROWS, kernel.AGES)
    results[steps > MOST_STEPS] = 0
    for step_count in np.unique(steps[steps <= MOST_STEPS]):
        rows = np.flatnonzero(steps == step_count)
        packed = lanes.pack(state[rows])
        out = lanes.empty(len(packed), *results.shape[1:])
        arguments = lanes.pack(sets[rows]), set_of_day, lanes.pack(factors[rows]), int(step_count)
        kernel.advance((), packed, *arguments, room, out)
        state[rows], results[rows] = lanes.unpack(packed, len(rows)), lanes.unpack(out, len(rows))
    results[:, 0] = before[:, -kept:]

    sound = np.isfinite(state).all(axis=(1, 2)) & (state.min(axis=(1, 2)) > -1e-3)
    return results, np.select([steps > MOST_STEPS, ~sound], [Status.TOO_FAST, Status.DIVERGED]).astype(np.int8)


def _days_of_change(levels: Levels, days: int) -> Array:
    """Day 1, and each later day on which some draw takes up a new set of rates."""
    changes = np.arange(days) == 1
    for name, each in levels.items():
        if each.shape[1] > 1 and name not in ("community", *FACTORS):
            changes[2:] |= (each[:, 2:] != each[:, 1:-1]).any(axis=(0, 2))
    return np.flatnonzero(changes)


def _sets(levels: Levels, mixing: str, shape: tuple[int, ...]) -> Array:
    """(draw, set, row, age)"""
    share, weight, matrix = levels["distanced_share"], weights(levels, mixing), contacts(levels)
    rows = {
        kernel.ONSET: levels["onset_rate"],
        kernel.RECOVERY: levels["recovery_rate"],
        kernel.SILENT: levels["asymptomatic_share"],
        kernel.KAPPA: levels["asymptomatic_infectiousness"],
        kernel.ISOLATION: levels["detected_infectiousness"],
        kernel.DETECT_I: levels["detectability"] * levels["detection_symptomatic"],
        kernel.DETECT_A: levels["detectability"] * levels["detection_asymptomatic"],
        kernel.FATALITY: levels["fatality"],
        kernel.CATCHING: levels["transmission"] * levels["susceptibility"],
        kernel.FREE_WEIGHT: weight[:, :, 0],
        kernel.DISTANCED_WEIGHT: weight[:, :, 1],
        kernel.DISTANCING: levels["distanced_contacts"],
        kernel.SHARE: share,
        # Not for a mere rounding error, as when one level is written in two ways.
        kernel.SPLIT: np.abs(np.diff(share, axis=1, prepend=share[:, :1])) > 1e-12,
        **{kernel.CONTACTS + age: matrix[..., age] for age in range(kernel.AGES)},
    }
    return np.stack([np.broadcast_to(rows[row], shape) for row in range(len(rows))], axis=2)


def _first_days(levels: Levels, draws: int) -> tuple[Array, Array]:
    """The states on days 0 and 1. As in the authors' tool, the exposed of day 1 are in addition to the population."""
    people, silent = sizes(levels)[:, 0], levels["asymptomatic_share"]
    seeds = people * levels["initial_infections"] / levels["population"]
    before, state = np.zeros((2, draws, kernel.ROWS, kernel.AGES))

    def of_both(row: int) -> slice:
        return slice(row, kernel.STOCKS, kernel.COMPARTMENTS)

    before[:, of_both(kernel.S)] = people
    starts = {kernel.S: people - seeds, kernel.E: seeds, kernel.UI: (1 - silent) * seeds, kernel.UA: silent * seeds}
    for row, values in starts.items():
        state[:, of_both(row)] = values
    state[:, kernel.INFECTIONS] = state[:, kernel.ONSETS] = seeds.sum(axis=1)
    return before, state


def _steps_per_day(levels: Levels) -> Array:
    """Enough for each draw, from its own rates alone."""

    def peak(values: Array) -> Array:
        return values.max(axis=(1, 2))

    detection = levels["detectability"] * np.maximum(levels["detection_symptomatic"], levels["detection_asymptomatic"])
    leaving = peak(levels["recovery_rate"]) + peak(levels["on_detection"]) * peak(detection)
    reach = (contacts(levels) * levels["infectiousness"][:, :, None]).sum(axis=3) * (1 + levels["distanced_contacts"])
    # The force of infection, were everybody infectious.
    force = peak(levels["on_contacts"]) * peak(levels["transmission"] * levels["susceptibility"] * reach)
    wanted = np.maximum(4 * np.maximum(leaving, peak(levels["onset_rate"])), 1.5 * force)
    return np.ceil(np.clip(wanted, FEWEST_STEPS, MOST_STEPS + 1)).astype(int)
