# From the root of the checkout: conda env create -f environment.yml
name: epicosmo
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .[explore]
