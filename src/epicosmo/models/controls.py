"""From a list of interventions to each control's level on each day."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit

from epicosmo.arrays import Array, Draws, column
from epicosmo.expressions import evaluate

if TYPE_CHECKING:
    from epicosmo.config.interventions import Intervention


def daily_levels(
    control: str, interventions: Sequence["Intervention"], values: Draws, start: date, days: int, initial: float = 1.0
) -> Array:
    """(draw, day): the level that holds from each model day to the next. One row if no draw differs."""
    changes = [
        (each, column(evaluate(each.model_extra[control], values)))
        for each in interventions
        if each.model_extra and control in each.model_extra
    ]
    levels = np.full((max([1, *(len(level) for _, level in changes)]), days), initial)
    begins = [(each.start - datetime.combine(start, time())) / timedelta(days=1) for each, _ in changes]
    first_days = [*np.clip(np.floor(begins), 0, days).astype(int), days]
    previous = column(initial)
    for i, (each, level) in enumerate(changes):
        elapsed = np.arange(first_days[i], first_days[i + 1]) + 1 - begins[i]
        progress = expit(elapsed / each.ramp) if each.ramp else 1.0
        levels[:, first_days[i] : first_days[i + 1]] = previous + (level - previous) * progress
        previous = level
    return levels


def walk_factor(name: str, knot_spacing: Mapping[str, int], values: Draws, days: int) -> Array:
    """(draw, day), or just 1 if there is no such walk. It holds its value after its last knot."""
    if name not in knot_spacing:
        return np.ones((1, 1))
    return np.exp(log_walk(values[f"{name}_walk"], np.arange(days) / knot_spacing[name]))


def log_walk(at_knots: Array, positions: Array) -> Array:
    """(draw, position), with positions counted in knots from day 0."""
    logs = np.pad(at_knots, ((0, 0), (1, 0)))
    positions = np.minimum(positions, logs.shape[1] - 1)
    before, after = logs[:, np.floor(positions).astype(int)], logs[:, np.ceil(positions).astype(int)]
    return before + (after - before) * (positions % 1)
