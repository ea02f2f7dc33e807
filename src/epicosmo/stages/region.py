"""A region's population, mortality and contacts."""

import xarray as xr

from epicosmo.region.ages import group_totals, single_years
from epicosmo.region.contacts import VENUES, density_factor, regional_contacts
from epicosmo.region.demography import demography
from epicosmo.stages.context import Context


def run(context: Context) -> xr.Dataset:
    slices, limits = context.slices, context.config.age_groups
    life_table = slices.get("life_table")
    whole_deaths = life_table is not None and context.config.data.life_table.whole_deaths  # type: ignore[union-attr]
    region = demography(slices["population"], life_table, limits, whole_deaths=whole_deaths)
    everyone = group_totals(
        single_years(slices["population"]["population"].values, slices["population"]["age"].values), limits
    )
    region.attrs = {"region": context.job.region, "total_population": everyone.sum()}
    if "density" in slices:
        region.attrs["density"] = float(slices["density"]["density"])

    table = slices["contacts"]
    if "contacts" in table:
        contacts = table["contacts"].values
    else:
        regression = (float(table[name][0, 0, 0]) for name in ("national_density", "intercept", "slope"))
        factor = density_factor(region.attrs["density"], *regression) if "density" in slices else 1.0
        contacts = regional_contacts(
            table["per_share"].values, table["age"].values, limits, everyone / everyone.sum(), factor
        )
        region.attrs["density_factor"] = factor
    attributes = {"long_name": "Contacts of one person of `age` with people of `contact_age`", "units": "day-1"}
    return region.assign_coords(venue=list(VENUES), contact_age=region["age"].values).assign(
        contacts=(("venue", "age", "contact_age"), contacts, attributes)
    )
