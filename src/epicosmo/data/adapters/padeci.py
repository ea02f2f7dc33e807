"""PADeCI's daily counts for the Mexican states."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from epicosmo.data.rfiles import r_dates, read_r_table

if TYPE_CHECKING:
    from epicosmo.config.tables import Table

_OUTCOMES = {"cases": "Confirmed", "deaths": "Deaths", "admissions": "Hospitalized"}


def read(series: str, file: Path, table: "Table") -> pd.DataFrame:
    everything = read_r_table(file, "df_covid_ssa_state")
    rows = everything[everything["var_outcome"] == _OUTCOMES[series]]
    counts = rows.pivot(index="date", columns="state", values="new_cases")
    # Each series starts at its first event, so it had none on the days since the state's first case.
    counts = counts.reindex(sorted(everything["date"].unique())).fillna(0).unstack().rename(series).reset_index()
    first_day = (
        everything[everything["var_outcome"].isin(["Confirmed", _OUTCOMES[series]])]
        .groupby("state", observed=True)["date"]
        .min()
    )
    counts = counts[counts["date"] >= counts["state"].map(first_day).astype(float)]
    region = counts["state"].astype(str).replace({"Mexico": "National"})  # the state is "State of Mexico"
    return pd.DataFrame({"region": region, "date": r_dates(counts["date"]), series: counts[series]})
