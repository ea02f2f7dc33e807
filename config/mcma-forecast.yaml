# Forecasting in the MCMA: weekly cases and deaths, with no change point picked by hand. See docs/forecasts.md.
# For any Mexican state, set `regions`.
study: mcma-forecast
seed: 2020
regions: [MCMA]

data:
  cases: &counts
    source: mexico_2021_07_01
    vintages: [{source: mexico_2020_12_07}, {source: mexico_2020_12_13}]
  deaths: *counts
  population: {source: mexico_population}
  life_table: {source: mexico_life_tables}
  contacts: {source: sccosmo_contacts, country: Mexico}
  density: {source: mexico_density}

model:
  formulation: consistent
  death_delay_sd: 8.6

parameters:
  beta: {lognormal: [0.05, 0.25]}
  tau: {lognormal: [0.017, 0.4]}
  seed_size: {lognormal: [100, 1.5]}
  detection_initial: {lognormal: [0.02, 0.7]}
  # Reported deaths per infection. With the deaths, this anchors the share of infections that is detected.
  ifr: {lognormal: [0.007, 0.3]}
  death_delay: {lognormal: [9, 0.3]}

walks:
  community: {every: 7, sd: 0.085}
  detection: {every: 14, sd: 0.11}

interventions:
  - {start: 2020-03-23, school: 0, ramp: 0}

calibration:
  first_cases: 30
  end: 2020-12-13
  targets:
    cases: {interval: weekly}
    deaths: {interval: weekly}

forecast:
  half_life: 3.5

backtest:
  start: 2020-07-01
  end: 2021-05-31
