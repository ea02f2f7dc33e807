"""Counts that are pasted or uploaded, by model day."""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from epicosmo.config.tables import Counts
from epicosmo.data.headers import find_header
from epicosmo.data.layouts import LAYOUTS, REGION, Column
from epicosmo.data.region_names import rows_of
from epicosmo.data.slices import make_slice
from epicosmo.data.tables import read_table
from epicosmo.data.text import read_bytes
from epicosmo.errors import InputError
from epicosmo.explorer.controls import MOST_DAYS, Reply, Upload, Values
from epicosmo.messages import gathering_notices
from epicosmo.report.ticks import day

if TYPE_CHECKING:
    from epicosmo.explorer.trial import Trial

LARGEST_UPLOAD = 20 * 2**20
READS = ("entered", "column", "totals", "date_order", "first_day")
_ON_THE_PAGE = {
    r"columns\.\w+": "'Column' below",
    "cumulative to true": "'It holds' to running totals",
    "cumulative": "'It holds'",
    "date_order": "'Order of dates'",
}


def from_paste(trial: "Trial", values: Values) -> Reply:
    """A bare column of numbers needs no header, and an empty line in it is a day that is not known."""
    lines = values["pasted"].rstrip().splitlines()
    if not lines:
        raise InputError("Nothing was pasted. Paste a table, or a column of counts, into the box.")
    if re.fullmatch(r"[\d .]*", lines[0]):
        lines = [f"day\t{values['column'] or values['entered']}", *(f"{i}\t{x}" for i, x in enumerate(lines, 1))]
    return _read("\n".join(lines).encode(errors="replace"), "The pasted text", trial, values)


def from_upload(trial: "Trial", values: Values) -> Reply:
    upload: Upload = values["upload"]
    try:
        content = read_bytes(upload.path, LARGEST_UPLOAD)
    except InputError as error:
        raise InputError(str(error).replace(str(upload.path), upload.name)) from None
    return _read(content, upload.name, trial, values)


def _read(content: bytes, name: str, trial: "Trial", values: Values) -> Reply:
    series = values["entered"]

    def reworded(message: str) -> str:
        """The reader names a file and config keys, and here there are neither."""
        for key, control in _ON_THE_PAGE.items():
            message = re.sub(rf"data\.{series}\.{key}", control, message)
        return message.replace(str(file), name).replace(file.name, name)

    with tempfile.TemporaryDirectory() as folder, gathering_notices() as notices:
        (file := Path(folder) / "given-table").write_bytes(content)
        try:
            counts, placed = _by_day(file, trial, values)
        except InputError as error:
            raise InputError(reworded(str(error))) from None
    said = f"{name}: read {len(counts):,} days, with {np.nansum(counts):,.0f} {series} in all. {placed}"
    return Reply(" ".join([said, *map(reworded, notices)]), {f"observed_{series}": counts, "compared": series})


def _by_day(file: Path, trial: "Trial", values: Values) -> tuple[list[float], str]:
    series, day_1 = values["entered"], pd.Timestamp(trial.branch.context.period.model_start) + pd.Timedelta(days=1)
    table = Counts(
        path=file,
        columns={series: values["column"]} if values["column"] else {},
        cumulative={"daily": False, "totals": True}.get(values["totals"]),
        date_order=values["date_order"] or None,
    )
    rows, dated = _rows(table, series, day_1)
    if "region" in rows:
        alone = rows["region"].nunique() == 1
        rows = rows.drop(columns="region") if alone else rows_of(trial.branch.context.job.region, rows, file)
    counts = make_slice(series, rows, [0], file.name, table)[series].to_series()
    placed = f"Day 1 is {day(counts.index[0])}." if dated and values["first_day"] == "first" else ""
    if not placed:
        if counts.index[0] < day_1:
            advice = "Remove the earlier rows, or let its first date be day 1"
            raise InputError(f"{file}: it begins before day 1, which is {day(day_1)}. {advice}.")
        counts = counts.reindex(pd.date_range(day_1, counts.index[-1]))
    if len(counts) > MOST_DAYS:
        raise InputError(f"{file}: it runs for {len(counts):,} days, and the limit is {MOST_DAYS:,}. Give fewer.")
    return counts.round(6).tolist(), placed


def _rows(table: Counts, series: str, day_1: pd.Timestamp) -> tuple[pd.DataFrame, bool]:
    """With dates, and whether they are the table's own. It may number its days instead, or only list them."""
    assert table.path is not None
    key, totals, layout = f"data.{series}", f"cumulative_{series}", LAYOUTS[series] | {"region": REGION}
    optional = dict.fromkeys(("date", series, totals), Column("text", required=False))
    try:
        header = find_header(table.path, table, optional, key)
    except InputError:
        return read_table(table, layout, key), True  # it is wide, or the reader says what is wrong
    names, place = {name: header.names[at] for name, at in header.places.items()}, header.places.get("date")
    cumulative = totals in names and series not in names
    columns = {series: names[totals]} if cumulative else table.columns
    cells = (row[place] for _, row in header.grid.rows if place is not None and place < len(row) and row[place].strip())
    dated = not re.fullmatch(r"\s*\d{1,4}(\.0)?\s*", next(cells, "1"))
    if not dated:
        del layout["date"]
        if place is not None:
            layout["day"], columns = Column("count"), columns | {"day": names["date"]}
    rows = read_table(table.model_copy(update={"columns": columns}), layout, key)
    if not dated:
        days = np.asarray(rows.index - rows.index[0] + 1 if place is None else rows.pop("day"))
        if days.min() < 1 or days.max() > MOST_DAYS or (days % 1).any():
            raise InputError(
                f"{table.path}: days are whole numbers from 1 to {MOST_DAYS:,}. Renumber or drop the rest."
            )
        rows["date"] = day_1 + pd.to_timedelta(days - 1, "D")
    rows.attrs |= {"cumulative": True} if cumulative else {}
    return rows, dated
