# An influenza-like winter in a country with Portugal's people and contacts. The epidemic is SYNTHETIC:
# resources/influenza/make_data.py made its data from resources/influenza/true_parameters.csv. The natural history, the
# risks and the vaccine are illustrative, and are no estimates for Portugal.
study: influenza
seed: 7
regions: [Synthetic Portugal]
age_groups: [0, 5, 15, 45, 65]

data:
  cases: {path: ../resources/influenza/cases.csv}
  hospital: {path: ../resources/influenza/hospital.csv}
  population: {source: wpp_2019_population, country: Portugal}
  life_table: {source: wpp_2019_mortality, country: Portugal}
  contacts: {source: prem_2021, country: Portugal}

model:
  start: 2022-11-14
  latent_period: {mean: 2, sd: 1.2}  # a gamma distribution sets the number of stages too
  infectious_period: {mean: 2, sd: 1.4}
  incubation_mean: 2
  incubation_sd: 1.2
  generation_time: model
  isolation: 0.6
  tau: 0.02
  seasonal_amplitude: 0.15
  seasonal_peak: 20

  # The season is under way, and earlier ones have left some people immune.
  seed_size: 0
  initial_growth: 0.07
  initial_immunity: [0.1, 0.3, 0.3, 0.3, 0.3]

  cfr: [0.001, 0.0005, 0.001, 0.01, 0.1]  # of severe cases, since the mild do not die
  detected_fatality: 0.7
  severity_levels:
    mild: {fatality: 0}
    severe: {onset: [0.04, 0.02, 0.02, 0.04, 0.1], detection: 4}
  death_delay: 6
  hospitalised_share: [admitted, 0.2 * admitted, 0.3 * admitted, admitted, 4 * admitted]
  patients:
    ward: {stay_mean: [3, 3, 4, 6, 8], stay_sd: 4}
    icu: {bed: icu, share: [0.05, 0.05, 0.1, 0.15, 0.1], stay_mean: 11, stay_sd: 7}

  vaccination:
    doses: [&autumn {start: 2022-10-01, end: 2022-12-20, per_day: 25000}]
    priority: [65+, 45-64]
    uptake: [0, 0, 0, 0.2, 0.7]
    against_infection: [0.5, 0.5, 0.5, 0.45, 0.3]
    against_severe: 0.4
    waning: 0.003

parameters:
  beta: {uniform: [0.03, 0.12]}
  initial_prevalence: {lognormal: [0.0001, 1]}
  cumulative_detection_initial: {uniform: [0.01, 0.1]}
  admitted: {uniform: [0.01, 0.1]}

interventions:
  - {start: 2022-12-19, end: 2023-01-03, school: 0, work: 0.7, ramp: 0}  # the holidays

calibration:
  targets:
    cases: {dispersion: 30, drop_last: 0}
    hospital_census: {interval: weekly, dispersion: 200}
  method: gauss_newton

projection: {days: 105, draws: 300, by_age: false}

scenarios:
  status_quo:
    label: Status quo
  vaccinate_children:
    label: Vaccinate children
    model:
      vaccination:
        doses: [*autumn, {start: 2023-01-16, per_day: 80000}]
        priority: [65+, 45-64, 5-14, 0-4]
        uptake: [0.6, 0.7, 0, 0.2, 0.7]
  close_schools_when_full:
    label: Close schools when beds fill
    interventions:
      - {start: 2023-01-16, school: 0, trigger: {above: 300, below: 150, min_days: 14}}
  work_from_home:
    label: Work from home in alternate weeks
    interventions:
      - {start: 2023-01-16, end: 2023-03-13, every: 14, lasts: 7, work: 0.5}
