"""How the results were made, from what, and who is owed credit."""

import hashlib
import json
from collections.abc import Iterator, Sequence

from epicosmo.data.registry import public_sources
from epicosmo.report.document.account import Account, without_folders
from epicosmo.report.document.blocks import Block, Bullets, Marked, Table, Text
from epicosmo.report.document.fit import series_name
from epicosmo.report.document.words import Words

_LIBRARIES = ("numba", "numpy", "scipy")


def _with_variants(accounts: Sequence[Account]) -> list[Account]:
    return [each for account in accounts for each in (account, *account.variants)]


def notices(accounts: Sequence[Account], words: Words, *, own: bool = True) -> Iterator[Block]:
    """What was said of whole files, then with `own` what was said of these regions."""
    every = _with_variants(accounts)
    found = [without_folders(text) for each in every for text in each.about.get("shared_notices", [])]
    for account in accounts if own else ():
        found += account.notices
        found += [
            f"{each.branch.variant}: {text}" for each in account.variants for text in each.notices if text not in found
        ]
    if found:
        yield from (Text(words("in_english"), "note"), Bullets(list(dict.fromkeys(found)), english=True))
    if not own and (names := [each.name for each in accounts if each.notices]):
        yield Text(words("notices.elsewhere", names=words.listed(names, 20)))
    elif not found:
        yield Text(words("notices.none"))


def own_methods(account: Account, words: Words) -> Iterator[Block]:
    """What may differ from one region to the next."""
    if (outlook := account.outlook) is None:
        return
    model, method = account.config.model.name, account.facts["method"]
    sentences = [words("methods.model", name=words.get(f"model.{model}.name", model))]
    if account.fits:
        series = words.listed([series_name(name, words).lower() for name in account.fits])
        first = min(each.index[0] for each in account.fits.values()).date()
        key = "methods.compared" if method == "given" else "methods.fitted"
        how = words.get(f"method.{method}", method)
        sentences.append(words(key, series=series, first=first, last=account.today, method=how))
    sentences.append(words("methods.projected", draws=outlook.draws, last=outlook.last))
    if outlook.capacity:
        given = account.config.report.capacity
        sentences.append(words("methods.capacity" + ".given" * bool(given), beds=outlook.capacity))
    yield Text(" ".join(sentences))


def assumptions(account: Account, words: Words) -> Iterator[Block]:
    """What the config says of the past, and of each scenario."""
    if (outlook := account.outlook) is None:
        return
    past = "; ".join(map(str, account.config.interventions))
    said = [(words("all_scenarios"), past)] * bool(past)
    for course in outlook.courses:
        own = course.scenario
        settings = [f"{key}: {value}" for key, value in (own.model | own.parameters).items()]
        said.append((outlook.title(course), "; ".join([*map(str, own.interventions), *settings])))
    rows = [
        {words("scenario"): name, words("settings"): Marked(text, english=True) if text else words("no_change")}
        for name, text in said
    ]
    yield Table("assumptions", words("table.assumptions"), rows)


def shared_methods(accounts: Sequence[Account], words: Words) -> Iterator[Block]:
    for model in _models(accounts):
        if about := words.get(f"model.{model}.about", ""):
            yield Text(about)
    yield Text(words("heading.reading"), "heading")
    yield Bullets([words(f"reading.{each}") for each in ("scenarios", "draws", "rounding", "peaks", "re", "language")])


def provenance(accounts: Sequence[Account], words: Words) -> Iterator[Block]:
    every = _with_variants(accounts)
    trees = [tree for each in every for tree in (*each.results.values(), *each.projections.values())]
    recipes = [tree.attrs.get("provenance", "{}") for tree in trees]
    fingerprint = hashlib.sha256("".join(recipes).encode()).hexdigest()[:12]
    code = {name: version for each in recipes for name, version in json.loads(each).get("code", {}).items()}
    libraries = ", ".join(f"{name} {code[name]}" for name in _LIBRARIES if name in code)
    about = {"seed": str(accounts[0].config.seed), "fingerprint": fingerprint, "libraries": libraries or "–"}
    yield Text(words("provenance.run", **about))
    rows = []
    for name, uses in _uses(every, "public", words).items():
        source = public_sources()[name]
        rows.append(
            {
                words("used_for"): uses,
                words("source"): Marked(source.description, english=True),
                words("credit"): source.credit,
                words("licence"): Marked(source.licence, english=True),
                words("origin"): f"github.com/{source.repository} @ {source.commit[:10]}: {source.path}",
            }
        )
    rows += [
        {words("used_for"): uses, words("source"): words("own_file", name=name)}
        for name, uses in _uses(every, "own", words).items()
    ]
    if rows:
        yield Table("sources", words("table.sources"), rows)
    if credits := [text for model in _models(accounts) if (text := words.get(f"model.{model}.credit", ""))]:
        yield from (Text(words("provenance.models")), Bullets(credits))


def credit_line(account: Account, words: Words) -> str:
    """For a region's page, which may be printed alone."""
    credits = dict.fromkeys(public_sources()[name].credit for name in account.about.get("public", {}).values())
    return words("provenance.credits", credits="; ".join(credits)) if credits else ""


def _models(accounts: Sequence[Account]) -> list[str]:
    return list(dict.fromkeys(each.config.model.name for each in _with_variants(accounts)))


def _uses(accounts: Sequence[Account], kind: str, words: Words) -> dict[str, str]:
    """What each public source, or each of the study's own files, supplies."""
    uses: dict[str, dict[str, None]] = {}
    for account in accounts:
        for key, name in account.about.get(kind, {}).items():
            section, part, *_ = key.split(".")
            use = words.get(f"use.{part}", words.get(f"use.{section}", part.replace("_", " ")))
            uses.setdefault(name, {})[use] = None
    return {name: ", ".join(each) for name, each in uses.items()}
