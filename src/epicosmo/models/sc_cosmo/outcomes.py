"""SC-COSMO's outcomes, derived from what the kernel records."""

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.arrays import Array
from epicosmo.models.controls import walk_factor
from epicosmo.models.interface import Inputs
from epicosmo.models.numbers import Numbers
from epicosmo.models.reproduction import generation_weights, reproduction_number
from epicosmo.severity.census import census
from epicosmo.severity.delays import delayed, fixed_delay, gamma_delay
from epicosmo.severity.series import on_model_days

if TYPE_CHECKING:
    from epicosmo.models.sc_cosmo.settings import ScCosmoSettings

_LIVING = ("susceptible", "exposed", "infectious", "recovered")
_HOSPITAL = ("admissions", "hospital_census", "ventilator_census")
_READS = {
    "cases": ("detections",),
    "admissions": ("detections",),
    "hospital_census": ("detections",),
    "ventilator_census": ("detections",),
    "re": ("new_infectious",),
    "attack_rate": ("infections",),
    "detected_share": ("detections", "infections"),
    "population": _LIVING,
    "seroprevalence": _LIVING,
    "cumulative_infectious": ("new_infectious",),
    "cumulative_detected": ("detections",),
    "cumulative_deaths": ("deaths",),
    "cumulative_detected_deaths": ("detected_deaths",),
}
"""The records behind each outcome that is not itself a record."""


class Outcomes:
    def __init__(self, settings: "ScCosmoSettings", inputs: Inputs, population: float) -> None:
        self._settings, self._inputs, self._population = settings, inputs, population
        self._severity = inputs.stages.get("severity", xr.Dataset())
        stays = inputs.stages.get("length_of_stay", xr.Dataset(coords={"bed": []}))
        self._stays = {
            bed: (float(stays["mean"][i]), float(stays["sd"][i])) for i, bed in enumerate(stays["bed"].values)
        }
        self._generation = generation_weights(*settings.generation_time)
        self._given = {
            name for name, value in settings.numbers().items() if value is not None or name in inputs.parameter_names
        }
        self._reads = _READS | {"deaths": ("deaths" if "ifr" in self._given else "detected_deaths",)}

        known = self._given | set(self._severity)
        admits = "hospitalised_share" in known
        ventilates = admits and "ventilator_share" in known and "ventilator" in self._stays
        has_parts = ventilates and "no_ventilator" in self._stays
        self._from_parts = has_parts and (settings.census_total == "parts" or "all" not in self._stays)
        allowed = dict.fromkeys(
            ("deaths", "cumulative_deaths", "cumulative_detected_deaths"), bool(known & {"cfr", "ifr"})
        )
        allowed |= {
            "admissions": admits,
            "hospital_census": has_parts or (admits and "all" in self._stays),
            "ventilator_census": ventilates,
        }
        self.possible = {name: each for name, each in settings.outcomes.items() if allowed.get(_base(name), True)}

    def requirements(self, names: Sequence[str]) -> tuple[list[str], bool, int]:
        """The records to ask the kernel for, whether by age, and for how many days beyond the last reported."""
        records = list(dict.fromkeys(record for name in map(_base, names) for record in self._reads.get(name, (name,))))
        shares_by_age = any(
            isinstance(getattr(self._settings, key), list) for key in ("hospitalised_share", "ventilator_share")
        )
        by_age = any(self._settings.outcomes[name].by or (shares_by_age and name in _HOSPITAL) for name in names)
        return records, by_age, len(self._generation) - 1 if "re" in names else 0

    def derive(self, names: Sequence[str], records: dict[str, Array], numbers: Numbers, days: int) -> dict[str, Array]:
        totals = {name: _over_ages(values) for name, values in records.items()}
        derived = {}
        for name in names:
            by_age = bool(self._settings.outcomes[name].by)
            if _base(name) in _HOSPITAL:
                values = self._hospital(_base(name), records["detections"], numbers, by_age)
            else:
                values = self._derive(_base(name), records if by_age else totals, numbers)
            derived[name] = values[:, :days] if by_age else values[:, :days, 0]
        return derived

    def _derive(self, name: str, records: dict[str, Array], numbers: Numbers) -> Array:
        """(draw, day, age), from records that have every age or only their sum."""
        first, *others = (records[record] for record in self._reads.get(name, (name,)))
        match name:
            case "deaths":
                mean, sd = numbers.get("death_delay", highest=120), numbers.get("death_delay_sd", highest=60)
                return delayed(
                    first, gamma_delay(np.maximum(mean, 0.01), np.maximum(sd, 0.01)) if sd.any() else fixed_delay(mean)
                )
            case "re":
                # The study gives each day the value of the flow that ended the day before.
                unshifted = reproduction_number(first[:, :, 0], self._generation)
                return np.hstack([unshifted[:, :1], unshifted])[:, :, None]
            case "attack_rate":
                return (numbers.get("seed_size")[:, :, None] + first.cumsum(axis=1)) / self._population
            case "detected_share":
                infected = numbers.get("seed_size")[:, :, None] + others[0].cumsum(axis=1)
                return first.cumsum(axis=1) / np.maximum(infected, 1e-300)
            case "population":
                return sum(others, first)
            case "seroprevalence":
                return records["recovered"] / np.maximum(sum(others, first), 1e-300)
        return first.cumsum(axis=1) if name.startswith("cumulative_") else first

    def _hospital(self, name: str, cases: Array, numbers: Numbers, by_age: bool) -> Array:
        def share(series: str) -> Array:
            if series == "no_ventilator_share" and "ventilator_share" in self._given:
                return 1 - share("ventilator_share")
            if series in self._given:
                return numbers.get(series, highest=1)[:, None, :]
            return on_model_days(self._severity[series], self._inputs.start, cases.shape[1])[:, :, None]

        def admitted(kind: str) -> Array:
            people = admissions if kind == "all" else admissions * share(f"{kind}_share")
            return people if by_age else _over_ages(people)

        def beds(kind: str) -> Array:
            return census(admitted(kind), *self._stays[kind])

        walk = walk_factor("hospitalisation", self._inputs.knot_spacing, numbers.parameters, cases.shape[1])
        admissions = cases * np.minimum(share("hospitalised_share") * walk[:, :, None], 1)
        if name == "admissions":
            return admitted("all")
        if name == "hospital_census":
            return beds("ventilator") + beds("no_ventilator") if self._from_parts else beds("all")
        if self._from_parts or "all" not in self._stays:
            return beds("ventilator")
        return np.minimum(beds("ventilator"), beds("all"))  # a longer stay must not make the part exceed the whole


def _base(name: str) -> str:
    return name.removesuffix("_by_age")


def _over_ages(values: Array) -> Array:
    """Added in the kernel's own order, so that a total has the same bytes whichever of the two adds it."""
    return reduce(np.add, np.split(values, values.shape[2], axis=2))
