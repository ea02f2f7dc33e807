# California's 58 counties, each fitted to its weekly cases, deaths and hospital census.
# See docs/states-and-counties.md.
study: california
seed: 2020
regions: [
  Alameda, Alpine, Amador, Butte, Calaveras, Colusa, Contra Costa, Del Norte, El Dorado, Fresno, Glenn, Humboldt,
  Imperial, Inyo, Kern, Kings, Lake, Lassen, Los Angeles, Madera, Marin, Mariposa, Mendocino, Merced, Modoc, Mono,
  Monterey, Napa, Nevada, Orange, Placer, Plumas, Riverside, Sacramento, San Benito, San Bernardino, San Diego,
  San Francisco, San Joaquin, San Luis Obispo, San Mateo, Santa Barbara, Santa Clara, Santa Cruz, Shasta, Sierra,
  Siskiyou, Solano, Sonoma, Stanislaus, Sutter, Tehama, Trinity, Tulare, Tuolumne, Ventura, Yolo, Yuba
]

data:
  cases: {source: california_cdph}
  deaths: {source: california_cdph}
  hospital: {source: california_hospitals}
  population: {source: california_population}
  life_table: {source: us_life_table}
  contacts: {source: prem_2021, country: United States}
  density: {source: california_density}

model:
  formulation: consistent
  death_delay_sd: 8.6

# Assumed: a census alone cannot tell longer stays from more admissions.
length_of_stay:
  all: {mean: 10, sd: 8}

parameters:
  beta: {lognormal: [0.05, 0.25]}
  tau: {lognormal: [0.017, 0.4]}
  seed_size: {lognormal: [20, 1.5]}
  detection_initial: {lognormal: [0.1, 0.4]}
  death_delay: {lognormal: [7, 0.4]}
  # There is no line list, so these two are calibrated. Each is its value on model day 0, and walks from there.
  cfr: {lognormal: [0.025, 0.9]}
  hospitalised_share: {beta: [1, 5]}

walks:
  community: {every: 7, sd: 0.15}
  fatality: {every: 28, sd: 0.12}
  hospitalisation: {every: 28, sd: 0.12}

interventions:
  - {start: 2020-03-16, school: 0, ramp: 0}

calibration:
  start: 2020-03-02
  first_cases: 10
  end: 2020-12-13
  targets:
    cases: {interval: weekly}
    deaths: {interval: weekly}
    hospital_census: {interval: weekly}
  method: gauss_newton
  effective_sample_size: 300
  draws: 300

by_region:
  Fresno: &sampled
    calibration: {method: smc, effective_sample_size: 800, draws: 1000}
  Los Angeles: *sampled
  San Francisco: *sampled
  # These two have no hospital.
  Alpine: &no_census
    data: {hospital: null}
    walks: {hospitalisation: null}
    calibration: {targets: {hospital_census: null}}
  Sierra: *no_census

projection: {days: 56, draws: 200, by_age: false}
report: {dpi: 120, pdf: false}
