import numpy as np
import pytest
import xarray as xr

from epicosmo.region.contacts import regional_contacts
from epicosmo.region.demography import demography


def test_bands_are_split_evenly_and_mortality_is_weighted_by_people():
    population = xr.Dataset({"population": ("age", [1000.0, 400.0, 50.0])}, {"age": [0, 10, 30]})
    life_table = xr.Dataset({"death_rate": ("age", [0.0, 0.1])}, {"age": [0, 20]})
    region = demography(population, life_table, [0, 15])
    assert region["population"].values == pytest.approx([1100, 350])
    assert region["mortality"].values * 365.25 == pytest.approx([0, 25 / 350])


def test_country_without_preferences_mixes_in_proportion_to_the_region():
    shares = np.array([0.2, 0.7, 0.1])
    contacts = regional_contacts(np.full((4, 2, 2), 10.0), np.array([0, 50]), [0, 20, 65], shares, factor=1.5)
    assert contacts[0] == pytest.approx(np.tile(10 * shares, (3, 1)))
    assert contacts[1:] == pytest.approx(np.tile(15 * shares, (3, 3, 1)))
