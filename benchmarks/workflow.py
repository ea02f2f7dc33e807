"""Whole commands, from empty results and caches, on two cores."""

import os
import re
import subprocess
import sys
import tempfile
import time

from benchmarks.common import EXAMPLE, MCMA, heading, row


def timed(folder: str, *words: object) -> tuple[float, str]:
    environment, started = os.environ | {"EPICOSMO_CACHE": f"{folder}/cache"}, time.perf_counter()
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done.stderr


def main() -> None:
    heading("Whole commands")
    run = ("-m", "epicosmo", "run", "--cores", 2)
    with tempfile.TemporaryDirectory() as folder:
        seconds, output = timed(folder, *run, MCMA)
        jobs = {
            job: (float(took), int(peak.replace(",", "")))
            for job, took, peak in re.findall(r"\[(.+?)\] computed in ([\d.]+) s, with a peak of ([\d,]+) MB", output)
        }
        row("The MCMA study", f"{seconds:.0f} s", "at most 240 s", seconds <= 240)
        calibration, runs = jobs["MCMA: posterior"][0], re.findall(r"([\d,]+) model runs", output)[-1]
        row("Its calibration", f"{calibration:.0f} s for {runs} runs", "at most 90 s", calibration <= 90)
        largest = max(jobs, key=lambda job: jobs[job][1])
        row("Its largest job", f"{jobs[largest][1]} MB ({largest})", "at most 1,500 MB", jobs[largest][1] <= 1500)
        snakemake = ("-m", "snakemake", "-c", 2, "-s", MCMA.parents[1] / "Snakefile", "--configfile", MCMA)
        for name, words in (("`epicosmo run`", (*run, MCMA)), ("`snakemake`", snakemake)):
            seconds = min(timed(folder, *words)[0] for _ in range(3))
            row(f"Nothing to do, with {name}", f"{seconds:.1f} s", "at most 5 s", seconds <= 5)
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed(folder, *run, EXAMPLE)
        row("The example", f"{seconds:.0f} s", "at most 90 s", seconds <= 90)
        seconds = min(timed(folder, "-m", "epicosmo", "--help")[0] for _ in range(3))
        row("`epicosmo --help`", f"{seconds:.2f} s", "at most 0.5 s", seconds <= 0.5)


if __name__ == "__main__":
    main()
