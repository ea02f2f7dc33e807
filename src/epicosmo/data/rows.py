"""Checks on the rows of any table."""

import logging

import pandas as pd

from epicosmo.errors import InputError

log = logging.getLogger(__name__)


def without_repeats(rows: pd.DataFrame, keys: list[str], origin: str) -> pd.DataFrame:
    distinct = rows.drop_duplicates()
    clashing = distinct[distinct.duplicated(keys, keep=False)] if keys else distinct[: 2 * (len(distinct) > 1)]
    if len(clashing):
        first, second = clashing.sort_values(keys, kind="stable").index[:2]
        raise InputError(
            f"{origin}: lines {first} and {second} give different values for the same "
            f"{' and '.join(keys) or 'region'}. Keep one, or add the column that tells them apart."
        )
    if len(distinct) < len(rows):
        log.warning(f"{origin}: {len(rows) - len(distinct)} repeated rows were counted once.")
    return distinct


def refuse_negatives(rows: pd.DataFrame, origin: str) -> None:
    for name, values in rows.select_dtypes("number").items():
        if (values < 0).any():
            raise InputError(f"{origin}, line {values.index[values < 0][0]}: {name} is negative. Correct it.")
