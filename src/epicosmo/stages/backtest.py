"""Refit at past dates, on what was known then, and forecast."""

import logging
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import xarray as xr

from epicosmo.calibration.fit import calibrate
from epicosmo.calibration.parameters import prior_of
from epicosmo.data.cutting import as_known_on, cut, late_days, span
from epicosmo.data.series import TARGET_SERIES
from epicosmo.errors import InputError
from epicosmo.forecast.backtest import baseline_from, origins, what_happened
from epicosmo.forecast.hub import quantiles
from epicosmo.messages import hushed
from epicosmo.progress import Progress
from epicosmo.stages import forecast, length_of_stay, severity
from epicosmo.stages.context import Context
from epicosmo.stages.modelling import likelihood_of

log = logging.getLogger(__name__)

FOLLOW_UP = timedelta(days=30)
"""The risk of death of a day's cases is not known until this much later."""


def run(context: Context) -> xr.Dataset:
    saturdays, results, skipped = _origins(context), [], []
    with Progress() as progress:
        for i, origin in enumerate(saturdays, start=1):
            progress.show(f"origin {i} of {len(saturdays)}, {origin}")
            try:
                with hushed():
                    results.append(_at(context, origin))
            except InputError as error:
                skipped.append(f"{origin} ({error})")
    if not results:
        raise InputError(f"backtest: no origin could be fitted. The last was {skipped[-1]}")
    if skipped:
        log.warning(f"{len(skipped)} origins could not be fitted and are not scored. The first is {skipped[0]}")

    backtest = xr.concat(results, "origin")
    if revised := int((backtest["vintage"] == "latest").sum()):
        log.warning(
            f"{revised} of {len(results)} origins have no vintage of their own week, and use the latest data cut "
            "at the "
            "origin. Those were less complete at the time, so forecasts made then would have scored worse."
        )
    if "death_risk" in context.slices:
        log.warning("data.death_risk is cut 30 days before each origin, but any smoothing in it has seen later deaths.")
    return backtest.assign_attrs(region=context.job.region)


def _origins(context: Context) -> list[date]:
    settings, (first_day, last_day) = context.config.backtest, span(context.slices["cases"]["cases"])
    first = settings.start or (context.config.calibration.start or first_day) + timedelta(weeks=10)
    last = min(settings.end or last_day, last_day - timedelta(days=7 + TARGET_SERIES["cases"].late_days))
    return origins(first, last, settings.every_weeks)


def _at(context: Context, origin: date) -> xr.Dataset:
    then, published = _as_of(context, origin)
    config, weeks = then.config, then.config.forecast.weeks
    calibrated = calibrate(prior_of(config, then.period), likelihood_of(then), config.calibration, then.rng)
    ours = quantiles(forecast.from_draws(then, calibrated.draws)).drop_vars("week_end", errors="ignore")

    outcomes, baselines = [], []
    for name in ours["target"].values.tolist():
        series = TARGET_SERIES[name]
        late, _ = late_days(name, config.calibration.targets[name], context.slices.get(f"completeness_{name}"))
        outcomes.append(what_happened(context.slices[series.table][name], late, origin, weeks))
        last_seen = then.slices[f"target_{name}"].indexes["date"][-1]  # the baseline sees no more than the model
        seen = then.slices[series.table][name].sel(date=slice(last_seen))
        baselines.append(baseline_from(seen, origin, weeks, then.rng(name)))

    unconverged = "NOT CONVERGED" if calibrated.sampled else "Laplace approximation"
    variables = {
        "forecast": ours.assign_attrs(units="1"),
        "baseline": ours.copy(data=np.array(baselines)).assign_attrs(units="1"),
        "observed": (("target", "horizon"), np.array(outcomes), {"units": "1"}),
        "vintage": published.isoformat() if published else "latest",
        "fit": "converged" if calibrated.facts["converged"] else unconverged,
    }
    return xr.Dataset(variables).expand_dims(origin=[np.datetime64(origin, "ns")])


def _as_of(context: Context, origin: date) -> tuple[Context, date | None]:
    """The job as it would have been on `origin`, with every earlier stage that depends on dates done again."""
    config, draws = context.config, context.config.backtest.draws
    calibration = {"end": origin, "method": config.backtest.method, "effective_sample_size": draws, "draws": draws}
    config = config.model_copy(
        update={
            "calibration": config.calibration.model_copy(update=calibration),
            "interventions": [each for each in config.interventions if each.start.date() <= origin],
            "forecast": config.forecast.model_copy(update={"draws": 4 * draws}),
        }
    )
    slices, published = as_known_on(context.slices, origin)
    if "death_risk" in slices:
        slices["death_risk"] = slices["death_risk"].sel(date=slice(str(origin - FOLLOW_UP)))
    slices |= cut(slices, config.calibration, config.model.start, context.job.region)

    results = dict(context.results)
    then = replace(context, config=config, slices=slices, results=results)
    wanted = config.model.needs(config, calibrating=True)
    for name, stage in (("severity", severity), ("length_of_stay", length_of_stay)):
        if name in wanted:
            results[context.job._replace(stage=name)] = xr.DataTree(stage.run(then))
    return then, published
