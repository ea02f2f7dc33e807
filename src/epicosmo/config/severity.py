"""The sections on the risks of death and of admission, and on stays in hospital."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from epicosmo.config.base import Day, Positive, Section

if TYPE_CHECKING:
    from epicosmo.config.data import Data


class CfrAdjustment(Section):
    hold_from: Day | None = None
    """Later estimates are replaced by this day's, since their deaths are not all in yet."""
    taper_to: Positive = 1.0
    """The held value falls in a straight line to this multiple of itself, on the last day fitted."""
    scale: Positive = 1.0
    """Multiplies the whole series."""


class Severity(Section):
    cfr: CfrAdjustment = CfrAdjustment()
    shares_before_data: Literal["first", "zero"] = "first"
    """The hospital shares on days before their table begins."""

    def reads(self, data: "Data") -> tuple[str, ...]:
        """The slices that severity is estimated from. With none, the study has no such stage."""
        return tuple(f"fitted_{name}" for name in ("death_risk", "hospital_shares") if getattr(data, name))


class Stay(Section):
    mean: Annotated[Positive, Field(le=120)]
    """Days."""
    sd: Annotated[Positive, Field(le=120)]
    """Days."""


class LengthOfStay(Section):
    """A stay that is not given here is fitted to the hospital census."""

    all: Stay | None = None
    """Any bed."""
    ventilator: Stay | None = None
    """A bed with a ventilator."""
    no_ventilator: Stay | None = None
    """A bed without one."""
