"""How every region's fit went, failures included."""

import logging

from epicosmo.files import plain
from epicosmo.report.overview import Branch, overview_figures, overview_table
from epicosmo.report.spreadsheets import write_table
from epicosmo.report.style import house_style, save
from epicosmo.stages.context import Context

log = logging.getLogger(__name__)


def run(context: Context) -> None:
    branches = branches_of(context)
    table = overview_table(branches)
    write_table(table, context.folder / "summary.csv")
    with house_style():
        for page, figure in enumerate(overview_figures(branches), start=1):
            save(figure, context.folder / ("summary" + f"-{page}" * (page > 1)), "", context.config.report)
    log.info(", ".join(f"{count} {state}" for state, count in table["state"].value_counts().items()))


def branches_of(context: Context) -> list[Branch]:
    """For a stage that gathers several: each with its posterior, or with what went wrong."""
    setbacks = {job.branch: setback for job, setback in context.setbacks.items()}
    posteriors = {job.branch: tree for job, tree in context.results.items() if job.stage == "posterior"}
    branches = sorted(dict.fromkeys([*posteriors, *setbacks]), key=lambda branch: plain(branch[0]))
    return [Branch(*branch, posteriors.get(branch), *setbacks.get(branch, ())) for branch in branches]
