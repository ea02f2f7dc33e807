"""The report of the whole study, failures included."""

import json
from collections import defaultdict

import xarray as xr

from epicosmo.files import branch_folder, write_text
from epicosmo.report.document.account import Account
from epicosmo.report.document.page import html
from epicosmo.stages.branches import branches_of
from epicosmo.stages.context import Context


def run(context: Context) -> None:
    config = context.config
    write_text(context.folder / "report.html", html(config.study, accounts_of(context), config.report.language))


def accounts_of(context: Context) -> list[Account]:
    """One for each region, which holds those of its variants."""
    results: dict[tuple[str, str], dict[str, xr.DataTree]] = defaultdict(dict)
    projections: dict[tuple[str, str], dict[str, xr.DataTree]] = defaultdict(dict)
    for job, tree in context.results.items():
        (projections if job.scenario else results)[job.branch][job.scenario or job.stage] = tree
    accounts = {}
    for branch in branches_of(context):
        place = branch.region, branch.variant
        about = context.slices.get(f"{branch_folder(*place)}/about", xr.Dataset()).attrs
        accounts[place] = Account(
            branch,
            context.config.branch(*place),
            results[place],
            projections[place],
            {name: json.loads(about[name]) for name in ("public", "own", "notices", "shared_notices") if name in about},
            context.slices.get(f"{branch_folder(*place)}/previous_run"),
        )
    for (region, variant), account in accounts.items():
        if variant:
            accounts[region, ""].variants.append(account)
    return [account for (_, variant), account in accounts.items() if not variant]
