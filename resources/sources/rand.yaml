# The workbooks behind RAND's model. They are under the GPL, so they are fetched and read, and never kept here.

rand_inputs:
  <<: &rand
    repository: RANDCorporation/covid-19-reopening-california
    commit: 3b4fb881e0cde59c74c1622e0bb581d0739191c2
    licence: GPL-2.0
    credit: RAND Corporation
    series: [model]
    adapter: ""
  description: US states' populations, contacts by mode, and their weights at each level of intervention (May 2020)
  path: c19randepimod/inst/template_analysis/inputs/input_dataset.xlsx
  sha256: 41e4e8c2b11d0917bd8c97b344333a4144d3c7e2cda53c04fdf72b1d7e6c68fa

rand_economy:
  <<: *rand
  description: Income lost in each US state at each level of intervention
  path: c19randepimod/inst/template_analysis/inputs/econ_inputs.xlsx
  sha256: b50a83f7aea98241e4fb564a8bac8900deb7a1e15bf168b7da3d370c2048f080
