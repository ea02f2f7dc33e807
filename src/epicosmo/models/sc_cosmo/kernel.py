"""SC-COSMO's equations and their solver, for both formulations and any shape.

The code reads as if it ran one draw. Each number in it is a `Lanes`, so it runs eight. docs/sc-cosmo.md gives the
equations. A state is one row of compartments for each age, followed by the shares of households in each state.
"""

from typing import NamedTuple

from numba import uintp

from epicosmo.arrays import Array
from epicosmo.models.compiled import Kernel, inlined
from epicosmo.models.lanes import Lanes, as_lanes, every_lane

# The row of one age: S, R, then each stage's infected people by kind. The last kind exists only with screening.
S, R, INFECTED = range(3)
SILENT, SICK, KNOWN_SICK, KNOWN_SILENT = range(4)

# Columns of the arrays in `Rates`.
BETA, TAU, ISOLATION, SCREENING, WANING, BIRTHS = range(6)
SUSCEPTIBILITY, CFR = range(2)
ONWARD, ONSET = range(2)
COMMUNITY, SCHOOL, DETECTION, CFR_FACTOR = range(4)

# What can be recorded, by day and age: what flowed during the day, then who is where at its end.
FLOWS = ("infections", "new_infectious", "detections", "deaths", "detected_deaths")
STOCKS = ("susceptible", "exposed", "infectious", "diagnosed", "recovered")
INFECTIONS, NEW_INFECTIOUS, DETECTIONS, DEATHS, DETECTED_DEATHS = range(len(FLOWS))
SUSCEPTIBLE, EXPOSED, INFECTIOUS, DIAGNOSED, RECOVERED = range(len(FLOWS), len(FLOWS) + len(STOCKS))

TINY = 1e-300  # makes a share of nobody 0 and not NaN


class Shape(NamedTuple):
    """Each size is the length of a tuple. That is part of its type, so the compiler sees a constant and unrolls."""

    ages: tuple[int, ...]
    exposed: tuple[int, ...]
    stages: tuple[int, ...]
    kinds: tuple[int, ...]
    published: tuple[int, ...]  # empty for the consistent formulation


class Setting(NamedTuple):
    """What every draw shares. `Households` explains the tables."""

    mortality: Array  # (age)
    home_contacts: Array  # (age)
    community: Array  # (age, contact age)
    school: Array  # (age, contact age)
    household_size: float
    susceptibles: Array
    pairs: Array
    after_infection: Array
    leaving: Array
    inflow_sources: Array
    inflow_rates: Array
    inflows_end: Array


class Rates(NamedTuple):
    """What belongs to each draw."""

    scalars: Lanes  # (column)
    by_age: Lanes  # (age, column)
    by_stage: Lanes  # (stage, column)
    household: Lanes  # (row)
    by_day: Lanes  # (day, column): contact levels hold from that day to the next, the others are linear between days


class Scratch(NamedTuple):
    trial: Lanes  # (state)
    total: Lanes  # (state)
    home_slope: Lanes  # (household state)
    mixing: Lanes  # (age, contact age)
    spreaders: Lanes  # (age, 3)
    tally: Lanes  # (flow or stock, age)


HIDDEN, KNOWN, KNOWN_SHARE = range(3)


class Point(NamedTuple):
    """One of the four points of a Runge-Kutta step."""

    number: int
    weight: float  # of its slope in the step
    reach: float  # along its slope, to the next point
    detection: Lanes
    cfr_factor: Lanes


@inlined
def follow(work: Scratch, y: Lanes, point: Point, i: int, slope: Lanes) -> None:
    """Add one compartment's slope to the step from `y`. Doing so at once keeps the state in the fastest cache."""
    total = (y[i] if point.number == 0 else work.total[i]) + point.weight * slope
    if point.number == 3:
        y[i] = total
    else:
        work.total[i], work.trial[i] = total, y[i] + point.reach * slope


@inlined
def headcount(shape: Shape, y: Lanes, age: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The undetected and the detected exposed of one age, then the undetected and the detected infectious."""
    stages, kinds = len(shape.stages), len(shape.kinds)
    latent = known_latent = hidden = known = every_lane(-0.0)  # adding to -0.0 costs no instruction
    for stage in range(stages):
        at = age * (INFECTED + kinds * stages) + INFECTED + stage * kinds
        unseen, seen = y[at + SILENT] + y[at + SICK], y[at + KNOWN_SICK]
        if kinds > KNOWN_SILENT:
            seen += y[at + KNOWN_SILENT]
        if stage < len(shape.exposed):
            latent, known_latent = latent + unseen, known_latent + seen
        else:
            hidden, known = hidden + unseen, known + seen
    return latent, known_latent, hidden, known


@inlined
def equations(shape: Shape, m: Setting, p: Rates, work: Scratch, start: Lanes, point: Point) -> None:
    """Follow every compartment's slope at one point of the step from `start`, and tally the flows."""
    ages, stages, kinds, published = len(shape.ages), len(shape.stages), len(shape.kinds), len(shape.published) > 0
    row = INFECTED + kinds * stages
    y, homes = start if point.number == 0 else work.trial, ages * row
    shares, weight, detection = y[homes:], point.weight, point.detection
    isolation, screening, waning = p.scalars[ISOLATION], p.scalars[SCREENING], p.scalars[WANING]
    zero = every_lane(-0.0)

    people = all_hidden = all_known = susceptible = weighted_susceptible = home_contacts = dying = zero
    for a in range(ages):
        latent, known_latent, hidden, known = headcount(shape, y, a)
        s = y[a * row + S]
        alive = s + y[a * row + R] + (latent + known_latent) + (hidden + known)
        if published:
            work.spreaders[a, HIDDEN], work.spreaders[a, KNOWN] = hidden, known
            work.spreaders[a, KNOWN_SHARE] = known / (hidden + known + TINY)
        else:
            work.spreaders[a, HIDDEN] = (hidden + isolation * known) / (alive + TINY)
        people += alive
        all_hidden += hidden
        all_known += known
        susceptible += s
        weighted_susceptible += p.by_age[a, SUSCEPTIBILITY] * s
        home_contacts += m.home_contacts[a] * alive
        dying += m.mortality[a] * alive

    pairs = at_risk = open_homes = zero
    for i in range(len(m.susceptibles)):
        pairs += m.pairs[i] * shares[i]
        at_risk += m.susceptibles[i] * shares[i]
        open_homes += shares[i]
    per_person, per_susceptible = 1.0 / people, 1.0 / (susceptible + TINY)
    tau = p.scalars[TAU] * (1.0 - (1.0 - isolation) * all_known / (all_known + all_hidden + TINY))
    pair_rate = tau * home_contacts * per_person
    at_home = pair_rate * pairs * (per_susceptible / m.household_size if published else 1.0 / (at_risk + TINY))

    outside, births = zero, p.scalars[BIRTHS] * people
    for a in range(ages):
        s, r, mortality = y[a * row + S], y[a * row + R], m.mortality[a]
        susceptibility = p.by_age[a, SUSCEPTIBILITY]
        force = known_force = zero
        for b in range(ages):
            force += work.mixing[a, b] * work.spreaders[b, HIDDEN]
            if published:
                known_force += work.mixing[a, b] * work.spreaders[b, KNOWN]
        if published:
            force, known_force = force * per_person, known_force * per_person * isolation
            outside += s * (force + (known_force - force) * work.spreaders[a, KNOWN_SHARE])
            infections = s * (susceptibility * (force + known_force) + at_home * s)
        else:
            outside += susceptibility * s * force
            infections = susceptibility * s * (force + at_home)

        silent_in, sick_in, known_sick_in, known_silent_in, found = infections, zero, zero, zero, zero
        for stage in range(stages):
            if stage == len(shape.exposed):
                work.tally[NEW_INFECTIOUS, a] += weight * (silent_in + sick_in + known_sick_in + known_silent_in)
            at = a * row + INFECTED + stage * kinds
            onward, onset = p.by_stage[stage, ONWARD], p.by_stage[stage, ONSET]
            leave = onward + mortality
            silent, sick, known_sick = y[at + SILENT], y[at + SICK], y[at + KNOWN_SICK]
            sickening, detected = onset * silent, detection * sick
            d_silent = silent_in - leave * silent - sickening
            d_known_sick = known_sick_in + detected - leave * known_sick
            found += detected
            if kinds > KNOWN_SILENT:
                known_silent, screened = y[at + KNOWN_SILENT], screening * silent
                sickening_known = zero if published else onset * known_silent
                follow(
                    work,
                    start,
                    point,
                    at + KNOWN_SILENT,
                    known_silent_in + screened - leave * known_silent - sickening_known,
                )
                d_silent -= screened
                d_known_sick += sickening_known
                found += screened
                known_silent_in = onward * known_silent
            follow(work, start, point, at + SILENT, d_silent)
            follow(work, start, point, at + SICK, sick_in + sickening - leave * sick - detected)
            follow(work, start, point, at + KNOWN_SICK, d_known_sick)
            silent_in, sick_in, known_sick_in = onward * silent, onward * sick, onward * known_sick

        ended, cfr = silent_in + sick_in + known_sick_in + known_silent_in, p.by_age[a, CFR] * point.cfr_factor
        deaths = cfr * (ended if published else sick_in + known_sick_in)
        dying += deaths
        follow(work, start, point, a * row + S, births + waning * r - infections - mortality * s)
        follow(work, start, point, a * row + R, ended - deaths - (waning + mortality) * r)
        births = zero  # they enter the youngest group alone
        work.tally[INFECTIONS, a] += weight * infections
        work.tally[DETECTIONS, a] += weight * found
        work.tally[DEATHS, a] += weight * deaths
        work.tally[DETECTED_DEATHS, a] += weight * cfr * (known_sick_in + (known_silent_in if published else zero))

    turnover = dying * per_person if published else zero
    first = uintp(0)
    for i in range(len(m.leaving)):  # progression and waning, gathered so that each state is written once
        change = zero - (p.household[m.leaving[i]] + turnover) * shares[i]
        last = uintp(m.inflows_end[i])
        for flow in range(first, last):
            change += p.household[m.inflow_rates[flow]] * shares[m.inflow_sources[flow]]
        work.home_slope[i], first = change, last
    outside, refill = outside * per_susceptible, turnover / (open_homes + TINY)
    inside = tau if published else pair_rate * weighted_susceptible * per_susceptible
    for i in range(len(m.susceptibles)):
        infections = (m.susceptibles[i] * outside + m.pairs[i] * inside) * shares[i]
        work.home_slope[i] += refill * shares[i] - infections
        work.home_slope[m.after_infection[i]] += infections
    for i in range(len(m.leaving)):
        follow(work, start, point, homes + i, work.home_slope[i])


@inlined
def point_at(p: Rates, day: int, number: int, time: float, weight: float, reach: float) -> Point:
    today, tomorrow = p.by_day[day], p.by_day[day + 1]
    detection = today[DETECTION] + time * (tomorrow[DETECTION] - today[DETECTION]) + p.scalars[SCREENING]
    return Point(
        number, weight, reach, detection, today[CFR_FACTOR] + time * (tomorrow[CFR_FACTOR] - today[CFR_FACTOR])
    )


@inlined
def advance_day(shape: Shape, m: Setting, p: Rates, work: Scratch, y: Lanes, day: int, steps: int) -> None:
    """One day of the classical Runge-Kutta method. Inputs jump only between days, so no step crosses a jump."""
    ages, h = len(shape.ages), 1.0 / steps
    community, school = p.scalars[BETA] * p.by_day[day, COMMUNITY], p.scalars[BETA] * p.by_day[day, SCHOOL]
    for a in range(ages):
        for b in range(ages):
            work.mixing[a, b] = community * m.community[a, b] + school * m.school[a, b]
        for flow in range(len(FLOWS)):  # counted from zero each day, as differences of a running total would cancel
            work.tally[flow, a] = every_lane(0.0)

    for step in range(steps):
        equations(shape, m, p, work, y, point_at(p, day, 0, step * h, h / 6, h / 2))
        for number in (1, 2):
            equations(shape, m, p, work, y, point_at(p, day, 1, (step + 0.5) * h, h / 3, number * h / 2))
        equations(shape, m, p, work, y, point_at(p, day, 3, (step + 1) * h, h / 6, 0.0))


@inlined
def record(shape: Shape, work: Scratch, y: Lanes, wanted: Array, out: Lanes) -> None:
    """Write the `wanted` flows and stocks to `out`, by age or, if it has room for one age only, summed."""
    ages, row = len(shape.ages), INFECTED + len(shape.kinds) * len(shape.stages)
    for a in range(ages):
        latent, known_latent, hidden, known = headcount(shape, y, a)
        work.tally[SUSCEPTIBLE, a], work.tally[RECOVERED, a] = y[a * row + S], y[a * row + R]
        work.tally[EXPOSED, a], work.tally[INFECTIOUS, a] = latent + known_latent, hidden + known
        work.tally[DIAGNOSED, a] = known_latent + known
    for j in range(len(wanted)):
        total = every_lane(0.0)
        for a in range(ages):
            total += work.tally[wanted[j], a]
            if out.shape[1] > 1:
                out[j, a] = work.tally[wanted[j], a]
        if out.shape[1] == 1:
            out[j, 0] = total


@Kernel
def advance(
    shape: Shape, m: Setting, rates: Rates, scratch: Scratch, state: Array, steps: int, wanted: Array, out: Array
) -> None:
    """Advance `state` in place, so that a run can be resumed. `out` is (block, day, wanted, age); its day 0 is now."""
    work = Scratch(
        as_lanes(scratch.trial),
        as_lanes(scratch.total),
        as_lanes(scratch.home_slope),
        as_lanes(scratch.mixing),
        as_lanes(scratch.spreaders),
        as_lanes(scratch.tally),
    )
    for block in range(len(state)):
        p = Rates(
            as_lanes(rates.scalars)[block],
            as_lanes(rates.by_age)[block],
            as_lanes(rates.by_stage)[block],
            as_lanes(rates.household)[block],
            as_lanes(rates.by_day)[block],
        )
        y, days = as_lanes(state)[block], as_lanes(out)[block]
        for flow in range(len(FLOWS)):
            for a in range(len(shape.ages)):
                work.tally[flow, a] = every_lane(0.0)
        for day in range(len(days)):
            if day > 0:
                advance_day(shape, m, p, work, y, day - 1, steps)
            record(shape, work, y, wanted, days[day])
