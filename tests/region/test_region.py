import numpy as np
import pytest
import xarray as xr

from epicosmo.region.contacts import balanced, per_share, regional_contacts
from epicosmo.region.demography import death_rates, demography
from epicosmo.region.density import weighted_density


def test_bands_are_split_evenly_and_mortality_is_weighted_by_people():
    population = xr.Dataset({"population": ("age", [1000.0, 400.0, 50.0])}, {"age": [0, 10, 30]})
    life_table = xr.Dataset({"death_rate": ("age", [0.0, 0.1])}, {"age": [0, 20]})
    region = demography(population, life_table, [0, 15])
    assert region["population"].values == pytest.approx([1100, 350])
    assert region["mortality"].values * 365.25 == pytest.approx([0, 25 / 350])


def test_an_open_band_dies_at_one_over_its_life_expectancy():
    population = xr.Dataset({"population": ("age", [900.0, 100.0])}, {"age": [0, 65]})
    life_table = xr.Dataset({"death_rate": ("age", [0.001, 0.02, 0.25])}, {"age": [0, 65, 80]})
    expectancy = (1 - np.exp(-0.3)) / 0.02 + np.exp(-0.3) / 0.25
    mortality = demography(population, life_table, [0, 65])["mortality"].values * 365.25
    assert mortality == pytest.approx([0.001, 1 / expectancy], rel=0.005)


def test_survival_gives_back_its_rates():
    assert death_rates(np.array([0, 1, 5]), np.exp([-0.02, -0.004])) == pytest.approx([0.02, 0.001, 0.001])


def test_density_is_what_the_average_person_lives_at():
    assert weighted_density(np.array([800, 200, 0]), np.array([2, 100, 0])) == pytest.approx(0.8 * 400 + 0.2 * 2)


def test_country_without_preferences_mixes_in_proportion_to_the_region():
    shares = np.array([0.2, 0.7, 0.1])
    contacts = regional_contacts(np.full((4, 2, 2), 10.0), np.array([0, 50]), [0, 20, 65], shares, factor=1.5)
    assert contacts[0] == pytest.approx(np.tile(10 * shares, (3, 1)))
    assert contacts[1:] == pytest.approx(np.tile(15 * shares, (3, 3, 1)))


@pytest.mark.parametrize("limits", [[0, 30], [0, 5, 12, 30, 44], [0]])
def test_regrouping_keeps_the_number_of_contacts(limits):
    rng, bands = np.random.default_rng(0), np.array([0, 10, 30])
    by_year, contacts = rng.uniform(1, 9, 60), rng.uniform(0, 5, (4, 3, 3))
    in_bands, in_groups = np.add.reduceat(by_year, bands), np.add.reduceat(by_year, limits)
    regrouped = regional_contacts(per_share(contacts, in_bands), bands, limits, in_groups / by_year.sum(), 1, by_year)
    assert regrouped.sum(axis=2) @ in_groups == pytest.approx(contacts.sum(axis=2) @ in_bands)


def test_balancing_names_the_cell_that_changed_most(caplog):
    people, contacts = np.array([1e6, 2000]), np.zeros((4, 2, 2))
    contacts[3] = [[7.6, 0.1], [5.0, 1.0]]
    after = balanced(contacts, people, ["0-79", "80+"])
    assert after[3] == pytest.approx(np.array([[7.6, 0.055], [27.5, 1.0]]))
    assert "other contacts of age 80+ with age 0-79 from 5 to 27.5" in caplog.text
    assert balanced(after, people, ["0-79", "80+"]) is after
