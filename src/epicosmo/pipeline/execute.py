"""Running one job: take its result from the store, or compute it and keep it there."""

import json
import logging
import resource
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epicosmo.data.series import PROBLEM
from epicosmo.errors import Failure, InputError, explained
from epicosmo.files import sha256, write_text
from epicosmo.messages import gathering_notices, telling
from epicosmo.pipeline.graph import INGEST, Job, needs_of
from epicosmo.pipeline.plan import unmark_outdated
from epicosmo.pipeline.recipes import Manifest, Recipe, recipe_of, slice_prefix
from epicosmo.pipeline.setbacks import setbacks_of
from epicosmo.pipeline.settings import restricted
from epicosmo.pipeline.store import FORMAT_VERSION, Entry, Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config
    from epicosmo.stages.context import Context

log = logging.getLogger(__name__)


def read_manifest(store: Store) -> Manifest:
    return json.loads((store.results / INGEST.output).read_text(encoding="utf-8"))["slices"]


def attempt(job: Job, config: "Config", store: Store, threads: int = 1, log_file: Path | None = None) -> int:
    """Execute the job, tell the user how it went, and return its exit status."""
    with telling(job, log_file):
        try:
            store.note_failure(job, None)
            execute(job, config, store, threads)
        except KeyboardInterrupt:
            return 130
        except Exception as error:
            if failure := explained(error, store.results):
                log.error(f"Error: {failure.message}")
            else:
                log.exception("failed, through a fault in epicosmo")
                failure = Failure(f"a fault in epicosmo ({type(error).__name__}). Its log has the details.", 1)
            with suppress(OSError):
                store.note_failure(job, failure)
            return failure.status
    return 0


def execute(job: Job, config: "Config", store: Store, threads: int = 1) -> Entry:
    manifest = {} if job == INGEST else read_manifest(store)
    setbacks = setbacks_of(job, config, store, manifest)
    recipe = recipe_of(
        job, config, manifest, lambda each: "" if each in setbacks else sha256(store.results / each.output)
    )
    recipe.results.update({each.output: json.dumps(setback) for each, setback in setbacks.items()})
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
        with ExitStack() as opened:  # the NetCDF library can crash on a file that an earlier job left open
            slices = _run_stage(
                job, _context(job, recipe, config, store, threads, folder, opened), recipe, store, folder, notices
            )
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


def _context(
    job: Job, recipe: Recipe, config: "Config", store: Store, threads: int, folder: Path, opened: ExitStack
) -> "Context":
    # Imported here, so that a job whose result is in the store starts quickly.
    from epicosmo import artefacts
    from epicosmo.stages.context import Context

    slices = {name: artefacts.load(store.object(digest)) for name, digest in recipe.slices.items()}
    if PROBLEM in slices:
        raise InputError(slices[PROBLEM].attrs["message"])
    manifest: Manifest = {} if job == INGEST else read_manifest(store)
    needs, setbacks = needs_of(job, config, manifest), setbacks_of(job, config, store, manifest)
    current = (each for each in needs.jobs if each not in setbacks)
    results = {each: opened.enter_context(artefacts.read(store.results / each.output)) for each in current}
    seen = restricted(config.branch(*job.branch), needs.settings)
    return Context(job, seen, slices, results, threads, store.journal(recipe.key), folder / job.folder, setbacks)


def _run_stage(
    job: Job, context: "Context", recipe: Recipe, store: Store, folder: Path, notices: list[str]
) -> dict[str, dict[str, str]]:
    """Write the job's output under `folder`. Returns the manifest, if the job is ingest."""
    from threadpoolctl import threadpool_limits

    from epicosmo import artefacts

    def keep_slice(series: Any) -> str:
        artefacts.write(series, folder / "slice")
        digest = store.keep(folder / "slice")
        (folder / "slice").unlink(missing_ok=True)
        return digest

    stage = import_module(f"epicosmo.stages.{job.stage}")
    with threadpool_limits(1):  # the bytes of a matrix product depend on how many threads share it
        result = stage.run(context)
    if job == INGEST:
        made: dict[str, dict[str, str]] = {region: {} for region, _ in result}
        for (region, variant), slices in result.items():
            made[region] |= {slice_prefix(variant) + name: keep_slice(each) for name, each in slices.items()}
        write_text(folder / job.output, json.dumps({"format_version": FORMAT_VERSION, "slices": made}, indent=1))
        return made
    if result is not None:
        result.attrs["notices"] = json.dumps(notices, ensure_ascii=False)
        artefacts.write(result, folder / job.output, recipe._asdict())
    return {}
