"""The arrays that the kernel reads and writes.

An order is a first infection or a reinfection, and a group is those not at risk or those at risk.
"""

from typing import NamedTuple

from epicosmo.arrays import Array

FIRST, AGAIN = NOT_AT_RISK, AT_RISK = range(2)


class Setting(NamedTuple):
    """What all draws share."""

    population: Array
    localities: Array
    largest_locality: Array
    """Its share of the region, by the rank-size rule (49)."""
    initial_spread: Array
    first_day: Array
    """By variant, as is the next."""
    mean_period: Array
    prevalence_abroad: Array
    """(variant, day)"""
    exposed_days: Array
    """(variant, order), as is the next."""
    infectious_days: Array
    exposed_exits: Array
    """(variant, order, cohort)"""
    at_risk_first: bool
    recovered_in_pool: bool


class Rates(NamedTuple):
    """One draw's."""

    at_risk: Array
    """(1,), as is the next."""
    occupancy: Array
    beds: Array
    """Per head. By region, as are the next three."""
    tourists: Array
    locality_mobility: Array
    region_mobility: Array
    seeds: Array
    """(variant, region)"""
    beta: Array
    """By variant, as are the next five."""
    r0: Array
    reinfection_r0: Array
    k: Array
    variation: Array
    overflow_mortality: Array
    vulnerability: Array
    """(variant, days since recovery or vaccination)"""
    visible: Array
    """(variant, order)"""
    dying: Array
    """Per infection. By (variant, order, group), as is the next."""
    in_bed: Array
    infectious_exits: Array
    """(variant, order, group, cohort)"""
    contact: Array
    """Φ. By day, as are the rest."""
    at_risk_contact: Array
    open_borders: Array
    bed_factor: Array
    doses: Array


class State(NamedTuple):
    """By region, then variant, order, group and cohort, as far as each has them. The last four are the day's own."""

    population: Array
    susceptible: Array
    protected: Array
    recovered: Array
    twice_recovered: Array
    vaccinated: Array
    beds_needed: Array
    spread: Array
    overflow: Array
    visitors: Array
    exposed: Array
    infectious: Array
    dead: Array
    exposed_cohorts: Array
    infectious_cohorts: Array
    exposure: Array
    exposures: Array
    reinfected: Array
    today: Array


class Batch(NamedTuple):
    """The state and the rates are views of one array, state first, so that any value is known by its position."""

    state_size: int
    changed: Array
    """The positions of the rates that differ between draws."""
    changes: Array
    """(draw, position)"""
    wanted: Array
    """The positions to record."""
    out: Array
    """(draw, day, position)"""


CASES, DEATHS, INFECTIONS, SEEDED, PRESSURE, INDEX = TODAY = range(6)


def state_shapes(regions: int, variants: int, cohorts: int, immune_days: int) -> dict[str, tuple[int, ...]]:
    return {
        **dict.fromkeys(("population", "recovered", "twice_recovered", "vaccinated", "beds_needed"), (regions,)),
        **dict.fromkeys(("spread", "overflow", "visitors"), (regions, variants)),
        **dict.fromkeys(("exposed", "infectious", "dead"), (regions, variants, 2)),
        **dict.fromkeys(("exposed_cohorts", "infectious_cohorts"), (regions, variants, 2, 2, cohorts)),
        "susceptible": (regions, 2),
        "protected": (regions, 2, immune_days),
        "exposure": (variants,),
        "exposures": (variants, 2, 2),
        "reinfected": (immune_days,),
        "today": (len(TODAY),),
    }
