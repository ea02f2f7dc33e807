"""What the Snakemake rules ask of the package: their inputs, their one param, and their command."""

import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from epicosmo.config.loading import load_config
from epicosmo.errors import explained
from epicosmo.files import safe_name
from epicosmo.pipeline.execute import read_manifest
from epicosmo.pipeline.folder import begin, store_of
from epicosmo.pipeline.graph import INGEST, Job, jobs_of, needs_of
from epicosmo.pipeline.plan import outdated_notice
from epicosmo.pipeline.recipes import Manifest, recipe_without_inputs, slices_of
from epicosmo.pipeline.store import HIDDEN, Store

Lookup = Callable[[Any], Any]


class Rules:
    """Snakemake's `--config` takes `results`, the folder that holds the study's folder, and any key of a config."""

    def __init__(self, workflow: Any, checkpoints: Any) -> None:
        self._checkpoints = checkpoints
        overlay = dict(workflow.config_settings.config)
        parent = Path(overlay.pop("results", "results"))
        try:
            if frozen := overlay.pop("frozen", None):  # from `epicosmo run`, which has applied its overrides
                self.config = load_config(Path(frozen))
            else:
                files = workflow.config_settings.configfiles or [Path(workflow.basedir) / "config" / "example.yaml"]
                self.config = load_config(*files, overlay=overlay)
            self.store = store_of(self.config, parent)
            if workflow.is_main_process and not workflow.output_settings.dryrun:
                begin(self.config, self.store)
        except Exception as error:
            if (failure := explained(error, parent)) is None:
                raise
            print(f"Error: {failure.message}", file=sys.stderr)
            raise SystemExit(failure.status) from None

    @staticmethod
    def done(name: str) -> str:
        """The marker that a job leaves beside its output."""
        return f"{HIDDEN}/done/{name}.done"

    @staticmethod
    def command(name: str) -> str:
        python = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
        return f"exec {python} -P -m epicosmo.pipeline.job {name} --threads {{threads}} --log {{log:q}}"

    def inputs(self, stage: str) -> Lookup:
        def lookup(wildcards: Any) -> list[str]:
            job = self._job(stage, wildcards)
            manifest = self._manifest()
            slices = slices_of(job, self.config, manifest).values()
            earlier = [file for each in needs_of(job, self.config, manifest).jobs for file in self._files(each)]
            return [*(str(Store(Path()).object(digest)) for digest in dict.fromkeys(slices)), *earlier]

        return lookup

    def recipe(self, stage: str) -> Lookup:
        """A hash of the job's slice of the config and of the code that it uses."""
        return lambda wildcards: recipe_without_inputs(self._job(stage, wildcards), self.config).key

    def targets(self, *stages: str) -> Lookup:
        """With every job before them, since Snakemake would not remake a missing file on the way to a current one."""

        def lookup(_: Any) -> list[str]:
            manifest = self._manifest()
            jobs = list(jobs_of(self.config, manifest, stages))
            for job in jobs:
                jobs += [each for each in needs_of(job, self.config, manifest).jobs if each not in jobs]
            return [file for job in jobs for file in self._files(job)]

        return lookup

    def share_of(self, cores: int) -> int:
        """The threads for a long job. Regions side by side use the cores better than threads do."""
        return 1 if self.config.regions == ["all"] else max(1, cores // len(self.config.regions))

    def finish(self) -> None:
        """Put back the last good output of each job that failed, and say what is out of date."""
        for record in self.store.records():
            self.store.restore(Job(*record.recipe.job))
        if self.store.marker(INGEST).exists() and (
            notice := outdated_notice(self.config, self.store, read_manifest(self.store))
        ):
            print(notice, file=sys.stderr)

    def _files(self, job: Job) -> tuple[str, str]:
        return job.output, self.done(job.name)

    def _manifest(self) -> Manifest:
        self._checkpoints.ingest.get()
        return read_manifest(self.store)

    def _job(self, stage: str, wildcards: Any) -> Job:
        regions = self._manifest() if self.config.regions == ["all"] else self.config.regions
        names = {safe_name(name): name for name in (*regions, *self.config.scenarios)}
        return Job(stage, *(names[wildcards[key]] for key in ("region", "scenario") if key in wildcards.keys()))  # noqa: SIM118
