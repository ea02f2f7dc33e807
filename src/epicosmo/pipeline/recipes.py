"""Everything that decides a job's result. Two jobs with one recipe give the same bytes, so only one need run."""

import fnmatch
import hashlib
import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from epicosmo.pipeline.code import code_used, modules_in
from epicosmo.pipeline.graph import INGEST, Job, needs_of
from epicosmo.pipeline.settings import described

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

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
    needs = needs_of(job, config)
    settings = described(config, needs.settings)
    modules = [f"epicosmo.stages.{job.stage}", "epicosmo.artefacts"]
    if needs.runs_model:
        modules += modules_in(config.model.implementation.rpartition(".")[0])
    if job == INGEST:
        modules += [*modules_in("epicosmo.data.adapters"), type(config.model).__module__]
    return Recipe(list(job), settings, code_used(modules), {}, {})


def slices_of(job: Job, config: "Config", manifest: Manifest) -> dict[str, str]:
    available = manifest.get(job.region, {})
    return {
        name: available[name] for pattern in needs_of(job, config).slices for name in fnmatch.filter(available, pattern)
    }


def recipe_of(job: Job, config: "Config", manifest: Manifest, hash_of: Callable[[Job], str]) -> Recipe:
    results = {each.output: hash_of(each) for each in needs_of(job, config, manifest).jobs}
    return recipe_without_inputs(job, config)._replace(slices=slices_of(job, config, manifest), results=results)
