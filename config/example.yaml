# A small study that runs offline. Its region and its data are synthetic: resources/example/make_data.py made them
# from the parameters in resources/example/true_parameters.csv.
study: example
seed: 1
regions: [Synthetic City]
age_groups: [0, 20, 45, 65]

data:
  cases: {path: ../resources/example/cases.csv}
  deaths: {path: ../resources/example/deaths.csv}
  hospital: {path: ../resources/example/hospital.csv}
  hospital_shares: {path: ../resources/example/hospital_shares.csv}
  death_risk: {path: ../resources/example/death_risk.csv}
  population: {path: ../resources/example/population.csv}
  life_table: {path: ../resources/example/life_table.csv}
  contacts: {path: ../resources/example/contacts.csv}

model:
  name: sc_cosmo
  formulation: consistent
  start: 2021-01-01
  seed_size: 30

# A parameter named like one of the model's numbers sets it. The others are for interventions to use.
parameters:
  beta: {uniform: [0.03, 0.09]}
  tau: {uniform: [0.005, 0.05]}
  detection_initial: {uniform: [0.05, 0.3]}
  lockdown: {uniform: [0.2, 0.8]}
  reopening: {uniform: [0.3, 1]}

# Each level multiplies the contacts of normal times: 1 is no change, and 0 is none.
interventions:
  - {start: 2021-02-05, school: 0, ramp: 0}
  - {start: 2021-02-05, community: lockdown}
  - {start: 2021-03-20, community: reopening}

calibration:
  end: latest
  targets:
    cases: {dispersion: 20}

projection:
  days: 90
  draws: 500

scenarios:
  status_quo:
    label: Status quo
  second_lockdown:
    label: Second lockdown
    interventions:
      - {start: 2021-05-10, community: lockdown}
  schools_open:
    label: Schools open
    interventions:
      - {start: 2021-05-10, school: reopening}
