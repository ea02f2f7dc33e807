"""Population and background mortality in the model's age groups."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from epicosmo.errors import InputError
from epicosmo.region.ages import age_labels, band_of, group_totals, single_years

DAYS_IN_YEAR = 365.25


def demography(
    population: xr.Dataset, life_table: xr.Dataset | None, limits: Sequence[int], *, whole_deaths: bool = False
) -> xr.Dataset:
    """People whose row of the life table has no rate are left out. `whole_deaths` rounds each age's yearly deaths."""
    people = single_years(population["population"].values, population["age"].values)
    if limits[-1] >= len(people):
        raise InputError(
            f"age_groups: the last group starts at {limits[-1]}, but the population table stops at "
            f"{len(people) - 1}+. End the groups there, or give the population in more bands."
        )
    rates = np.zeros(len(people))
    if life_table is not None:
        rates = life_table["death_rate"].values[band_of(np.arange(len(people)), life_table["age"].values)]
    people, deaths = np.where(np.isnan(rates), 0, people), np.nan_to_num(rates * people)
    size, deaths = group_totals(people, limits), group_totals(np.round(deaths) if whole_deaths else deaths, limits)
    mortality = np.divide(deaths, size, out=np.zeros(len(size)), where=size > 0) / DAYS_IN_YEAR
    return xr.Dataset(
        {
            "population": ("age", size, {"long_name": "People", "units": "1"}),
            "mortality": ("age", mortality, {"long_name": "Background death rate", "units": "day-1"}),
        },
        {"age": age_labels(limits), "lowest_age": ("age", list(limits), {"units": "year"})},
    )
