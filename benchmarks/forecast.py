"""The forecast study: its time, its fit, how well two seeds agree, and a warm start against a cold one."""

import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.common import ROOT, heading, row
from benchmarks.workflow import timed


def run(folder: str, name: str, *words: object) -> tuple[float, xr.DataTree, xr.Dataset]:
    config = ROOT / "config" / "mcma-forecast.yaml"
    seconds, _ = timed(
        folder, "-m", "epicosmo", "run", config, "--results", name, "--cores", 2, "--until", "forecast", *words
    )
    region = Path(folder) / name / "mcma-forecast" / "MCMA"
    return seconds, xr.open_datatree(region / "posterior.nc").load(), xr.load_dataset(region / "forecast.nc")


def agreement(what: str, *runs: tuple[float, xr.DataTree, xr.Dataset]) -> None:
    first, second = (
        fit["posterior"].to_dataset().to_stacked_array("parameter", ["chain", "draw"]).values[0] for _, fit, _ in runs
    )
    gap = np.max(np.abs(first.mean(axis=0) - second.mean(axis=0)) / np.vstack([first, second]).std(axis=0))
    converged = all(fit.attrs["converged"] for _, fit, _ in runs)
    row(
        f"{what}: largest gap among {first.shape[1]} means",
        f"{gap:.2f} sd",
        "at most 0.3, and converged",
        gap <= 0.3 and converged,
    )
    first, second = (
        each[["cases", "deaths"]].sel(horizon=4).quantile([0.25, 0.5, 0.75]).to_dataarray().values for *_, each in runs
    )
    gap = np.abs(first / second - 1).max()
    row(f"{what}: largest gap among the 4-week quartiles", f"{gap:.1%}", "at most 10%", gap <= 0.1)


def main() -> None:
    heading("The forecast study")
    with tempfile.TemporaryDirectory() as folder:
        seconds, fit, _ = first = run(folder, "first")
        row(
            "From empty caches to the forecast",
            f"{seconds:.0f} s; {fit.attrs['model_runs']:,} runs",
            "at most 300 s",
            seconds <= 300,
        )
        observed = fit["observed_data"]["cases"]
        error = float(abs(fit["expected"]["cases"].mean(["chain", "draw"]) - observed).sum() / observed.sum())
        row("Weekly absolute errors", f"{error:.1%} of the cases", "at most 8%", error <= 0.08)
        agreement("Two seeds", first, run(folder, "second", "--set", "seed=7"))

        later = ("--set", "calibration.end=2020-12-20")
        cold, warm = run(folder, "cold", *later, "--set", "seed=7"), run(folder, "warm", *later, "--previous", "first")
        runs = [fit.attrs["model_runs"] for _, fit, _ in (warm, cold)]
        row(
            "Runs after 7 more days, warm and cold",
            f"{runs[0]:,} and {runs[1]:,}",
            "at most a third",
            3 * runs[0] <= runs[1],
        )
        agreement("Warm and cold", warm, cold)


if __name__ == "__main__":
    main()
