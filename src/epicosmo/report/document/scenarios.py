"""Each scenario's course, as charts and tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from epicosmo.report import charts
from epicosmo.report.document.account import Account
from epicosmo.report.document.blocks import Block, Charts, Table, Text
from epicosmo.report.document.outlook import BEDS, COUNTS, KINDS, Course, Outlook
from epicosmo.report.document.words import Words
from epicosmo.report.palette import GREY

_DAYS_BEFORE = 84
_MOST_LINES, _MOST_BANDS = 12, 2
_TALLEST_BAND = 3  # times the highest line

Lines = dict[str, list[charts.Line]]
"""By outcome."""


def scenarios(account: Account, words: Words, points: int) -> Iterator[Block]:
    if (outlook := account.outlook) is None:
        return
    labels = list(dict.fromkeys(each.label for each in outlook.courses))
    lines = {
        group: {
            name: [
                line(
                    outlook,
                    each,
                    name,
                    each.label,
                    labels.index(each.label),
                    points,
                    len(members) <= _MOST_BANDS or not i,
                )
                for i, each in enumerate(members[:_MOST_LINES])
            ]
            for name in outlook.outcomes
        }
        for group, members in outlook.groups.items()
    }
    every = {name: [each for group in lines.values() for each in group[name]] for name in outlook.outcomes}
    for group, members in outlook.groups.items():
        if group:
            yield Text(group, "heading")
        yield outcome_charts(account, lines[group], words, every)
        if len(members) > _MOST_LINES:
            yield Text(words("scenarios.first_few", count=_MOST_LINES), "note")
    yield Text(words("scenarios.bands" if outlook.draws > 1 else "scenarios.lines"), "note")
    rows = [_row(outlook, each, words) for each in outlook.courses]
    yield Table("scenarios", words("table.scenarios", first=outlook.first, last=outlook.last), rows)
    if changes := [
        {words("scenario"): outlook.title(each), words("against"): outlook.title(each.change.baseline)}
        | {words(f"change.{name}"): amount for name, amount in each.change.amounts.items()}
        for each in outlook.courses
        if each.change
    ]:
        title = words("table.effects", first=outlook.compared_from, last=outlook.last)
        yield Table("effects", title, changes, words("effects.note"))


def line(
    outlook: Outlook, course: Course, outcome: str, label: str, style: int, points: int, banded: bool = True
) -> charts.Line:
    """From some weeks before the projection, on at most about so many days."""
    start = min(pd.Timestamp(outlook.first) - pd.Timedelta(days=_DAYS_BEFORE), pd.Timestamp(outlook.compared_from))
    days = np.flatnonzero(outlook.dates >= start)
    median, lower, upper = course.daily[outcome]
    kept = np.unique([*days[:: -(-len(days) // points)], days[median[days].argmax()], days[-1]])
    lower, upper = (lower[kept], upper[kept]) if banded and course.solved > 1 else (None, None)
    return charts.Line(label, outlook.dates.values[kept], median[kept], lower, upper, style=style)


def outcome_charts(account: Account, lines: Lines, words: Words, scaled_for: Lines | None = None) -> Charts:
    """A chart for each outcome, with the data, and one key. Charts that are `scaled_for` the same lines share axes."""
    figures, every = [], list[charts.Mark]()
    for name, own in lines.items():
        dates = np.concatenate([each.x for each in own])
        observed = _observed(account, name, dates.min(), dates.max(), words)
        level = {"re": 1, BEDS: account.outlook and account.outlook.capacity}.get(name)
        low, high, cut = _reach((scaled_for or lines)[name], [*(each.y for each in observed), [level or np.nan]])
        marks: list[charts.Mark] = [*own, *observed, *(charts.Line("", dates[:1], [each]) for each in (low, high))]
        marks += [charts.Level(words("capacity") * (name == BEDS), level)] if level else []
        marks += [charts.Moment(words("last_fitted"), np.datetime64(account.today))] * bool(account.observed)
        figures.append(
            charts.chart(
                words(f"outcome.{name}"),
                marks,
                language=words.language,
                percent=KINDS[name] == "share",
                from_zero=name != "re",
                top=high if cut else None,
                with_key=False,
            )
        )
        every.extend([*own, *observed])
    return Charts(figures, charts.key(every))


def _reach(lines: Sequence[charts.Line], others: Sequence[Any]) -> tuple[float, float, bool]:
    """The lowest and highest values to show, and whether that cuts off a band that would flatten all else."""
    central = np.concatenate([*(each.y for each in lines), *others])
    values = np.concatenate([central, *(y for each in lines for y in (each.lower, each.upper) if y is not None)])
    if np.isnan(central).all():
        return 0, 0, False
    high, most = np.nanmax(values), _TALLEST_BAND * np.nanmax(central)
    return (np.nanmin(values), most, True) if high > most > 0 else (np.nanmin(values), high, False)


def _observed(
    account: Account, name: str, first: np.datetime64, last: np.datetime64, words: Words
) -> list[charts.Points]:
    if name not in account.observed:
        return []
    counts = account.observed[name]
    counts = (counts if name == BEDS else counts.rolling(7, center=True).mean())[first:last].dropna()
    fitted = counts.index <= pd.Timestamp(account.today)
    found = [
        charts.Points(words("observed"), counts.index.values[fitted], counts.values[fitted]),
        charts.Points(words("observed_later"), counts.index.values[~fitted], counts.values[~fitted], GREY),
    ]
    return [each for each in found if len(each.x)]


def _row(outlook: Outlook, course: Course, words: Words) -> dict[str, object]:
    row: dict[str, object] = {words("scenario"): outlook.title(course)}
    row |= {words(f"sum.{name}"): each for name, each in course.totals.items() if name != BEDS}
    if name := next((each for each in (BEDS, *COUNTS) if each in course.peaks), None):
        row |= {words(f"highest.{name}"): course.peaks[name].height, words("highest.when"): course.peaks[name].when}
    return row | {words("overflow" if outlook.draws > 1 else "overflows"): course.overflow}
