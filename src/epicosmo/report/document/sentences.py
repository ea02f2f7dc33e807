"""The findings of one region, in plain sentences."""

from collections.abc import Iterator

import pandas as pd

from epicosmo.report.document.account import Account, without_folders
from epicosmo.report.document.blocks import Block, Bullets, Caveats, Text, Tile, Tiles
from epicosmo.report.document.estimates import Estimate
from epicosmo.report.document.outlook import BEDS, COUNTS, Course, Outlook
from epicosmo.report.document.words import Words

MOST_POLICIES = 12
_WEEK = pd.Timedelta(days=7)
_FEW_DRAWS = 100
_BEDS_MARGIN = 0.1
_ENOUGH_FOR_A_DATE = 10


def findings(account: Account, words: Words) -> Iterator[Block]:
    if problem := account.branch.problem:
        key = "partly_failed" if account.outlook else "failed"
        yield from (Text(words(f"problem.{key}"), "warning"), Bullets([without_folders(problem)], english=True))
        if account.branch.out_of_date:
            yield Text(words("problem.out_of_date"))
    if (outlook := account.outlook) is None:
        return
    yield Tiles(list(_tiles(account, outlook, words)))
    yield Text(
        words("tiles.ranges" if outlook.draws > 1 else "tiles.single", scenario=outlook.title(outlook.baseline)), "note"
    )
    if doubts := list(_caveats(account, words)):
        yield Caveats(doubts)
    parts = {
        "now": _now(account, outlook, words),
        "peak": _peak(outlook, words),
        "capacity": _capacity(outlook, words),
    }
    for name, sentences in parts.items():
        if said := list(sentences):
            yield Text(words(f"heading.{name}"), "heading")
            yield Bullets(said) if len(said) > 2 else Text(" ".join(said))
    yield from _policies(outlook, words)


def _caveats(account: Account, words: Words) -> Iterator[str]:
    """Whatever limits the use of the numbers. The gravest comes first."""
    if (outlook := account.outlook) is None:
        return
    if account.quality != "converged":
        yield words(f"caveat.{account.quality}")
    if account.fits_poorly:
        yield words("caveat.poor_fit")
    if outlook.compared_from < outlook.first:
        yield words("caveat.past", day=outlook.compared_from, scenario=outlook.title(outlook.baseline))
    yield from _beds_missed(account, outlook, words)
    if "attack rate" in account.branch.flags:
        yield words("caveat.attack_rate")
    if "edges of the priors" in account.branch.flags:
        yield words("caveat.edges")
    if 1 < (worth := min(outlook.draws, outlook.worth)) < _FEW_DRAWS:
        yield words("caveat.few_draws", count=round(worth))
    if lost := outlook.draws - min(each.solved for each in outlook.courses):
        yield words("caveat.unsolved", count=lost, draws=outlook.draws)
    if outlook.illustrative:
        yield words("caveat.illustrative")
    deaths = [each.outlook.baseline.totals.get("deaths") for each in (account, *account.variants) if each.outlook]
    if len(known := sorted(filter(None, deaths))) > 1:
        yield words("variants.deaths", least=known[0], most=known[-1])
    if remark := account.facts.get("remark"):
        yield remark


def _beds_missed(account: Account, outlook: Outlook, words: Words) -> Iterator[str]:
    """No check covers beds that were not fitted, yet the findings on capacity rest on them."""
    beds = account.known(BEDS)
    if BEDS in outlook.outcomes and len(beds) and beds.index[-1] in outlook.dates:
        day, count = beds.index[-1].date(), float(beds.iloc[-1])
        modelled, noise = outlook.on(outlook.baseline, BEDS, day), max(_BEDS_MARGIN * count, 3 * (count + 1) ** 0.5)
        if not modelled.lower - noise <= count <= modelled.upper + noise:
            yield words("caveat.beds", day=day, modelled=modelled, count=round(count))


def _tiles(account: Account, outlook: Outlook, words: Words) -> Iterator[Tile]:
    course = outlook.baseline
    if "re" in course.now:
        yield Tile(words("tile.re", day=account.today), *words.say(course.now["re"]))
    if peak := next((name for name in (BEDS, "cases") if name in course.peaks), None):
        yield Tile(words(f"tile.peak.{peak}", day=outlook.last), *words.say(course.peaks[peak].height))
    if course.overflow and outlook.capacity:
        beds = words("beds", count=outlook.capacity)
        if course.overflow.draws > 1:
            yield Tile(words("tile.overflow"), course.overflow.brief(), beds)
        else:
            yield Tile(words("tile.overflows"), words("yes" if course.overflow.share else "no"), beds)
    if "deaths" in course.totals:
        yield Tile(words("tile.deaths", day=outlook.last), *words.say(course.totals["deaths"]))


def _now(account: Account, outlook: Outlook, words: Words) -> Iterator[str]:
    course, today = outlook.baseline, pd.Timestamp(account.today)
    if not account.observed:
        yield words("now.no_data", first=account.today, last=outlook.last)
    for name in ("cases", "deaths"):
        if len(known := account.known(name)):
            # A series whose last days are still being reported is fitted to an earlier day.
            end = min(today, pd.Timestamp(account.results["observations"][name].attrs.get("last_fitted", today)))
            week, before = (known[(known.index > day - _WEEK) & (known.index <= day)] for day in (end, end - _WEEK))
            if len(week) == 7:
                key = f"now.reported.{name}" + ".against" * (len(before) == 7)
                yield words(key, day=end.date(), count=round(week.sum()), before=round(before.sum()))
    if len(beds := account.known(BEDS)):
        yield words("now.beds", day=beds.index[-1].date(), count=round(beds.iloc[-1]))
    if course.growing:
        trend = words(f"now.{course.trend}", re=course.now["re"], day=account.today)
        yield trend + f" {words('now.chance', chance=course.growing)}" * (course.growing.draws > 1)
    if account.attack_rate:
        yield words("now.infected", share=account.attack_rate)


def _peak(outlook: Outlook, words: Words) -> Iterator[str]:
    course = outlook.baseline
    totals = [words(f"total.{name}", count=course.totals[name]) for name in COUNTS[:2] if name in course.totals]
    if totals:
        dates = {"first": outlook.first, "last": outlook.last}
        yield words("ahead", scenario=outlook.title(course), totals=words.listed(totals), **dates)
    for name, (height, when) in course.peaks.items():
        shape = "rising" if when.median == outlook.last else "falling" if when.median == outlook.first else "inside"
        subject, unit = words(f"peak.subject.{name}"), words("peak.beds" if name == BEDS else "peak.daily")
        if height.upper < 0.5:
            yield words("peak.none", subject=subject)
            continue
        about = {"height": height, "unit": unit, "when": when, "end": outlook.on(course, name, outlook.last)}
        sentences = [words(f"peak.{shape}", subject=subject, draws=course.solved, **about)]
        if shape != "rising" and when.latest == outlook.last:
            sentences.append(words("peak.or_later"))
        elif shape == "falling" and when.latest != outlook.first:
            sentences.append(words("peak.or_ahead", **about))
        yield " ".join(sentences)
    if lost := course.totals.get("gdp_lost_share"):
        yield words("ahead.gdp", share=lost)


def _capacity(outlook: Outlook, words: Words) -> Iterator[str]:
    course = outlook.baseline
    if course.overflow is None:
        yield words("capacity.unknown" if BEDS in outlook.outcomes else "capacity.no_beds")
        return
    chance, begins = course.overflow, course.overflow_begins
    about = {"beds": outlook.capacity, "last": outlook.last, "scenario": outlook.title(course)}
    if chance.draws == 1:
        key = (
            "capacity.within" if begins is None else "capacity.exceeded" + ".already" * (begins.median == outlook.first)
        )
        yield words(key, when=begins or "", **about)
        return
    yield words("capacity.chance", chance=chance, **about)
    if begins and chance.share * course.solved >= min(_ENOUGH_FOR_A_DATE, course.solved):
        yield words("capacity.already" if begins.median == outlook.first else "capacity.when", when=begins)


def _policies(outlook: Outlook, words: Words) -> Iterator[Block]:
    compared = [(each, each.change) for members in outlook.groups.values() for each in members if each.change]
    yield Text(words("heading.policies"), "heading")
    if not compared:
        yield Text(words("policies.none"))
    by_baseline: dict[str, list[str]] = {}
    for course, change in compared[:MOST_POLICIES]:
        alike = course.scenario.group == change.baseline.scenario.group
        label = course.label if alike else outlook.title(course)
        sentence = _policy(label, course, change.baseline, change.amounts, words)
        by_baseline.setdefault(outlook.title(change.baseline), []).append(sentence)
    for baseline, sentences in by_baseline.items():
        yield Text(words("policies.against", baseline=baseline, first=outlook.compared_from, last=outlook.last))
        yield Bullets(sentences)
    if len(compared) > MOST_POLICIES:
        yield Text(words("policies.more", count=len(compared) - MOST_POLICIES), "note")


def _policy(label: str, course: Course, baseline: Course, amounts: dict[str, Estimate], words: Words) -> str:
    effects = [_effect(name, amounts[name], words) for name in ("deaths", "cases") if name in amounts]
    sentences = [words("policy", scenario=label, effects=words.listed(effects or [words("effect.unknown")]))]
    ours, theirs = course.overflow, baseline.overflow
    if ours and theirs and ours.rounded() != theirs.rounded():
        single = "policy.overflows" if ours.share else "policy.within"
        sentences.append(words("policy.overflow" if ours.draws > 1 else single, now=ours, before=theirs))
    elif BEDS in course.peaks and course.peaks[BEDS].height.written() != baseline.peaks[BEDS].height.written():
        sentences.append(words("policy.beds", now=course.peaks[BEDS].height, before=baseline.peaks[BEDS].height))
    if "gdp_lost_share" in amounts:
        now, before = (each.totals["gdp_lost_share"] for each in (course, baseline))
        sentences += [words("policy.gdp", now=now, before=before)] * (now.written() != before.written())
    return " ".join(sentences)


def _effect(outcome: str, change: Estimate, words: Words) -> str:
    what = words(f"things.{outcome}", count=change.times(-1 if change.median < 0 else 1))
    if max(-change.lower, change.upper) < 0.5:
        return words("effect.none", what=words(f"things.{outcome}", count=2))
    if change.lower <= -0.5 and change.upper >= 0.5:
        _, fewer, more = (each.lstrip("−") for each in change.written())
        return words("effect.either", fewer=fewer, more=more, what=words(f"things.{outcome}", count=more))
    if change.lower + change.upper < 0:
        return words("effect.fewer", count=change.times(-1), what=what)
    return words("effect.more", count=change, what=what)
