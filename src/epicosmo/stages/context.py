"""What a stage is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.data.period import Period
from epicosmo.streams import stream

if TYPE_CHECKING:
    from epicosmo.config.schema import Config
    from epicosmo.pipeline.graph import Job
    from epicosmo.pipeline.setbacks import Setback


@dataclass(frozen=True)
class Context:
    job: "Job"
    config: "Config"
    """Only the keys that `pipeline.graph` lists for the job are there."""
    slices: Mapping[str, xr.Dataset] = field(default_factory=dict)
    results: Mapping["Job", xr.DataTree] = field(default_factory=dict)
    """What the earlier jobs made."""
    threads: int = 1
    journal: Path | None = None
    """A file that outlives the job if it is killed."""
    folder: Path = Path()
    """The region's folder, for a stage that writes files of its own."""
    setbacks: Mapping["Job", "Setback"] = field(default_factory=dict)
    """For a stage that gathers several branches: the jobs among them that did not finish."""

    @property
    def period(self) -> Period:
        return Period.from_slice(self.slices["period"])

    def result(self, stage: str, scenario: str = "") -> xr.DataTree:
        return self.results[self.job._replace(stage=stage, scenario=scenario)]

    def datasets(self, *stages: str) -> dict[str, xr.Dataset]:
        """The results of those of `stages` that the study has, in memory."""
        return {job.stage: tree.to_dataset().load() for job, tree in self.results.items() if job.stage in stages}

    def rng(self, purpose: str) -> np.random.Generator:
        return stream(self.config.seed, self.job.region, self.job.stage, purpose)
