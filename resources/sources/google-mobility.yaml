mexico_mobility:
  repository: SC-COSMO/sccosmomcma
  commit: 0e051ae94a2ff0641a9fee09d00097205ea19748
  licence: MIT
  adapter: google_mobility
  description: Six series of mobility for each Mexican state, the nation and the MCMA, in 2020
  credit: Google COVID-19 Community Mobility Reports
  series: [mobility]
  path: data-raw/df_interventions_loc_raw_2020-12-29.rda
  sha256: 9777ae01ab02818814ab5a6635bbfa1849813d4c30123c139c608f20afc8eb53
