"""The one reader of users' tables."""

import logging
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from epicosmo.data import cells
from epicosmo.data.grids import MOST_ROWS, Grid, grids, too_many_rows
from epicosmo.data.layouts import Column, Layout
from epicosmo.errors import InputError, suggest
from epicosmo.files import plain

if TYPE_CHECKING:
    from epicosmo.config.tables import Table

log = logging.getLogger(__name__)

_ROWS_TO_SEARCH = 50
_TOTALS = ("total", "totals", "totales", "sum", "suma", "grandtotal")
_NOTE = re.compile(r"\s*(\*|(source|fuente|note|nota|generated|exported)s?\b)", re.IGNORECASE)
_NUMERIC = ("count", "number", "share")


def read_table(table: "Table", layout: Layout, key: str) -> pd.DataFrame:
    """The layout's columns, typed, and indexed by line number. `key` is the table's place in the config.

    The names of the file's other columns are in `attrs["unused"]`.
    """
    path = table.path
    assert path is not None
    for name in table.columns:
        if name not in layout:
            raise InputError(f"{key}.columns.{name}: this table has no such column. {suggest(name, layout)}")
    grid, header = _find_header(path, table, layout, key)
    places = _places(header, table, layout)
    for name, found in places.items():
        if len(found) > 1:
            raise InputError(f"{path}: {len(found)} columns are called '{header[found[0]]}'. Keep one for {name}.")

    text = pd.DataFrame.from_dict(
        dict(_records(path, grid, header, [found[0] for found in places.values()], layout[next(iter(places))])),
        orient="index",
        columns=list(places),
        dtype=object,
    )
    if text.empty:
        raise InputError(f"{path}: there are no rows under the header. Check that this is the right file.")
    filled = {name: [cell for cell in text[name].unique() if not _is_empty(cell, layout[name])] for name in text}
    marks = (
        {table.decimal}
        if table.decimal
        else cells.decimal_marks([cell for name in text if layout[name].kind in _NUMERIC for cell in filled[name]])
    )

    typed = {}
    for name in text:
        try:
            typed[name] = _typed(text[name], filled[name], layout[name], table, marks, grid)
        except cells.CellError as error:
            line, problem = text.index[text[name] == error.cell][0], str(error).replace("{key}", key)
            raise InputError(
                f"{path}, line {line}, column '{header[places[name][0]]}': '{error.cell[:60]}' {problem}."
            ) from None
    result = pd.DataFrame(typed)
    used = {found[0] for found in places.values()}
    result.attrs["unused"] = [name for i, name in enumerate(header) if name.strip() and i not in used]
    return result


def _simple(name: str) -> str:
    return re.sub(r"[\W_]+", "", plain(name))


def _places(header: list[str], table: "Table", layout: Layout) -> dict[str, list[int]]:
    names = list(map(_simple, header))
    found = {
        name: [i for i, each in enumerate(names) if each == _simple(table.columns.get(name, name))] for name in layout
    }
    return {name: places for name, places in found.items() if places}


def _find_header(path: Path, table: "Table", layout: Layout, key: str) -> tuple[Grid, list[str]]:
    """The first row that names every required column. Title rows above it are passed over."""
    required = [name for name, column in layout.items() if column.required or name in table.columns]
    candidates = grids(path)
    if table.sheet is not None:
        sheets = [grid.sheet for grid in candidates if grid.sheet]
        candidates = [grid for grid in candidates if plain(grid.sheet) == plain(table.sheet)]
        if not candidates:
            raise InputError(f"{key}.sheet: {path} has no sheet called '{table.sheet}'. {suggest(table.sheet, sheets)}")
    matches, closest, most = [], [""], (0, 0)
    for grid in candidates:
        for _, row in islice(grid.rows, _ROWS_TO_SEARCH):
            found = _places(row, table, layout).keys() & required
            if len(found) == len(required):
                matches.append((grid, row))
                break
            if (len(found), len(row)) > most:
                closest, most = row, (len(found), len(row))
    if not matches:
        if not any(closest):
            raise InputError(f"{path}: this file is empty. Check that it is the right one.")
        missing = next(name for name in required if name not in _places(closest, table, layout))
        advice = (
            f"Rename it in the file, or give its name as {key}.columns.{missing}"
            if key.startswith("data.")
            else "Add it"
        )
        raise InputError(
            f"{path}: there is no column called '{table.columns.get(missing, missing)}' among "
            f"{', '.join(name[:40] for name in closest[:20])}. {advice}."
        )
    if len(matches) > 1 and matches[0][0].sheet:
        sheets = [grid.sheet for grid, _ in matches]
        raise InputError(f"{path}: the sheets {', '.join(sheets)} all have these columns. Choose one with {key}.sheet.")
    return matches[0]


def _records(
    path: Path, grid: Grid, header: list[str], places: list[int], first: Column
) -> Iterator[tuple[int, list[str]]]:
    """The wanted cells of each row, less empty rows, repeats of the header, totals, and notes under the table."""
    named = max(i for i, name in enumerate(header) if name.strip()) + 1
    notes: list[tuple[int, list[str]]] = []
    for line, row in grid.rows:
        if line > MOST_ROWS:
            raise too_many_rows(path)
        filled = [cell for cell in row if cell.strip()]
        if not filled or row == header or row[0].lstrip().startswith("#"):
            continue
        record = [row[i] if i < len(row) else "" for i in places]
        is_total = _simple(filled[0]) in _TOTALS and first.kind != "text" and not re.search(r"\d", record[0])
        stands_alone = len(filled) == 1 and named > 1 and not cells.is_date(filled[0])
        if is_total:
            log.warning(f"{path.name}, line {line}: a row of totals was left out.")
        elif stands_alone or _NOTE.match(row[0]):
            notes.append((line, record))
        elif any(cell.strip() for cell in row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: this row has more cells than the header. If a value holds "
                f"'{grid.separator}', put it in quotation marks."
            )
        else:
            yield from notes  # they were not at the end, so they are read, and judged, as data
            notes.clear()
            yield line, record
    if notes:
        log.warning(f"{path.name}, line {notes[0][0]}: text under the table was left out.")


def _is_empty(cell: str, column: Column) -> bool:
    return not cell.strip() if column.kind == "text" else cells.is_blank(cell)  # NA can be a region's code


def _typed(
    text: pd.Series, filled: list[str], column: Column, table: "Table", marks: set[Any], grid: Grid
) -> pd.Series:
    empty = ~text.isin(filled)
    if empty.any() and not column.blanks:
        raise cells.CellError(text[empty].iloc[0], "is empty, and every row needs a value here. Fill it in")
    if column.kind == "text":
        return text.map({cell: " ".join(cell.split()) for cell in filled}).fillna("").astype(str)
    if column.kind == "date":
        return pd.to_datetime(text.map(cells.dates(filled, table.date_order)))
    if column.kind == "age":
        return text.map(cells.lowest_ages(filled)).astype(float)
    usual = "." if grid.separator == "," else None
    values = cells.numbers(filled, marks, whole=column.kind == "count", usual=usual)
    for cell, value in values.items():
        if column.kind == "share" and not 0 <= value <= 1:
            raise cells.CellError(cell, "is not a share. Write it as a number from 0 to 1, or with a % sign")
    return text.map(values).astype(float)
