"""The jobs of a study, and what each of them reads. The rules, the planner and the notebook API all follow this."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from epicosmo.data.series import TARGET_TABLES
from epicosmo.files import branch_folder, safe_name

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

Key = tuple[str, ...]
INPUTS = ("observations", "region", "severity", "length_of_stay")
DECIDING = ("strategies", "sensitivity", "decisions")
_SIDE_BY_SIDE = ("variants", "summary", "report")
USUAL = (*INPUTS, "change_points", "posterior", "projections", "figures", "tables", *DECIDING, *_SIDE_BY_SIDE)
"""The stages of a run that asks for nothing else, after ingest."""
TARGETS = {stage: (stage,) for stage in USUAL} | {"forecast": ("forecast_report", "hub"), "backtest": ("scores",)}
"""What a run can stop at, with the stages that this asks for."""
STAGES = (*USUAL, "forecast", "forecast_report", "hub", "backtest", "scores")
GATHERING = (*_SIDE_BY_SIDE, "hub")
"""The stages that bring branches together. They run even if some of those failed, with what there is."""
# Of the many files that each of these stages writes, the one that it always does.
_MAIN_FILES = {
    "ingest": "slices.json",
    "change_points": "tables/change-points.csv",
    "figures": "figures/figure-1-fit.png",
    "tables": "tables/table-1-region.csv",
    "decisions": "tables/costs.csv",
    "variants": "tables/variants.csv",
    "summary": "summary.csv",
    "report": "report.html",
    "forecast_report": "tables/forecast.csv",
    "hub": "forecast.csv",
    "scores": "tables/scores.csv",
}


class Job(NamedTuple):
    stage: str
    region: str = ""
    scenario: str = ""
    variant: str = ""

    @property
    def branch(self) -> tuple[str, str]:
        return self.region, self.variant

    @property
    def folder(self) -> str:
        return f"{branch_folder(*self.branch)}/" if self.region else ""

    @property
    def name(self) -> str:
        """A relative path that stands for the job."""
        return self.folder + self.stage + (f"/{safe_name(self.scenario)}" if self.scenario else "")

    @property
    def output(self) -> str:
        """The file that Snakemake knows it by, relative to the study's results."""
        return self.folder + _MAIN_FILES[self.stage] if self.stage in _MAIN_FILES else f"{self.name}.nc"

    @property
    def place(self) -> str:
        """Its region and variant, for messages."""
        return ", ".join(filter(None, self.branch))

    def __str__(self) -> str:
        what = f"projection {self.scenario}" if self.scenario else self.stage.replace("_", " ")
        return f"{self.place}: {what}" if self.region else what


INGEST, REPORT = Job("ingest"), Job("report")


class Needs(NamedTuple):
    settings: list[Key]
    """The parts of the config that the job can see."""
    slices: tuple[str, ...] = ()
    """The series that it reads, where the study has them. `*` stands for any text."""
    jobs: tuple[Job, ...] = ()
    modules: tuple[str, ...] = ()
    """The code that it imports by name. A name that ends in `.*` stands for a package or a folder of templates."""


def jobs_of(config: "Config", regions: Iterable[str], stages: Iterable[str] = STAGES) -> Iterator[Job]:
    """Those of `stages` that the config gives something to do."""
    regions, wanted = list(regions), list(stages)
    for region in regions:
        for variant in ("", *config.variants):
            yield from _jobs_of_branch(config, region, variant, wanted)
        if "variants" in wanted and config.variants:
            yield Job("variants", region)
    if "summary" in wanted and len(regions) > 1:
        yield Job("summary")
    if "report" in wanted:
        yield REPORT
    if "hub" in wanted and config.data.cases:
        yield Job("hub")


def with_all_they_need(jobs: Iterable[Job], config: "Config", regions: Iterable[str]) -> list[Job]:
    """Each job comes after those that it reads."""
    ordered: dict[Job, None] = {}

    def visit(job: Job) -> None:
        if job not in ordered:
            for earlier in needs_of(job, config, regions).jobs:
                visit(earlier)
            ordered[job] = None

    for job in jobs:
        visit(job)
    return list(ordered)


def _jobs_of_branch(study: "Config", region: str, variant: str, stages: Iterable[str]) -> Iterator[Job]:
    config = study.branch(region, variant)
    data = config.data
    applies = {
        "region": data.population and data.contacts,
        "severity": config.severity.reads(data),
        "length_of_stay": (data.hospital_shares and data.hospital) or config.length_of_stay.model_fields_set,
        "change_points": data.mobility and not variant,
        "strategies": config.strategies.wanted,
        "sensitivity": config.sensitivity,
        "decisions": config.costs,
        **dict.fromkeys(("forecast", "forecast_report", "backtest", "scores"), data.cases),
        **dict.fromkeys(GATHERING, False),
    }
    for stage in (each for each in stages if applies.get(each, True)):
        yield from (
            Job(stage, region, each, variant) for each in (config.scenarios if stage == "projections" else [""])
        )


def needs_of(job: Job, study: "Config", regions: Iterable[str] = ()) -> Needs:
    """`regions` matters only to a job that gathers them all."""
    config = study.branch(*job.branch)

    def after(*stages: str) -> tuple[Job, ...]:
        if job.stage in _SIDE_BY_SIDE:
            return tuple(jobs_of(study, [job.region] if job.region else regions, stages))
        within = [job.region] if job.region else regions
        return tuple(each for region in within for each in _jobs_of_branch(study, region, job.variant, stages))

    def of_calibration(keys: str) -> str:
        return "".join(f" calibration.{key}" for key in keys.split())

    model, calibrating = (
        "seed model parameters interventions walks calibration.targets",
        config.model.needs(config, calibrating=True),
    )
    kernel = (config.model.implementation.rpartition(".")[0] + ".*",)
    presentation = (config.model.presentation, *kernel) if config.model.presentation else ()
    shown = "scenarios report.capacity" + f" {model} costs sensitivity" * bool(presentation)
    own_inputs = ("period", "model_inputs") * bool(presentation)

    def projecting(keys: str, *scenarios: str) -> Needs:
        """Of a job that runs the model over the posterior, in these scenarios."""
        own = [
            ("scenarios", name, key)
            for name in scenarios
            for key in type(config.scenarios[name]).model_fields
            if key not in ("label", "group")
        ]
        earlier = after("posterior", *config.model.needs(config, calibrating=False))
        slices = ("period", "model_inputs", "economy_inputs")
        return Needs([*_keys(f"{model} projection {keys}"), *own], slices, earlier, kernel)

    match job.stage:
        case "ingest":
            keys = "regions by_region variants age_groups data model parameters walks projection.end projection.days"
            keys += " economy" + " study" * bool(config.calibration.previous)
            keys += of_calibration("start first_cases end targets completeness draws_from previous")
            return Needs(_keys(keys), modules=("epicosmo.data.adapters.*", type(config.model).__module__))
        case "observations":
            return Needs([], ("period", *TARGET_TABLES, "target_*", "completeness_*"))
        case "region":
            keys = "age_groups" + " data.life_table.whole_deaths" * bool(config.data.life_table)
            return Needs(_keys(keys), ("population", "life_table", "contacts", "density"))
        case "severity":
            return Needs(_keys("severity"), ("period", *config.severity.reads(config.data)))
        case "length_of_stay":
            return Needs(_keys("seed length_of_stay"), ("fitted_cases", "fitted_hospital"), after("severity"))
        case "change_points":
            return Needs(_keys("seed change_points report.dpi report.pdf"), ("mobility",))
        case "posterior":
            # The slices stand for the keys that name dates and files.
            keys = model + of_calibration("method draws effective_sample_size max_runs")
            return Needs(
                _keys(keys),
                ("period", "model_inputs", "target_*", "draws", "previous"),
                after(*calibrating),
                modules=kernel,
            )
        case "projections":
            return projecting("", job.scenario)
        case "strategies":
            needs = projecting("costs strategies.scenarios strategies.draws", *config.strategies.scenarios)
            parts = ("vary", "name", "interventions", "model", "parameters")
            families = [("strategies", "families", name, key) for name in config.strategies.families for key in parts]
            return needs._replace(settings=needs.settings + (families or _keys("strategies.families")))
        case "sensitivity" if config.sensitivity:
            keys = "costs sensitivity.scenario sensitivity.points sensitivity.vary sensitivity.costs"
            return projecting(keys, config.sensitivity.chosen(config.scenarios))
        case "decisions":
            keys = "strategies sensitivity scenarios report.dpi report.pdf"
            return Needs(_keys(keys), ("*_inputs",), after("posterior", "strategies", "sensitivity"))
        case "figures":
            earlier = after("observations", "posterior", "projections")
            return Needs(_keys(f"{shown} report.dpi report.pdf"), own_inputs, earlier, presentation)
        case "tables":
            slices, earlier = (*own_inputs, "published", "archive_*"), after(*INPUTS, "posterior", "projections")
            return Needs(_keys(f"{shown} report.table_dates"), slices, earlier, presentation)
        case "variants":
            return Needs(
                _keys("model.name report.dpi report.pdf"), (), after("observations", "posterior", "projections")
            )
        case "summary":
            return Needs(_keys("report.dpi report.pdf"), (), after("posterior"))
        case "report":
            keys = "study seed model.name interventions scenarios strategies report.capacity report.language"
            earlier = after(*INPUTS, "posterior", "projections", "strategies", "sensitivity")
            return Needs(_keys(keys), ("about", "previous_run"), earlier, ("epicosmo.report.document.templates.*",))
        case "forecast":
            keys = f"{model} forecast.weeks forecast.half_life forecast.draws"
            return Needs(_keys(keys), ("period", "model_inputs"), after("posterior", *calibrating), modules=kernel)
        case "forecast_report":
            return Needs(_keys("report.dpi report.pdf"), (), after("observations", "posterior", "forecast"))
        case "hub":
            return Needs(_keys("forecast.team forecast.model"), (), after("forecast"))
        case "backtest":
            keys = f"{model} backtest severity length_of_stay forecast.weeks forecast.half_life"
            keys += of_calibration("start first_cases completeness max_runs")
            return Needs(
                _keys(keys),
                (
                    *TARGET_TABLES,
                    "hospital_shares",
                    "death_risk",
                    "line_list",
                    "model_inputs",
                    "vintages_*",
                    "completeness_*",
                ),
                after("region"),
                modules=kernel,
            )
        case "scores":
            return Needs(_keys("report.dpi report.pdf"), (), after("backtest"))
    raise ValueError(f"no stage is called {job.stage}")


def _keys(dotted: str) -> list[Key]:
    return [tuple(key.split(".")) for key in dotted.split()]
