"""RAND's and SEI's main controls."""

import pytest
from explorer_support import assert_the_pipeline_reproduces, desk_at, tried

from epicosmo.explorer import outlook
from epicosmo.explorer.page import workspace

from support import ROOT, run_here

RAND = """
study: rand
regions: [California]
model: {name: rand_pbm, start: 2020-03-01}
interventions: [{start: 2020-03-19, npi_level: 2}]
projection: {days: 200, by_age: false}
"""
SEI = f"extends: {ROOT / 'config' / 'sei-macro.yaml'}\nscenarios: {{}}\nprojection: {{by_age: false}}"


@pytest.mark.parametrize(
    ("study", "texts"),
    [
        (
            RAND,
            {"npi_level": 6, "switch_every": 14, "model_vaccine_supply": 1, "model_vaccination_start": "2020-04-01"},
        ),
        (SEI, {"distancing": 70, "start": "2020-11-01", "end": "2021-04-01", "model_doses_scale": 2, "doses": 90_000}),
    ],
    ids=["rand", "sei"],
)
def test_stricter_policies_save_lives_and_the_pipeline_reproduces_them(mirror, tmp_path, study, texts):
    (tmp_path / "study.yaml").write_text(study)
    desk = desk_at(run_here(tmp_path / "study.yaml", tmp_path, stages=["observations", "posterior"]).results)
    trial = tried(desk, **texts)
    before, after = (each.outcomes["deaths"].sum() for each in trial.findings.scenarios)
    assert after < before
    assert outlook.charts(trial).count("<figure") == 6
    assert all(f'id="{id}"' in str(workspace(desk)) for id in texts)
    assert_the_pipeline_reproduces(trial, tmp_path)
