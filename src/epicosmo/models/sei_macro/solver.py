"""Feeding a batch of draws to the kernel."""

from collections.abc import Iterable, Mapping
from math import prod

import numpy as np

from epicosmo.arrays import Array
from epicosmo.models.sei_macro import kernel
from epicosmo.models.sei_macro.layout import Batch, Rates, Setting, State, state_shapes


def solve(setting: Setting, rates: Rates, records: Iterable[str]) -> dict[str, Array]:
    """The parts of the state that `records` names, as (draw, day, ...).

    Each of `rates` has a first axis of draws, of length 1 if no draw differs. If none does, the result has one row.
    """
    _, variants, _, _, cohorts = rates.infectious_exits.shape
    of_state = state_shapes(len(setting.population), variants, cohorts, rates.vulnerability.shape[-1])
    given = rates._asdict()
    shapes = of_state | {name: each.shape[1:] for name, each in given.items()}
    values = np.zeros(sum(map(prod, shapes.values())))
    views, positions = _views(values, shapes), _views(np.arange(len(values)), shapes)
    for name, each in given.items():
        views[name][...] = each[0]

    draws, days = max(map(len, rates)), rates.contact.shape[1]
    changed = [name for name, each in given.items() if len(each) > 1]
    recorded = {name: shapes[name] for name in records}
    wanted = np.concatenate([positions[name].ravel() for name in recorded])
    batch = Batch(
        state_size=sum(map(prod, of_state.values())),
        changed=np.concatenate([np.empty(0, int), *(positions[name].ravel() for name in changed)]),
        changes=np.ascontiguousarray(
            np.hstack([np.empty((draws, 0)), *(given[name].reshape(draws, -1) for name in changed)])
        ),
        wanted=wanted,
        out=np.empty((draws, days, len(wanted))),
    )
    one_draw, state = Rates(*(views[name] for name in given)), State(*(views[name] for name in State._fields))
    kernel.advance((), setting, one_draw, state, values, batch)
    return _views(batch.out, recorded)


def _views(values: Array, shapes: Mapping[str, tuple[int, ...]]) -> dict[str, Array]:
    """The last axis, cut into these shapes."""
    parts = np.split(values, np.cumsum([prod(shape) for shape in shapes.values()])[:-1], axis=-1)
    return {name: part.reshape(*part.shape[:-1], *shapes[name]) for name, part in zip(shapes, parts, strict=True)}
