"""What has changed since the previous run: the data, the parameters and the projections."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epicosmo.report import charts
from epicosmo.report.document.account import Account
from epicosmo.report.document.blocks import Block, Bullets, Table, Text
from epicosmo.report.document.estimates import Estimate
from epicosmo.report.document.fit import series_name
from epicosmo.report.document.outlook import Outlook
from epicosmo.report.document.scenarios import line, outcome_charts
from epicosmo.report.document.words import Words
from epicosmo.report.palette import VERMILION


def changes(account: Account, words: Words, points: int) -> Iterator[Block]:
    previous, outlook = account.previous, account.outlook
    if outlook is None:
        return
    if previous is None or not previous.attrs:
        yield Text(words("changes.none" if previous is None else "changes.new_region"))
        return
    revisions = [_revisions(name, each.to_series(), account, words) for name, each in _parts(previous, "observed")]
    parameters, projected = list(_parameters(account, previous, words)), list(_projected(outlook, previous, words))
    yield Bullets(list(_sentences(account, previous, revisions, parameters, projected, words)))
    if revisions:
        yield Table("revisions", words("table.revisions"), revisions)
    if parameters:
        yield Table("parameter-changes", words("table.parameter_changes"), parameters)
    if projected:
        yield Table("projection-changes", words("table.projection_changes"), projected)
    if lines := dict(_lines(outlook, previous, words, points)):
        yield Text(outlook.title(outlook.baseline), "heading")
        yield outcome_charts(account, lines, words)


def _parts(previous: xr.Dataset, kind: str) -> list[tuple[str, xr.DataArray]]:
    named = ((str(name).partition("."), each) for name, each in previous.items())
    return [(name, each) for (prefix, _, name), each in named if prefix == kind]


def _revisions(name: str, before: pd.Series, account: Account, words: Words) -> dict[str, Any]:
    both = pd.DataFrame({"before": before, "now": account.observed.get(name, np.nan)})
    known, differences = both.notna(), (both["now"] - both["before"]).dropna()
    revised = differences[differences.abs() > 1e-9]
    largest = revised.abs().idxmax() if len(revised) else None
    return {
        words("series"): series_name(name, words),
        words("days.added"): (known["now"] & ~known["before"]).sum(),
        words("days.revised"): len(revised),
        words("days.removed"): (known["before"] & ~known["now"]).sum(),
        words("revision.net"): revised.sum(),
        words("revision.largest"): largest and revised[largest],
        words("revision.when"): largest and largest.date(),
    }


def _before(values: np.ndarray, previous: xr.Dataset, now: Estimate) -> Estimate:
    median, lower, upper = values.tolist()
    return Estimate(median, lower, upper, min(int(previous.attrs["draws"]), max(now.draws, 2)), now.kind)


def _parameters(account: Account, previous: xr.Dataset, words: Words) -> Iterator[dict[str, Any]]:
    for name, values in _parts(previous, "parameter"):
        if now := account.parameters.get(name, (None,))[0]:
            before = _before(values.values, previous, now)
            moved = words("no" if before.lower <= now.median <= before.upper else "yes") * before.uncertain
            yield {words("parameter"): name, words("before"): before, words("now"): now, words("moved"): moved}


def _projected(outlook: Outlook, previous: xr.Dataset, words: Words) -> Iterator[dict[str, Any]]:
    """On the last day that both runs reach."""
    if "scenario" not in previous.indexes or not len(days := previous.indexes["day"].intersection(outlook.dates)):
        return
    for course in (each for each in outlook.courses if each.name in previous.indexes["scenario"]):
        for name, values in _parts(previous, "projected"):
            then = values.sel(scenario=course.name, day=days[-1]).values
            if name in course.daily and np.isfinite(then).all():
                now = outlook.on(course, name, days[-1].date())
                yield {
                    words("scenario"): outlook.title(course),
                    words("outcome"): words(f"outcome.{name}"),
                    words("day"): days[-1].date(),
                    words("before"): _before(then, previous, now),
                    words("now"): now,
                }


def _lines(
    outlook: Outlook, previous: xr.Dataset, words: Words, points: int
) -> Iterator[tuple[str, list[charts.Line]]]:
    if outlook.baseline.name not in previous.indexes.get("scenario", ()):
        return
    for name, values in _parts(previous, "projected"):
        if name in outlook.outcomes:
            now = line(outlook, outlook.baseline, name, words("now"), 0, points)
            median, lower, upper = values.sel(scenario=outlook.baseline.name).reindex(day=now.x).values
            if previous.attrs["draws"] == 1:
                lower = upper = None
            yield name, [now, charts.Line(words("before"), now.x, median, lower, upper, style=1, colour=VERMILION)]


def _sentences(
    account: Account,
    previous: xr.Dataset,
    revisions: list[dict[str, Any]],
    parameters: list[dict[str, Any]],
    projected: list[dict[str, Any]],
    words: Words,
) -> Iterator[str]:
    if "last_fitted" in previous.attrs:
        then = date.fromisoformat(previous.attrs["last_fitted"])
        yield words("changes.same_end" if then == account.today else "changes.end", before=then, now=account.today)
    if revisions:
        revised = [each[words("series")].lower() for each in revisions if each[words("days.revised")]]
        yield words("changes.revised", series=words.listed(revised)) if revised else words("changes.unrevised")
    if parameters and previous.attrs["draws"] > 1:
        moved = [each[words("parameter")] for each in parameters if each[words("moved")] == words("yes")]
        yield words("changes.moved", names=words.listed(moved)) if moved else words("changes.unmoved")
    for row in (each for each in projected if each[words("scenario")] == projected[0][words("scenario")]):
        yield words(
            "changes.projected", **{key: row[words(key)] for key in ("scenario", "outcome", "day", "before", "now")}
        )
    if not projected:
        yield words("changes.no_projections")
    if not previous.attrs["converged"]:
        yield words("changes.rough")
