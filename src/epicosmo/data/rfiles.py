"""R data files. They parse slowly, so each is parsed once and its tables are kept in the cache."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from epicosmo.files import atomic, locked, safe_name, sha256
from epicosmo.locations import cache_folder

log = logging.getLogger(__name__)


def read_r_table(file: Path, name: str) -> pd.DataFrame:
    """The data frame called `name`; one inside a list is `list/name`."""
    folder = cache_folder() / "parsed" / f"{sha256(file)[:20]}-{sha256(Path(__file__))[:8]}-{version('rdata')}"
    with locked(folder / "lock"):
        with suppress(OSError, ValueError):  # absent or damaged
            return pd.read_parquet(folder / safe_name(name))
        log.info(f"Parsing {file.name}, once")
        for each, table in _tables(_parse(file)):
            with atomic(folder / safe_name(each)) as partial:
                table.to_parquet(partial, index=False)
        return pd.read_parquet(folder / safe_name(name))


def read_r_list(file: Path) -> dict[str, Any]:
    """The named list that is all that a small file holds."""
    import rdata

    (items,) = [rdata.read_rds(file)] if file.suffix == ".rds" else _parse(file).values()
    return {str(name): item for name, item in items.items()}


def r_dates(days: pd.Series) -> pd.Series:
    return pd.to_datetime(days, unit="D")


def _parse(file: Path) -> Any:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, such as Date, that stay plain numbers
        return rdata.read_rda(file, default_encoding="latin1")


def _tables(node: Any, *names: str) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(node, pd.DataFrame):
        yield "/".join(names), node.rename(columns=str)
    elif isinstance(node, dict):
        for name, child in node.items():
            yield from _tables(child, *names, str(name))
