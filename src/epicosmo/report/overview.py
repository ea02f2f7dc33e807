"""Many regions at a glance: how each fit went, as a table and as small multiples."""

from collections.abc import Sequence
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epicosmo.report.style import BLUE, GREY, INK, VERMILION, WIDTH, legend, wrapped

CONVERGED, FAILED, UNCONVERGED = "converged", "FAILED", "NOT CONVERGED"
MOST_PANELS = 120
_STATES = {
    "gauss_newton": "Laplace fit",
    "nelder_mead": "Laplace fit",
    "least_squares": "least squares",
    "given": "supplied draws",
    "prior": "not fitted",
    "fixed": "not fitted",
}
_OF_THE_FIT = ("coverage", "misfit", "epidemic")


class Branch(NamedTuple):
    region: str
    variant: str
    posterior: xr.DataTree | None
    """None if it has none that is current."""
    problem: str = ""
    out_of_date: bool = False

    @property
    def state(self) -> str:
        if self.problem or self.posterior is None:
            return FAILED
        facts = self.posterior.attrs
        return _STATES.get(facts["method"], CONVERGED if facts["converged"] else UNCONVERGED)

    @property
    def flags(self) -> list[str]:
        """The checks that it did not pass, other than that of its method."""
        if self.posterior is None:
            return []
        passed = self.posterior["diagnostics"]["passed"].to_series()
        return [str(name) for name in passed.index[passed == 0] if name != "method"]

    @property
    def targets(self) -> list[str]:
        fitted = self.posterior is not None and "observed_data" in self.posterior
        return list(map(str, self.posterior["observed_data"].data_vars)) if fitted and self.posterior else []

    def against_data(self, target: str) -> pd.DataFrame:
        """By date, over all ages: what was observed, the mean expected, and the 95% limits of what is predicted."""
        assert self.posterior is not None
        observed = self.posterior["observed_data"][target]

        def totals(group: str) -> np.ndarray:
            values = self.posterior[group][target].values[0]  # type: ignore[index]
            return values.reshape(*values.shape[:2], -1).sum(axis=2, dtype=float)

        lower, upper = np.nanquantile(totals("posterior_predictive"), [0.025, 0.975], axis=0)
        columns = {"mean": np.nanmean(totals("expected"), axis=0), "lower": lower, "upper": upper}
        counts = observed.values.reshape(len(observed), -1).sum(axis=1)
        return pd.DataFrame({"observed": counts, **columns}, observed[observed.dims[0]].values)


def overview_table(branches: Sequence[Branch]) -> pd.DataFrame:
    rows = []
    for each in branches:
        row = {"region": each.region, "variant": each.variant, "state": each.state}
        if each.posterior is not None:
            row |= {key: each.posterior.attrs[key] for key in ("effective_sample_size", "model_runs", "log_evidence")}
        for target in each.targets:
            fit = each.against_data(target)
            row[f"{target}_error"] = (fit["mean"] - fit["observed"]).abs().sum() / max(fit["observed"].sum(), 1)
            row[f"{target}_coverage"] = fit["observed"].between(fit["lower"], fit["upper"]).mean()
        stale = " Files in its folder are from an earlier run, and are out of date." * each.out_of_date
        rows.append(row | {"flags": "; ".join(each.flags), "problem": (each.problem + stale).strip()})
    table = pd.DataFrame(rows)
    table = table[[*table.columns.difference(["flags", "problem"], sort=False), "flags", "problem"]]
    return table if table["variant"].any() else table.drop(columns="variant")


def overview_figures(branches: Sequence[Branch]) -> list[Figure]:
    """A panel for each branch, with the first series that it fitted; on more than one page if there are many."""
    states = pd.Series([each.state for each in branches]).value_counts()
    title = "Every region's fit: " + ", ".join(f"{count} {state}" for state, count in states.items())
    return [_page(branches[i : i + MOST_PANELS], title) for i in range(0, len(branches), MOST_PANELS)]


def _page(branches: Sequence[Branch], title: str) -> Figure:
    columns = min(len(branches), max(3, ceil(sqrt(len(branches) * 0.8))))
    rows, width = ceil(len(branches) / columns), max(WIDTH, 1.9 * columns)
    # A fixed grid, since a layout engine takes seconds for each dozen panels.
    figure = Figure((width, height := 1.45 * rows + 1.2))
    figure.suptitle(wrapped(title, int(11 * width)), x=0.01, y=1 - 0.12 / height, ha="left")
    margins = {"left": 0.5 / width, "right": 1 - 0.15 / width, "top": 1 - 0.8 / height, "bottom": 0.85 / height}
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw={**margins, "wspace": 0.32, "hspace": 0.75})
    for axes, each in zip(grid.flat, branches, strict=False):
        _panel(axes, each)
    for axes in grid.flat[len(branches) :]:
        axes.remove()
    shown = dict.fromkeys(
        each.posterior["observed_data"][each.targets[0]].attrs["long_name"]
        for each in branches
        if each.targets and each.posterior
    )
    if shown:
        legend(
            figure, f"{' or '.join(shown)}. Each panel has its own scale; summary.csv has every flag.", outside=False
        )
    return figure


def _panel(axes: Axes, branch: Branch) -> None:
    doubtful = [flag for flag in branch.flags if any(word in flag for word in _OF_THE_FIT)]
    state = branch.state + ", out of date" * branch.out_of_date + ", poor fit" * bool(doubtful)
    alarming = branch.state in (FAILED, UNCONVERGED) or bool(doubtful)
    name = wrapped(", ".join(filter(None, branch[:2])), 26).partition("\n")[0]
    axes.set_title(name, pad=12, fontsize=8, weight="bold")
    axes.text(0, 1.03, state, transform=axes.transAxes, fontsize=7, color=VERMILION if alarming else GREY)
    if not branch.targets:
        axes.set(xticks=[], yticks=[])
        axes.text(0.04, 0.5, wrapped(branch.problem, 30), transform=axes.transAxes, fontsize=6, va="center")
        return
    fit = branch.against_data(branch.targets[0])
    axes.fill_between(fit.index, fit["lower"], fit["upper"], color=BLUE, alpha=0.2, linewidth=0, label="95% predicted")
    axes.plot(fit["mean"], color=BLUE, linewidth=1, label="Model")
    axes.plot(fit["observed"], ".", color=INK, markersize=2.5, markeredgewidth=0, label="Observed")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(3, integer=True))
    axes.yaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    months = max(1, ceil((fit.index[-1] - fit.index[0]).days / 120))
    axes.xaxis.set_major_locator(dates.MonthLocator(range(1, 13, months) if months < 12 else 1))
    axes.xaxis.set_major_formatter(dates.DateFormatter("%b" if months < 4 else "%b %y"))
    axes.tick_params(labelsize=6.5, length=2)
