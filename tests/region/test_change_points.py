import numpy as np
import pandas as pd
import pytest

from epicosmo.region.change_points import broken_line, wild_values

from support import copy_example, run_here

DAYS = np.arange(150.0)
BREAKS = [20, 31.5, 80, 110]
TRUE = np.interp(DAYS, [0, *BREAKS, 149], [0, -2, -60, -45, -15, -30])


def test_noiseless_breaks_are_found_exactly():
    line = broken_line(DAYS, TRUE, 4, np.random.default_rng(0))
    assert line.breaks.tolist() == pytest.approx(BREAKS, abs=0.26)
    np.testing.assert_allclose(line.fitted, TRUE, atol=0.2)


def test_fit_is_the_least_squares_one_and_no_worse_than_the_truths():
    noisy = TRUE + np.random.default_rng(1).normal(0, 3, len(DAYS))

    def squared_error(breaks):
        design = np.column_stack([DAYS**0, DAYS, *(np.maximum(DAYS - each, 0) for each in breaks)])
        return np.linalg.lstsq(design, noisy)[1][0]

    line = broken_line(DAYS, noisy, 4, np.random.default_rng(0))
    assert line.squared_error == pytest.approx(squared_error(line.breaks))
    assert line.squared_error <= squared_error(BREAKS)


def test_only_a_faulty_value_is_wild():
    assert not wild_values(TRUE).any()
    assert np.flatnonzero(wild_values(np.where(DAYS == 7, 150_595, TRUE))).tolist() == [7]


def test_change_point_is_the_median_of_the_series(tmp_path):
    config, dates = copy_example(tmp_path), pd.date_range("2021-01-01", periods=60)
    series = {name: np.maximum(np.arange(60) - day, 0) for name, day in (("work", 10), ("shops", 14), ("parks", 40))}
    table = pd.DataFrame(series, dates).rename_axis("date").reset_index()
    table.melt("date", var_name="series", value_name="mobility").to_csv(tmp_path / "mobility.csv", index=False)
    overrides = [f"data.mobility.path={tmp_path / 'mobility.csv'}", "change_points.breaks=1"]
    (folder,) = run_here(config, tmp_path, *overrides, stages=["change_points"]).results.glob("Synthetic_City*")
    found = pd.read_csv(folder / "tables" / "change-points.csv")
    assert found[["date", "date_in_parks"]].values.tolist() == [["2021-01-15", "2021-02-10"]]
    assert (folder / "figures" / "figure-s1-change-points.png").exists()
