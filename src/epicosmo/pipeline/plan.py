"""What a run would do, and why."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple

from epicosmo.data.series import PROBLEM
from epicosmo.pipeline.graph import INGEST, STAGES, Job, jobs_of, needs_of, with_all_they_need
from epicosmo.pipeline.recipes import Manifest, Recipe, recipe_of, recipe_without_inputs
from epicosmo.pipeline.store import Entry, Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

_UNKNOWN = "not yet computed"


class Action(Enum):
    NONE = "is up to date"
    REUSE = "will be taken from the store"
    COMPUTE = "will be computed"


class Step(NamedTuple):
    job: Job
    action: Action
    recipe: Recipe
    entry: Entry | None


def step_of(job: Job, recipe: Recipe, store: Store) -> Step:
    entry = store.find(recipe.key)
    action = Action.COMPUTE if entry is None else Action.NONE if store.is_in_place(entry) else Action.REUSE
    return Step(job, action, recipe, entry)


def ingest_step(config: "Config", store: Store) -> Step:
    return step_of(INGEST, recipe_without_inputs(INGEST, config), store)


def plan(config: "Config", store: Store, manifest: Manifest, targets: Iterable[str] = STAGES) -> list[Step]:
    """A step for each job that the targets need after ingest, each after those that it reads."""
    steps: dict[Job, Step] = {}

    def hash_of(job: Job) -> str:
        entry = steps[job].entry
        return entry.outputs.get(job.output, "") if entry else _UNKNOWN

    for job in with_all_they_need(jobs_of(config, manifest, targets), config, manifest):
        steps[job] = step_of(job, recipe_of(job, config, manifest, hash_of), store)
    return list(steps.values())


def unmark_outdated(config: "Config", store: Store, manifest: Manifest) -> None:
    """Make Snakemake rerun every job whose output is not what its recipe gives, whatever the files' dates say."""
    steps = plan(config, store, manifest)
    for step in steps:
        if step.action != Action.NONE:
            store.marker(step.job).unlink(missing_ok=True)
    current = {step.job for step in steps}
    for job in (Job(*record.recipe.job) for record in store.records()):
        if (job.region in manifest or not job.region) and job.stage in STAGES and job not in current:
            store.withdraw(job)


def reasons(step: Step, config: "Config", store: Store, manifest: Manifest) -> list[str]:
    """What differs from the last time that the job ran, in the user's terms."""
    if PROBLEM in step.recipe.slices:
        return ["it will fail, since its data cannot be used"]
    record = store.record(step.job)
    if record is None:
        return ["it has not run before"]
    old, new = record.recipe, step.recipe
    found = [
        _setting_change(name, old.settings.get(name), new.settings.get(name))
        for name in _differing(old.settings, new.settings)
    ]
    found += [f"the {_slice_name(name)} changed" for name in _differing(old.slices, new.slices)]
    if code := list(_differing(old.code, new.code)):
        found.append(f"its code changed ({', '.join(code)})")
    earlier = {
        job.output: str(job._replace(region="") if job.region == step.job.region else job)
        for job in needs_of(step.job, config, manifest).jobs
    }
    if results := [earlier[path] for path in _differing(old.results, new.results) if path in earlier]:
        found.append(f"it follows {_listed(results)}")
    if old.key == new.key:
        return ["its output is missing, unfinished or was edited"]
    return list(dict.fromkeys(found)) or ["the order of its settings, or what it reads, changed"]


def _slice_name(name: str) -> str:
    special = {"period": "dates fitted", "draws": "table of draws", "previous": "previous posterior"}
    special |= {"about": "sources or their notices", "previous_run": "previous run"}
    name = name.rpartition("/")[2]
    return special.get(name, name.removeprefix("fitted_").removeprefix("target_").replace("_", " ") + " data")


def _differing(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    return (name for name in new | old if old.get(name) != new.get(name))


def _setting_change(name: str, old: Any, new: Any) -> str:
    if name.endswith((".path", ".source", ".draws_from", ".previous")) and new is not None:
        return f"{name}, {new.rpartition(' (')[0]}, has new content"
    if old is None or new is None:
        return f"{name} was {'added' if old is None else 'removed'}"
    return f"{name} changed from {old} to {new}"


def outdated_notice(config: "Config", store: Store, manifest: Manifest) -> str:
    """Names the outputs that are in the results but do not follow from the present config and data."""
    stale = [
        step.job
        for step in plan(config, store, manifest)
        if step.action != Action.NONE and store.is_out_of_date(step.job)
    ]
    return f"Note: these outputs are from an earlier run, and are out of date: {_listed(stale)}." if stale else ""


def _listed(jobs: Sequence[object], most: int = 12) -> str:
    return ", ".join(map(str, jobs[:most])) + f" and {len(jobs) - most} more" * (len(jobs) > most)
