"""The jobs of a study, and what each of them reads. The rules, the planner and the notebook API all follow this."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from epicosmo.data.series import TARGET_TABLES
from epicosmo.files import safe_name

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

Key = tuple[str, ...]
USUAL = ("observations", "region", "severity", "length_of_stay", "posterior", "projections", "figures", "tables")
"""The stages of a run that asks for nothing else, after ingest."""
TARGETS = {stage: (stage,) for stage in USUAL} | {"forecast": ("forecast_report", "hub"), "backtest": ("scores",)}
"""What a run can stop at, with the stages that this asks for."""
STAGES = (*USUAL, "forecast", "forecast_report", "hub", "backtest", "scores")

# Of the many files that each of these stages writes, the one that it always does.
_MAIN_FILES = {
    "ingest": "slices.json",
    "figures": "figures/figure-1-fit.png",
    "tables": "tables/table-1-region.csv",
    "forecast_report": "tables/forecast.csv",
    "hub": "forecast.csv",
    "scores": "tables/scores.csv",
}


class Job(NamedTuple):
    stage: str
    region: str = ""
    scenario: str = ""

    @property
    def folder(self) -> str:
        return f"{safe_name(self.region)}/" if self.region else ""

    @property
    def name(self) -> str:
        """A relative path that stands for the job."""
        return self.folder + self.stage + (f"/{safe_name(self.scenario)}" if self.scenario else "")

    @property
    def output(self) -> str:
        """The file that Snakemake knows it by, relative to the study's results."""
        return self.folder + _MAIN_FILES[self.stage] if self.stage in _MAIN_FILES else f"{self.name}.nc"

    def __str__(self) -> str:
        what = f"projection {self.scenario}" if self.scenario else self.stage.replace("_", " ")
        return f"{self.region}: {what}" if self.region else what


INGEST = Job("ingest")


class Needs(NamedTuple):
    settings: list[Key]
    """The parts of the config that the job can see."""
    slices: tuple[str, ...] = ()
    """The series that it reads, where the study has them. `*` stands for any text."""
    jobs: tuple[Job, ...] = ()
    runs_model: bool = False


def jobs_of(config: "Config", regions: Iterable[str], stages: Iterable[str] = STAGES) -> Iterator[Job]:
    """Those of `stages` that the config gives something to do."""
    data, wanted = config.data, list(stages)
    applies = {
        "region": bool(data.population and data.contacts),
        "severity": bool(config.severity.reads(data)),
        "length_of_stay": bool((data.hospital_shares and data.hospital) or config.length_of_stay.model_fields_set),
        "hub": False,
    }
    for region in regions:
        for stage in (each for each in wanted if applies.get(each, True)):
            yield from (Job(stage, region, each) for each in (config.scenarios if stage == "projections" else [""]))
    if "hub" in wanted:
        yield Job("hub")


def needs_of(job: Job, config: "Config", regions: Iterable[str] = ()) -> Needs:
    """`regions` matters only to a job that gathers them all."""

    def after(*stages: str) -> tuple[Job, ...]:
        return tuple(jobs_of(config, [job.region] if job.region else regions, stages))

    def of_calibration(keys: str) -> str:
        return "".join(f" calibration.{key}" for key in keys.split())

    model, calibrating = (
        "seed model parameters interventions walks calibration.targets",
        config.model.needs(config, calibrating=True),
    )
    match job.stage:
        case "ingest":
            keys = "regions age_groups data model parameters walks projection.end projection.days"
            keys += " study" * bool(config.calibration.previous)
            return Needs(_keys(keys + of_calibration("start first_cases end targets completeness draws_from previous")))
        case "observations":
            return Needs([], ("period", *TARGET_TABLES, "target_*", "completeness_*"))
        case "region":
            keys = "age_groups" + " data.life_table.whole_deaths" * bool(config.data.life_table)
            return Needs(_keys(keys), ("population", "life_table", "contacts", "density"))
        case "severity":
            return Needs(_keys("severity"), ("period", *config.severity.reads(config.data)))
        case "length_of_stay":
            return Needs(_keys("seed length_of_stay"), ("fitted_cases", "fitted_hospital"), after("severity"))
        case "posterior":
            # The slices stand for the keys that name dates and files.
            keys = model + of_calibration("method draws effective_sample_size max_runs")
            return Needs(_keys(keys), ("period", "target_*", "draws", "previous"), after(*calibrating), runs_model=True)
        case "projections":
            own, stages = ("scenarios", job.scenario, "interventions"), config.model.needs(config, calibrating=False)
            return Needs(
                [*_keys(f"{model} projection"), own], ("period",), after("posterior", *stages), runs_model=True
            )
        case "figures":
            return Needs(
                _keys("scenarios report.capacity report.dpi report.pdf"),
                (),
                after("observations", "posterior", "projections"),
            )
        case "tables":
            return Needs(
                _keys("scenarios report.capacity report.table_dates"), ("published", "archive_*"), after(*USUAL[:-2])
            )
        case "forecast":
            keys = f"{model} forecast.weeks forecast.half_life forecast.draws"
            return Needs(_keys(keys), ("period",), after("posterior", *calibrating), runs_model=True)
        case "forecast_report":
            return Needs(_keys("report.dpi report.pdf"), (), after("observations", "posterior", "forecast"))
        case "hub":
            return Needs(_keys("forecast.team forecast.model"), (), after("forecast"))
        case "backtest":
            keys = f"{model} backtest severity length_of_stay forecast.weeks forecast.half_life"
            keys += of_calibration("start first_cases completeness max_runs")
            return Needs(
                _keys(keys),
                (*TARGET_TABLES, "hospital_shares", "death_risk", "vintages_*", "completeness_*"),
                after("region"),
                runs_model=True,
            )
        case "scores":
            return Needs(_keys("report.dpi report.pdf"), (), after("backtest"))
    raise ValueError(f"no stage is called {job.stage}")


def _keys(dotted: str) -> list[Key]:
    return [tuple(key.split(".")) for key in dotted.split()]
