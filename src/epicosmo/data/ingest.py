"""From a study's sources to one slice for each region and series, with every check that needs the data."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from epicosmo.calibration.parameters import prior_of
from epicosmo.data.cutting import cut
from epicosmo.data.draws import read_draws
from epicosmo.data.period import Period
from epicosmo.data.previous import read_previous
from epicosmo.data.sources import Slices, Sources
from epicosmo.region.demography import demography

if TYPE_CHECKING:
    from epicosmo.config.schema import Config


def ingest(config: "Config", leave_out: Collection[str] = ()) -> dict[str, Slices]:
    """Each region's slices: every table whole, and the parts of them that `cut` lets a fit see."""
    sources, with_draws = Sources(config, leave_out), "draws" not in leave_out
    return {
        region: _completed(sources.slices(region), config, region, with_draws=with_draws) for region in sources.regions
    }


def _completed(slices: Slices, config: "Config", region: str, *, with_draws: bool) -> Slices:
    """One region's tables, checked against the config, with what a fit reads besides them."""
    settings = config.calibration
    if "population" in slices:
        people = demography(slices["population"], slices.get("life_table"), config.age_groups)["population"]
        config.model.check_population(config, people.to_series().to_dict(), region)
    slices = slices | cut(slices, settings, config.model.start, region)
    period = Period.from_slice(slices["period"])
    period.horizon(config.projection)  # only to refuse one that is too early or too far
    if settings.draws_from and with_draws:
        draws = read_draws(settings.draws_from, prior_of(config, period).columns, "calibration.draws_from")
        slices["draws"] = draws.rename_axis("draw").to_xarray()
    if settings.previous and (earlier := read_previous(settings.previous, config.study, region)):
        slices["previous"] = earlier
    return slices
