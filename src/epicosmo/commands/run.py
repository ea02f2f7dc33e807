"""`epicosmo run`: the Snakemake workflow, from any folder."""

import json
import os
import sys
import time
from argparse import Namespace

from epicosmo.commands.dry_run import dry_run
from epicosmo.config.loading import load_config
from epicosmo.locations import PROJECT
from epicosmo.messages import telling
from epicosmo.pipeline.execute import execute
from epicosmo.pipeline.folder import begin, store_of
from epicosmo.pipeline.graph import INGEST, REPORT, TARGETS, USUAL, jobs_of
from epicosmo.pipeline.plan import Action, ingest_step, outdated_notice, plan
from epicosmo.pipeline.store import Store


def main(arguments: Namespace) -> int:
    started = time.monotonic()
    previous = [f"calibration.previous={json.dumps(str(arguments.previous))}"] if arguments.previous else []
    config = load_config(arguments.config, overrides=[*arguments.overrides, *previous])
    store, targets = store_of(config, arguments.results), TARGETS.get(arguments.until, USUAL)
    if arguments.dry_run:
        dry_run(config, store, targets)
        return 0

    begin(config, store)
    ingest = ingest_step(config, store)
    ingested = ingest.entry if ingest.action == Action.NONE else None
    with telling(INGEST):  # ahead of Snakemake, so that bad data end the run with one plain message
        manifest = (ingested or execute(INGEST, config, store)).slices
    if not any(jobs_of(config, manifest, targets)):
        print(f"Nothing to do: this study has no {arguments.until} stage, since it lacks what that reads.")
        return 0
    if not arguments.snakemake and all(step.action == Action.NONE for step in plan(config, store, manifest, targets)):
        print(f"Nothing to do in {store.results}. {outdated_notice(config, store, manifest)}".rstrip())
        _name_the_report(store, targets)
        return 0

    if _snakemake(store, arguments):
        print(f"Finished in {time.monotonic() - started:.0f} s. The results are in {store.results}.")
        _name_the_report(store, targets)
        return 0
    failures = store.failures()
    for place, message in dict.fromkeys((job.place or job, failure.message) for job, failure in failures.items()):
        print(f"Error: {place}: {message}", file=sys.stderr)
    logs = store.results / ("logs" if failures else ".snakemake/log")
    print(f"The run did not finish. What it computed is kept, and the logs are in {logs}.", file=sys.stderr)
    _name_the_report(store, targets)
    return max((failure.status for failure in failures.values()), default=1)


def _name_the_report(store: Store, targets: tuple[str, ...]) -> None:
    if REPORT.stage in targets and store.marker(REPORT).exists():
        print(f"The report is {store.results / REPORT.output}", flush=True)


def _snakemake(store: Store, arguments: Namespace) -> bool:
    """Runs in this process, which holds the lock, so that killing the command ends the whole run."""
    from snakemake.cli import main as snakemake

    words = [
        f"up_to_{arguments.until}" if arguments.until else "all",
        "--snakefile",
        str(PROJECT / "Snakefile"),
        "--directory",
        str(store.results),
        "--config",
        f"frozen={json.dumps(str(store.config_file))}",
        f"results={json.dumps(str(store.results.parent))}",
        "--keep-going",
        "--scheduler",
        "greedy",
    ]
    # A profile has its own cores, and a cluster's jobs must not be held to those of the machine that submits them.
    if arguments.cores or not any(word.startswith(("--profile", "--executor")) for word in arguments.snakemake):
        words += ["--cores", str(arguments.cores or "all")]
    here = os.getcwd()  # noqa: PTH109
    try:
        snakemake([*words, *(arguments.snakemake or ["--quiet", "all"])])
    except SystemExit as end:
        return not end.code
    finally:
        os.chdir(here)
    return True
