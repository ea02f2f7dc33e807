"""Scenarios: what might happen next."""

from pydantic import Field

from epicosmo.config.base import Section
from epicosmo.config.interventions import Intervention


class Scenario(Section):
    label: str | None = None
    """Its name in figures and tables."""
    group: str = ""
    """Scenarios of one group share a panel. The first in each group is its baseline."""
    interventions: list[Intervention] = Field(default_factory=list)
    """These follow the study's own."""
