"""The MCMA calibration for three seeds, against the converged draws under EPICOSMO_REFERENCE."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import xarray as xr

from benchmarks.common import MCMA, heading, row

LOG_EVIDENCE = -2185.8


def main() -> None:
    expected = pd.read_csv(Path(os.environ["EPICOSMO_REFERENCE"]) / "mcma" / "converged_draws.csv")
    heading("The MCMA posterior against a converged reference")
    for seed in sys.argv[1:] or (1, 2, 3):
        with tempfile.TemporaryDirectory() as folder:
            words = ["run", MCMA, "--set", f"seed={seed}", "--until", "posterior", "--results", folder]
            subprocess.run([sys.executable, "-m", "epicosmo", *words], capture_output=True, check=True)
            fit = xr.open_datatree(Path(folder) / "mcma" / "MCMA" / "posterior.nc").load()
        ours = fit["posterior"].to_dataset().to_dataframe()[list(expected)]
        error, spread = ((ours.mean() - expected.mean()).abs() / expected.std()).max(), ours.std() / expected.std()
        evidence = fit.attrs["log_evidence"]
        row(
            f"Seed {seed}",
            f"means within {error:.2f} sd; sds {spread.min():.2f} to {spread.max():.2f} of it; "
            f"log evidence {evidence:.2f}; {fit.attrs['model_runs']:,} runs",
            f"0.25; 0.8 to 1.25; within 0.5 of {LOG_EVIDENCE}",
            error < 0.25
            and spread.between(0.8, 1.25).all()
            and abs(evidence - LOG_EVIDENCE) < 0.5
            and bool(fit.attrs["converged"]),
        )


if __name__ == "__main__":
    main()
