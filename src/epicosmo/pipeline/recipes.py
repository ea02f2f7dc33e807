"""Everything that decides a job's result. Two jobs with one recipe give the same bytes, so only one need run."""

import fnmatch
import hashlib
import json
from collections.abc import Callable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from epicosmo.data.series import PROBLEM
from epicosmo.files import branch_folder, safe_name
from epicosmo.pipeline.code import code_used
from epicosmo.pipeline.graph import GATHERING, INGEST, REPORT, Job, needs_of
from epicosmo.pipeline.settings import described

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

_OVERLAYS = (("by_region",), ("variants",))

Manifest = Mapping[str, Mapping[str, str]]
"""The hash of each region's slice of each series."""


class Recipe(NamedTuple):
    job: list[str]
    settings: dict[str, Any]
    code: dict[str, str]
    slices: dict[str, str]
    results: dict[str, str]
    """The hash of each earlier job's output that it reads."""

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self).encode()).hexdigest()


def recipe_without_inputs(job: Job, config: "Config") -> Recipe:
    """The part that is known before anything has run."""
    settings: dict[str, Any] = {}
    modules = [f"epicosmo.stages.{job.stage}", "epicosmo.artefacts"]
    for name, each in (
        {"": config} | config.other_branches if job in (INGEST, REPORT) else {"": config.branch(*job.branch)}
    ).items():
        needs = needs_of(job._replace(variant=""), each)
        # Of the overlays only the names count here. What they hold counts through the configs that they make.
        overlays = [key for key in needs.settings if key in _OVERLAYS]
        found = described(each, [key for key in needs.settings if key not in overlays])
        found |= {key: names for (key,) in overlays if (names := list(getattr(each, key)))}
        settings |= {f"{name}: " * bool(name) + key: value for key, value in found.items()}
        modules += needs.modules
    return Recipe(list(job), settings, code_used(tuple(modules)), {}, {})


def slice_prefix(variant: str) -> str:
    """What the names of a variant's slices begin with in the manifest."""
    return f"{safe_name(variant)}/" if variant else ""


def slices_of(job: Job, config: "Config", manifest: Manifest) -> dict[str, str]:
    """A job of the whole study reads those of every branch, each named under the branch's folder."""
    patterns = (*needs_of(job, config).slices, *[PROBLEM] * (job.stage not in GATHERING))
    if job.region:
        return _matching(manifest.get(job.region, {}), slice_prefix(job.variant), patterns)
    return {
        f"{branch_folder(region, variant)}/{name}": digest
        for region, variant in product(manifest, ["", *config.variants])
        for name, digest in _matching(manifest[region], slice_prefix(variant), patterns).items()
    }


def _matching(available: Mapping[str, str], prefix: str, patterns: tuple[str, ...]) -> dict[str, str]:
    return {
        name.removeprefix(prefix): available[name]
        for pattern in patterns
        for name in fnmatch.filter(available, prefix + pattern)
        if prefix or "/" not in name
    }


def recipe_of(job: Job, config: "Config", manifest: Manifest, hash_of: Callable[[Job], str]) -> Recipe:
    results = {each.output: hash_of(each) for each in needs_of(job, config, manifest).jobs}
    return recipe_without_inputs(job, config)._replace(slices=slices_of(job, config, manifest), results=results)
