"""What the Snakemake rules ask of the package: their inputs, their one param, and their command."""

import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from epicosmo.config.loading import load_config
from epicosmo.errors import explained
from epicosmo.files import safe_name
from epicosmo.pipeline.execute import attempt, read_manifest
from epicosmo.pipeline.folder import begin, store_of
from epicosmo.pipeline.graph import GATHERING, INGEST, Job, jobs_of, needs_of, with_all_they_need
from epicosmo.pipeline.plan import outdated_notice
from epicosmo.pipeline.recipes import Manifest, recipe_without_inputs, slices_of
from epicosmo.pipeline.store import HIDDEN, Store

Lookup = Callable[[Any], Any]


class Rules:
    """Snakemake's `--config` takes `results`, the folder that holds the study's folder, and any key of a config."""

    def __init__(self, workflow: Any, checkpoints: Any) -> None:
        self._workflow, self._checkpoints = workflow, checkpoints
        self._cores = workflow.resource_settings.cores or 1  # a cluster's profile sets no cores, but threads
        self._asked_for: set[str] = set()
        self._read: tuple[int, Manifest] = (0, {})
        overlay = dict(workflow.config_settings.config)
        parent = Path(overlay.pop("results", "results"))
        frozen = overlay.pop("frozen", None)  # from `epicosmo run`, which has applied its overrides
        if not workflow.is_main_process and (begun := Store(Path.cwd()).config_file).exists():
            frozen, parent = begun, Path.cwd().parent  # a cluster's job step starts in the study's folder
        try:
            if frozen:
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

    @staticmethod
    def doubling(amount: int) -> Callable[..., int]:
        """Megabytes or minutes to ask a cluster for: twice as many at each further attempt."""
        return lambda wildcards, attempt: amount * 2 ** (attempt - 1)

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
            self._lift_rate_limit()
            manifest = self._manifest()
            self._asked_for.update(stages)
            jobs = with_all_they_need(jobs_of(self.config, manifest, stages), self.config, manifest)
            return [file for job in jobs for file in self._files(job)]

        return lookup

    @property
    def share_of_cores(self) -> int:
        """The threads for a long job. Regions side by side use the cores better than threads do."""
        branches = len(self.config.regions) * (1 + len(self.config.variants))
        return 1 if self.config.regions == ["all"] else max(1, self._cores // branches)

    def finish(self, *, failed: bool = False) -> None:
        """Put back the last good output of each job that failed, gather what there is, and say what is out of date."""
        for record in self.store.records():
            self.store.restore(Job(*record.recipe.job))
        if not self.store.marker(INGEST).exists():
            return
        manifest = read_manifest(self.store)
        # Snakemake starts no job that lacks an input.
        for job in jobs_of(self.config, manifest, [each for each in GATHERING if failed and each in self._asked_for]):
            attempt(job, self.config, self.store)
        if notice := outdated_notice(self.config, self.store, manifest):
            print(notice, file=sys.stderr)

    def _lift_rate_limit(self) -> None:
        """With its default limit, Snakemake 9.27 adds a timer that renews itself for each job that ends, so that
        scheduling takes time in the square of the jobs. `jobs` and `cores` limit the rate well enough."""
        settings = self._workflow.scheduling_settings
        limit = settings and settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == (100, 1):
            settings.max_jobs_per_timespan = None

    def _files(self, job: Job) -> tuple[str, str]:
        return job.output, self.done(job.name)

    def _manifest(self) -> Manifest:
        self._checkpoints.ingest.get()
        if (written := (self.store.results / INGEST.output).stat().st_ctime_ns) != self._read[0]:
            self._read = written, read_manifest(self.store)
        return self._read[1]

    def _job(self, stage: str, wildcards: Any) -> Job:
        def called(name: str, names: Iterable[str]) -> str:
            return next((each for each in names if safe_name(each) == name), "")

        region, _, variant = wildcards.get("branch", "").partition("/variants/")
        regions = self._manifest() if region and self.config.regions == ["all"] else self.config.regions
        region, variant = called(region, regions), called(variant, self.config.variants)
        scenario = called(wildcards.get("scenario", ""), self.config.branch(region, variant).scenarios)
        return Job(stage, region, scenario, variant)
