# Policies beyond the holiday study's, on its calibrated model, with the tools for choosing between them. The policies,
# the vaccine and the weight on schooling are illustrations, not what Mexico did. See docs/decisions.md.
extends: mcma.yaml
study: mcma-policies

data: {published: null, archive_posterior: null, archive_projections: null}

# Constants, so that the calibration stays that of mcma.yaml. The sensitivity analysis varies most of them.
parameters:
  holiday_rise: 0.3
  class_size: 0.5
  lockdown: 0.3
  doses_a_day: 60000
  uptake: 0.8
  days_to_protection: 21
  against_infection: 0.6
  against_severe: 0.8
  school_weight: 0.3

projection: {end: 2021-06-30, draws: 400, by_age: false}

scenarios:
  status_quo:
    group: &distancing Distancing and schools
    label: Status quo
    interventions:
      - &holidays {start: 2020-12-24, end: 2021-01-06, community: "min(npi_5 + holiday_rise, 1)"}
  primary_schools:
    group: *distancing
    label: Ages 5-14 back in small classes
    interventions:
      - *holidays
      - &small_classes {start: 2021-01-10, school: class_size, ages: 5-14, ramp: 0}
  work_from_home:
    group: *distancing
    label: Work from home to March
    interventions:
      - *holidays
      - {start: 2021-01-10, end: 2021-03-01, work: lockdown}
  alternate_weeks:
    group: *distancing
    label: Lockdown every other week
    interventions:
      - *holidays
      - {start: 2021-01-10, every: 14, lasts: 7, community: lockdown}
  brake:
    group: *distancing
    label: Lockdown while beds are short
    interventions:
      - *holidays
      - &brake {start: 2021-01-10, community: lockdown, trigger: {above: 8000, below: 5000, min_days: 14}}

  # As in the holiday study, the risks of death and of admission here are the same for every detected case. That
  # understates the gain from vaccinating the old, and counts the mild cases that screening finds as patients.
  no_vaccine:
    group: &protection Vaccines and testing
    label: Status quo
    interventions: [*holidays]
  oldest_first:
    group: *protection
    label: Vaccinate the oldest first
    interventions: [*holidays]
    model: &vaccinated
      vaccination: &vaccine
        doses: [{start: 2021-01-10, per_day: doses_a_day}]
        priority: [65+, 45-64, 15-44]
        uptake: uptake
        delay: days_to_protection
        against_infection: against_infection
        against_severe: against_severe
  workers_first:
    group: *protection
    label: Vaccinate ages 25-54 first
    interventions: [*holidays]
    model:
      vaccination: {<<: *vaccine, priority: [25-54, 55+, 15-24]}
  test_and_isolate:
    group: *protection
    label: Screen and isolate
    interventions:
      - *holidays
      - {start: 2021-01-10, screening: 0.02, isolation: 0.1}
  reopen_with_care:
    group: *protection
    label: Vaccine, small classes and lockdowns
    interventions: [*holidays, *small_classes, *brake]
    model: *vaccinated

costs:
  deaths: {of: deaths, label: Deaths of detected cases}
  contacts_lost: {of: 1 - community_level, label: Days' worth of community contacts lost}
  schooling_lost: {of: 1 - school_level, label: Days' worth of school contacts lost}
  disruption: {of: 1 - community_level + school_weight * (1 - school_level), label: "Both together, in weighted days"}
  days_over_capacity: {of: hospital_census > 9667, label: Days over hospital capacity}
  peak_beds: {of: hospital_census, take: peak, label: Peak demand for beds}

# 198 strategies, all with the vaccine, and two of the scenarios above.
strategies:
  draws: 96
  harm: deaths
  against: [contacts_lost, schooling_lost, disruption]
  scenarios: [oldest_first, reopen_with_care]
  families:
    fixed:
      label: One lockdown
      name: $level for $weeks weeks, schools $schools
      vary:
        level: [0.2, 0.25, 0.3, 0.35, 0.4, 0.45]
        weeks: {2: 2021-01-24, 4: 2021-02-07, 8: 2021-03-07, 12: 2021-04-04}
        schools: &schools
          shut: null
          in part: *small_classes
          open: {start: 2021-01-10, school: npi_5, ramp: 0}
      interventions:
        - *holidays
        - $schools
        - {start: 2021-01-10, end: $weeks, community: $level, ramp: 0}
      model: *vaccinated
    periodic:
      label: Periodic lockdowns
      name: $level for $lasts days in $every, schools $schools
      vary: {level: [0.2, 0.3, 0.4], lasts: [4, 7, 10], every: [14, 28], schools: *schools}
      interventions:
        - *holidays
        - $schools
        - {start: 2021-01-10, every: $every, lasts: $lasts, community: $level}
      model: *vaccinated
    triggered:
      label: Triggered lockdowns
      name: $level from $above to $below beds, schools $schools
      vary: {level: [0.2, 0.3, 0.4], above: [6000, 9000, 12000, 15000], below: [2000, 5000], schools: *schools}
      interventions:
        - *holidays
        - $schools
        - {start: 2021-01-10, community: $level, trigger: {above: $above, below: $below, min_days: 14}}
      model: *vaccinated

sensitivity:
  scenario: reopen_with_care
  points: 2000
  costs: [deaths, contacts_lost, days_over_capacity]
  vary:
    holiday_rise: {uniform: [0, 0.4]}
    class_size: {uniform: [0.2, 0.8]}
    lockdown: {uniform: [0.2, 0.45]}
    doses_a_day: {uniform: [20000, 150000]}
    uptake: {uniform: [0.6, 0.95]}
    days_to_protection: {uniform: [10, 35]}
    against_infection: {pert: [0.3, 0.6, 0.9]}
    against_severe: {pert: [0.5, 0.8, 0.95]}
