"""Taking charge of a study's folder of results for one run."""

import os
import shutil
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from epicosmo.errors import InputError
from epicosmo.files import locked, safe_name, write_text
from epicosmo.pipeline.graph import INGEST
from epicosmo.pipeline.plan import Action, ingest_step, unmark_outdated
from epicosmo.pipeline.store import Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

_HELD = ExitStack()


def store_of(config: "Config", parent: Path) -> Store:
    return Store(parent.expanduser().resolve() / safe_name(config.study))


@cache
def take_lock(results: Path) -> None:
    """Held until the process ends, however it ends."""
    try:
        _HELD.enter_context(locked(Store(results).root / "lock", wait=False))
    except BlockingIOError:
        raise InputError(
            f"{results}: another run is using this folder. Wait for it to end, or choose another folder with --results."
        ) from None


def begin(config: "Config", store: Store) -> None:
    """Lock the folder, clear what a killed run left, and leave the config where the jobs will look for it."""
    take_lock(store.results)
    for variable in ("EPICOSMO_MIRROR", "EPICOSMO_CACHE"):  # jobs run in another folder
        if (value := os.environ.get(variable)) and "://" not in value:
            os.environ[variable] = str(Path(value).expanduser().absolute())
    store.clear_leftovers()
    for stale in ("locks", "incomplete"):  # the lock above and the store's markers stand in for Snakemake's
        shutil.rmtree(store.results / ".snakemake" / stale, ignore_errors=True)
    write_text(store.config_file, config.model_dump_json(exclude_unset=True, indent=1))
    ingest = ingest_step(config, store)
    if ingest.action == Action.NONE and ingest.entry:
        unmark_outdated(config, store, ingest.entry.slices)
    else:
        store.marker(INGEST).unlink(missing_ok=True)
