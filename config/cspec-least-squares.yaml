# The one curve of cumulative diagnosed cases that comes closest to Santa Clara's first 20 days. It has no uncertainty.
extends: cspec.yaml
study: cspec-least-squares

data:
  cases: {source: cspec_santa_clara}

# These only say where to search.
parameters:
  transmission: {lognormal: [0.05, 0.5]}
  initial_infections: {lognormal: [30, 1.5]}

calibration:
  method: least_squares
  targets:
    cases: {cumulative: true, drop_last: 0, dispersion: 20}
