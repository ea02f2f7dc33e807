"""SC-COSMO for one region: from settings and draws to the kernel's arrays, and back to outcomes."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.arrays import Array, Draws
from epicosmo.models.interface import Inputs, Simulation, Status
from epicosmo.models.numbers import Numbers
from epicosmo.models.sc_cosmo import layout as at
from epicosmo.models.sc_cosmo.course import Course
from epicosmo.models.sc_cosmo.hospital import Hospital
from epicosmo.models.sc_cosmo.households import Households, households
from epicosmo.models.sc_cosmo.initial import Past, initial_state
from epicosmo.models.sc_cosmo.layout import Rates, Setting, Shape
from epicosmo.models.sc_cosmo.outcomes import Batch, Outcomes
from epicosmo.models.sc_cosmo.solver import Problem, solve, steps_per_day
from epicosmo.models.sc_cosmo.timetable import Controls, Timetable, table
from epicosmo.models.sc_cosmo.triggers import Steering, Triggers, recall
from epicosmo.models.sc_cosmo.vaccination import Campaign
from epicosmo.severity.series import on_model_days

if TYPE_CHECKING:
    from epicosmo.models.sc_cosmo.settings import ScCosmoSettings


class ScCosmo:
    def __init__(self, settings: "ScCosmoSettings", inputs: Inputs) -> None:
        self.settings, self.inputs, self.start = settings, inputs, inputs.start
        region = inputs.stages["region"]
        limits = region["lowest_age"].values.tolist()
        self.coordinates = {"age": region["age"].values.tolist()}
        self.published = settings.formulation == "published"
        self.population = region["population"].values
        self.seed_group = int(np.searchsorted(limits, settings.seed_age, "right")) - 1
        self._mortality = np.array(region["mortality"].values, float)
        self._contacts = dict(zip(region["venue"].values, np.array(region["contacts"].values, float), strict=True))
        self._severity = inputs.stages.get("severity", xr.Dataset())

        vaccine = settings.vaccination
        self._campaign = Campaign(vaccine, self.population, limits, self.start) if vaccine and vaccine.doses else None
        if self._campaign and not inputs.calibrating:
            self._campaign.warn_of_surplus()
        given = {name for name, value in settings.numbers().items() if value is not None} | {*inputs.parameter_names}
        self._controls = Controls(inputs, limits)
        hospital = Hospital(settings, self._controls, given)
        self._outcomes = Outcomes(settings, inputs, given, hospital, self._campaign)
        self._triggers = Triggers(inputs, hospital, self._outcomes.at_risk)
        self.outcomes = self._outcomes.possible

    def simulate(self, draws: Draws, end: date, outcomes: Sequence[str]) -> Simulation:
        numbers = Numbers(self.settings, self.inputs.constants, draws)
        days = (end - self.start).days + 1
        batch = self.prepare(numbers, days, look_ahead="re" in outcomes)
        records, by_age = self._outcomes.requirements(outcomes)
        solution = solve(batch.problem, records, by_age=by_age)
        values, status = self._outcomes.derive(outcomes, batch, solution, days), solution.status
        status[numbers.out_of_range] = Status.OUT_OF_RANGE
        for each in values.values():
            each[status != Status.SOLVED] = np.nan
        return Simulation(values, status)

    def prepare(self, numbers: Numbers, days: int, *, look_ahead: bool = False) -> Batch:
        """With `look_ahead`, the run goes on for a generation beyond `days`, as `re` needs."""
        settings, course = self.settings, Course(self.settings, numbers)
        generation, own_days = np.ones((1, 1)), np.full((1, 1), days)
        if look_ahead:
            generation = self._outcomes.generation(numbers, course, Timetable(self._controls, numbers, course, 1))
            own_days = days + generation.shape[1] - 1 - (generation[:, ::-1] > 0).argmax(axis=1, keepdims=True)
        timetable = Timetable(self._controls, numbers, course, days + generation.shape[1] - 1)
        peaks, waning = timetable.peaks(numbers, own_days), numbers.get("waning")

        # Compartments and flows that nobody can enter are left out.
        stages, further = course.exposed + course.infectious, len(course.worsening) - 1
        kinds = at.KNOWN_SILENT + int(peaks.screening.any()) + 2 * further
        sizes = (
            len(self.population),
            2 if self._campaign else 1,
            course.exposed,
            stages,
            kinds,
            further,
            self.published,
        )
        shape = Shape(*((0,) * size for size in sizes))
        homes = households(
            settings.household_size, course.exposed, course.infectious, together=self.published, waning=waning.any()
        )
        steering = self._triggers.steering(timetable, numbers)
        rates = self._rates(numbers, course, homes, timetable, steering)
        setting = self._setting(homes, timetable, steering)
        people = initial_state(shape, homes, self.population, self.seed_group, numbers, course, timetable)
        shares, past = self.population / self.population.sum(), Past(numbers)
        steps = steps_per_day(shape, setting, rates, peaks, shares, past.underway[:, 0], settings.min_steps_per_day)
        problem = Problem(shape, setting, rates, np.hstack([people, steering.memory]), steps, timetable.days)
        recall(problem, past)
        return Batch(problem, numbers, course, homes, past, generation)

    def _setting(self, homes: Households, timetable: Timetable, steering: Steering) -> Setting:
        return Setting(
            mortality=self._mortality,
            home_contacts=self._contacts["home"].sum(axis=1),
            community=self._contacts["work"] + self._contacts["other"],
            other=self._contacts["other"],
            school=self._contacts["school"],
            columns=timetable.columns,
            household_size=float(homes.size),
            susceptibles=homes.susceptibles,
            pairs=homes.pairs,
            after_infection=homes.after_infection,
            leaving=homes.leaving,
            inflow_sources=homes.inflow_sources,
            inflow_rates=homes.inflow_rates,
            inflow_targets=homes.inflow_targets,
            armed=steering.armed,
            actions=steering.actions,
            streams=steering.streams,
        )

    def _rates(
        self, numbers: Numbers, course: Course, homes: Households, timetable: Timetable, steering: Steering
    ) -> Rates:
        """Completes `timetable` with the risk of death and the doses."""
        draws, days, waning = numbers.draws, timetable.days, numbers.get("waning")
        cfr_by_age, cfr_by_day = self._cfr(numbers, course, days)
        highest_cfr = 1 / np.maximum(course.fatal.max(axis=1, keepdims=True), 1e-12)
        fatality = cfr_by_day * self._controls.walk("fatality", numbers, days)
        ceiling = np.maximum(highest_cfr, 1) / np.maximum(cfr_by_age.max(axis=1, keepdims=True), 1e-12)
        timetable.columns[at.CFR_FACTOR] = timetable.add(np.minimum(fatality, ceiling))

        still_susceptible = still_severe = lapsing = np.zeros((1, 1))
        if self._campaign:
            vaccine = self._campaign.vaccine
            still_susceptible = 1 - numbers.of(vaccine.against_infection, highest=1)
            still_severe = 1 - numbers.of(vaccine.against_severe, highest=1)
            lapsing = -np.expm1(-numbers.of(vaccine.waning))
            timetable.columns[at.NEWLY_PROTECTED] = timetable.add_by_age(self._campaign.newly_protected(numbers, days))

        scalars = (numbers.get("beta"), numbers.get("tau"), waning, numbers.get("birth_rate"), highest_cfr, lapsing)
        by_age = (numbers.get("susceptibility"), cfr_by_age, still_susceptible, still_severe, *course.worsening)
        per_member = table(*np.hsplit(course.per_stage, 2), waning, draws=draws, rows=1)[:, 0]
        return Rates(
            scalars=table(*scalars, draws=draws, rows=1)[:, 0],
            by_age=table(*by_age, draws=draws, rows=len(self.population)),
            by_stage=table(course.onward, course.onset, draws=draws, rows=course.onward.shape[1]),
            by_level=table(course.noticed, course.fatal, course.known_fatal, draws=draws, rows=len(course.worsening)),
            household=homes.rates(per_member),
            by_day=timetable.series,
            triggers=steering.rules,
            actions=steering.levels,
            stays=steering.stays,
        )

    def _cfr(self, numbers: Numbers, course: Course, days: int) -> tuple[Array, Array]:
        """Two factors, one by age and one by day."""
        one, estimated = np.ones((1, 1)), "cfr" in self._severity
        if numbers.has("ifr"):
            cfr, worst = numbers.get("ifr") / np.maximum(course.deaths_per_cfr(), at.TINY), course.fatal.max(axis=1)
            return np.where(numbers.checked(cfr * worst[:, None], highest=1 + 1e-12) > 0, cfr, 0), one
        switches = self.published and estimated and not self.inputs.calibrating
        if numbers.has("cfr") and not switches:
            return numbers.get("cfr", highest=1), one
        if not estimated:
            return one, 0 * one
        return one, on_model_days(self._severity["cfr"], self.start, days, before=0.0 if self.published else None)


build = ScCosmo
