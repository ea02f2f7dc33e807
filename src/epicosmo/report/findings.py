"""A region's results, gathered for figures and tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd
import xarray as xr


class Projected(NamedTuple):
    name: str
    label: str
    group: str
    interventions: list[tuple[pd.Timestamp, str]]
    """The start of each of its own interventions, and what that does."""
    outcomes: xr.Dataset


@dataclass(frozen=True)
class Findings:
    region: str
    observed: xr.Dataset
    posterior: xr.DataTree
    scenarios: list[Projected]
    chosen_capacity: float | None = None

    @cached_property
    def last_fitted(self) -> pd.Timestamp:
        return pd.Timestamp(self.observed.attrs["last_fitted"])

    @cached_property
    def groups(self) -> dict[str, list[Projected]]:
        """The first scenario of each group is its baseline."""
        return {
            group: [each for each in self.scenarios if each.group == group]
            for group in dict.fromkeys(each.group for each in self.scenarios)
        }

    @cached_property
    def capacity(self) -> float | None:
        return self.chosen_capacity or self.last_known("capacity")

    @property
    def caveat(self) -> str:
        return caveat_of(self.posterior)

    def has(self, outcome: str) -> bool:
        return outcome in self.scenarios[0].outcomes

    def last_known(self, series: str) -> float | None:
        if series not in self.observed:
            return None
        known = self.observed[series].sel(date=slice(None, self.last_fitted)).dropna("date")
        return float(known[-1]) if len(known) else None

    def draws(self, group: str = "posterior") -> pd.DataFrame:
        """The parameters that are single numbers, from the group `posterior` or `prior`."""
        variables: Mapping = self.posterior[group].data_vars
        return pd.DataFrame({name: each.values[0] for name, each in variables.items() if each.ndim == 2})


def caveat_of(posterior: xr.DataTree) -> str:
    """What every figure and table that rests on this posterior must say."""
    if posterior.attrs["method"] == "given":
        return "Made from supplied draws, whose convergence is not known"
    if posterior.attrs["method"] in ("gauss_newton", "nelder_mead"):
        return "Laplace approximation, not a converged sample: the intervals are approximate"
    return "" if posterior.attrs["converged"] else "NOT CONVERGED: do not rely on these results"
