"""Which desk serves each model, and the main controls of RAND's and SEI's."""

from typing import Any

from epicosmo.explorer import levers
from epicosmo.explorer.controls import Choice, Date, Group, Values
from epicosmo.explorer.cspec.desk import CspecDesk
from epicosmo.explorer.desk import Desk
from epicosmo.explorer.results import Branch
from epicosmo.explorer.sc_cosmo import ScCosmoDesk
from epicosmo.models.rand_pbm.settings import LEVELS

_SHARE: dict[str, Any] = {"highest": 1, "slider": (0, 1), "percent": True}


class RandDesk(Desk):
    outcomes = (*Desk.outcomes, "npi_level", "income_loss")

    def make_groups(self) -> list[Group]:
        branch, model = self.branch, self.config.model
        levels = {"": "As in the study"} | {str(i): f"{i}: {label}" for i, label in enumerate(LEVELS, 1)}
        strategy = [
            Choice("npi_level", "Level of intervention", "", options=levels),
            self.lever(
                "switch_every",
                label="Switch every so many days",
                hint="That level and level 1 take turns. Give 0 for no cycle.",
                highest=365,
                slider=(0, 42),
                whole=True,
            ),
            self.lever(
                "caution",
                hint="Levels added for each diagnosed case in 1,000 people, up to the level above.",
                highest=1000,
                slider=(0, 24),
            ),
        ]
        first = model.vaccination_start  # type: ignore[attr-defined]
        vaccination = [
            levers.setting(branch, "vaccine_supply", **_SHARE | {"slider": (0, 0.02)}),
            Date(
                "model_vaccination_start",
                "Supply rises from",
                first,
                key="model.vaccination_start",
                earliest=min(first, self.period.model_start),
                latest=max(first, levers.last_allowed(branch)),
            ),
            *(levers.setting(branch, name, **_SHARE) for name in ("vaccine_efficacy", "vaccine_willingness")),
        ]
        assumptions = [
            levers.setting(branch, "npi_effectiveness", label="Effectiveness of interventions"),
            levers.setting(branch, "lasting_change", **_SHARE),
            levers.setting(branch, "seasonality", slider=(0, 1), percent=True),
            levers.setting(branch, "immunity_months", label="Months of immunity", slider=(1, 60)),
        ]
        return [
            self.policies(strategy),
            Group("Vaccination", vaccination, open=True),
            Group("Assumptions, from day 0", assumptions),
            *self.closing_groups(),
        ]

    def scenario(self, values: Values) -> dict[str, Any]:
        if values["model_vaccine_supply"] and self.changed("model_vaccine_supply", values):
            self.check_dates(values, "model_vaccination_start")
        return super().scenario(values)

    def levels(self, values: Values) -> dict[str, Any]:
        levels = super().levels(values)
        return levels | ({"npi_level": int(levels["npi_level"])} if "npi_level" in levels else {})


class SeiDesk(Desk):
    outcomes = (*Desk.outcomes, "public_health_factor", "gdp_lost_share")

    def make_groups(self) -> list[Group]:
        branch, model = self.branch, self.config.model
        people = max(float(branch.context.slices["model_inputs"]["population"].sum()), 1e4)
        doses = self.lever("doses", slider=(0, float(f"{people / 50:.1g}")), highest=people, whole=True)
        scales = ("distancing_scale", "doses_scale", "arrivals_scale", "fatality_scale", "hospitalisation_scale")
        assumptions = [levers.setting(branch, name, slider=(0, 2)) for name in scales]
        assumptions.append(levers.setting(branch, "r0", label="R0", hint="The same for every variant.", slider=(0, 8)))
        assumptions.append(
            levers.setting(
                branch,
                "beds_per_1000",
                label="Beds per 1,000 people",
                hint="The same in every region.",
                slider=(0.1, 10),
            )
        )
        return [
            self.policies([*map(self.lever, model.control_rules.shares), doses]),
            Group("Assumptions, from day 0", assumptions),
            *self.closing_groups(),
        ]


_DESKS = {"sc_cosmo": ScCosmoDesk, "cspec": CspecDesk, "rand_pbm": RandDesk, "sei_macro": SeiDesk}


def desk_of(branch: Branch) -> Desk:
    return _DESKS.get(branch.config.model.name, Desk)(branch)
