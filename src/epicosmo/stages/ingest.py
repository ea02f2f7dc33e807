"""Read the sources, and cut them into slices."""

from epicosmo.data.ingest import ingest_each
from epicosmo.data.sources import Slices
from epicosmo.stages.context import Context


def run(context: Context) -> dict[tuple[str, str], Slices]:
    return ingest_each(context.config)
