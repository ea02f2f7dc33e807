# The MCMA's first wave, with its cases, deaths, CFR and hospital shares all from one line list. See docs/line-lists.md.
# For any Mexican state, set `regions`. For a newer list, give its `path` in place of `source`.
study: mcma-line-list
seed: 2020
regions: [MCMA]

data:
  line_list: {source: dge_2020_05_27}
  population: {source: mexico_population}
  life_table: {source: mexico_life_tables}
  contacts: {source: sccosmo_contacts, country: Mexico}
  density: {source: mexico_density}

parameters:
  beta: {lognormal: [0.05, 0.25]}
  tau: {lognormal: [0.017, 0.4]}
  seed_size: {lognormal: [100, 1.5]}
  detection_initial: {lognormal: [0.02, 0.7]}

walks:
  community: {every: 14, sd: 0.2}

interventions:
  - {start: 2020-03-23, school: 0, ramp: 0}

calibration:
  first_cases: 30
  targets:
    cases: {interval: weekly}

projection:
  days: 28
