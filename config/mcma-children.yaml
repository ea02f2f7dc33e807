# The MCMA study with children under 15 at a quarter of the susceptibility, as in its journal version. See docs/mcma.md.
extends: mcma.yaml
study: mcma-children

model:
  susceptibility: [0.25, 0.25, 1, 1, 1, 1, 1, 1]

data:
  published: {path: ../resources/mcma/children.csv}
  archive_posterior: {source: mcma_archive_posterior_children}
  archive_projections: null  # they are of the main study
