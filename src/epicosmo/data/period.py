"""The dates of one region's study, once the data have settled those that the config leaves open."""

from datetime import date, timedelta
from typing import TYPE_CHECKING, NamedTuple, Self

import xarray as xr

from epicosmo.errors import InputError

if TYPE_CHECKING:
    from epicosmo.config.schema import Config

LEAD_IN = timedelta(days=14)
MOST_MODEL_DAYS = 7320


class Period(NamedTuple):
    model_start: date
    first_fitted: date
    last_fitted: date

    @classmethod
    def of(cls, config: "Config", cases: xr.DataArray, region: str) -> Self:
        first, last = (day.date() for day in cases.dropna("date").indexes["date"][[0, -1]])
        start = config.calibration.start or first
        end = config.calibration.end if isinstance(config.calibration.end, date) else last
        for key, day in (("start", start), ("end", end)):
            if not first <= day <= last:
                raise InputError(
                    f"calibration.{key}: {day} is outside {region}'s case series, which runs from {first} "
                    f"to {last}. Choose a date within it."
                )
        period = cls(config.model.start or start - LEAD_IN, start, end)
        if period.model_start >= start:
            raise InputError(
                f"model.start: {period.model_start} is not before {region}'s first date fitted, {start}. "
                "Move it earlier, or set a later calibration.start."
            )
        horizon = period.horizon(config)
        if horizon <= end:
            raise InputError(
                f"projection.end: {horizon} is not after {region}'s last date fitted, {end}. Move it later."
            )
        if (horizon - period.model_start).days > MOST_MODEL_DAYS:
            raise InputError(
                f"projection.end: the run from {period.model_start} to {horizon} is longer than the limit "
                f"of {MOST_MODEL_DAYS:,} days. Shorten it."
            )
        return period

    def horizon(self, config: "Config") -> date:
        return config.projection.end or self.last_fitted + timedelta(days=config.projection.days)

    def to_slice(self) -> xr.Dataset:
        return xr.Dataset(attrs={name: day.isoformat() for name, day in self._asdict().items()})

    @classmethod
    def from_slice(cls, stored: xr.Dataset) -> Self:
        return cls(*(date.fromisoformat(stored.attrs[name]) for name in cls._fields))
