"""The regions and variants that a stage gathers."""

from epicosmo.files import plain
from epicosmo.report.overview import Branch
from epicosmo.stages.context import Context


def branches_of(context: Context) -> list[Branch]:
    """Each with its posterior, or with what went wrong."""
    setbacks = {job.branch: setback for job, setback in context.setbacks.items()}
    posteriors = {job.branch: tree for job, tree in context.results.items() if job.stage == "posterior"}
    branches = sorted(dict.fromkeys([*posteriors, *setbacks]), key=lambda branch: plain(branch[0]))
    return [Branch(*branch, posteriors.get(branch), *setbacks.get(branch, ())) for branch in branches]
