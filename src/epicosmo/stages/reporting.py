"""Gathering a region's results, for the stages that present them."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, Literal

import pandas as pd

from epicosmo.policy.outcomes import totals
from epicosmo.report.findings import Findings, Projected
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import model_of


def findings_of(context: Context) -> Findings:
    scenarios = [
        Projected(
            name,
            each.label or name.replace("_", " ").strip(),
            each.group,
            [(pd.Timestamp(change.start), change.model_dump_json()) for change in each.interventions],
            totals(context.result("projections", name).to_dataset()),
            context.result("projections", name).to_dataset(),
            partial(model_of, context, each, calibrating=False),
        )
        for name, each in context.config.scenarios.items()
    ]
    observed = context.datasets("observations")["observations"]
    return Findings(
        context.job.place,
        observed,
        context.result("posterior"),
        scenarios,
        context.config.report.capacity,
        context.config,
        context.slices.get("model_inputs"),
    )


def own_parts(context: Context, kind: Literal["FIGURES", "TABLES"]) -> dict[str, Callable[[Findings], Any]]:
    """What the model adds to the figures or tables that all models share. Only such a model is in the job's config."""
    model = getattr(context.config, "model", None)
    return getattr(import_module(model.presentation), kind, {}) if model and model.presentation else {}
