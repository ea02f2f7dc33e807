# Mexico's 32 states, each fitted to its weekly cases and deaths. See docs/states-and-counties.md.
study: mexico-states
seed: 2020
regions: [
  Aguascalientes, Baja California, Baja California Sur, Campeche, Chiapas, Chihuahua, Coahuila, Colima, Durango,
  Guanajuato, Guerrero, Hidalgo, Jalisco, Mexico City, Michoacan, Morelos, Nayarit, Nuevo Leon, Oaxaca, Puebla,
  Queretaro, Quintana Roo, San Luis Potosi, Sinaloa, Sonora, State of Mexico, Tabasco, Tamaulipas, Tlaxcala, Veracruz,
  Yucatan, Zacatecas
]

data:
  # As known half a year later, so that no late reports are missing.
  cases: {source: mexico_2021_07_01}
  deaths: {source: mexico_2021_07_01}
  population: {source: mexico_population}
  life_table: {source: mexico_life_tables}
  contacts: {source: prem_2021, country: Mexico}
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
  effective_sample_size: 800
  draws: 1000
  max_runs: 300000

projection: {days: 56, draws: 200, by_age: false}
report: {dpi: 120, pdf: false}
