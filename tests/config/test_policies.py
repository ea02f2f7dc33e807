"""What a config may say of interventions, vaccination and severity, and what it is told otherwise."""

import re

import pytest

from epicosmo.config.loading import load_config
from epicosmo.errors import InputError

from support import EXAMPLE, ROOT

TRIGGER = "trigger: {above: 9, below: 5}"
VACCINE = "against_infection: 0.5, doses: [{start: 2021-05-01, per_day: 9}"
COSTS = "costs={deaths: {of: deaths}}"
WARD = "ward: {stay_mean: 5, stay_sd: 2}"


def with_interventions(*changes):
    listed = ", ".join(f"{{start: 2021-06-01, {each}}}" for each in changes)
    return load_config(EXAMPLE, overrides=[f"scenarios.schools_open.interventions=[{listed}]"])


@pytest.mark.parametrize(
    "changes",
    [
        ("community: 0.8", "community: 0.3, ages: 65+"),
        ("community: 0.8", "work: 0.3"),
        ("school: 1, ages: 0-19", "school: 0, ages: 20+"),
        ("community: 0.8", "community: 0.3, every: 14, lasts: 7"),
        (f"community: 0.5, {TRIGGER}", f"community: 0.2, {TRIGGER}", "community: 0.9"),
    ],
)
def test_exceptions_and_triggers_may_start_together(changes):
    assert len(with_interventions(*changes).scenarios["schools_open"].interventions) == len(changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (("school: 0", "school: 1"), "contradict each other"),
        (("work: 0.3", "community: 0.8"), "list the wider one first"),
        (("school: 0, ages: 0-44", "school: 1, ages: 20+"), "contradict each other"),
        (("school: 0, end: 2021-07-01", "school: 1, end: 2021-06-09"), "contradict each other"),
        (("community: 0.5, work: 0.3",), "this sets work too"),
        (("school: 0, end: 2021-06-01",), "0.end: 2021-06-01 is not after the start"),
        (("school: 0, every: 7",), "0.lasts: this is missing"),
        (("school: 0, every: 7, lasts: 7",), "leave no break"),
        (("school: 0, ages: 5-14",), "5-14 splits an age group"),
        (("school: 0, ages: [0, 20]",), "'0' is not a range of ages"),
        (("school: [0, 1]",), "there are 2 values. Give 4"),
        (("isolation: 0.1, ages: 65+",), "isolation cannot differ by age"),
        (("isolation: 2",), "from 0 to 1"),
        (("school: 0, trigger: {above: 5, below: 9}",), "trigger.below: 9 is more than 'above'"),
        (("school: 0, trigger: {above: beds, below: 9}",), "trigger.above: there is no parameter called 'beds'"),
        (("school: 0, trigger: {above: 9, below: 5, watch: case}",), "Did you mean 'cases'?"),
        (("school: 0, trigger: {above: 9, below: 5, watch: icu_census}",), "trigger.watch: the model has no ICU"),
        ((f"stay: 2, {TRIGGER}",), "a trigger cannot set this"),
    ],
)
def test_bad_intervention_is_refused(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        with_interventions(*changes)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (f"vaccination={{{VACCINE}], uptake: [1, 1]}}", "model.vaccination.uptake: there are 2 values"),
        (f"vaccination={{{VACCINE}], delay: lag}}", "model.vaccination.delay: there is no parameter called 'lag'"),
        (f"vaccination={{{VACCINE}], priority: [45+, 65+]}}", "priority.1: 65+ overlaps"),
        (f"vaccination={{{VACCINE}], priority: [60+]}}", "60+ splits an age group"),
        (f"vaccination={{{VACCINE}, {{start: 2021-04-01, per_day: 1}}]}}", "doses.1.start: 2021-04-01 is not after"),
        (f"vaccination={{{VACCINE}, {{start: 2021-06-01}}]}}", "exactly one of per_day and share_per_day"),
        ("severity_levels={mild: {}, severe: {fatality: 2}}", "severe.onset: this is missing"),
        ("severity_levels={severe: {onset: 2}}", "list a milder level first"),
        ("patients={icu: {bed: icu, stay_mean: 5, stay_sd: 2}}", "one group must take the rest"),
        (f"patients={{{WARD}, a: &a {{share: 0.6, stay_mean: 5, stay_sd: 2}}, b: *a}}", "add up to 1.2"),
        ("latent_period={mean: 3, rate: 1}", "model.latent_period: this is not a gamma distribution"),
        ("generation_time=derived", "give [mean, sd], from 0.5 and 0.1 to 365 days, or 'model'"),
        ("generation_time=[4.5, 0.01]", "give [mean, sd], from 0.5 and 0.1"),
        ("cumulative_detection_initial=0.2", "detection_initial is given too"),
    ],
)
def test_bad_setting_is_refused(override, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_config(EXAMPLE, overrides=[f"model.{override}"])


def test_more_immune_and_infected_than_people_is_refused():
    with pytest.raises(InputError, match="more than everyone"):
        load_config(EXAMPLE, overrides=["model.initial_immunity=[0, 0, 0, 0.95]", "model.initial_prevalence=0.1"])


def test_trigger_on_the_census_makes_calibration_read_the_stays():
    config = load_config(EXAMPLE, overrides=["interventions.0.trigger={above: 9, below: 5}"])
    assert "length_of_stay" in config.model.needs(config, calibrating=True)


def test_scenario_and_variant_may_give_a_period_another_gamma():
    change = "{model: {latent_period: {mean: 5, sd: 2.5}}}"
    config = load_config(
        EXAMPLE, overrides=["model.latent_period={mean: 3, sd: 1}", f"scenarios.a={change}", f"variants.a={change}"]
    )
    models = [config.model, config.scenarios["a"].settings(config.model), config.branch("", "a").model]
    assert [(each.latent_period, each.exposed_stages) for each in models] == [(3, 3), (5, 4), (5, 4)]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["scenarios.a.interventions=[{start: 2020-03-25, mixing: 1}]"], "a.interventions.0.mixing: unknown key"),
        (
            [
                COSTS,
                "strategies.families.a={vary: {x: [2]}, interventions: [{start: 2020-03-25, distanced_share: $x}]}",
            ],
            "interventions.0.distanced_share: 2 is out of range",
        ),
        (
            ["data={population: {path: a}, contacts: {path: b}}", "scenarios.a.model.demography=region"],
            "scenarios.a.model: these settings read the region stage",
        ),
        (
            [COSTS, "model.r0=2", "sensitivity.vary={transmission: {uniform: [0.01, 0.1]}}"],
            "sensitivity.vary.model.r0: model.transmission is given too",
        ),
    ],
)
def test_scenarios_strategies_and_designs_follow_the_models_own_rules(overrides, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_config(ROOT / "config" / "cspec.yaml", overrides=overrides)
