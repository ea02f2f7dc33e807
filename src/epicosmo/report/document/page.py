"""The whole report as one file: a page for each region in each language, of which the address shows one."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote

import jinja2
import pandas as pd

from epicosmo.files import safe_name
from epicosmo.report import charts
from epicosmo.report.document import choices, methods
from epicosmo.report.document.account import Account
from epicosmo.report.document.blocks import Block, Section, Table, Text
from epicosmo.report.document.changes import changes
from epicosmo.report.document.fit import diagnostics, fit
from epicosmo.report.document.regions import overview, page_of
from epicosmo.report.document.scenarios import scenarios
from epicosmo.report.document.sentences import findings
from epicosmo.report.document.words import LANGUAGES, TEMPLATES, Words
from epicosmo.report.spreadsheets import as_csv
from epicosmo.report.ticks import Language

HOME = "home"
_POINTS, _POINTS_AMONG_MANY, _MANY = 400, 60, 8
_CURVE = re.compile(r'<path class="(?:band|points|line)" d="[^"]{60,}"[^>]*/>')
_SPECIAL_IN_AN_ADDRESS = re.compile(r"[%#?\x00-\x1f]")


class Page(NamedTuple):
    name: str
    title: str
    subtitle: str
    sections: list[Section]
    words: Words
    caveat: str = ""
    """What goes with each row that is downloaded."""

    def file_name(self, table: Table) -> str:
        return f"{safe_name(self.title)}-{table.name}.csv"

    def address(self, table: Table) -> str:
        """The table as CSV, in an address of its own. The mark at its start tells Excel that it is UTF-8."""
        caveat = {self.words("caveat"): self.caveat} if self.caveat and table.name != "sources" else {}
        text = as_csv(pd.DataFrame(table.records(self.words), dtype=object).assign(**caveat))
        return "data:text/csv;charset=utf-8,%EF%BB%BF" + _SPECIAL_IN_AN_ADDRESS.sub(lambda x: quote(x[0]), text)


def html(study: str, accounts: Sequence[Account], language: Language) -> str:
    pages = [
        page
        for each in sorted(LANGUAGES, key=lambda each: each != language)
        for page in _pages(study, accounts, Words(each))
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    template = environment.get_template("report.html")
    return _with_curves_shared(template.render(study=study, pages=pages, home=HOME, chart_styles=charts.CSS))


def _pages(study: str, accounts: Sequence[Account], words: Words) -> list[Page]:
    shared = {"methods": methods.shared_methods(accounts, words), "provenance": methods.provenance(accounts, words)}
    points = _POINTS if len(accounts) < _MANY else _POINTS_AMONG_MANY
    if len(accounts) == 1:
        return [_region(HOME, accounts[0], words, points, shared)]
    parts = {"overview": overview(accounts, words), "notices": methods.notices(accounts, words, own=False)}
    pages = [Page(HOME, study, words("subtitle.regions", count=len(accounts)), _sections({**parts, **shared}), words)]
    for i, account in enumerate(accounts):
        credits = [Text(text) for text in (methods.credit_line(account, words), words("provenance.see")) if text]
        pages.append(_region(page_of(i), account, words, points, {"methods": [], "provenance": credits}))
    return pages


def _region(name: str, account: Account, words: Words, points: int, shared: Mapping[str, Iterable[Block]]) -> Page:
    parts: dict[str, Iterable[Block]] = {
        "findings": findings(account, words),
        "scenarios": scenarios(account, words, points),
        "variants": choices.variants(account, words, points),
        "strategies": choices.strategies(account, words),
        "sensitivity": choices.sensitivity(account, words),
        "fit": fit(account, words, points),
        "diagnostics": diagnostics(account, words),
        "notices": methods.notices([account], words),
        "changes": changes(account, words, points),
        "methods": [*methods.own_methods(account, words), *shared["methods"], *methods.assumptions(account, words)],
        "provenance": shared["provenance"],
    }
    if outlook := account.outlook:
        key = "subtitle" + ".no_data" * (not account.observed)
        subtitle = words(key, today=account.today, last=outlook.last)
    else:
        subtitle = words(f"state.{account.state}")
    caveat = choices.state_of(account, words).text * (account.state != "converged" or account.doubtful)
    if outlook and outlook.illustrative:
        caveat = "; ".join(filter(None, [caveat, words("caveat.illustrative")]))
    return Page(name, account.name, subtitle, _sections(parts), words, caveat)


def _sections(parts: dict[str, Iterable[Block]]) -> list[Section]:
    return [Section(name, blocks) for name, each in parts.items() if (blocks := list(each))]


def _with_curves_shared(text: str) -> str:
    """Curves are most of the file, and are the same in each language, so a repeat refers to the first."""
    seen: dict[str, int] = {}

    def once(curve: re.Match[str]) -> str:
        if curve[0] in seen:
            return f'<use href="#c{seen[curve[0]]}"/>'
        seen[curve[0]] = len(seen)
        return curve[0].replace("<path", f'<path id="c{len(seen) - 1}"', 1)

    return _CURVE.sub(once, text)
