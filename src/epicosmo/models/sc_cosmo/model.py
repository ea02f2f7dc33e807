"""SC-COSMO for one region: from settings and draws to the kernel's arrays, and back to outcomes."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from scipy.special import expit

from epicosmo.arrays import Array, Draws
from epicosmo.models.controls import daily_levels, walk_factor
from epicosmo.models.interface import Inputs, Simulation, Status
from epicosmo.models.numbers import Numbers
from epicosmo.models.sc_cosmo import kernel
from epicosmo.models.sc_cosmo.households import households
from epicosmo.models.sc_cosmo.kernel import Rates, Setting, Shape
from epicosmo.models.sc_cosmo.outcomes import Outcomes
from epicosmo.models.sc_cosmo.solver import solve, steps_per_day
from epicosmo.severity.delays import gamma_survival
from epicosmo.severity.series import on_model_days

if TYPE_CHECKING:
    from epicosmo.models.sc_cosmo.settings import ScCosmoSettings

SHORTEST_PERIOD = 0.05


class ScCosmo:
    def __init__(self, settings: "ScCosmoSettings", inputs: Inputs) -> None:
        self.settings, self.inputs, self.start = settings, inputs, inputs.start
        region = inputs.stages["region"]
        self.coordinates = {"age": region["age"].values.tolist()}
        self.published = settings.formulation == "published"
        self.population = region["population"].values
        self.seed_group = int(np.searchsorted(region["lowest_age"].values, settings.seed_age, "right")) - 1
        self._mortality = np.array(region["mortality"].values, float)
        self._contacts = dict(zip(region["venue"].values, np.array(region["contacts"].values, float), strict=True))
        self._severity = inputs.stages.get("severity", xr.Dataset())
        self._outcomes = Outcomes(settings, inputs, self.population.sum())
        self.outcomes = self._outcomes.possible

    def simulate(self, draws: Draws, end: date, outcomes: Sequence[str]) -> Simulation:
        numbers = Numbers(self.settings, self.inputs.constants, draws)
        days = (end - self.start).days + 1
        records, by_age, days_beyond = self._outcomes.requirements(outcomes)
        shape, setting, rates, state, steps = self.prepare(numbers, days + days_beyond)
        recorded, status = solve(shape, setting, rates, state, steps, records, by_age=by_age)
        values = self._outcomes.derive(outcomes, recorded, numbers, days)
        status[numbers.out_of_range] = Status.OUT_OF_RANGE
        for each in values.values():
            each[status != Status.SOLVED] = np.nan
        return Simulation(values, status)

    def prepare(self, numbers: Numbers, days: int) -> tuple[Shape, Setting, Rates, Array, Array]:
        """The kernel's arguments, with the draws along the first axis; the state on day 0; and the steps a day."""
        settings, ages = self.settings, len(self.population)
        exposed, infectious = settings.exposed_stages, settings.infectious_stages

        def table(*columns: Array, rows: int) -> Array:
            # Each column stays together in memory, which is quicker to fill and to scan.
            return np.stack([np.broadcast_to(each, (numbers.draws, rows)) for each in columns]).transpose(1, 2, 0)

        screening, waning = numbers.get("screening"), numbers.get("waning")
        scalars = table(
            numbers.get("beta"),
            numbers.get("tau"),
            numbers.get("isolation", highest=1),
            screening,
            waning,
            numbers.get("birth_rate"),
            rows=1,
        )[:, 0]
        periods = [numbers.get(name, SHORTEST_PERIOD) for name in ("latent_period", "infectious_period")]
        per_member = table(exposed / periods[0], infectious / periods[1], waning, rows=1)[:, 0]
        onward = np.repeat(per_member[:, :2], [exposed, infectious], axis=1)
        onset = self._onset(numbers, onward)
        cfr_by_age, cfr_by_day = self._cfr(
            numbers, days, symptomatic=1 - (onward / (onward + onset)).prod(axis=1, keepdims=True)
        )
        community, school = (
            numbers.checked(daily_levels(control, self.inputs.interventions, numbers.parameters, self.start, days))
            for control in ("community", "school")
        )
        community, detection, fatality = (
            series * walk_factor(name, self.inputs.knot_spacing, numbers.parameters, days)
            for name, series in (
                ("community", community),
                ("detection", self._detection(numbers, days)),
                ("fatality", cfr_by_day),
            )
        )
        fatality = np.minimum(fatality, 1 / np.maximum(cfr_by_age.max(axis=1, keepdims=True), 1e-12))

        # Compartments and flows that nobody can enter are left out.
        homes = households(settings.household_size, exposed, infectious, together=self.published, waning=waning.any())
        kinds = kernel.KNOWN_SILENT + int(screening.any())
        shape = Shape(*((0,) * size for size in (ages, exposed, exposed + infectious, kinds, self.published)))
        setting = Setting(
            mortality=self._mortality,
            home_contacts=self._contacts["home"].sum(axis=1),
            community=self._contacts["work"] + self._contacts["other"],
            school=self._contacts["school"],
            household_size=float(homes.size),
            susceptibles=homes.susceptibles,
            pairs=homes.pairs,
            after_infection=homes.after_infection,
            leaving=homes.leaving,
            inflow_sources=homes.inflow_sources,
            inflow_rates=homes.inflow_rates,
            inflows_end=homes.inflows_end,
        )
        rates = Rates(
            scalars=scalars,
            by_age=table(numbers.get("susceptibility"), cfr_by_age, rows=ages),
            by_stage=table(onward, onset, rows=exposed + infectious),
            household=homes.rates(per_member),
            by_day=table(community, school, detection, fatality, rows=days),
        )

        everyone = self.population.sum()
        seed = numbers.get("seed_size", highest=min(self.population[self.seed_group], everyone / homes.size))[:, 0]
        people = np.zeros((numbers.draws, ages, kernel.INFECTED + kinds * (exposed + infectious)))
        people[:, :, kernel.S] = self.population
        people[:, self.seed_group, kernel.S] -= seed
        people[:, self.seed_group, kernel.INFECTED + kinds * exposed + kernel.SILENT] = seed
        seeded = homes.seeded(np.broadcast_to(seed * homes.size / everyone, numbers.draws))
        state = np.hstack([people.reshape(numbers.draws, -1), seeded])
        steps = steps_per_day(shape, setting, rates, homes, self.population / everyone, settings.min_steps_per_day)
        return shape, setting, rates, state, steps

    def _onset(self, numbers: Numbers, onward: Array) -> Array:
        """Each stage's rate of symptom onset: the hazard of the incubation period over one day."""
        stays = 1 / (onward[:1] if (onward == onward[0]).all() else onward)
        middles = np.cumsum(stays, axis=1) - stays / 2
        day = np.array([self.settings.symptom_days]) if self.settings.symptom_days else np.maximum(middles + 0.5, 1)
        mean, sd = numbers.get("incubation_mean", SHORTEST_PERIOD), numbers.get("incubation_sd", SHORTEST_PERIOD)
        before, after = (np.maximum(gamma_survival(each, mean, sd), 1e-300) for each in (day - 1, day))
        return np.log(before / after)

    def _detection(self, numbers: Numbers, days: int) -> Array:
        initial = numbers.get("detection_initial")
        if not numbers.has("detection_final"):
            return initial
        since_midpoint = np.arange(days) - numbers.get("detection_midpoint", -np.inf)
        progress = expit(numbers.get("detection_steepness") * since_midpoint)
        return initial + (numbers.get("detection_final") - initial) * progress

    def _cfr(self, numbers: Numbers, days: int, symptomatic: Array) -> tuple[Array, Array]:
        """Two factors, one by age and one by day. `symptomatic` is the share of infections that bring symptoms."""
        one, estimated = np.ones((1, 1)), "cfr" in self._severity
        if numbers.has("ifr"):
            return numbers.checked(numbers.get("ifr") / (one if self.published else symptomatic), highest=1), one
        switches = self.published and estimated and not self.inputs.calibrating
        if numbers.has("cfr") and not switches:
            return numbers.get("cfr", highest=1), one
        if not estimated:
            return one, 0 * one
        return one, on_model_days(self._severity["cfr"], self.start, days, before=0.0 if self.published else None)


build = ScCosmo
