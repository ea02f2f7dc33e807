# SEI's epidemic-macroeconomic model, on its authors' sample: a fictitious country of 13.5 million people, with two
# regions and two variants. The sample is an illustration, and describes no real place. See docs/sei-macro.md.
study: sei-macro
regions: [Sample country]  # one branch; the coupled regions are those of model.regions

model:
  name: sei_macro
  common_params: {source: sei_common_params}
  regions: {source: sei_regions}
  seir_params: {source: sei_seir_params}
  io_config: {source: sei_io_config}
  input_output: {source: sei_input_output}

projection:
  draws: 200  # if you give some number a prior

scenarios:
  sample:
    label: The sample's policies
  no_distancing:
    label: No distancing
    model: {distancing_scale: 0}
  winter_lockdown:
    label: A winter lockdown
    interventions:
      - {start: 2020-11-01, end: 2021-04-01, distancing: 0.7}
  shielding:
    label: Shielding of those at risk
    interventions:
      - {start: 2020-03-12, end: 2022-12-31, at_risk_isolation: 0.7}
  no_vaccine:
    label: No vaccine
    model: {doses_scale: 0}
