"""`epicosmo run --dry-run`: what would run, and why."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from epicosmo.messages import telling
from epicosmo.pipeline.execute import compute
from epicosmo.pipeline.graph import INGEST
from epicosmo.pipeline.plan import Action, ingest_step, plan, reasons
from epicosmo.pipeline.store import Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

_MOST_REASONS = 4


def dry_run(config: "Config", store: Store, targets: Sequence[str]) -> None:
    ingest = ingest_step(config, store)
    entry = ingest.entry
    if entry is None:
        # Only the data can tell which regions and series changed. They are read into a store that is thrown away.
        with tempfile.TemporaryDirectory() as elsewhere, telling(only_warnings=True):
            entry = compute(INGEST, ingest.recipe, config, Store(Path(elsewhere)))

    steps = [ingest, *plan(config, store, entry.slices, targets)]
    for step in (each for each in steps if each.action != Action.NONE):
        why = reasons(step, config, store, entry.slices)
        more = f"; and {len(why) - _MOST_REASONS} more" if len(why) > _MOST_REASONS else ""
        print(f"{step.job} {step.action.value}: {'; '.join(why[:_MOST_REASONS])}{more}.")
    computed, reused, current = (
        sum(step.action == each for step in steps) for each in (Action.COMPUTE, Action.REUSE, Action.NONE)
    )
    if current == len(steps):
        print(f"Nothing to do in {store.results}.")
    else:
        print(
            f"\nJobs to compute: {computed}; to take from the store: {reused}; up to date: {current}. "
            "Nothing was changed."
        )
