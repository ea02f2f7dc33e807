"""The MCMA likelihood on one core: our kernel, SciPy and JAX, at the same accuracy.

If EPICOSMO_YARDSTICK names a folder that holds `limit.py`, unrolled C for this one study, that is timed too.
"""

import os
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import product

if hasattr(os, "sched_setaffinity"):  # before any library counts the cores
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

import numpy as np
import pandas as pd

from benchmarks import plain
from benchmarks.common import MCMA, best_times, heading, prior_draws, row
from epicosmo import load_study

BATCH, SCIPY_BATCH, ACCURACY = 1000, 10, 1e-4
Contender = Callable[[np.ndarray], np.ndarray]


def main() -> None:
    draws, study = prior_draws(BATCH), load_study(MCMA, threads=1)
    thetas, inputs = draws.to_numpy(), plain.inputs_of(study, {name: draws[name].values[:1] for name in draws})
    exact = load_study(MCMA, overrides=["model.min_steps_per_day=32"], threads=1).log_likelihood(draws)

    def error(contender: Contender, count: int) -> float:
        """Relative, in the log likelihood, against 32 steps a day; 99% of the draws do better."""
        return float(np.quantile(np.abs(contender(thetas[:count]) / exact[:count] - 1), 0.99))

    # SciPy gets the loosest tolerance that is accurate enough, and JAX the fastest of several layouts.
    tolerance = next(
        each for each in 10.0 ** -np.arange(2, 9) if error(plain.with_scipy(inputs, each), SCIPY_BATCH) < ACCURACY
    )
    layouts = {
        f"{chunk} draws at a time, along the {'last' if last else 'first'} axis": plain.with_jax(inputs, chunk, last)
        for chunk, last in product((8, 40, 200), (False, True))
    }
    tried = best_times({name: partial(each, thetas) for name, each in layouts.items()}, rounds=2)
    layout = min(tried, key=tried.__getitem__)

    contenders: dict[str, tuple[Contender, int]] = {
        "epicosmo": (lambda rows: study.log_likelihood(pd.DataFrame(rows, columns=draws.columns)), BATCH),
        "JAX": (layouts[layout], BATCH),
        "SciPy": (plain.with_scipy(inputs, tolerance), SCIPY_BATCH),
    }
    if folder := os.environ.get("EPICOSMO_YARDSTICK"):
        contenders["C"] = (_yardstick(folder, inputs), BATCH)
    errors = {name: error(*each) for name, each in contenders.items()}
    times = best_times({name: partial(run, thetas[:count]) for name, (run, count) in contenders.items()}, rounds=5)
    each_run = {name: times[name] / count for name, (_, count) in contenders.items()}

    heading("The MCMA likelihood on one core")
    notes = {"JAX": f" ({layout})", "SciPy": f" (RK45, rtol {tolerance:g})"}
    for name, seconds in each_run.items():
        row(
            name + notes.get(name, ""),
            f"{1000 * seconds:.3g} ms a run; error {errors[name]:.1e}",
            "error under 1e-4",
            errors[name] < ACCURACY,
        )
    if "C" in each_run:
        ratio = each_run["epicosmo"] / each_run["C"]
        row("Our time over C's", f"{ratio:.2f}", "at most 1.5", ratio <= 1.5)
    for name, target in (("JAX", 4), ("SciPy", 500)):
        ratio = each_run[name] / each_run["epicosmo"]
        row(f"{name}'s time over ours", f"{ratio:,.1f}", f"at least {target}", ratio >= target)


def _yardstick(folder: str, inputs: plain.Inputs) -> Contender:
    sys.path.insert(0, folder)
    sys.dont_write_bytecode = True
    population = inputs.people.sum(axis=0)
    venues = {"home": np.diag(inputs.home_contacts), "work": inputs.community, "other": 0, "school": inputs.school}
    limit = import_module("limit").Limit(
        {"population": population, "mortality": inputs.mortality, "cfr": inputs.cfr, **venues}
    )
    return lambda thetas: limit.log_likelihood(thetas, inputs.observed)


if __name__ == "__main__":
    main()
