"""The likelihood of a region's data under a model."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epicosmo.arrays import Array, Draws, count
from epicosmo.data.period import Period
from epicosmo.inference.likelihoods import negative_binomial
from epicosmo.models.batches import in_batches
from epicosmo.models.interface import Model

if TYPE_CHECKING:
    from epicosmo.config.schema import Calibration


class Likelihood:
    def __init__(
        self, model: Model, cases: xr.DataArray, period: Period, settings: "Calibration", threads: int
    ) -> None:
        self.model, self.observed = model, cases.sel(date=slice(str(period.first_fitted), None)).dropna("date")
        self._days = (self.observed["date"].values - np.datetime64(model.start)) // np.timedelta64(1, "D")
        self._counts = self.observed.values
        self._end, self._dispersion, self._threads = period.last_fitted, settings.dispersion, threads

    def __call__(self, draws: Draws) -> Array:
        """The log likelihood of each draw; NaN for one that the model could not solve."""
        values = np.empty(count(draws))
        for rows, batch in in_batches(self._of_batch, draws, self._threads):
            values[rows] = batch
        return values

    def _of_batch(self, draws: Draws) -> Array:
        means = self.model.simulate(draws, self._end, ["cases"]).values["cases"].take(self._days, axis=1)
        return negative_binomial(self._counts, means, self._dispersion).sum(axis=1)
