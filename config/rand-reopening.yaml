# Reopening as vaccines arrive: the 78 adaptive strategies of the companion paper, "Reopening California", on the fit of
# rand.yaml. The vaccine's numbers are assumed, since we do not have the authors'. See docs/rand.md.
extends: rand.yaml
study: rand-reopening

model: {vaccine_supply: 0.004}
projection: {end: 2022-01-31}

# The past is F-3, as fitted. Every strategy takes over with the first vaccines.
scenarios:
  F-3:
  A-3:
    interventions: [{start: &new_year 2021-01-01, npi_level: 6, caution: 3}]
  A-3-relaxed:
    label: A-3, halved at 40% vaccinated
    interventions: [{start: *new_year, npi_level: 6, caution: 3}]
    model: {relaxation_coverage: 0.4}

costs:
  school_days: &ahead {start: *new_year, end: 2022-01-30}
  lockdown_days: *ahead
  income: *ahead
  deaths_2020:
  diagnosed_2020:
  hospitalised:
sensitivity:

strategies:
  families:
    fixed:
    periodic:
    adaptive:
    constant:
      name: C-$caution
      label: Constant caution
      vary: {caution: &cautions [0.5, 1.5, 3, 6, 12, 24]}
      interventions: [&adapt {start: *new_year, npi_level: 6, caution: $caution}]
    by_date:
      label: Caution falls on a date
      vary: {caution: *cautions, factor: [0.1, 0.5], date: [2021-03-10, 2021-07-04, 2021-09-26]}
      interventions: [*adapt, {start: $date, caution: $factor * $caution}]
    by_coverage:
      label: Caution falls with vaccination
      vary: {caution: *cautions, steepness: [10, 15], coverage: [0.4, 0.5, 0.6]}
      interventions: [*adapt]
      model: {relaxation_steepness: $steepness, relaxation_coverage: $coverage}
