"""A file's cells as rows of text, before any of them has a meaning."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from epicosmo.data.text import decode, read_bytes
from epicosmo.errors import InputError

LARGEST_TABLE = 200 * 2**20
MOST_ROWS = 2_000_000
_SEPARATORS = ",;\t|"
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")


class Exact(str):
    """A cell that the file stored as a number or a date, so that no question of its spelling arises."""


class Grid(NamedTuple):
    """One way to read a file: a sheet, or a choice of separator."""

    sheet: str
    rows: Iterator[tuple[int, list[str]]]
    """Each row with its line number."""
    separator: str = ""


def grids(path: Path) -> list[Grid]:
    return _grids(read_bytes(path, LARGEST_TABLE), path)


def _grids(content: bytes, path: Path) -> list[Grid]:
    try:
        if content.startswith(b"PK"):
            return _from_zip(content, path)
        if content.startswith(b"PAR1"):
            return [_from_parquet(content, path)]
    except (zipfile.BadZipFile, OSError, ValueError, KeyError, RuntimeError) as error:
        raise InputError(
            f"{path}: this file is damaged or locked ({error}). Save it again, as CSV if you can."
        ) from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    text = decode(content)
    if "\0" in text:
        raise InputError(f"{path}: this is not a table of text. Save it as CSV, .xlsx or Parquet.")
    return [Grid("", _text_rows(text, separator, path), separator) for separator in _SEPARATORS]


def _text_rows(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Look for a quotation mark left open.") from None


def _from_zip(content: bytes, path: Path) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if (size := sum(member.file_size for member in archive.infolist())) > LARGEST_TABLE:
        raise InputError(
            f"{path}: this unpacks to {size / 2**20:,.0f} MB, and the limit is "
            f"{LARGEST_TABLE / 2**20:,.0f} MB. Keep only the rows and columns that you need."
        )
    if "xl/workbook.xml" in archive.namelist():
        from openpyxl import load_workbook

        workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some programs record them wrongly
        return [Grid(sheet.title, _typed_rows(sheet.iter_rows(values_only=True))) for sheet in workbook.worksheets]
    tables = [
        name
        for name in archive.namelist()
        if name.lower().endswith(_TABLE_ENDINGS) and not Path(name).name.startswith(".")
    ]
    if len(tables) != 1:
        raise InputError(f"{path}: this archive holds {len(tables)} tables. Unpack it, and name the one to read.")
    return _grids(archive.read(tables[0]), path)


def _from_parquet(content: bytes, path: Path) -> Grid:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    if file.metadata.num_rows > MOST_ROWS:
        raise too_many_rows(path)
    rows = (row for batch in file.iter_batches() for row in zip(*batch.to_pydict().values(), strict=True))
    return Grid("", _typed_rows([file.schema_arrow.names], rows))


def too_many_rows(path: Path) -> InputError:
    return InputError(f"{path}: this has more than {MOST_ROWS:,} rows, which is the limit. Keep only those you need.")


def _typed_rows(*parts: Iterable[Iterable[Any]]) -> Iterator[tuple[int, list[str]]]:
    def text(value: Any) -> str:
        if isinstance(value, str | bool):
            return str(value)
        if pd.isna(value):
            return ""
        if isinstance(value, date):
            return Exact((value.date() if isinstance(value, datetime) else value).isoformat())
        return Exact(str(value).removesuffix(".0"))

    return enumerate(([text(value) for value in row] for part in parts for row in part), start=1)
