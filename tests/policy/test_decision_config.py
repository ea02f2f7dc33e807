"""Scenarios, strategies, costs and designs, as a config gives them."""

import pytest

from epicosmo import InputError
from epicosmo.config.loading import load_config
from epicosmo.config.schema import Config
from epicosmo.config.templates import filled

from support import EXAMPLE, ROOT

COSTS = "costs={deaths: {of: deaths}, beds: {of: hospital_census, take: peak}}"
GRID = "strategies.families.a={vary: {x: [0.2, 0.4]}, interventions: [{start: 2021-05-10, community: $x}]}"


def test_placeholders_keep_their_type_alone_and_are_one_term_in_text():
    values = {"n": 7, "sum": "a + b", "minus": -2, "day": "2021-01-10", "two": [1, 2], "none": None, "key": "work"}
    template = {"$key": "$n", "a": "2 * $sum", "b": "$minus ** 2", "c": "${day} 12:00", "d": [0, "$two", "$none"]}
    assert filled(template, values) == {
        "work": 7,
        "a": "2 * (a + b)",
        "b": "(-2) ** 2",
        "c": "2021-01-10 12:00",
        "d": [0, 1, 2],
    }


def test_grid_crosses_its_values_and_names_them():
    more = ["strategies.families.a.vary.y={shut: 0, open: 1}", "strategies.families.a.interventions.0.school=$y"]
    grid = list(load_config(EXAMPLE, overrides=[COSTS, GRID, *more]).strategies.grid())
    assert {each.name: each.scenario.interventions[0].levels for each in grid} == {
        f"a: x {x}, y {name}": {"community": x, "school": y}
        for x in (0.2, 0.4)
        for name, y in (("shut", 0), ("open", 1))
    }


def test_overlay_merges_and_null_restores_the_default():
    config = load_config(EXAMPLE, overrides=["scenarios.a.model={seed_size: null, isolation: 0.5}"])
    settings = config.scenarios["a"].settings(config.model)
    assert (settings.seed_size, settings.isolation, settings.start) == (1, 0.5, config.model.start)


@pytest.mark.parametrize("name", ["mcma-policies", "mcma-children", "mcma-preprint-dates"])
def test_studies_load_and_survive_being_saved(name):
    config = load_config(ROOT / "config" / f"{name}.yaml")
    assert Config.model_validate_json(config.model_dump_json(exclude_unset=True)) == config


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("scenarios.a.parameters.lockdwn=0.5", "scenarios.a.parameters.lockdwn: there is no .* 'lockdown'"),
        ("scenarios.a.parameters.isolation=0.5", "Set it under scenarios.a.model"),
        ("scenarios.a.parameters.beta=-1", "scenarios.a.parameters.beta: -1 is out of range"),
        ("scenarios.a.parameters.beta=2 * betta", "scenarios.a.parameters.beta: there is no parameter called 'betta'"),
        ("scenarios.a.model.isolaton=0.5", "scenarios.a.model.isolaton: unknown key. Did you mean 'isolation'"),
        ("scenarios.a.model.isolation=2", "scenarios.a.model.isolation: 2 is out of range"),
        ("scenarios.a.model.isolation=x", "scenarios.a.model.isolation: there is no parameter called 'x'"),
        ("scenarios.a.model.susceptibility=[1, 1]", "scenarios.a.model.susceptibility: there are 2 values"),
        ("scenarios.a.model.start=2021-01-02", "scenarios.a.model.start: all scenarios share"),
        ("scenarios.a.model.name=other", "scenarios.a.model.name: all scenarios share"),
        ("costs.deaths.of=death", "costs.deaths.of: .* Did you mean 'deaths'"),
        ("costs.deaths.of=beta", "costs.deaths.of: this uses no outcome"),
        ("costs.draw={of: deaths}", "costs.draw: this name is taken"),
        ("costs=null", "costs: this is missing"),
        ("strategies=null", "costs: nothing uses these"),
        ("strategies.harm=bed", "strategies.harm: .* Did you mean 'beds'"),
        ("strategies.against=[deaths]", "the harm itself"),
        ("strategies.scenarios=[quo]", "strategies.scenarios: there is no scenario called 'quo'"),
        ("strategies.families.a.name=same", "two strategies are called 'same'"),
        ("strategies.families.a.vary.y=[1]", "vary.y: nothing uses this"),
        ("strategies.families.a.vary.x=0.5", "vary.x: give a list"),
        ("strategies.families.a.vary.x=[1, 1]", "vary.x: a value is given twice"),
        ("strategies.families.a.vary.x=[-1]", r"families.a\[a: x -1\].interventions.0.community: -1 is out of range"),
        ("strategies.families.a.model.beta=$y", r"families.a.model: \$y has no values"),
        pytest.param(f"strategies.families.a.vary.x={list(range(2001))}", "the limit is 2,000", id="too many"),
        ("sensitivity.vary=[isolation]", "sensitivity.vary.isolation: this has no prior"),
        ("sensitivity.vary.beta=0.5", "sensitivity.vary.beta: this is not a range"),
        ("sensitivity.vary.isolation={uniform: [0, 2]}", "sensitivity.vary.isolation: 2 is out of range"),
        ("sensitivity.points=10", "too few for 5 parameters"),
    ],
)
def test_mistakes_are_explained(override, message):
    with pytest.raises(InputError, match=message):
        load_config(EXAMPLE, overrides=[COSTS, GRID, override])
