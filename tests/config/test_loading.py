import codecs
from datetime import date, datetime
from pathlib import Path

import pytest

from epicosmo import InputError
from epicosmo.config.loading import load_config
from epicosmo.config.schema import Config

from support import EXAMPLE, MCMA, ROOT, copy_example, edit


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("model.housold_size=4", "model.housold_size: unknown key. Did you mean 'household_size'?"),
        ("calibraton.end=2021-04-01", "calibraton: unknown key. Did you mean 'calibration'?"),
        ("model.name=sccosmo", "Did you mean 'sc_cosmo'?"),
        ("parameters.beta={uniform: [0.09, 0.03]}", "parameters.beta.uniform: the lower limit, 0.09, is not below"),
        ("parameters.beta={pert: [0, 2, 1]}", "the mode lies outside"),
        ("parameters.beta={uniform: [-1, 1]}", "parameters.beta: -1 is out of range"),
        ("parameters.beta={unifrom: [0, 1]}", "Did you mean 'uniform'?"),
        ("parameters.beta=null", "parameters.beta: this is missing"),
        ("parameters.wanning=0.1", "nothing uses this parameter. Did you mean 'waning'?"),
        ("model.beta=0.05", "also set by parameters.beta"),
        ("calibration.end=2020-06-01", "calibration.end: 2020-06-01 is not after model.start"),
        ("calibration.end=31/03/2021", "is not a date. Write it as YYYY-MM-DD"),
        ("calibration.end=2021-02-30", "is not a date"),
        ("interventions.2.start=2021-01-20", "interventions.2.start: 2021-01-20 is not after 2021-02-05"),
        ("scenarios.second_lockdown.interventions.0.start=2021-03-01", "is not after 2021-03-20"),
        ("interventions.1.comunity=0.5", "Did you mean 'community'?"),
        ("interventions.1.community=lockdwn", "no parameter called 'lockdwn'. Did you mean 'lockdown'?"),
        ("interventions.1.community=__import__('os').getcwd()", "is not allowed"),
        ("interventions.9.ramp=1", "there is no '9' to set there"),
        ("model.susceptibility=[1, 1]", "there are 2 values. Give 4"),
        ("model.screening=-0.1", "model.screening: -0.1 is out of range"),
        ("model.screening=0,1", "with a decimal point"),
        ("model.household_size=true", "is not a number"),
        ("model.household_size=30", "1,947,792 household states"),
        ("age_groups=[5, 20]", "must start at 0"),
        ("regions=[Puebla, puebla]", "'puebla' repeats 'Puebla'"),
        ("data.cases.source=mcma_target", "Did you mean 'mcma_targets'?"),
        ("data.cases=null", "data.cases: this is missing"),
        ("projection=5", "expected 'key: value' entries"),
        ("calibration.targets=[cases, death]", "Did you mean 'deaths'?"),
        ("calibration.targets=[admissions]", "data.admissions: this is missing"),
        ("calibration.targets.cases={interval: weekly, weekday_effects: true}", "weekly counts have none"),
        ("calibration.targets.cases.drop_last=1000000", "less than or equal to 3660"),
        ("walks.comunity={}", "Did you mean 'community'?"),
        ("seed", "write it as KEY=VALUE"),
    ],
)
def test_bad_setting_is_named_with_its_cause(override, expected):
    with pytest.raises(InputError) as raised:
        load_config(EXAMPLE, overrides=[override])
    assert expected in str(raised.value)


def test_walks_cannot_be_fitted_by_least_squares():
    with pytest.raises(InputError, match="walks: least squares ignores"):
        load_config(EXAMPLE, overrides=["walks.community={}", "calibration.method=least_squares"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "holds no 'key: value' lines"),
        ("seed: 1\nseed: 2\n", "line 2: 'seed' is given twice"),
        ("model:\n\tname: x\n", "Indent with spaces"),
        ("extends: study.yaml\n", "in a circle"),
        ("extends: absent.yaml\n", "absent.yaml: cannot be read"),
        ("a: &a [*a]\n", "Check its aliases"),
        ("a: !!python/object/apply:os.getcwd []\n", "line 1"),
    ],
)
def test_bad_file_is_named_with_its_cause(tmp_path, text, expected):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError) as raised:
        load_config(tmp_path / "study.yaml")
    assert expected in str(raised.value)


@pytest.mark.parametrize("scenarios", ["", "scenarios:\n", "scenarios: {}\n"])
def test_without_scenarios_the_status_quo_is_projected(tmp_path, scenarios):
    config = copy_example(tmp_path)
    config.write_text(config.read_text().partition("scenarios:")[0] + scenarios)
    assert list(load_config(config).scenarios) == ["status_quo"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_config_saved_on_windows_reads_the_same(tmp_path, encoding):
    config = copy_example(tmp_path)
    edit(config, "Synthetic City", "Yucatán")
    clean = load_config(config)
    config.write_bytes(codecs.encode(config.read_text().replace("\n", "\r\n").replace("data/", "data\\"), encoding))
    assert load_config(config) == clean


def test_values_mean_what_they_look_like():
    config = load_config(EXAMPLE, overrides=["regions=[NO, 09, 15]", "model.waning=1e-3", "model.screening=1/50"])
    assert config.regions == ["NO", "09", "15"]
    assert (config.model.waning, config.model.screening) == (0.001, 0.02)


def test_paths_follow_the_file_that_names_them(tmp_path, monkeypatch):
    (tmp_path / "overlay.yaml").write_text(f"extends: {MCMA}\ndata:\n  cases: {{path: mine.csv}}\n")
    monkeypatch.chdir(ROOT / "tests")
    config = load_config(tmp_path / "overlay.yaml", overrides=["data.deaths.path=deaths.csv"])
    assert (config.data.cases.path, config.data.cases.source) == (tmp_path.resolve() / "mine.csv", None)
    assert (config.data.deaths.path, config.data.deaths.source) == (Path.cwd() / "deaths.csv", None)
    assert config.data.published.path == ROOT / "resources" / "mcma" / "preprint.csv"


def test_overlay_replaces_a_prior_whole_and_keeps_the_rest(tmp_path):
    (tmp_path / "overlay.yaml").write_text(f"extends: {MCMA}\nparameters:\n  tau: {{lognormal: [0.2, 0.5]}}\n")
    config = load_config(tmp_path / "overlay.yaml")
    assert (config.parameters["tau"].uniform, config.parameters["beta"].uniform) == (None, (0.1, 0.3))
    assert config.calibration.end == date(2020, 12, 7)
    assert config.interventions[4].start == datetime(2020, 8, 22, 12)


def test_override_of_an_alias_changes_one_scenario():
    config = load_config(MCMA, overrides=["scenarios.holiday-stricter.interventions.0.ramp=0"])
    assert [config.scenarios[f"holiday-{name}"].interventions[0].ramp for name in ("stricter", "status_quo")] == [
        0,
        None,
    ]


@pytest.mark.parametrize("file", sorted((ROOT / "config").glob("*.yaml")), ids=lambda file: file.name)
def test_jobs_get_the_config_that_was_loaded(file):
    config = load_config(file)
    assert Config.model_validate_json(config.model_dump_json(exclude_unset=True)) == config


def test_public_source_takes_no_settings_of_a_file():
    own, public = "data.cases.columns.cases=casos", "data.cases.source=california_cdph"
    assert not load_config(EXAMPLE, overrides=[own, public]).data.cases.columns
    with pytest.raises(InputError, match=r"data\.cases\.columns: this is for your own file"):
        load_config(EXAMPLE, overrides=[public, own])
