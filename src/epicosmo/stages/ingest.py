"""Read the sources, and cut them into slices."""

from epicosmo.data.ingest import Slices, ingest
from epicosmo.stages.context import Context


def run(context: Context) -> dict[str, Slices]:
    return ingest(context.config)
