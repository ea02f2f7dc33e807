"""The page on which a report of many regions opens."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from epicosmo.report.document.account import Account
from epicosmo.report.document.blocks import Block, Bullets, Caveats, Marked, Table, Text
from epicosmo.report.document.choices import state_of
from epicosmo.report.document.outlook import BEDS
from epicosmo.report.document.words import Words


def page_of(position: int) -> str:
    """Pages go by number, so that no name is ever part of an address."""
    return f"r{position + 1}"


def overview(accounts: Sequence[Account], words: Words) -> Iterator[Block]:
    yield Bullets(list(_sentences(accounts, words)))
    if doubts := list(_caveats(accounts, words)):
        yield Caveats(doubts)
    rows = [_row(i, each, words) for i, each in enumerate(accounts)]
    for heading in (words("last_fitted"), words("to"), words("scenario")):
        if len({row[heading] for row in rows if heading in row}) == 1:  # the sentences have it
            rows = [{key: value for key, value in row.items() if key != heading} for row in rows]
    yield Text(words("overview.how"), "hint")
    yield Table("regions", words("table.regions"), rows, words("overview.note"))


def _sentences(accounts: Sequence[Account], words: Words) -> Iterator[str]:
    shown = [(each, each.outlook) for each in accounts if each.outlook]
    yield words("overview.count", count=len(shown), regions=len(accounts))
    frames = {(each.today, outlook.last, outlook.title(outlook.baseline)) for each, outlook in shown}
    if len(frames) == 1:
        yield words("overview.frame", **dict(zip(("today", "last", "scenario"), *frames, strict=True)))

    if trends := Counter(outlook.baseline.trend for _, outlook in shown if outlook.baseline.trend):
        yield words("overview.trend", up=trends["growing"], down=trends["shrinking"], unclear=trends["unclear"])
    if overflow := {each.name: chance.share for each, outlook in shown if (chance := outlook.baseline.overflow)}:
        likely = sorted((name for name in overflow if overflow[name] > 0.5), key=lambda name: -overflow[name])
        about = {"count": len(likely), "regions": len(overflow), "names": words.listed(likely or [""], 12)}
        yield words("overview.overflow" if likely else "overview.no_overflow", **about)


def _caveats(accounts: Sequence[Account], words: Words) -> Iterator[str]:
    for state in ("failed", "out_of_date", "unconverged"):
        if names := [each.name for each in accounts if each.state == state]:
            yield words(f"overview.{state}", names=words.listed(names, 12))
    if names := [each.name for each in accounts if each.outlook and each.fits_poorly]:
        yield words("overview.poor_fit", names=words.listed(names, 12))
    if names := [each.name for each in accounts if each.outlook and each.branch.problem]:
        yield words("overview.partly_failed", names=words.listed(names, 12))
    kinds = Counter(each.quality for each in accounts if each.outlook)
    kinds["illustrative"] = sum(each.outlook.illustrative for each in accounts if each.outlook)
    kinds["attack_rate"] = sum("attack rate" in each.branch.flags for each in accounts if each.outlook)
    for kind, count in kinds.items():
        if count and kind not in ("converged", "unconverged"):
            yield words("overview.in_some", count=count, caveat=words(f"caveat.{kind}"))


def _row(position: int, account: Account, words: Words) -> dict[str, Any]:
    row: dict[str, Any] = {words("region"): Marked(account.name, page_of(position))}
    row[words("state")] = state_of(account, words)
    if (outlook := account.outlook) is None:
        return row
    course, cases = outlook.baseline, outlook.baseline.now.get("cases")
    return row | {
        words("last_fitted"): account.today,
        words("to"): outlook.last,
        words("scenario"): outlook.title(course),
        words("outcome.cases"): cases,
        words("per_100k"): cases.times(1e5 / account.population, "number") if cases and account.population else None,
        words("short.re"): course.now.get("re"),
        words("chance_growing"): course.growing if outlook.draws > 1 else None,
        words("sum.deaths"): course.totals.get("deaths"),
        words(f"highest.{BEDS}"): course.peaks[BEDS].height if BEDS in course.peaks else None,
        words("overflow"): course.overflow,
        words("overflow.when"): course.overflow_begins if course.overflow and course.overflow.share > 0.5 else None,
    }
