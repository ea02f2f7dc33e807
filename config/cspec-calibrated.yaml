# A posterior for Santa Clara's first daily cases. The priors are ours, and are illustrative.
extends: cspec.yaml
study: cspec-calibrated

data:
  cases: {source: cspec_santa_clara}

parameters:
  transmission: {lognormal: [0.05, 0.5]}
  initial_infections: {lognormal: [30, 1.5]}
  # Twenty days of cases cannot tell these from the two above. They are here so that projections carry the doubt.
  detection_symptomatic: {lognormal: [0.1, 0.5]}
  onset_rate: {lognormal: [0.2, 0.2]}
  recovery_rate: {lognormal: [0.2, 0.2]}

calibration:
  start: 2020-02-26   # day 2: the model detects nobody on day 1
  targets:
    cases: {drop_last: 0}

projection:
  draws: 500
