"""From a list of interventions to each control's level on each day."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit

from epicosmo.arrays import Array, Draws, column
from epicosmo.expressions import evaluate

if TYPE_CHECKING:
    from epicosmo.config.schema import Intervention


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
