"""How a parameter is declared: as a constant, or with a prior."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from epicosmo.config.base import KeyProblem, Number, Positive, Section


class Parameter(Section):
    """Give exactly one key. A bare number stands for `constant`."""

    constant: Number | None = None
    """A fixed value."""
    uniform: tuple[Number, Number] | None = None
    """[lower, upper]"""
    normal: tuple[Number, Positive] | None = None
    """[mean, sd]"""
    lognormal: tuple[Positive, Positive] | None = None
    """[median, sd of the logarithm]"""
    beta: tuple[Positive, Positive] | None = None
    """[a, b]"""
    pert: tuple[Number, Number, Number] | None = None
    """[lower, mode, upper]"""

    @property
    def limits(self) -> tuple[float, ...]:
        """The values that the declaration itself names."""
        return self.uniform or self.pert or (() if self.constant is None else (self.constant,))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.model_fields_set) != 1:
            raise ValueError(f"give a number, or exactly one of: {', '.join(list(type(self).model_fields)[1:])}.")
        for family in ("uniform", "pert"):
            if (limits := getattr(self, family)) and limits[0] >= limits[-1]:
                raise KeyProblem(
                    family,
                    f"the lower limit, {limits[0]:g}, is not below the upper, {limits[-1]:g}. "
                    "Put the lower limit first, or give one number to fix the parameter.",
                )
        if self.pert and not self.pert[0] <= self.pert[1] <= self.pert[2]:
            raise KeyProblem("pert", "the mode lies outside the limits. Write [lower, mode, upper].")
        return self


def _bare_number(given: Any) -> Any:
    return given if isinstance(given, dict | list | Parameter) else {"constant": given}


DeclaredParameter = Annotated[Parameter, BeforeValidator(_bare_number)]
