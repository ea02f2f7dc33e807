"""The jobs of a study, and what each of them reads. The rules, the planner and the notebook API all follow this."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from epicosmo.files import safe_name

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

Key = tuple[str, ...]
TARGETS = ("observations", "region", "severity", "length_of_stay", "posterior", "projections", "figures", "tables")
"""Every stage after ingest, in an order in which they can run."""


class Job(NamedTuple):
    stage: str
    region: str = ""
    scenario: str = ""

    @property
    def name(self) -> str:
        """A relative path that stands for the job."""
        return "/".join(
            [
                *([safe_name(self.region)] if self.region else []),
                self.stage,
                *([safe_name(self.scenario)] if self.scenario else []),
            ]
        )

    @property
    def output(self) -> str:
        """The file or folder that it makes, relative to the study's results."""
        if self.stage == "ingest":
            return "slices.json"
        return self.name if self.stage in ("figures", "tables") else f"{self.name}.nc"

    def __str__(self) -> str:
        what = f"projection {self.scenario}" if self.scenario else self.stage.replace("_", " ")
        return f"{self.region}: {what}" if self.region else what


INGEST = Job("ingest")


class Needs(NamedTuple):
    settings: list[Key]
    """The parts of the config that the job can see."""
    slices: tuple[str, ...] = ()
    """The series that it reads, where the study has them."""
    jobs: tuple[Job, ...] = ()
    runs_model: bool = False


def jobs_of(config: "Config", regions: Iterable[str], stages: Iterable[str] = TARGETS) -> Iterator[Job]:
    """Those of `stages` that the config gives something to do."""
    data, wanted = config.data, list(stages)
    applies = {
        "region": bool(data.population and data.contacts),
        "severity": bool(data.death_risk or data.hospital_shares),
        "length_of_stay": bool(data.hospital_shares and (data.hospital or config.length_of_stay.model_fields_set)),
    }
    for region in regions:
        for stage in (each for each in wanted if applies.get(each, True)):
            yield from (Job(stage, region, each) for each in (config.scenarios if stage == "projections" else [""]))


def needs_of(job: Job, config: "Config") -> Needs:
    def after(*stages: str) -> tuple[Job, ...]:
        return tuple(jobs_of(config, [job.region], stages))

    match job.stage:
        case "ingest":
            keys = (
                "regions age_groups data model parameters calibration.start calibration.end calibration.draws_from "
                "projection.end projection.days"
            )
            return Needs(_keys(keys))
        case "observations":
            return Needs([], ("period", "cases", "deaths", "hospital"))
        case "region":
            keys = "age_groups" + " data.life_table.whole_deaths" * bool(config.data.life_table)
            return Needs(_keys(keys), ("population", "life_table", "contacts", "density"))
        case "severity":
            return Needs(_keys("severity"), ("period", "fitted_death_risk", "fitted_hospital_shares"))
        case "length_of_stay":
            return Needs(_keys("seed length_of_stay"), ("fitted_cases", "fitted_hospital"), after("severity"))
        case "posterior":
            return calibration_needs(config, job.region)
        case "projections":
            keys = "seed model parameters interventions projection"
            stages = config.model.needs(config, calibrating=False)
            own = ("scenarios", job.scenario, "interventions")
            return Needs([*_keys(keys), own], ("period",), after("posterior", *stages), runs_model=True)
        case "figures":
            return Needs(
                _keys("scenarios report.capacity report.dpi"), (), after("observations", "posterior", "projections")
            )
        case "tables":
            slices = ("published", "archive_posterior", "archive_projections")
            return Needs(_keys("scenarios report.capacity report.table_dates"), slices, after(*TARGETS[:-2]))
    raise ValueError(f"no stage is called {job.stage}")


def calibration_needs(config: "Config", region: str) -> Needs:
    # The period's slice stands for the dates, and the draws' slice for the file that holds them.
    own = [
        ("calibration", key)
        for key in type(config.calibration).model_fields
        if key not in ("start", "end", "draws_from")
    ]
    jobs = tuple(jobs_of(config, [region], config.model.needs(config, calibrating=True)))
    return Needs([*_keys("seed model parameters interventions"), *own], ("period", "fitted_cases", "draws"), jobs, True)


def _keys(dotted: str) -> list[Key]:
    return [tuple(key.split(".")) for key in dotted.split()]
