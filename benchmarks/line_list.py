"""A national line list, from the zip to every state's counts. The list is synthetic, with all 40 of DGE's columns."""

import os
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.common import heading, row

ROWS, BATCH, DAYS = 5_000_000, 100_000, 900
_OTHER_COLUMNS = (
    "ORIGEN SECTOR ENTIDAD_UM SEXO ENTIDAD_NAC NEUMONIA NACIONALIDAD EMBARAZO HABLA_LENGUA_INDIG INDIGENA DIABETES "
    "EPOC ASMA INMUSUPR HIPERTENSION OTRA_COM CARDIOVASCULAR OBESIDAD RENAL_CRONICA TABAQUISMO OTRO_CASO "
    "TOMA_MUESTRA_LAB RESULTADO_LAB TOMA_MUESTRA_ANTIGENO RESULTADO_ANTIGENO MIGRANTE PAIS_ORIGEN UCI"
)
_READING = """
import sys
from pathlib import Path
from epicosmo.config.line_list import LineList
from epicosmo.data.line_list.counts import Counter

file = Path(sys.argv[1])
counter = Counter(file, LineList(path=file), [0, 5, 15, 25, 45, 55, 65, 70])
regions = {region: counter.slices(region) for region in counter.regions["region"]}
assert len(regions) == 34 and regions["National"]["cases"]["cases"].sum() == int(sys.argv[2])
"""


def people(rng: np.random.Generator) -> pa.Table:
    """All are confirmed, which is the most work."""
    dates = pa.array([*(np.datetime64("2020-03-01") + np.arange(DAYS + 1)).astype(str), "9999-99-99"])
    day = rng.integers(5, DAYS, BATCH)
    death = day + rng.gamma(1.5, 7.5, BATCH).astype(int)
    columns = {
        "FECHA_ACTUALIZACION": dates.take(np.full(BATCH, DAYS)),
        "ID_REGISTRO": pa.array(rng.integers(10**6, 10**7, BATCH)).cast(pa.string()),
        "ENTIDAD_RES": rng.integers(1, 33, BATCH),
        "MUNICIPIO_RES": rng.integers(1, 126, BATCH),
        "TIPO_PACIENTE": (admitted := 1 + (rng.random(BATCH) < 0.15)),
        "FECHA_INGRESO": dates.take(day),
        "FECHA_SINTOMAS": dates.take(day - rng.integers(0, 6, BATCH)),
        "FECHA_DEF": dates.take(np.where((rng.random(BATCH) < 0.08) & (death <= DAYS), death, DAYS + 1)),
        "INTUBADO": np.where(admitted == 2, rng.integers(1, 3, BATCH), 97),
        "EDAD": rng.integers(0, 100, BATCH),
        "CLASIFICACION_FINAL": rng.integers(1, 4, BATCH),
        "PAIS_NACIONALIDAD": ["México"] * BATCH,
    }
    others = {name: rng.choice([2, 97, 1], BATCH, p=[0.6, 0.35, 0.05]) for name in _OTHER_COLUMNS.split()}
    return pa.table(columns | others)


def main() -> None:
    heading(f"A line list of {ROWS:,} rows")
    with tempfile.TemporaryDirectory() as folder:
        file, rng = Path(folder) / "synthetic.zip", np.random.default_rng(0)
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open("synthetic.csv", "w") as member:
                for i in range(ROWS // BATCH):
                    text = pa.BufferOutputStream()
                    csv.write_csv(people(rng), text, csv.WriteOptions(include_header=i == 0))
                    member.write(text.getvalue())
            row("Size, unpacked", f"{archive.infolist()[0].file_size / 1e6:,.0f} MB")
        # In a process of its own, so that the memory is that of reading alone.
        started = time.perf_counter()
        child = os.posix_spawn(sys.executable, [sys.executable, "-c", _READING, str(file), str(ROWS)], os.environ)
        _, status, used = os.wait4(child, 0)
        seconds = time.perf_counter() - started
    assert status == 0
    gigabytes = used.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    row(
        "Reading it, and counting 34 regions",
        f"{seconds:.0f} s, {used.ru_utime + used.ru_stime:.0f} s of CPU",
        "120 s",
        seconds <= 120,
    )
    row("Peak memory", f"{gigabytes:.2f} GB", "2 GB", gigabytes <= 2)


if __name__ == "__main__":
    main()
