import pandas as pd
import pytest
import xarray as xr

from epicosmo import InputError, artefacts


def test_labels_from_separate_files_come_back_whole(tmp_path):
    for name in ("sq", "school_reopening"):
        artefacts.write(xr.Dataset({"cases": ("scenario", [1.0])}, {"scenario": [name]}), tmp_path / name)
    joined = xr.concat(
        [artefacts.read(tmp_path / name).to_dataset() for name in ("sq", "school_reopening")], "scenario"
    )
    artefacts.write(joined, tmp_path / "joined")
    assert artefacts.read(tmp_path / "joined")["scenario"].values.tolist() == ["sq", "school_reopening"]


def test_missing_date_stays_missing(tmp_path):
    dates = pd.to_datetime(["2020-03-01", None])
    artefacts.write(xr.Dataset({"when": ("row", dates)}), tmp_path / "file")
    assert artefacts.read(tmp_path / "file")["when"].isnull().values.tolist() == [False, True]


@pytest.mark.parametrize(("attributes", "expected"), [({"format_version": 99}, "Upgrade"), ({}, "did not write")])
def test_foreign_or_newer_file_is_refused(tmp_path, attributes, expected):
    xr.Dataset(attrs=attributes).to_netcdf(tmp_path / "file", engine="netcdf4")
    with pytest.raises(InputError, match=expected):
        artefacts.read(tmp_path / "file")
