# SC-COSMO, C-SPEC and RAND's model, each fitted to California's weekly cases and deaths and projected for eight weeks.
# They share the data, the likelihood, the walks and the sampler. See docs/three-models.md.
study: three-models
seed: 2020
regions: [California]
age_groups: [0, 5, 20, 45, 65]

data:
  cases: {source: california_cdph_reported}
  deaths: {source: california_cdph_reported}
  hospital: {source: california_hospitals}  # shown, and not fitted
  population: {source: california_population}
  life_table: {source: us_life_table}
  contacts: {source: prem_2021, country: United States}

calibration:
  start: 2020-03-16
  end: 2020-12-13
  targets:
    cases: {interval: weekly}
    deaths: {interval: weekly}
  effective_sample_size: 400
  draws: 1000

walks: &walks
  community: {every: 14, sd: 0.08}
  detection: {every: 28, sd: 0.15}  # tests were scarce in March
  fatality: {every: 56, sd: 0.1}

projection: {days: 56, draws: 500, by_age: false}

model:
  name: sc_cosmo
  start: &start 2020-03-01
  death_delay_sd: 8.6
  hospitalised_share: 0.08  # assumed, as is the length of stay
length_of_stay:
  all: {mean: 10, sd: 8}
parameters:
  beta: {lognormal: [0.05, 0.25]}
  tau: {lognormal: [0.017, 0.4]}
  seed_size: {lognormal: [2000, 1.5]}
  lockdown: &lockdown {beta: [6, 6]}
  detection_initial: &detection {lognormal: [0.04, 0.4]}
  ifr: {lognormal: [0.008, 0.3]}
  death_delay: {lognormal: [14, 0.3]}
interventions:
  - {start: 2020-03-16, school: 0, ramp: 0}
  - &stay_at_home {start: 2020-03-19, community: lockdown, ramp: 2}

variants:
  cspec:
    model: {name: cspec, start: *start, demography: region, fatality: [0, 0.05 * old_fatality, old_fatality]}
    parameters:
      r0: {lognormal: [3, 0.25]}
      initial_infections: {lognormal: [2000, 1.5]}
      lockdown: *lockdown
      detection_symptomatic: *detection
      old_fatality: {lognormal: [0.05, 0.3]}
    interventions: [*stay_at_home]
    walks: *walks
  rand_pbm:
    model: {name: rand_pbm, start: *start}
    parameters:
      growth_rate: {lognormal: [0.2, 0.25]}
      seed_share: {lognormal: [0.0001, 1.5]}
      npi_effectiveness: {lognormal: [0.25, 0.5]}
      lasting_change: {beta: [6, 2]}
      detection_symptomatic: *detection
      severe_share: {beta: [4, 56]}
    interventions:
      - {start: 2020-03-15, npi_level: 2}
      - {start: 2020-03-16, npi_level: 3}
      - {start: 2020-03-19, npi_level: 6}
      - {start: 2020-05-08, npi_level: 5}
      - {start: 2020-07-01, npi_level: 3}
    walks: *walks
