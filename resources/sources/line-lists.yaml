# Mexico's open line lists. Each is pinned by commit and SHA-256. A newer file of your own needs only a `path`.

dge_2020_04_14:
  <<: &dge
    credit: Secretaría de Salud, Dirección General de Epidemiología
    adapter: dge
    series: [line_list]
  description: DGE's line list of 2020-04-14
  licence: CC BY 4.0; the data are under Libre Uso MX
  repository: alberto-mateos-mo/datoscovid19mx
  commit: 37669e4bce20732c78d1242536b5167220352e51
  path: datos_abiertos_covid19.zip
  sha256: ffd2ea539cd24b6828d104f3134e881a7649749c7621607a0d1f1e016bff6402

dge_2020_04_30:
  <<: *dge
  description: DGE's line list of 2020-04-30
  licence: CC BY 4.0; the data are under Libre Uso MX
  repository: alberto-mateos-mo/datoscovid19mx
  commit: 0745a1dd14fad923ef80155fbf27472492a535c8
  path: datos_abiertos_covid19.zip
  sha256: bb90af0610b7e35067a0c29a9133e2db254f5455daee6ecceb67bd13d1777a87

dge_2020_05_27:
  <<: *dge
  description: DGE's line list of 2020-05-27
  licence: MIT; the data are under Libre Uso MX
  repository: mexicovid19/Mexico-datos
  commit: b2f33fa0b9db0c2d798932e97f67b94b59cb1259
  path: datos_abiertos/raw/datos_abiertos_20200527.zip
  sha256: fe16cbb027db9841451ed77787543d7e27db316c037a64b8a29d1f2bd58b5d8c

dge_baja_california_2021:
  <<: *dge
  description: DGE's line list of 2022-07-14, for care units in the two Baja California states from July to October 2021
  licence: MIT; the data are under Libre Uso MX
  repository: RodrigoZepeda/covidmx
  commit: 56ee2f71ce3ba31f38fb09f13fe9f3d47dc6ea46
  path: datos_abiertos_covid19.zip
  sha256: e96a6c1b6aaf044e94013b6342e11634a6b4c43246f50ea35c1f9d6aa4843a05
