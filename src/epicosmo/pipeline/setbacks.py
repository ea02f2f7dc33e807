"""What a job that gathers several branches is told of those that did not finish."""

from typing import TYPE_CHECKING, NamedTuple

from epicosmo.pipeline.graph import GATHERING, Job, jobs_of, needs_of
from epicosmo.pipeline.recipes import Manifest
from epicosmo.pipeline.store import Store

if TYPE_CHECKING:
    from epicosmo.config.schema import Config


class Setback(NamedTuple):
    reason: str
    out_of_date: bool
    """Whether files from an earlier run are still in the branch's folder."""


def setbacks_of(job: Job, config: "Config", store: Store, manifest: Manifest) -> dict[Job, Setback]:
    """Each job that it reads but that has no current result, and any other that failed in the same branches."""
    if job.stage not in GATHERING:
        return {}
    needed = needs_of(job, config, manifest).jobs
    branches = {each.branch for each in needed}
    failures = {each: failure for each, failure in store.failures().items() if each.branch in branches}
    failures = {each: failure for each, failure in failures.items() if each.stage not in GATHERING}
    # Shown from inside the results, so that they read the same wherever the study is.
    reasons = {each.branch: failure.message.replace(f"{store.results}", ".") for each, failure in failures.items()}
    return {
        each: Setback(
            reasons.get(each.branch, f"It did not finish. See logs/{each.folder}."),
            any(store.is_out_of_date(other) for other in jobs_of(config, [each.region]) if other.branch == each.branch),
        )
        for each in (*needed, *failures)
        if not store.marker(each).exists()
    }
