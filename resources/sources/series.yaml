# Public tables with a column for each date or region. Each is pinned by commit and SHA-256.

mexico_reported_cases:
  <<: &mexicovid19
    repository: mexicovid19/Mexico-datos
    commit: a31057626f6a82e79f1070c5d45267d0d5eed602
    licence: MIT
    credit: The mexicovid19 project, from Secretaría de Salud reports
    adapter: mexican_series
  description: Cases in the Mexican states by date of publication, to 2022-02-03
  series: [cases]
  path: datos/series_de_tiempo/covid19_mex_confirmados.csv
  sha256: c94bbe6f9898d9a2b313160347d7b46378b359feb2c220d4bdbce0c9928e3942

mexico_reported_deaths:
  <<: *mexicovid19
  description: Deaths in the Mexican states by date of publication, to 2022-02-03
  series: [deaths]
  path: datos/series_de_tiempo/covid19_mex_muertes.csv
  sha256: 778cdb095fa0add4b0ca4d009677aaec80db0beb58172a7185f1c3885536f5c6

mexico_treated_cases:
  <<: &mariorz
    repository: mariorz/covid19-mx-time-series
    commit: 55cdd9f89a3b609d74cb4d60dfc75ac7fcc0df0d
    licence: Eclipse Public License
    credit: mariorz, from Secretaría de Salud reports
    adapter: mexican_series
  description: Cases by Mexican state of care and date of publication, to 2021-06-06
  series: [cases]
  path: data/covid19_confirmed_mx.csv
  sha256: 12cc76fdc526956afb428fe910e638736471e9d0440b87a75fc8309acf9efb10

mexico_treated_deaths:
  <<: *mariorz
  description: Deaths by Mexican state of care and date of publication, to 2021-06-06
  series: [deaths]
  path: data/covid19_deaths_mx.csv
  sha256: 150afc958543f1206cdbb6c8fb7dd85ad98480b8fe35086cea6054ff4db236f7

mexico_dashboard_cases:
  repository: UzielCruzG/Proyecto-BI
  commit: 15d94de28eef0d78c2d1ea8c5e91103446fe8aae
  licence: none stated
  credit: CONACYT's dashboard, from Secretaría de Salud open data
  adapter: mexican_series
  description: Daily cases in the Mexican states, to 2022-09-21
  series: [cases]
  path: data/Casos_Diarios_Estado_Nacional_Confirmados.csv
  sha256: 48aaba4f0d627ef8947abb4ab205954084b75924e2c7fc0e549ba33927841788

mexico_dashboard_deaths:
  repository: numericomx/actas
  commit: 15194592ce9005bf7bb5221fbd0528fb97f4f7f2
  licence: none stated
  credit: CONACYT's dashboard, from Secretaría de Salud open data
  adapter: mexican_series
  description: Daily deaths in the Mexican states, to 2021-03-22
  series: [deaths]
  path: datos/d_dge.csv
  sha256: f56ceef0089af5244291b685d78a0d6a8d5c56616eac2843ad64e46c2e659f60

mcma_sedesa_hospital:
  repository: numericomx/actas
  commit: 15194592ce9005bf7bb5221fbd0528fb97f4f7f2
  licence: none stated
  credit: Secretaría de Salud de la Ciudad de México (SEDESA)
  adapter: mexican_series
  description: Beds in use by confirmed and suspected patients in the MCMA, to 2021-03-23
  series: [hospital]
  path: datos/h_sedesa.csv
  sha256: fd25ea79b5a41ed572d0630262c83acd2159115c08e0a9d99c7352c835e795ad

us_mobility:
  repository: descarteslabs/DL-COVID-19
  commit: a5dd494ba08b220ed2cac5809a3d32b58f594302
  licence: CC BY 4.0
  credit: Descartes Labs
  adapter: descartes
  description: Daily distance travelled, as a percentage of the usual, in US states and counties, to 2021-04-20
  series: [mobility]
  path: DL-us-m50_index.csv
  sha256: 019a7c49e19a5bfd2dfa7b988664684bda1d2a4a798d99de42a2931fbf154f47
