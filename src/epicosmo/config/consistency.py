"""Checks that span sections of a config, and need no data."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING

from pydantic import ValidationError

from epicosmo import expressions
from epicosmo.config.base import KeyProblem
from epicosmo.config.interventions import Intervention, check_interventions
from epicosmo.data.series import TARGET_SERIES
from epicosmo.errors import suggest
from epicosmo.files import plain

if TYPE_CHECKING:
    from epicosmo.config.schema import Config


def check_consistency(config: "Config") -> None:
    _check_names(config)
    _check_dates(config)
    _check_interventions(config)
    _check_targets(config)
    _check_parameters(config)
    config.model.check(config)


def keyed_interventions(config: "Config") -> Iterator[tuple[str, "Intervention"]]:
    yield from ((f"interventions.{i}", each) for i, each in enumerate(config.interventions))
    for name, scenario in config.scenarios.items():
        yield from ((f"scenarios.{name}.interventions.{i}", each) for i, each in enumerate(scenario.interventions))


def _check_names(config: "Config") -> None:
    # Some file systems ignore case, so such names would share a file.
    for key, names in (("regions", config.regions), ("scenarios", list(config.scenarios))):
        seen: dict[str, str] = {}
        for name in names:
            if plain(name) in seen:
                raise KeyProblem(key, f"'{name}' repeats '{seen[plain(name)]}'. Remove or rename one.")
            seen[plain(name)] = name


def _check_dates(config: "Config") -> None:
    timeline = [
        ("model.start", config.model.start),
        ("calibration.start", config.calibration.start),
        ("calibration.end", config.calibration.end),
        ("projection.end", config.projection.end),
    ]
    for (earlier_key, earlier), (key, day) in pairwise((key, day) for key, day in timeline if isinstance(day, date)):
        if day <= earlier:
            raise KeyProblem(key, f"{day} is not after {earlier_key}, {earlier}. Put these dates in order.")

    if (first := config.backtest.start) and (last := config.backtest.end) and last < first:
        raise KeyProblem("backtest.end", f"{last} is before backtest.start, {first}. Put these dates in order.")


def _check_interventions(config: "Config") -> None:
    check_interventions("interventions", [], config.interventions, config)
    for name, scenario in config.scenarios.items():
        check_interventions(f"scenarios.{name}.interventions", config.interventions, scenario.interventions, config)


def _check_targets(config: "Config") -> None:
    for name in config.calibration.targets:
        if getattr(config.data, table := TARGET_SERIES[name].table) is None:
            raise KeyProblem(
                f"data.{table}", f"this is missing, and calibration.targets.{name} needs it. Give a source or a path."
            )
        declared = config.parameters.get(f"{name}_dispersion")
        if (
            declared
            and min(declared.uniform or declared.pert or [1 if declared.constant is None else declared.constant - 1e-9])
            < 0
        ):
            raise KeyProblem(f"parameters.{name}_dispersion", "a dispersion must be above 0. Correct it.")
    for name in config.walks:
        if name not in config.model.walks:
            raise KeyProblem(f"walks.{name}", f"the model has no such walk. {suggest(name, config.model.walks)}")


def _check_parameters(config: "Config") -> None:
    numbers = config.model.numbers()
    quantities = [(f"model.{key}", value) for key, value in config.model.quantities()]
    for key, intervention in keyed_interventions(config):
        quantities += [(f"{key}.{inner}", value) for inner, value in intervention.quantities()]
    used = set(numbers)
    for name, target in config.calibration.targets.items():
        used |= {f"{name}_dispersion"} if target.dispersion is None else set()
        quantities += [
            (f"calibration.targets.{name}.{key}", getattr(target, key) or 0)
            for key in ("dispersion", "sensitivity", "specificity")
        ]
    for key, value in quantities:
        for name in sorted(expressions.names(value)):
            if name not in config.parameters:
                advice = f"{suggest(name, config.parameters)} Or declare it under 'parameters'."
                raise KeyProblem(key, f"there is no parameter called '{name}'. {advice}")
            used.add(name)
    for name, parameter in config.parameters.items():
        if name not in used:
            raise KeyProblem(f"parameters.{name}", f"nothing uses this parameter. {suggest(name, sorted(used))}")
        if name not in numbers:
            continue
        if name in config.model.model_fields_set:
            raise KeyProblem(f"model.{name}", f"this is also set by parameters.{name}. Keep one of the two.")
        for limit in parameter.uniform or parameter.pert or [parameter.constant]:
            try:
                type(config.model).model_validate({name: limit})
            except ValidationError as error:
                raise KeyProblem(f"parameters.{name}", str(error.errors()[0]["ctx"]["error"])) from None
