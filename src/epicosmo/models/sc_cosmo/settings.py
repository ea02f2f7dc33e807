"""SC-COSMO's section of the config, and its declaration."""

from bisect import bisect_right
from collections.abc import Mapping
from math import comb
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epicosmo.config.base import (
    Duration,
    KeyProblem,
    Positive,
    Quantity,
    Rate,
    RateByAge,
    Share,
    ShareByAge,
    Whole,
    quantity,
)
from epicosmo.errors import InputError
from epicosmo.models.declaration import ModelSettings, Outcome

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

MOST_HOUSEHOLD_STATES = 5005  # nine members in the default seven places
_AGE = ("age",)


class ScCosmoSettings(ModelSettings):
    """Rates are per day, and periods are in days."""

    implementation = "epicosmo.models.sc_cosmo.model"
    controls = {  # noqa: RUF012
        "community": "multiplies contacts at work and in other places outside home and school",
        "school": "multiplies contacts at school",
    }
    walks = ("community", "detection", "fatality", "hospitalisation")
    outcomes = {  # noqa: RUF012
        "cases": Outcome("Detected cases", daily=True),
        "deaths": Outcome("Deaths of detected cases", daily=True),
        "admissions": Outcome("Hospital admissions", daily=True),
        "hospital_census": Outcome("Hospital beds needed"),
        "ventilator_census": Outcome("Beds with a ventilator needed"),
        "re": Outcome("Effective reproduction number"),
        "infections": Outcome("New infections", daily=True),
        "attack_rate": Outcome("Infections so far, as a share of the population"),
        "detected_share": Outcome("Share of infections so far that were detected"),
        "seroprevalence": Outcome("Share of the living who have recovered"),
        "population": Outcome("Living people", by=_AGE),
        "susceptible": Outcome("Susceptible people", by=_AGE),
        "recovered": Outcome("Recovered people", by=_AGE),
        "infectious": Outcome("Infectious people", by=_AGE),
        "new_infectious": Outcome("People who became infectious", daily=True, by=_AGE),
        "cumulative_infectious": Outcome("People who have become infectious since day 0", by=_AGE),
        "diagnosed": Outcome("Infected people who have been detected", by=_AGE),
        "cases_by_age": Outcome("Detected cases", daily=True, by=_AGE),
        "cumulative_detected": Outcome("Cases detected since day 0", by=_AGE),
        "cumulative_deaths": Outcome("Deaths since day 0, detected or not, with no delay", by=_AGE),
        "cumulative_detected_deaths": Outcome("Deaths of detected cases since day 0, with no delay", by=_AGE),
    }
    outcomes |= {
        f"{name}_by_age": outcome._replace(by=_AGE, projected=False)
        for name, outcome in outcomes.items()
        if name in ("deaths", "admissions", "hospital_census", "ventilator_census", "seroprevalence")
    }
    simulated = ("susceptible", "recovered", "cumulative_detected", "cumulative_deaths", "cumulative_detected_deaths")

    name: Literal["sc_cosmo"] = "sc_cosmo"
    formulation: Literal["consistent", "published"] = "consistent"
    """`published` computes what the authors' archive does; `consistent` mends its departures from their papers."""
    household_size: Annotated[Whole, Field(ge=1)] = 3
    """Members of every household."""
    exposed_stages: Annotated[Whole, Field(ge=1, le=12)] = 3
    """J, the stages of the latent period."""
    infectious_stages: Annotated[Whole, Field(ge=1, le=12)] = 2
    """K, the stages of the infectious period."""

    beta: Rate | None = None
    """Transmission per contact outside the home. Required, here or under `parameters`."""
    tau: Rate | None = None
    """Transmission per contact at home. Required, here or under `parameters`."""
    susceptibility: RateByAge = 1.0
    """Relative susceptibility: one value, or one for each age group."""
    latent_period: Duration = 3.0
    """The mean time from infection to infectiousness."""
    infectious_period: Duration = 3.1
    """The mean time spent infectious."""
    incubation_mean: Duration = 5.0
    """The mean of the gamma-distributed time to symptoms."""
    incubation_sd: Duration = 2.9
    """Its standard deviation."""
    symptom_days: list[Annotated[Positive, Field(ge=1)]] | None = None
    """For each stage, the day after infection whose rate of symptom onset it takes. By default, the day around the
    stage's middle."""
    waning: Rate = 0.0
    """The rate at which the recovered become susceptible again."""
    birth_rate: Rate = 0.0
    """Births per person."""

    detection_initial: Rate | None = None
    """The rate at which people with symptoms are detected, at first. Required, here or under `parameters`."""
    detection_final: Rate | None = None
    """The rate that detection moves to, along a logistic curve. By default it does not change."""
    detection_steepness: Rate = 0.1
    """The steepness of that curve."""
    detection_midpoint: Quantity = 60.0
    """The model day on which it is half way."""
    screening: Rate = 0.0
    """A further rate of detection, with or without symptoms."""
    isolation: Share = 0.2
    """The infectiousness of a detected case, relative to an undetected one."""

    seed_size: Rate = 1.0
    """Infectious people on day 0."""
    seed_age: Annotated[Whole, Field(ge=0)] = 25
    """An age, in years, in the group that they belong to."""

    cfr: ShareByAge | None = None
    """The risk of death at the end of an infection: one value, or one for each age group. It takes the place of the
    series estimated from the data, except in projections of the `published` formulation."""
    ifr: ShareByAge | None = None
    """In place of `cfr`: reported deaths per infection, for a place where a death is reported whether or not the case
    had been detected. With deaths as a target, a prior on it anchors the share of infections that is detected."""
    death_delay: Annotated[float | str, quantity(0, 120)] = 9.0
    """Days from the end of an infection to the date of death."""
    death_delay_sd: Annotated[float | str, quantity(0, 60)] = 0.0
    """Its standard deviation. Unless that is 0, the delay is gamma distributed."""
    hospitalised_share: ShareByAge | None = None
    """The share of detected cases that is admitted, in place of the series estimated from the data."""
    ventilator_share: ShareByAge | None = None
    """The share of admissions that is ventilated, likewise."""
    census_total: Literal["parts", "own_stay"] = "parts"
    """Whether all beds are the sum of those with and without a ventilator, or have a length of stay of their own."""
    generation_time: tuple[Positive, Positive] = (4.55, 1.45)
    """[mean, sd] of the gamma distribution behind the effective reproduction number."""
    min_steps_per_day: Annotated[Whole, Field(ge=1, le=64)] = 2
    """The solver takes more if a draw's rates call for it."""

    def _given(self, key: str, config: "Config") -> bool:
        return getattr(self, key) is not None or key in config.parameters

    def needs(self, config: "Config", *, calibrating: bool) -> tuple[str, ...]:
        targets = config.calibration.targets
        if not calibrating or "hospital_census" in targets or "ventilator_census" in targets:
            return ("region", "severity", "length_of_stay")
        own_deaths = self._given("cfr", config) or self._given("ifr", config)
        own_admissions = "admissions" not in targets or self._given("hospitalised_share", config)
        return ("region",) if own_deaths and own_admissions else ("region", "severity")

    def anchor(self, config: "Config") -> str | None:
        by_deaths = "deaths" in config.calibration.targets and self._given("ifr", config)
        return super().anchor(config) or ("the deaths, and what is assumed of the IFR" if by_deaths else None)

    def check(self, config: "Config") -> None:
        for key in ("beta", "tau", "detection_initial"):
            if not self._given(key, config):
                raise KeyProblem(f"parameters.{key}", "this is missing. Give it a value or a prior.")
        if self._given("cfr", config) and self._given("ifr", config):
            raise KeyProblem("model.ifr", "cfr is given too. Keep one of the two.")
        for series in ("population", "contacts"):
            if getattr(config.data, series) is None:
                raise KeyProblem(f"data.{series}", "this is missing, and SC-COSMO needs it. Give a source or a path.")

        stages, ages = self.exposed_stages + self.infectious_stages, len(config.age_groups)
        for key, values in self:
            wanted, each = (stages, "exposed and infectious stage") if key == "symptom_days" else (ages, "age group")
            if isinstance(values, list) and len(values) != wanted:
                raise KeyProblem(f"model.{key}", f"there are {len(values)} values. Give {wanted}, one for each {each}.")
        if (states := comb(self.household_size + stages + 1, stages + 1)) > MOST_HOUSEHOLD_STATES:
            raise KeyProblem(
                "model.household_size",
                f"{self.household_size} members in {stages} stages make {states:,} "
                f"household states, and the limit is {MOST_HOUSEHOLD_STATES:,}. Use fewer members or stages.",
            )

    def check_population(self, config: "Config", people: Mapping[str, float], region: str) -> None:
        key, seed = "model.seed_size", self.seed_size
        if declared := config.parameters.get("seed_size"):
            key, seed = "parameters.seed_size", max(declared.uniform or declared.pert or [declared.constant or 0.0])
        group = list(people)[bisect_right(config.age_groups, self.seed_age) - 1]
        for most, what in (
            (people[group], f"people aged {group}"),
            (sum(people.values()) / self.household_size, "households"),
        ):
            if not isinstance(seed, str) and seed > most:
                raise InputError(
                    f"{key}: a seed of {seed:,.0f} is larger than the {most:,.0f} {what} in {region}. Make it smaller."
                )
