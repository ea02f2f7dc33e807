"""SEI's files as users edit and save them."""

import csv
import re

import pytest
import xarray as xr
from openpyxl import Workbook
from sei_support import read, run, sample

from epicosmo.errors import InputError


@pytest.fixture(scope="module")
def inputs(mirror):
    return read(sample())


def retyped(folder, key, old, new, version=""):
    files = sample(version)
    text = files[key].read_text()
    assert old in text
    (folder / files[key].name).write_text(text.replace(old, new, 1))
    return files | {key: folder / files[key].name}


def rows_of_the_table():
    return list(csv.reader(sample()["input_output"].read_text().splitlines()))


def with_table(folder, rows, **dialect):
    with (folder / "table.csv").open("w", newline="", encoding=dialect.pop("encoding", "utf-8")) as file:
        csv.writer(file, **dialect).writerows(rows)
    return sample() | {"input_output": folder / "table.csv"}


# fmt: off
MISTAKES = [
    ("seir_params", "Other provinces: 0.00005", "Other province: 0.00005",
     "Baseline variant > initial > infected fraction: there is no region called 'Other province' in .*regions.yaml. "
     "Did you mean 'Other provinces'"),
    ("seir_params", "      Other provinces: 0\n", "", "Delta variant .* no value for 'Other provinces'"),
    ("seir_params", "0.533]", "0.433]", "sums to 0.9 on 2021-06-27"),
    ("seir_params", "1st infection: 6.4", "1st infection: -6.4", "Delta variant > R0 > 1st infection: -6.4 is out"),
    ("seir_params", "[0,0.025,", "[0,-0.025,", "prob infected given exposed > entry 2: -0.025 is out of range"),
    ("seir_params", "at risk: 0.073", "at risk: 0.73", "leaves -0.0268 for the others"),
    ("seir_params", "at risk: 0.073", "at risk: 0.001", "at risk must be at least the average"),
    ("seir_params", "0.22,0.29,0.06", "0.22,1,0.06", "a daily chance becomes 1.01"),
    ("seir_params", "k factor: 0.1", "k factor: 0,1", "k factor: expected a number"),
    ("seir_params", "k factor:", "k-factor:", "'k factor' is missing. Add it, or respell 'k-factor'"),
    ("seir_params", "{year: 2020, month: 1, day: 1}", "{year: 2019, month: 1, day: 1}", "before COVID start"),
    ("seir_params", "{month: 4}", "{month: 0}", "the months do not rise"),
    ("regions", "name: Other provinces", "name: Ports of Entry", "this name is given twice"),
    ("regions", "rate: 0.00657", "rate: -0.00657", "Ports of entry > between locality mobility rate: -0.00657 is out"),
    ("regions", "international travel", "international travl", "unknown key. Did you mean 'international travel'"),
    ("regions", "population: 1000000", "population: 0", "population: 0 is out of range"),
    ("common_params", "effectiveness: 0.6", "effectiveness: 60", "social distance > entry 1 > effectiveness: 60 is"),
    ("common_params", "social distance:", "social distancing:", "Did you mean 'social distance'"),
    ("common_params", "month: 7, day: 30", "month: 2, day: 30", "expected a date in the calendar"),
    ("common_params", "2020, month: 7, day: 30", "2019, month: 7, day: 30", "ends on 2019-07-30, before its start"),
    ("common_params", "2021, month: 2, day: 15", "2020, month: 2, day: 15", "List the points in order of date"),
    ("common_params", "33000]", "33,000]", "this list has 3 entries"),
    ("common_params", "year: 2015", "year: 2021", "the economy starts on 2021-12-31"),
    ("io_config", "- Mining", "- Minning", "industry > entry 1: .* no column called 'Minning'. Did you mean 'Mining'"),
    ("io_config", "            - Mining\n", "", "the sector 'Mining' is in none of the groups"),
    ("io_config", "- Mining", "- Utilities", "'Utilities' is already in necessities"),
    ("io_config", "count: 15", "count: 14", "this is 14, but the groups list 15 sectors"),
    ("io_config", "public_facing: 0.04", "publicfacing: 0.04", "no sector called 'publicfacing'.*'public_facing'"),
    ("io_config", "        industry: 30\n", "", "typical-lifetime: there is no value for 'industry'"),
    ("input_output", "\nMining,", "\nMines,", "has no row called 'Mining'"),
    ("input_output", "2666.853415", "n/a", r"line 3, column 'Agriculture.*': 'n/a' is not a number"),
    ("input_output", "2666.853415", "2,666.853415", "line 3: this row has more cells than the header"),
    ("input_output", "-4862438.107", "-48624381.07", "the sector 'industry' has no output"),
]
# fmt: on


@pytest.mark.parametrize(("key", "old", "new", "message"), MISTAKES, ids=[each[3][:30] for each in MISTAKES])
def test_a_mistake_is_named(mirror, tmp_path, key, old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        read(retyped(tmp_path, key, old, new))
    assert key in str(caught.value)


def test_a_singular_table_is_refused(mirror, tmp_path):
    rows = rows_of_the_table()
    for row in rows[1:16]:
        row[16:] = ["0"] * 5
    with pytest.raises(InputError, match=r"table\.csv: the table is singular"):
        read(with_table(tmp_path, rows))


def test_files_of_two_versions_cannot_be_mixed(mirror):
    with pytest.raises(InputError, match=r"regions\.yaml: Ports of entry > initial: 'infected fraction' is missing"):
        read(sample() | sample("_v1_0", ["seir_params"]))
    with pytest.raises(InputError, match="'infected fraction' is an unknown key"):
        read(sample() | sample("_v1_0", ["regions"]))


def test_positive_imports_get_a_notice(mirror, caplog):
    read(sample())
    assert "sum to a positive one in other" in caplog.text


def test_the_table_as_spreadsheets_save_it(tmp_path, inputs):
    def numbers(rows, spell):
        return [[spell(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in row] for row in rows]

    def accounting(cell):
        return " - " if cell == "0" else f"({-float(cell):,.10f})" if cell[0] == "-" else f"{float(cell):,.10f} "

    rows = rows_of_the_table()
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Use table")
    for row in numbers(rows, float):
        sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    xr.testing.assert_equal(read(sample() | {"input_output": tmp_path / "table.xlsx"}), inputs)

    titled = [["Use table, in millions"], [], *([str(i), *row, ""] for i, row in enumerate(rows)), ["Source: SEI"]]
    for saved, dialect in (
        (numbers(rows, lambda cell: cell.replace(".", ",")), {"delimiter": ";", "encoding": "utf-8-sig"}),
        (numbers(rows, accounting), {"delimiter": "\t", "encoding": "utf-16"}),
        (titled, {}),
        ([[row[0].upper(), *row[:0:-1]] for row in (rows[0], *rows[:0:-1])], {}),
    ):
        xr.testing.assert_equal(read(with_table(tmp_path, saved, **dialect)), inputs)


def test_a_scenario_needs_no_policies_and_no_economy(mirror, tmp_path):
    files = sample(keys=["common_params", "regions", "seir_params"])
    (tmp_path / "bare.yaml").write_text(files["common_params"].read_text().partition("isolate symptomatic")[0])
    read(files | {"common_params": tmp_path / "bare.yaml"}).to_netcdf(tmp_path / "inputs.nc")
    result = run(xr.load_dataset(tmp_path / "inputs.nc"))
    assert "gdp" not in result
    assert (result["public_health_factor"] == 1).all()
    assert (result["vaccinated"] == 0).all()
