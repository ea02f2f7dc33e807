"""SC-COSMO's outcomes, derived from what the kernel records."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.arrays import Array
from epicosmo.models.interface import Inputs
from epicosmo.models.numbers import Numbers
from epicosmo.models.reproduction import generation_weights, reproduction_number
from epicosmo.severity.census import census
from epicosmo.severity.delays import delayed, fixed_delay
from epicosmo.severity.series import on_model_days

if TYPE_CHECKING:
    from epicosmo.models.sc_cosmo.settings import ScCosmoSettings

_LIVING = ("susceptible", "exposed", "infectious", "recovered")
_READS = {
    "cases": ("detections",),
    "deaths": ("detected_deaths",),
    "admissions": ("detections",),
    "hospital_census": ("detections",),
    "ventilator_census": ("detections",),
    "re": ("new_infectious",),
    "attack_rate": ("infections",),
    "detected_share": ("detections", "infections"),
    "population": _LIVING,
    "detected": ("detections",),
    "cumulative_infectious": ("new_infectious",),
    "cumulative_detected": ("detections",),
    "cumulative_deaths": ("deaths",),
    "cumulative_detected_deaths": ("detected_deaths",),
}
"""The records behind each outcome that is not itself a record."""


class Outcomes:
    def __init__(self, settings: "ScCosmoSettings", inputs: Inputs, population: float) -> None:
        self._settings, self._start, self._population = settings, inputs.start, population
        self._severity = inputs.stages.get("severity", xr.Dataset())
        stays = inputs.stages.get("length_of_stay")
        self._stays = (
            {}
            if stays is None
            else {bed: (float(stays["mean"][i]), float(stays["sd"][i])) for i, bed in enumerate(stays["bed"].values)}
        )
        self._generation = generation_weights(*settings.generation_time)

        admits = "hospitalised_share" in self._severity
        ventilates = admits and "ventilator_share" in self._severity and "ventilator" in self._stays
        has_parts = ventilates and "no_ventilator" in self._stays
        self._from_parts = has_parts and (settings.census_total == "parts" or "all" not in self._stays)
        allowed = {
            "deaths": "cfr" in self._severity or settings.cfr is not None or "cfr" in inputs.parameter_names,
            "admissions": admits,
            "hospital_census": has_parts or (admits and "all" in self._stays),
            "ventilator_census": ventilates,
        }
        allowed["cumulative_deaths"] = allowed["cumulative_detected_deaths"] = allowed["deaths"]
        self.possible = {name: outcome for name, outcome in settings.outcomes.items() if allowed.get(name, True)}

    def requirements(self, names: Sequence[str]) -> tuple[list[str], bool, int]:
        """The records to ask the kernel for, whether by age, and for how many days beyond the last reported."""
        records = list(dict.fromkeys(record for name in names for record in _READS.get(name, (name,))))
        by_age = any(self._settings.outcomes[name].by for name in names)
        return records, by_age, len(self._generation) - 1 if "re" in names else 0

    def derive(self, names: Sequence[str], records: dict[str, Array], numbers: Numbers, days: int) -> dict[str, Array]:
        return {name: self._derive(name, records, numbers)[:, :days] for name in names}

    def _derive(self, name: str, records: dict[str, Array], numbers: Numbers) -> Array:
        def total(record: str) -> Array:
            return sum(np.moveaxis(records[record], 2, 0), np.zeros(()))  # in the kernel's own order

        match name:
            case "cases":
                return total("detections")
            case "infections":
                return total("infections")
            case "deaths":
                return delayed(total("detected_deaths"), fixed_delay(numbers.get("death_delay", highest=120)))
            case "admissions" | "hospital_census" | "ventilator_census":
                return self._hospital(name, total("detections"))
            case "re":
                # The study gives each day the value of the flow that ended the day before.
                unshifted = reproduction_number(total("new_infectious"), self._generation)
                return np.hstack([unshifted[:, :1], unshifted])
            case "attack_rate":
                return (numbers.get("seed_size") + total("infections").cumsum(axis=1)) / self._population
            case "detected_share":
                infected = numbers.get("seed_size") + total("infections").cumsum(axis=1)
                return total("detections").cumsum(axis=1) / np.maximum(infected, 1e-300)
            case "population":
                return np.sum([records[record] for record in _LIVING], axis=0)
        (record,) = _READS.get(name, (name,))
        return records[record].cumsum(axis=1) if name.startswith("cumulative_") else records[record]

    def _hospital(self, name: str, cases: Array) -> Array:
        def share(series: str) -> Array:
            return on_model_days(self._severity[series], self._start, cases.shape[1])

        def beds(kind: str) -> Array:
            return census(admissions if kind == "all" else admissions * share(f"{kind}_share"), *self._stays[kind])

        admissions = cases * share("hospitalised_share")
        if name == "admissions":
            return admissions
        if name == "hospital_census":
            return beds("ventilator") + beds("no_ventilator") if self._from_parts else beds("all")
        if self._from_parts or "all" not in self._stays:
            return beds("ventilator")
        return np.minimum(beds("ventilator"), beds("all"))  # a longer stay must not make the part exceed the whole
