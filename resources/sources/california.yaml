# California's 58 counties, and the state itself as the region `California`.

california_cdph: &cdph
  description: Daily cases by episode date and deaths by date of death, to 2021-03-16
  credit: California Department of Public Health
  licence: Apache-2.0
  series: [cases, deaths]
  adapter: california
  repository: kfmatovic716/COVID19-CA-COUNTIES-DATA---ETL-Project
  commit: 10d029253c916520fdcd89ad48013b3ee61c962c
  path: Extract/rawdata/covid19cases_test.csv
  sha256: 2632402e89261d03db4efe369f55b8d96cf48392c8ef49c9d7db570eeff3d60f

california_cdph_reported:
  <<: *cdph
  description: Daily cases and deaths by date of report, to 2021-03-16, with downward corrections
  column_prefix: reported_

california_hospitals:
  <<: *cdph
  description: Patients in hospital with confirmed COVID-19, from 2020-03-29. Alpine and Sierra have no hospital.
  series: [hospital]
  path: Extract/rawdata/covid19hospitalbycounty.csv
  sha256: e652ace4c133c15c023a7a61a1ce9c333644ca71cfdb659e3053c76ac2d5a946

california_population:
  description: Population by five-year age group in July 2019
  credit: US Census Bureau
  licence: Public domain
  series: [population]
  adapter: california
  repository: pickletinie/psychic-parakeet
  commit: b4dbc3bbc497a043decd509385d7a2cf13e65203
  path: cc-est2019-agesex-06.csv
  sha256: 21119adb18c65dbcc65dd16aff07ccdf371497b5e9a6a7a41c5662a12f7f5a9c

california_density:
  description: Urban and rural population and land in 2010, with the whole United States as the nation
  credit: US Census Bureau
  licence: Public domain
  series: [density]
  adapter: california
  repository: codesulting/ATF-FFL
  commit: 831e48f887b58e5f9d4f506e1c5402f9ea810b8d
  path: data/PctUrbanRural_County.csv
  sha256: d2cbe2bf268b9afedde14cde739c393349d8d43ba8b6ed8f6669717fad6dc98f

us_life_table:
  description: Death rates by single age in the United States in 2015, for any region
  credit: Human Mortality Database, through darthpack
  licence: MIT
  series: [life_table]
  adapter: california
  repository: DARTH-git/darthpack
  commit: 6db2a624095feb09aaaba74731d805ab4fb666e3
  path: data-raw/01_all_cause_mortality.csv
  sha256: b6599a1521081ae7630ef79d81f93c01d8884153fdbba045566f8c9dd6802390
