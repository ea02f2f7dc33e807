# Fixed against periodic interventions in California: a re-implementation of Vardavas, Nascimento de Lima and Baker,
# "Modeling COVID-19 Nonpharmaceutical Interventions: Exploring periodic NPI Strategies". See docs/rand.md.
study: rand
seed: 2021
regions: [California]

data:
  cases: {source: california_cdph_reported}  # shown, and not fitted
  hospital: {source: california_hospitals}  # likewise
  deaths: {source: california_cdph_reported, corrections: keep}

# Every number that is not named here has its default, which is the paper's mode.
model:
  name: rand_pbm
  start: 2020-03-01
  workbook: {source: rand_inputs}
  economy: {source: rand_economy}
  growth_until: 2020-03-28  # two weeks after the last day without an intervention

parameters:
  npi_effectiveness: {uniform: [0.1, 3.5]}
  lasting_change: {uniform: [0, 0.95]}
  # The strategy from July. The fit is made under F-3, and each scenario sets its own.
  level: 3
  period: 0

interventions:
  - {start: 2020-03-15, npi_level: 2}
  - {start: 2020-03-16, npi_level: 3}
  - {start: 2020-03-19, npi_level: 6}
  - {start: 2020-05-08, npi_level: 5}
  - {start: &july 2020-07-01, npi_level: level, switch_every: period}

calibration:
  method: least_squares
  start: 2020-03-01
  end: 2020-12-25  # ten blocks of 30 days
  targets:
    deaths: {cumulative: true, mean_over: 30, drop_last: 0, dispersion: 20}

projection:
  end: 2021-02-28

scenarios:
  F-3:
  F-1: {parameters: {level: 1}}
  F-5: {parameters: {level: 5}}
  P-3-14: {parameters: {level: 3, period: 14}}
  P-5-14: {parameters: {level: 5, period: 14}}
  A-3: &adaptive
    parameters: {level: 6}
    interventions: [{start: *july, caution: 3}]
  A-3-vaccine: {<<: *adaptive, label: "A-3, with vaccination", model: {vaccine_supply: 0.004}}

costs:
  deaths: {of: deaths_per_100k, take: end, label: "Deaths per 100,000"}
  school_days: {<<: &in_force {start: *july, end: 2021-02-27}, of: schools_closed, label: Days with schools closed}
  lockdown_days: {<<: *in_force, of: lockdown_weight, label: Weighted lockdown days}
  income: {<<: *in_force, of: income_loss / 365, label: "Income lost, as a share of a year's"}
  deaths_2020: {<<: &year_end {take: end, end: 2020-12-31}, of: deaths_per_100k, label: "Deaths per 100,000 in 2020"}
  diagnosed_2020: {<<: *year_end, of: diagnosed_per_100k, label: "Diagnosed per 100,000 in 2020"}
  hospitalised: {<<: *year_end, of: hospitalised_per_100k, label: "In hospital per 100,000 on 31 December"}

strategies:
  harm: deaths
  against: [school_days, lockdown_days, income]
  families:
    fixed:
      name: F-$level
      label: Fixed
      vary: {level: [1, 2, 3, 4, 5, 6]}
      parameters: {level: $level}
    periodic:
      name: P-$level-$days
      label: Periodic
      vary: {level: [2, 3, 4, 5, 6], days: [3, 7, 14, 21, 28]}
      parameters: {level: $level, period: $days}
    adaptive:  # from the companion paper, so they are left out of this one's frontiers
      name: A-$caution
      label: Adaptive
      competes: false
      vary: {caution: [0.5, 1.5, 3, 6, 12, 24]}
      parameters: {level: 6}
      interventions: [{start: *july, caution: $caution}]

sensitivity:
  scenario: F-3
  points: 2000
  costs: [deaths_2020, diagnosed_2020, hospitalised]
  vary:
    incubation_days: {pert: [4, 5, 6]}
    latent_share: {pert: [0.5, 0.6, 0.7]}
    mild_days: {pert: [4, 5, 7]}
    hospital_days: {pert: [6, 8, 10]}
    icu_stay_ratio: {pert: [0.8, 0.9, 1]}
    asymptomatic_share: {pert: [0.15, 0.25, 0.5]}
    severe_share: {uniform: [0.03, 0.07]}
    critical_share: {pert: [0.26, 0.32, 0.38]}
    icu_fatality: {pert: [0.7, 0.75, 0.8]}
    treatment_effect: {pert: [0.4, 0.5, 0.6]}
    treatment_months: {pert: [4.8, 6, 7.2]}
    infectivity_presymptomatic: {pert: [1.65, 2.07, 2.48]}
    infectivity_mild: {pert: [0.66, 0.83, 1]}
    infectivity_severe: {pert: [0.11, 0.14, 0.17]}
    infectivity_hospital: {pert: [0.06, 0.07, 0.08]}
    infectivity_known_mild: {pert: [0.22, 0.28, 0.33]}
    infectivity_known_severe: {pert: [0.11, 0.14, 0.17]}
    infectivity_known_asymptomatic: {pert: [0.16, 0.2, 0.24]}
    testing_uninfected: {pert: [0.001, 0.002, 0.004]}  # it has no effect, and so serves as a control
    detection_asymptomatic: {pert: [0.005, 0.01, 0.04]}
    detection_symptomatic: {pert: [0.1, 0.2, 0.8]}
    seasonality: {pert: [0.15, 0.2, 0.3]}
    diagnosed_speed_up: {pert: [1.33, 2, 4]}
