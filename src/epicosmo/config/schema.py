"""Every key of a study's config, with its type, default and meaning."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, SerializeAsAny, field_validator, model_validator

from epicosmo.config.base import (
    Day,
    KeyProblem,
    Positive,
    Section,
    Whole,
    with_defaults,
    without_nulls,
)
from epicosmo.config.calibration import Backtest, Calibration, Forecast, Walk
from epicosmo.config.consistency import check_consistency
from epicosmo.config.data import Data
from epicosmo.config.interventions import Intervention
from epicosmo.config.priors import DeclaredParameter
from epicosmo.config.scenarios import Scenario
from epicosmo.config.severity import LengthOfStay, Severity
from epicosmo.errors import suggest
from epicosmo.models.declaration import ModelSettings
from epicosmo.models.registry import MODELS

Name = Annotated[str, Field(min_length=1, max_length=200)]


class Projection(Section):
    end: Day | None = None
    """The last date projected. By default, `days` after `calibration.end`."""
    days: Annotated[Whole, Field(ge=1, le=3650)] = 90
    """How far to project, if `end` is not given."""
    draws: Annotated[Whole, Field(ge=2, le=20_000)] = 1000
    """Posterior draws to project. Every scenario uses the same ones."""
    by_age: bool = True
    """Whether to keep the outcomes by age, which make up most of each file."""


class Report(Section):
    capacity: Positive | None = None
    """Hospital beds. By default, the capacity in the hospital table on the last day fitted."""
    table_dates: list[Day] = Field(default_factory=list)
    """The dates at which the table of inputs gives CFR and the hospital shares. By default, five evenly spaced."""
    dpi: Annotated[Whole, Field(ge=50, le=600)] = 200
    """The resolution of PNG files."""
    pdf: bool = True
    """Whether to write each figure as a PDF too."""


def _scenarios(given: Any) -> Any:
    return {"status_quo": {}} if given == {} else with_defaults(given)


class Config(Section):
    study: Name
    """The name of the folder of results."""
    seed: Annotated[Whole, Field(ge=0)] = 0
    """The one seed behind every random number."""
    regions: Annotated[list[Name], Field(min_length=1)]
    """A list of names, or `all` for every region in the case table."""
    age_groups: Annotated[list[Annotated[Whole, Field(ge=0, le=99)]], Field(min_length=1, max_length=100)] = Field(
        default_factory=lambda: [0, 5, 15, 25, 45, 55, 65, 70]
    )
    """The lower limit of each group, in years."""
    data: Data
    severity: Severity = Severity()
    length_of_stay: LengthOfStay = LengthOfStay()
    model: SerializeAsAny[ModelSettings]
    parameters: Annotated[dict[str, DeclaredParameter], BeforeValidator(without_nulls)] = Field(default_factory=dict)
    """Constants and priors by name. One that is named like a number of the model sets that number; the others are
    for expressions to use."""
    interventions: list[Intervention] = Field(default_factory=list)
    """What has happened so far, in order of date."""
    walks: Annotated[dict[str, Walk], BeforeValidator(with_defaults)] = Field(default_factory=dict)
    """Random walks that multiply `community` contacts, `detection`, `fatality` or `hospitalisation`."""
    calibration: Calibration = Calibration()
    projection: Projection = Projection()
    scenarios: Annotated[dict[Name, Scenario], BeforeValidator(_scenarios)] = Field(
        default_factory=lambda: {"status_quo": Scenario()}
    )
    """What might happen next, by name. By default, the status quo alone."""
    forecast: Forecast = Forecast()
    backtest: Backtest = Backtest()
    report: Report = Report()

    @field_validator("regions", mode="before")
    @classmethod
    def _one_region(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("model", mode="before")
    @classmethod
    def _choose_model(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        name = str(given.get("name") or "sc_cosmo")
        if name not in MODELS:
            raise KeyProblem("name", f"there is no model called '{name}'. {suggest(name, MODELS)}")
        return MODELS[name].model_validate(given)

    @field_validator("age_groups")
    @classmethod
    def _rising_from_zero(cls, limits: list[int]) -> list[int]:
        if limits[0] != 0 or any(a >= b for a, b in pairwise(limits)):
            raise ValueError("the limits must start at 0 and rise. Write them as in [0, 20, 65].")
        return limits

    @model_validator(mode="after")
    def _sections_agree(self) -> Self:
        check_consistency(self)
        return self
