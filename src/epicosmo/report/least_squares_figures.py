"""What a least-squares fit compared, as a figure and a table."""

from collections.abc import Callable, Iterator

import pandas as pd
from matplotlib.figure import Figure

from epicosmo.report.findings import Findings
from epicosmo.report.style import BLUE, VERMILION, counted, dated, legend, panels, wrapped


def _compared(findings: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each target's label, and its observed and fitted values by date, and by age if it was fitted so."""
    group = findings.posterior["least_squares"].to_dataset()
    for name in findings.posterior["observed_data"].data_vars:
        rows = pd.DataFrame({kind: group[f"{kind}_{name}"].to_series() for kind in ("observed", "fitted")})
        yield group[f"observed_{name}"].attrs["long_name"], rows.rename_axis(["date", *rows.index.names[1:]])


def figure(findings: Findings) -> Figure | None:
    if "least_squares" not in findings.posterior.children:
        return None
    compared, least = dict(_compared(findings)), findings.posterior.attrs["sum_of_squares"]
    drawn, grid = panels(
        f"{findings.region}: the least-squares fit, with a sum of squares of {least:,.6g}", len(compared), 1, 2.6
    )
    for axes, (label, rows) in zip(grid[:, 0], compared.items(), strict=True):
        totals = rows.groupby("date").sum()
        axes.plot(totals["fitted"], color=BLUE, label="Fitted")
        axes.plot(totals["observed"], ".", color=VERMILION, markersize=5, label="Observed", clip_on=False)
        axes.set_ylabel(wrapped(label, 40))
        counted(axes)
        dated(axes)
    legend(drawn)
    return drawn


def table(findings: Findings) -> pd.DataFrame | None:
    if "least_squares" not in findings.posterior.children:
        return None
    return pd.concat([rows.reset_index().assign(series=label) for label, rows in _compared(findings)])


FIGURES: dict[str, Callable[[Findings], Figure | None]] = {"least-squares": figure}
TABLES: dict[str, Callable[[Findings], pd.DataFrame | None]] = {"least-squares": table}
