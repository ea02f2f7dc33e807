from datetime import date

import numpy as np
import pandas as pd
import pytest

from epicosmo.config.loading import load_config
from epicosmo.data.cutting import as_known_on
from epicosmo.data.ingest import ingest
from epicosmo.data.period import Period

from support import ROOT, copy_example


def slices_of(config, *overrides):
    return next(iter(ingest(load_config(config, overrides=overrides)).values()))


def last_day(series):
    return str(series.indexes["date"][-1].date())


def test_each_targets_last_days_are_dropped_by_default_and_said_to_be(tmp_path, caplog):
    slices = slices_of(copy_example(tmp_path), "calibration.targets=[cases, deaths, hospital_census]")
    assert [last_day(slices[f"target_{name}"]) for name in ("cases", "deaths", "hospital_census")] == [
        "2021-04-23",
        "2021-04-09",
        "2021-04-30",
    ]
    assert "cases after 2021-04-23 are not fitted" in caplog.text
    assert "deaths after 2021-04-09 are not fitted" in caplog.text


def test_days_long_past_are_not_dropped(tmp_path, caplog):
    assert last_day(slices_of(copy_example(tmp_path), "calibration.end=2021-04-01")["target_cases"]) == "2021-04-01"
    assert not [record for record in caplog.records if "not fitted" in record.message]


def test_fit_can_wait_for_the_first_cases(tmp_path):
    config = copy_example(tmp_path)
    so_far = pd.read_csv(tmp_path / "data" / "cases.csv", index_col="date")["cases"].cumsum()
    period = Period.from_slice(slices_of(config, "calibration.first_cases=200")["period"])
    assert str(period.first_fitted) == so_far.index[so_far >= 200][0]


@pytest.fixture
def with_vintages(tmp_path):
    """Each day's 1,000 cases come in at a fifth of the rest a day, so 90% are in after 10 days."""
    config = copy_example(tmp_path)
    for name, published in (("cases", "2021-06-30"), ("march", "2021-03-15"), ("april", "2021-04-05")):
        days = pd.date_range("2021-01-15", published, name="date")
        pd.DataFrame({"cases": np.round(1000 * (1 - 0.8 ** np.arange(len(days), 0, -1)))}, days).to_csv(
            tmp_path / "data" / f"{name}.csv"
        )
    return slices_of(
        config, f"data.cases.vintages=[{{path: {tmp_path}/data/april.csv}}, {{path: {tmp_path}/data/march.csv}}]"
    )


def test_vintages_give_the_completeness_and_the_cut(with_vintages):
    assert with_vintages["completeness_cases"]["completeness"].values == pytest.approx(
        1 - 0.8 ** np.arange(1, 58), abs=1e-3
    )
    assert last_day(with_vintages["target_cases"]) == "2021-06-20"


def test_origin_gets_the_vintage_of_its_week_and_no_later_one(with_vintages):
    known, published = as_known_on(with_vintages, date(2021, 3, 13))
    assert (published, known["cases"]["cases"][-1], known["vintages_cases"].sizes["vintage"]) == (
        date(2021, 3, 15),
        200,
        1,
    )
    known, published = as_known_on(with_vintages, date(2021, 3, 20))
    assert published is None
    assert "vintages_cases" not in known


def test_mexican_states_add_up_to_the_published_totals(mirror):
    regions = ingest(
        load_config(
            ROOT / "config" / "mcma-forecast.yaml",
            overrides=["regions=all", "data.cases.vintages=[]", "data.deaths.vintages=[]"],
        )
    )
    states = [slices for name, slices in regions.items() if name not in ("MCMA", "National")]
    assert len(states) == 32
    assert [sum(int(each[name][name].sum()) for each in states) for name in ("cases", "deaths")] == [2_525_350, 233_248]
