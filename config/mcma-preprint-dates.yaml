# The MCMA study with the change points of the preprint, in place of the journal version's. See docs/mcma.md.
extends: mcma.yaml
study: mcma-preprint-dates

interventions:
  - {start: 2020-03-21, school: 0, ramp: 0}
  - {start: 2020-03-21, community: npi_1}
  - {start: 2020-04-17, community: npi_2}
  - {start: 2020-05-23, community: npi_3}
  - {start: 2020-08-11, community: npi_4}
  - {start: 2020-10-26, community: npi_5}

data:
  published: {path: ../resources/mcma/preprint-dates.csv}
