"""Interventions: dated changes to a model's controls."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

from pydantic import ConfigDict, Field

from epicosmo.config.base import KeyProblem, Moment, Number, Rate, Section
from epicosmo.errors import suggest

if TYPE_CHECKING:
    from epicosmo.config.schema import Config


class Intervention(Section):
    """Besides these keys, give a level for each of the model's controls that changes."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Rate]

    start: Moment
    """A date, with a time if you like. The change is half made at this moment, and nothing changes before it."""
    ramp: Annotated[Number, Field(ge=0)] = 2.0
    """The time scale, in days, of the logistic approach to the new level; 0 for a step."""

    def quantities(self) -> Iterator[tuple[str, float | str]]:
        """Each value that may be an expression of parameters, with its key."""
        yield from (self.model_extra or {}).items()


def check_interventions(
    key: str, before: Sequence[Intervention], interventions: Sequence[Intervention], config: "Config"
) -> None:
    """Raise KeyProblem if the list at `key` cannot follow those `before` it."""
    controls = config.model.controls
    for i, each in enumerate(interventions):
        if not each.model_extra:
            raise KeyProblem(
                f"{key}.{i}", f"this intervention changes nothing. Give a level for one of: {', '.join(controls)}."
            )
        for control in each.model_extra:
            if control not in controls:
                known = [*controls, *Intervention.model_fields]
                raise KeyProblem(f"{key}.{i}.{control}", f"unknown key. {suggest(control, known)}")
        for other in [*before, *interventions[:i]]:
            shared = each.model_extra.keys() & (other.model_extra or {}).keys()
            if shared and each.start <= other.start:
                raise KeyProblem(
                    f"{key}.{i}.start",
                    f"{each.start.date()} is not after {other.start.date()}, when "
                    f"{min(shared)} last changes. List interventions in order of date.",
                )
