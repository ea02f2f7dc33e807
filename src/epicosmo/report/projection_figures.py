"""Figures of the fit and the scenarios. They are numbered as in the MCMA study."""

from collections.abc import Callable, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epicosmo.policy.outcomes import chance_above, summary, weekly_increase
from epicosmo.report.findings import Findings, Projected
from epicosmo.report.style import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    as_percent,
    band,
    counted,
    dated,
    legend,
    line_style,
    panels,
    wrapped,
)

_AXES = {
    "cases": "Detected cases a day",
    "deaths": "Deaths a day",
    "admissions": "Admissions a day",
    "cumulative_cases": "Cumulative cases",
    "cumulative_deaths": "Cumulative deaths",
    "hospital_census": "All beds",
    "ventilator_census": "Beds with a ventilator",
    "re": "Reproduction number",
}
_CAPACITIES = {"hospital_census": "capacity", "ventilator_census": "ventilator_capacity"}


def _bands(findings: Findings, remark: str = "") -> str:
    """How to read a figure, if it shows any uncertainty."""
    if not findings.uncertain:
        return ""
    return (
        f"Lines are means. Their bands hold 95% of the {'posterior' if findings.fitted else 'prior'}'s draws{remark}."
    )


def _by_group(
    findings: Findings,
    title: str,
    outcomes: Sequence[str],
    draw: Callable[[Axes, list[Projected], str], None],
    height: float = 2.0,
) -> Figure | None:
    """A row for each outcome, and a column for each group of scenarios."""
    outcomes = list(filter(findings.has, outcomes))
    if not outcomes:
        return None
    figure, grid = panels(
        f"{findings.region}: {title}", len(outcomes), len(findings.groups), height, sharex=True, sharey="row"
    )
    for row, outcome in zip(grid, outcomes, strict=True):
        for axes, members in zip(row, findings.groups.values(), strict=True):
            draw(axes, members, outcome)
            dated(axes)
        row[0].set_ylabel(_AXES[outcome])
        counted(row[0])
    for axes, group in zip(grid[0], findings.groups, strict=True):
        axes.set_title(wrapped(group, 42))
    legend(figure, _bands(findings, ", without observation noise"))
    return figure


def _mark_last_fitted(axes: Axes, findings: Findings) -> None:
    if findings.fitted:
        axes.axvline(findings.last_fitted, color=GREY, linestyle=(0, (4, 2)), linewidth=0.8, label="Last day fitted")


def _mark_capacity(axes: Axes, findings: Findings, outcome: str, first: pd.Timestamp, last: pd.Timestamp) -> None:
    series = _CAPACITIES.get(outcome, "")
    level = findings.capacity if series == "capacity" else findings.last_known(series)
    if level:
        beds = pd.Series(level, pd.date_range(first, last))
        if series in findings.observed and not (series == "capacity" and findings.chosen_capacity):
            beds[: findings.last_fitted] = (
                findings.observed[series].to_series().reindex(beds.index)[: findings.last_fitted]
            )
        axes.plot(beds.index, beds, color=INK, linewidth=0.9, drawstyle="steps-post", label="Capacity")


def _baseline_against_data(
    findings: Findings, *, with_noise: bool = False
) -> Callable[[Axes, list[Projected], str], None]:
    def draw(axes: Axes, members: list[Projected], outcome: str) -> None:
        modelled = summary(members[0].outcomes[outcome])
        if (series := outcome.removeprefix("cumulative_")) in findings.observed:
            observed = findings.observed[series].to_series()[modelled.index[0] : modelled.index[-1]]
            observed = observed if series == outcome else observed.cumsum()
            fitted = observed.index <= findings.observed[series].attrs.get("last_fitted", findings.last_fitted)
            for shown, colour, label in (
                (fitted, VERMILION, "Observed"),
                (~fitted, GREY, "Observed later, or incomplete"),
            ):
                if observed[shown].notna().any():
                    axes.plot(
                        observed[shown], ".", color=colour, markersize=3, markeredgewidth=0, label=label, zorder=3
                    )
        if with_noise:
            limits = summary(members[0].outcomes[f"{outcome}_with_noise"])
            style: dict = {"color": BLUE, "alpha": 0.1, "linewidth": 0, "label": "95%, with observation noise"}
            axes.fill_between(limits.index, limits["lower"], limits["upper"], **style)
        band(axes, modelled, f"Model: {members[0].label}", color=BLUE)
        _mark_capacity(axes, findings, outcome, *modelled.index[[0, -1]])
        _mark_last_fitted(axes, findings)

    return draw


def _styles(findings: Findings) -> dict[str, dict]:
    """Scenarios with one label look alike in every panel."""
    return {label: line_style(i) for i, label in enumerate(dict.fromkeys(each.label for each in findings.scenarios))}


def _every_scenario(findings: Findings) -> Callable[[Axes, list[Projected], str], None]:
    def draw(axes: Axes, members: list[Projected], outcome: str) -> None:
        for each in members:
            ahead = summary(each.outcomes[outcome].sel(date=slice(findings.last_fitted, None)))
            band(axes, ahead, each.label, opacity=0.1, **_styles(findings)[each.label])
        _mark_capacity(axes, findings, outcome, *ahead.index[[0, -1]])
        _mark_departures(axes, findings, members)

    return draw


def _departure(scenario: Projected, baseline: Projected) -> list[pd.Timestamp]:
    """The dates of the interventions that one has and the other does not."""
    return sorted({start for start, _ in set(scenario.interventions) ^ set(baseline.interventions)})


def _mark_departures(axes: Axes, findings: Findings, members: Sequence[Projected]) -> None:
    for start in sorted({start for each in members[1:] for start in _departure(each, members[0])}):
        if findings.last_fitted <= start <= members[0].outcomes.indexes["date"][-1]:
            axes.axvline(start, color=GREY, linestyle=(0, (1, 2)), linewidth=0.8, label="A scenario changes course")


def fit(findings: Findings) -> Figure | None:
    outcomes = ("cases", "deaths", "cumulative_cases", "cumulative_deaths")
    return _by_group(
        findings,
        "cases and deaths" + ", observed and projected" * findings.fitted,
        outcomes,
        _baseline_against_data(findings),
        1.8,
    )


def hospital_fit(findings: Findings) -> Figure | None:
    return _by_group(
        findings,
        "hospital beds in use, and projected demand" if findings.fitted else "demand for hospital beds",
        list(_CAPACITIES),
        _baseline_against_data(findings),
    )


def noisy_fit(findings: Findings) -> Figure | None:
    fitted = [name for name in _AXES if findings.uncertain and findings.has(f"{name}_with_noise")]
    draw = _baseline_against_data(findings, with_noise=True)
    return _by_group(findings, "projections with and without observation noise", fitted, draw, 2.4)


def scenario_cases(findings: Findings) -> Figure | None:
    return _by_group(findings, "cases and deaths in each scenario", ("cases", "deaths"), _every_scenario(findings), 2.2)


def scenario_beds(findings: Findings) -> Figure | None:
    return _by_group(
        findings, "demand for hospital beds in each scenario", list(_CAPACITIES), _every_scenario(findings), 2.2
    )


def over_capacity(findings: Findings) -> Figure | None:
    if not (findings.uncertain and findings.has("hospital_census") and findings.capacity):
        return None
    title = f"{findings.region}: the chance that demand exceeds {findings.capacity:,.0f} hospital beds"
    figure, grid = panels(title, len(findings.groups), 1, sharex=True)
    for axes, (group, members) in zip(grid[:, 0], findings.groups.items(), strict=True):
        for each in members:
            ahead = each.outcomes["hospital_census"].sel(date=slice(findings.last_fitted, None))
            axes.plot(
                chance_above(ahead, findings.capacity), label=each.label, clip_on=False, **_styles(findings)[each.label]
            )
        _mark_departures(axes, findings, members)
        axes.set(title=wrapped(group, 90), ylabel="Share of draws", ylim=(0, 1))
        as_percent(axes)
        dated(axes)
    legend(figure)
    return figure


def reproduction(findings: Findings) -> Figure | None:
    if not findings.has("re"):
        return None
    figure, grid = panels(
        f"{findings.region}: the effective reproduction number",
        2,
        len(findings.groups),
        2.2,
        sharey="row",
        sharex="row",
    )
    for (whole, ahead), (group, members) in zip(grid.T, findings.groups.items(), strict=True):
        band(whole, summary(members[0].outcomes["re"]), members[0].label, **_styles(findings)[members[0].label])
        _mark_last_fitted(whole, findings)
        _every_scenario(findings)(ahead, members, "re")
        whole.set_title(wrapped(group, 42))
        for axes in (whole, ahead):
            axes.axhline(1, color=INK, linewidth=0.7)
            dated(axes)
    grid[0, 0].set_ylabel("From the start")
    grid[1, 0].set_ylabel("After the last day fitted" if findings.fitted else "Every scenario")
    legend(figure, _bands(findings))
    return figure


def _share(outcome: str, title: str, label: str) -> Callable[[Findings], Figure | None]:
    def draw(findings: Findings) -> Figure | None:
        if not findings.has(outcome):
            return None
        figure, ((axes,),) = panels(f"{findings.region}: {title}", 1, 1, 2.8)
        for i, (baseline, *_) in enumerate(findings.groups.values()):
            band(
                axes,
                summary(baseline.outcomes[outcome]),
                baseline.group or baseline.label,
                opacity=0.15,
                **line_style(i),
            )
        _mark_last_fitted(axes, findings)
        axes.set_ylabel(label)
        as_percent(axes)
        dated(axes)
        legend(figure, _bands(findings))
        return figure

    return draw


def weekly_increases(findings: Findings) -> Figure | None:
    """The second group's baseline against the first's; with one group, its second scenario against its first."""
    compared = [members[0] for members in findings.groups.values()] if len(findings.groups) > 1 else findings.scenarios
    if len(compared) < 2 or (compared[0].outcomes.indexes["date"] > findings.last_fitted).sum() < 7:
        return None
    baseline, other = compared[:2]
    names = [each.group if len(findings.groups) > 1 else each.label for each in (other, baseline)]
    series = list(filter(findings.has, ("cases", "deaths")))
    figure, grid = panels(
        f"{findings.region}: '{names[0]}' against '{names[1]}', week by week", 2, len(series), sharex=True, sharey="row"
    )
    for row, prefix in zip(grid, ("", "cumulative_"), strict=True):
        for axes, name in zip(row, series, strict=True):
            ahead = [
                each.outcomes[prefix + name].sel(date=slice(findings.last_fitted + pd.Timedelta(days=1), None))
                for each in (other, baseline)
            ]
            weeks = summary(weekly_increase(*ahead, daily=not prefix))
            axes.vlines(weeks.index, weeks["lower"], weeks["upper"], color=BLUE, linewidth=1)
            axes.plot(
                weeks["mean"],
                "o",
                color=BLUE,
                markersize=3.5,
                label="Mean, with 95% of the draws" if findings.uncertain else "Change",
            )
            axes.axhline(0, color=INK, linewidth=0.7)
            _mark_departures(axes, findings, (baseline, other))
            axes.set(title=_AXES[prefix + name] if prefix else f"{name.capitalize()} in the week", xmargin=0.04)
            dated(axes)
        row[0].set_ylabel("Change (%)")
    legend(figure, "Each draw is compared with itself. " * findings.uncertain + "Weeks are dated by their last day.")
    return figure


FIGURES: dict[str, Callable[[Findings], Figure | None]] = {
    "figure-1-fit": fit,
    "figure-2-hospital-fit": hospital_fit,
    "figure-3-scenarios": scenario_cases,
    "figure-4-hospital-scenarios": scenario_beds,
    "figure-5-over-capacity": over_capacity,
    "figure-s4-reproduction-number": reproduction,
    "figure-s5-attack-rate": _share("attack_rate", "infections so far", "Share of the population"),
    "figure-s6-detected-share": _share(
        "detected_share", "how many infections have been detected", "Share of infections so far"
    ),
    "figure-s7-weekly-change": weekly_increases,
    "observation-noise": noisy_fit,
}
