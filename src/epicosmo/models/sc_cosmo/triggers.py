"""Triggered interventions, as the tables that the kernel steers by."""

from typing import NamedTuple

import numpy as np

from epicosmo.arrays import Array
from epicosmo.errors import InputError
from epicosmo.models.controls import model_day
from epicosmo.models.interface import Inputs
from epicosmo.models.numbers import Numbers
from epicosmo.models.sc_cosmo import layout as at
from epicosmo.models.sc_cosmo.declared import RULES
from epicosmo.models.sc_cosmo.hospital import Hospital
from epicosmo.models.sc_cosmo.initial import Past
from epicosmo.models.sc_cosmo.solver import Problem, solve
from epicosmo.models.sc_cosmo.timetable import Timetable, table

WEEK = 7


class Steering(NamedTuple):
    """`Setting` and `Rates` explain these."""

    armed: Array
    actions: Array
    streams: Array
    rules: Array
    levels: Array
    stays: Array
    memory: Array


class Triggers:
    def __init__(self, inputs: Inputs, hospital: Hospital, at_risk: str) -> None:
        """`at_risk` is the record of which a share is admitted."""
        self._start, self._hospital, self._at_risk = inputs.start, hospital, at.RECORDS.index(at_risk)
        self._triggered = {i: (each, each.trigger) for i, each in enumerate(inputs.interventions) if each.trigger}
        for each, trigger in self._triggered.values():
            if trigger.watch not in ("cases", *hospital.outcomes):
                raise InputError(
                    f"trigger.watch: the model lacks what it takes to work out {trigger.watch}, which the trigger from "
                    f"{each.start.date()} watches. A census needs a share hospitalised and a length of stay, and the "
                    "ICU a group in model.patients. Give those, or watch cases."
                )

    def steering(self, timetable: Timetable, numbers: Numbers) -> Steering:
        """Adds the columns that it needs to `timetable`."""
        days, armed, rules = np.arange(timetable.days)[None], [], []
        streams: list[tuple[int, ...]] = []
        stays: list[Array] = []
        for i, (each, trigger) in enumerate(self._triggered.values()):
            first, last = np.floor([model_day(each.start, self._start), model_day(each.end, self._start)])
            armed.append(timetable.add((first <= days) & (days < last)))
            above = numbers.of(trigger.above)
            below = above - numbers.checked(above - numbers.of(trigger.below))
            rule = (above, below, trigger.min_days, -np.expm1(-1 / each.ramp) if each.ramp else 1.0)
            rules.append(table(*map(np.asarray, rule), draws=numbers.draws, rows=1))
            streams += [(i, *stream) for stream in self._streams(trigger.watch, timetable, numbers, stays)]

        positions, lags = list(self._triggered), max((stay.shape[1] for stay in stays), default=0)
        actions, levels = [], []
        for change, control, column in timetable.triggered:
            actions.append((positions.index(change.position), column, control == "screening"))
            levels.append(numbers.of(change.level, highest=1 if control in RULES.shares else np.inf))
        padded = [np.pad(stay, ((0, 0), (0, lags - stay.shape[1]))) for stay in stays]
        return Steering(
            armed=np.array(armed, np.uint32),
            actions=np.array(actions, np.uint32).reshape(-1, 3),
            streams=np.array(streams, np.uint32).reshape(-1, 5),
            rules=np.hstack([np.empty((numbers.draws, 0, at.APPROACH + 1)), *rules]),
            levels=table(*levels, draws=numbers.draws, rows=1)[:, 0],
            stays=table(*padded, draws=numbers.draws, rows=lags).transpose(0, 2, 1),
            memory=np.zeros((numbers.draws, len(armed) * (at.DUE + lags))),
        )

    def _streams(self, watch: str, timetable: Timetable, numbers: Numbers, stays: list[Array]) -> list[tuple[int, ...]]:
        """What feeds the outcome: a flow, an age, the column of the share that counts, and a row added to `stays`."""
        if watch == "cases":
            stays.append(np.full((1, WEEK), 1 / WEEK))
            whole = timetable.add(np.ones((1, 1)))
            return [(at.DETECTIONS, age, whole, len(stays) - 1) for age in range(timetable.columns.shape[1])]
        admitted = self._hospital.admitted(numbers, timetable.days)
        streams: list[tuple[int, ...]] = []
        for age, share, stay in self._hospital.cohorts(watch, numbers, timetable.days):
            stays.append(stay)
            if age is None:
                columns = dict(enumerate(timetable.add_by_age(admitted * share)))
            else:
                columns = {age: timetable.add(admitted[:, :, age % admitted.shape[2]] * share[:, :, 0])}
            streams += [(self._at_risk, each, column, len(stays) - 1) for each, column in columns.items()]
        return streams


def recall(problem: Problem, past: Past) -> None:
    """After a start in mid-epidemic, put into each trigger's memory what the past left."""
    _, setting, rates, state, *_ = problem
    if not len(setting.armed) or not past.underway.any() or problem.days < 2:
        return
    first_days = rates._replace(by_day=[series[:, :2] for series in rates.by_day])
    flows = solve(problem._replace(rates=first_days, state=state.copy(), days=2), at.FLOWS, by_age=True).records
    lags = rates.stays.shape[2]
    for trigger, flow, age, column, stay in setting.streams.tolist():
        due = state.shape[1] - (len(setting.armed) - trigger) * (at.DUE + lags) + at.DUE
        counted = flows[at.FLOWS[flow]][:, 1:, age] * first_days.by_day[column][:, -1:]
        state[:, due : due + lags] += counted * past.left_over(rates.stays[:, stay])
