"""A study's variants, strategies and sensitivity analysis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from epicosmo.policy.pareto import on_frontier
from epicosmo.report import charts
from epicosmo.report.document.account import Account, without_folders
from epicosmo.report.document.blocks import Block, Bullets, Charts, Marked, Table, Text
from epicosmo.report.document.estimates import Estimate
from epicosmo.report.document.outlook import BEDS, KINDS
from epicosmo.report.document.scenarios import line, outcome_charts
from epicosmo.report.document.words import Words
from epicosmo.report.palette import GREY

MOST_STRATEGIES = 60
_MOST_PARAMETERS = 5


def state_of(account: Account, words: Words) -> Marked:
    text = words(f"state.{account.state}") + f", {words('state.poor_fit')}" * account.fits_poorly
    return Marked(text, warns=account.doubtful)


def variants(account: Account, words: Words, points: int) -> Iterator[Block]:
    """Each with its first scenario."""
    if not account.variants:
        return
    rows, lines = [], {name: list[charts.Line]() for name in KINDS}
    for i, each in enumerate([account, *account.variants]):
        label, model = each.branch.variant or words("main_variant"), each.config.model.name
        row: dict[str, Any] = {words("variant"): label, words("model"): words.get(f"model.{model}.name", model)}
        row[words("state")] = state_of(each, words)
        if outlook := each.outlook:
            course = outlook.baseline
            row |= {words("scenario"): outlook.title(course), words("from"): outlook.first, words("to"): outlook.last}
            row |= {words(f"sum.{name}"): course.totals.get(name) for name in ("cases", "deaths")}
            row[words(f"highest.{BEDS}")] = course.peaks[BEDS].height if BEDS in course.peaks else None
            for name in outlook.outcomes:
                lines[name].append(line(outlook, course, name, label, i, points))
        rows.append(row)
    yield Text(words("variants.about"))
    yield Table("variants", words("table.variants"), rows)
    if "observations" in account.results:
        yield outcome_charts(account, {name: each for name, each in lines.items() if len(each) > 1}, words)
    failed = [each.branch for each in account.variants if each.branch.problem]
    if failed:
        yield Bullets([f"{each.variant}: {without_folders(each.problem)}" for each in failed], english=True)


def strategies(account: Account, words: Words) -> Iterator[Block]:
    if "strategies" not in account.results:
        return
    result, settings = account.results["strategies"].to_dataset(), account.config.strategies
    costs = result.isel(draw=(result["status"] == 0).all("scenario").values).drop_vars("status")
    harm = settings.harm or str(next(iter(costs)))
    against = [str(name) for name in costs if name != harm] if settings.against is None else settings.against
    competing = costs.isel(scenario=[not each or settings.families[each].competes for each in costs["family"].values])
    sentences, figures, efficient = [], [], set()
    for cost in against if competing.sizes["scenario"] else ():
        x, y = (competing[name].values.mean(axis=1) for name in (cost, harm))
        best = np.flatnonzero(on_frontier(y, x))
        best = best[np.argsort(x[best], kind="stable")]
        names = competing["scenario"].values[best].tolist()
        efficient |= set(names)
        about = {"harm": _label(costs, harm), "cost": _label(costs, cost)}
        sentences.append(words("strategies.frontier", count=len(names), names=words.listed(names, 12), **about))
        marks: list[charts.Mark] = [charts.Line(words("frontier"), x[best], y[best])]
        marks.append(charts.Points(words("strategy"), x, y, GREY))
        figures.append(
            charts.chart(about["harm"], marks, language=words.language, x_label=about["cost"], from_zero=False)
        )
    yield Text(words("strategies.about", count=costs.sizes["scenario"], draws=costs.sizes["draw"]))
    yield from (Bullets(sentences), Charts(figures)) if figures else ()

    rows = []
    order = np.argsort(costs[harm].values.mean(axis=1), kind="stable")
    shown = sorted(order, key=lambda i: costs["scenario"].values[i] not in efficient)[:MOST_STRATEGIES]
    for i in (each for each in order if each in shown):
        name = str(costs["scenario"].values[i])
        row: dict[str, Any] = {words("strategy"): name}
        row |= {
            _label(costs, each): Estimate.of(costs[each].values[i], "number", account.worth)
            for each in (harm, *against)
        }
        verdict = "yes" if name in efficient else "no" if name in competing.indexes["scenario"] else "not_competing"
        row[words("on_a_frontier")] = words(verdict) * bool(efficient)
        rows.append(row)
    yield Table("strategies", words("table.strategies"), rows, words("strategies.some") * (len(rows) < len(order)))


def _label(costs: xr.Dataset | xr.DataTree, name: str) -> str:
    return costs[name].attrs["long_name"]


def sensitivity(account: Account, words: Words) -> Iterator[Block]:
    if "sensitivity" not in account.results:
        return
    result = account.results["sensitivity"]
    yield Text(words("sensitivity.about", count=result.sizes["draw"], scenario=result.attrs["scenario"]))
    rows, sentences = [], []
    for cost, table in account.correlations.items():
        clear = table[(table["lower"] > 0) | (table["upper"] < 0)].sort_values("prcc", key=abs, ascending=False)
        named = [
            words("sensitivity.raises" if each > 0 else "sensitivity.lowers", name=name)
            for name, each in clear["prcc"][:3].items()
        ]
        key = "sensitivity.most" if named else "sensitivity.none"
        sentences.append(words(key, cost=_label(result, cost), names=words.listed(named or [""])))
        rows += [
            {words("outcome"): _label(result, cost), words("parameter"): name}
            | {words("correlation"): Estimate(value, lower, upper, result.sizes["draw"], "number")}
            for name, value, lower, upper in clear[:_MOST_PARAMETERS].itertuples()
        ]
    yield Bullets(sentences)
    if rows:
        yield Table("sensitivity", words("table.sensitivity"), rows)
