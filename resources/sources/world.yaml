# Population, mortality and contacts for any country. `parts` are a source's further files.

wpp_2019_population:
  description: Population by five-year age group in 2020, for any country
  credit: &un United Nations, World Population Prospects 2019
  licence: CC BY 3.0 IGO
  series: [population]
  adapter: wpp
  repository: cran/wpp2019
  commit: a1693cc46274ad5905bd93327e988f91692fb4da
  path: data/popF.txt
  sha256: 5ddbfbd2bb9fd0d314ccf54ad1d9ecbd2a676c2f3bd5258ff902da4938a1cf89
  parts: &people
    women:
      repository: cran/wpp2019
      commit: a1693cc46274ad5905bd93327e988f91692fb4da
      path: data/popF.txt
      sha256: 5ddbfbd2bb9fd0d314ccf54ad1d9ecbd2a676c2f3bd5258ff902da4938a1cf89
    men:
      repository: cran/wpp2019
      commit: a1693cc46274ad5905bd93327e988f91692fb4da
      path: data/popM.txt
      sha256: b2e643e8929424309176c5a21b0d18eeba2ade375d2b2270fefb3e233176e8e0

wpp_2019_mortality:
  description: Death rates by age from 2015 to 2020, for any country
  credit: *un
  licence: CC BY 3.0 IGO
  series: [life_table]
  adapter: wpp
  repository: cran/wpp2019
  commit: a1693cc46274ad5905bd93327e988f91692fb4da
  path: data/mxF.txt
  sha256: 73da1c60e4bc3b893d44712cf3a8314a427809ae694d20bf1960b41600e48ebd
  parts:
    <<: *people
    deaths_of_men:
      path: data/mxM.txt
      sha256: 1be5a0188c2158bc2318936cf0600748f3fb9933e4f15842eb45931203d5d22b

prem_2017:
  description: Contacts by venue in 152 countries
  credit: Prem, Cook and Jit (2017), through contactdata; United Nations; SC-COSMO Modeling Consortium
  licence: MIT; CC BY 3.0 IGO
  series: [contacts]
  adapter: prem
  repository: Bisaloo/contactdata
  commit: faf81fa172a46a44a70c7456a10ae93828aa0701
  path: inst/extdata/contact_2017_home_all.rds
  sha256: b98ce3ed2780d4eb2b4eead2583caa4249b2f0769cf26724e30933252097ba72
  parts:
    <<: *people
    school:
      path: inst/extdata/contact_2017_school_all.rds
      sha256: 6e2a3a7e837e9436ea007f70f80c49a180f0b2306e71c41f48edb2762ee7a7c3
    work:
      path: inst/extdata/contact_2017_work_all.rds
      sha256: dc58c07fff2c69639409be5dbbfb536d1ae1380e04772d002548410a0213949d
    other:
      path: inst/extdata/contact_2017_other_all.rds
      sha256: f1d435edcfdc6e6edb1b73e1c17e60bd2a23dd927e2202809ee3519da1f7d14e
    densities: &densities
      repository: SC-COSMO/sccosmomcma
      commit: 0e051ae94a2ff0641a9fee09d00097205ea19748
      path: data/df_contacts_src_world.rda
      sha256: c4e0a91ff595d7fcde605a60ec43cc9a90c37303fac056ed111dcf8c7589f208

prem_2021:
  description: Contacts by venue in 177 countries
  credit: Prem et al. (2021); United Nations; SC-COSMO Modeling Consortium
  licence: GPL-3.0; CC BY 3.0 IGO; MIT
  series: [contacts]
  adapter: prem
  repository: kieshaprem/synthetic-contact-matrices
  commit: 7fcb6985dbc3070cdcb3e5daa5f6b26ce2605d69
  path: output/syntheticmatrices/contact_home.rdata
  sha256: 9f7dae851a3c131c830d2304366578a9b9534028077b6072b14ecbf37882e967
  parts:
    <<: *people
    school:
      path: output/syntheticmatrices/contact_school.rdata
      sha256: 21e1665b8f15ebe507fba93646c008b5736ad7458bb8af256ca3f37334bb64b8
    work:
      path: output/syntheticmatrices/contact_work.rdata
      sha256: 6f0db1aec1446940e76298837fe832f332a4f9c32cb46fdca2cd4fff83eba504
    other:
      path: output/syntheticmatrices/contact_others.rdata
      sha256: f599b53d0494f3346b961d727ad9a8d9b63495324bbac986e5ccaaa30ce032f0
    densities: *densities
