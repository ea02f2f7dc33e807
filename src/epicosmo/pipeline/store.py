"""A study's folder of results, and the store inside it that keeps what has been computed.

Under `.epicosmo/`:
    objects/<hash>       every slice and output, named for its content
    entries/<key>.json   what the recipe with that key made
    records/<job>.json   the entry that the job last put in place
    done/<job>           there while the job's output is known to be current
    journals/<key>       the model runs of a calibration that has not finished
    config.json          the config of the current run, and `failures/`, its errors
"""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from epicosmo.errors import Failure, InputError
from epicosmo.files import PARTIAL, atomic, sha256, write_text
from epicosmo.pipeline.graph import Job
from epicosmo.pipeline.recipes import Recipe

FORMAT_VERSION = 1
HIDDEN = ".epicosmo"


class Entry(NamedTuple):
    recipe: Recipe
    outputs: dict[str, str]
    """The hash of each file, by its path in the results."""
    slices: dict[str, dict[str, str]]
    """The manifest, if this is ingest."""
    notices: list[str]

    @property
    def objects(self) -> set[str]:
        return {*self.outputs.values(), *(digest for region in self.slices.values() for digest in region.values())}


class Store:
    def __init__(self, results: Path) -> None:
        self.results, self.root = results, results / HIDDEN
        self.config_file, self._failures = self.root / "config.json", self.root / "failures"

    def object(self, digest: str) -> Path:
        return self.root / "objects" / digest

    def marker(self, job: Job) -> Path:
        return self.root / "done" / f"{job.name}.done"

    def is_out_of_date(self, job: Job) -> bool:
        """Whether its output is there, but from an earlier run."""
        return not self.marker(job).exists() and (self.results / job.output).exists()

    def note_failure(self, job: Job, failure: Failure | None) -> None:
        """Or, given None, that the job is trying again."""
        file = self._failures / f"{job.name}.json"
        if failure:
            write_text(file, json.dumps([job, failure]))
        else:
            file.unlink(missing_ok=True)

    def failures(self) -> dict[Job, Failure]:
        """Of the current run."""
        noted = (json.loads(file.read_text(encoding="utf-8")) for file in sorted(self._failures.rglob("*.json")))
        return {Job(*job): Failure(*failure) for job, failure in noted}

    def journal(self, key: str) -> Path:
        return self.root / "journals" / key

    def keep(self, file: Path) -> str:
        """Move a finished file into the store."""
        digest = sha256(file)
        if not self._is_sound(digest):
            with atomic(self.object(digest)) as partial:
                file.replace(partial)
        return digest

    def add(self, entry: Entry) -> None:
        _write(entry, self.root / "entries" / f"{entry.recipe.key}.json")

    def find(self, key: str, *, verify: bool = False) -> Entry | None:
        """What this recipe made, if all of it is still here."""
        entry = _read(self.root / "entries" / f"{key}.json")
        present = self._is_sound if verify else lambda digest: self.object(digest).is_file()
        return entry if entry and all(map(present, entry.objects)) else None

    def record(self, job: Job) -> Entry | None:
        return _read(self._record_file(job))

    def records(self) -> Iterator[Entry]:
        return filter(None, map(_read, sorted(self.root.glob("records/**/*.json"))))

    def contents(self) -> tuple[list[Path], list[Path], list[Path]]:
        """The files behind the outputs that are in place, the files of earlier results, and the journals."""
        records = list(self.records())
        needed = {
            name for record in records for name in (record.recipe.key, *record.objects, *record.recipe.slices.values())
        }
        files = [*self.root.glob("entries/*.json"), *self.root.glob("objects/[!.]*")]
        return (
            [file for file in files if file.stem in needed],
            [file for file in files if file.stem not in needed],
            list(self.root.glob("journals/*")),
        )

    def place(self, entry: Entry) -> None:
        """Copy an entry's files to where users find them."""
        if record := self.record(Job(*entry.recipe.job)):
            for path in record.outputs.keys() - entry.outputs.keys():
                (self.results / path).unlink(missing_ok=True)
        for path, digest in entry.outputs.items():
            with atomic(self.results / path) as partial:
                shutil.copyfile(self.object(digest), partial)
        _write(entry, self._record_file(Job(*entry.recipe.job)))

    def restore(self, job: Job) -> None:
        """Put back the job's last output, which Snakemake deletes before the job runs and again if it fails."""
        record = self.record(job)
        if record and not (self.results / job.output).exists() and self.find(record.recipe.key, verify=True):
            self.place(record)

    def withdraw(self, job: Job) -> None:
        """Take away the output of a job that the study no longer has. The store keeps it."""
        outputs = [self.results / path for path in record.outputs] if (record := self.record(job)) else []
        for file in (*outputs, self.marker(job), self._record_file(job)):
            file.unlink(missing_ok=True)

    def is_in_place(self, entry: Entry) -> bool:
        job = Job(*entry.recipe.job)
        if not self.marker(job).exists() or self.record(job) != entry:
            return False
        finished = self.marker(job).stat().st_ctime_ns
        files = {self.results / path: digest for path, digest in entry.outputs.items()}
        return all(
            file.is_file() and (file.stat().st_ctime_ns <= finished or sha256(file) == digest)
            for file, digest in files.items()
        )

    def clear_leftovers(self) -> None:
        """Remove what a killed run was in the middle of writing. Call this only while holding the lock."""
        for folder in (self.root / "scratch", self._failures):
            shutil.rmtree(folder, ignore_errors=True)
        for file in self.results.rglob(f".*{PARTIAL}"):
            file.unlink()

    def _record_file(self, job: Job) -> Path:
        return self.root / "records" / f"{job.name}.json"

    def _is_sound(self, digest: str) -> bool:
        return self.object(digest).is_file() and sha256(self.object(digest)) == digest


def _write(entry: Entry, file: Path) -> None:
    content = entry._asdict() | {"recipe": entry.recipe._asdict()}
    write_text(file, json.dumps({"format_version": FORMAT_VERSION, **content}))


def _read(file: Path) -> Entry | None:
    try:
        content = json.loads(file.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return None
    if content.pop("format_version") > FORMAT_VERSION:
        raise InputError(
            f"{file}: a newer epicosmo made these results. Upgrade, or choose another folder with --results."
        )
    return Entry(**content | {"recipe": Recipe(**content["recipe"])})
