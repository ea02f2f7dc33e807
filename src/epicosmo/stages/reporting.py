"""Gathering a region's results, for the stages that present them."""

import pandas as pd

from epicosmo.policy.outcomes import totals
from epicosmo.report.findings import Findings, Projected
from epicosmo.stages.context import Context


def findings_of(context: Context) -> Findings:
    scenarios = [
        Projected(
            name,
            each.label or name.replace("_", " ").strip(),
            each.group,
            [(pd.Timestamp(change.start), change.model_dump_json()) for change in each.interventions],
            totals(context.result("projections", name).to_dataset()),
        )
        for name, each in context.config.scenarios.items()
    ]
    observed = context.datasets("observations")["observations"]
    return Findings(
        context.job.region, observed, context.result("posterior"), scenarios, context.config.report.capacity
    )
