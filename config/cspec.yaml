# C-SPEC as its interactive tool opens: a base case against an intervention, with nothing fitted. It runs offline.
# Every number under `model` has the tool's default, which docs/cspec.md lists. Change any of them there.
# cspec-least-squares.yaml and cspec-calibrated.yaml fit this study to Santa Clara's first cases.
study: cspec
seed: 1
regions: [Santa Clara]
age_groups: [0, 20, 65]

model:
  name: cspec
  start: 2020-02-24   # day 0: the epidemic begins on the next day
  preset: tool        # or paper
  mixing: published   # or proportional
  growth_window: [1, 5]

projection:
  end: 2020-08-22     # day 180

scenarios:
  base:
    label: Base case
  intervention:
    label: Half are distanced from day 30
    interventions:
      # Add `end` to lift it. It can also set rates of detection, contacts, deaths and more.
      - {start: 2020-03-25, distanced_share: 0.5}
