"""How well the model follows the data, and whether its fit can be trusted."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from epicosmo.data.series import TARGET_SERIES
from epicosmo.report import charts
from epicosmo.report.document.account import Account
from epicosmo.report.document.blocks import Block, Bullets, Charts, Marked, Table, Text
from epicosmo.report.document.words import Words


def fit(account: Account, words: Words, points: int) -> Iterator[Block]:
    if account.branch.posterior is None:
        return
    uncertain = account.branch.posterior["posterior"].sizes["draw"] > 1
    figures, sentences, marks = [], [], []
    for name, table in account.fits.items():
        marks = _marks(table, words, points, uncertain)
        weekly = name in TARGET_SERIES and TARGET_SERIES[name].daily and _spacing(table) == 7
        title = words("weekly", series=series_name(name, words)) if weekly else series_name(name, words)
        figures.append(charts.chart(title, marks, language=words.language, with_key=False))
        error = (table["mean"] - table["observed"]).abs().sum() / max(table["observed"].sum(), 1)
        inside = table["observed"].between(table["lower"], table["upper"]).sum()
        about = {"series": series_name(name, words), "error": f"{error:.0%}", "inside": inside, "count": len(table)}
        sentences.append(words("fit.covered" if uncertain else "fit.error", **about))
    yield from (Bullets(sentences), Charts(figures, charts.key(marks))) if figures else [Text(words("fit.none"))]
    rows = [
        {words("parameter"): name, words("estimate"): estimate, words("prior"): Marked(prior, english=True)}
        for name, (estimate, prior) in account.parameters.items()
    ]
    if rows:
        yield Table("parameters", words("table.parameters"), rows)


def series_name(name: str, words: Words) -> str:
    return words.get(f"series.{name.removesuffix('_by_age')}", name)


def _spacing(table: pd.DataFrame) -> float:
    return float(np.diff(table.index.values).min() / np.timedelta64(1, "D")) if len(table) > 1 else 0


def _marks(table: pd.DataFrame, words: Words, points: int, uncertain: bool) -> list[charts.Mark]:
    some = table.iloc[np.unique([*range(0, len(table), -(-len(table) // points)), len(table) - 1])]
    limits = (some["lower"].values, some["upper"].values) if uncertain else (None, None)
    return [
        charts.Line(words("fit.band" if uncertain else "model"), some.index.values, some["mean"].values, *limits),
        charts.Points(words("reported"), table.index.values, table["observed"].values),
    ]


def diagnostics(account: Account, words: Words) -> Iterator[Block]:
    if account.branch.posterior is None:
        return
    facts, sentences = account.facts, [words(f"quality.{account.quality}")]
    if facts["model_runs"]:
        sentences.append(words("quality.runs", count=facts["model_runs"]))
    if account.quality in ("converged", "unconverged") and math.isfinite(account.worth):
        sentences.append(words("quality.worth", count=round(account.worth)))
    yield Text(" ".join(sentences))
    rows = [
        {
            words("check"): _check_name(str(name), words),
            words("result"): words("passed") if check["passed"] else Marked(words("not_passed"), warns=True),
            words("detail"): Marked(check["message"], english=True),
        }
        for name, check in account.checks.iterrows()
    ]
    yield Table("diagnostics", words("table.checks"), rows, words("in_english"))


def _check_name(name: str, words: Words) -> str:
    kind, _, series = name.rpartition(" of ")
    if kind in ("predictive coverage", "misfit"):
        return words(f"check.{kind}", series=series_name(series, words).lower())
    return words.get(f"check.{name}", name)
