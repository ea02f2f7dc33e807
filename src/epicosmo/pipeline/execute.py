"""Running one job: take its result from the store, or compute it and keep it there."""

import json
import logging
import resource
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epicosmo.files import sha256, write_text
from epicosmo.messages import gathering_notices
from epicosmo.pipeline.graph import INGEST, Job, needs_of
from epicosmo.pipeline.plan import unmark_outdated
from epicosmo.pipeline.recipes import Manifest, Recipe, recipe_of
from epicosmo.pipeline.settings import restricted
from epicosmo.pipeline.store import FORMAT_VERSION, Entry, Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

log = logging.getLogger(__name__)


def read_manifest(store: Store) -> Manifest:
    return json.loads((store.results / INGEST.output).read_text(encoding="utf-8"))["slices"]


def execute(job: Job, config: "Config", store: Store, threads: int = 1) -> Entry:
    manifest = {} if job == INGEST else read_manifest(store)
    recipe = recipe_of(job, config, manifest, lambda earlier: sha256(store.results / earlier.output))
    if entry := store.find(recipe.key, verify=True):
        for notice in entry.notices:
            log.warning(notice)
        log.info("taken from the store")
    else:
        store.restore(job)
        entry = compute(job, recipe, config, store, threads)
    store.place(entry)
    if job == INGEST:
        unmark_outdated(config, store, entry.slices)
    write_text(store.marker(job), "")
    return entry


def compute(job: Job, recipe: Recipe, config: "Config", store: Store, threads: int = 1) -> Entry:
    """Run the job's stage, and add what it makes to the store."""
    started = time.monotonic()
    (store.root / "scratch").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store.root / "scratch") as scratch, gathering_notices() as notices:
        folder = Path(scratch)
        slices = _run_stage(job, recipe, config, store, threads, folder, notices)
        files = sorted(file for file in folder.rglob("*") if file.is_file())
        entry = Entry(
            recipe, {file.relative_to(folder).as_posix(): store.keep(file) for file in files}, slices, notices
        )
    store.add(entry)
    store.journal(recipe.key).unlink(missing_ok=True)
    log.info(f"computed in {time.monotonic() - started:.1f} s, with a peak of {_peak_megabytes():,.0f} MB")
    return entry


def _peak_megabytes() -> float:
    # On Linux, getrusage would count the peak of the process that started this one.
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _run_stage(
    job: Job, recipe: Recipe, config: "Config", store: Store, threads: int, folder: Path, notices: list[str]
) -> dict[str, dict[str, str]]:
    """Write the job's output under `folder`. Returns the manifest, if the job is ingest."""
    # Imported here, so that a job whose result is in the store starts quickly.
    from threadpoolctl import threadpool_limits

    from epicosmo import artefacts
    from epicosmo.stages.context import Context

    def keep_slice(series: Any) -> str:
        artefacts.write(series, folder / "slice")
        digest = store.keep(folder / "slice")
        (folder / "slice").unlink(missing_ok=True)
        return digest

    needs, stage = (
        needs_of(job, config, () if job == INGEST else read_manifest(store)),
        import_module(f"epicosmo.stages.{job.stage}"),
    )
    context = Context(
        job,
        restricted(config, needs.settings),
        {name: artefacts.read(store.object(digest)).to_dataset().load() for name, digest in recipe.slices.items()},
        {earlier: artefacts.read(store.results / earlier.output) for earlier in needs.jobs},
        threads,
        store.journal(recipe.key),
        folder / job.folder,
    )
    with threadpool_limits(1):  # the bytes of a matrix product depend on how many threads share it
        result = stage.run(context)
    if job == INGEST:
        manifest = {
            region: {name: keep_slice(each) for name, each in slices.items()} for region, slices in result.items()
        }
        write_text(folder / job.output, json.dumps({"format_version": FORMAT_VERSION, "slices": manifest}, indent=1))
        return manifest
    if result is not None:
        result.attrs["notices"] = json.dumps(notices, ensure_ascii=False)
        artefacts.write(result, folder / job.output, recipe._asdict())
    return {}
