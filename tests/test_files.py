import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epicosmo.files import atomic, safe_name


@given(st.lists(st.text(min_size=1), min_size=2, max_size=2, unique=True))
def test_any_names_get_distinct_harmless_files(names):
    first, second = map(safe_name, names)
    assert first != second
    assert re.fullmatch(r"[A-Za-z0-9][\w-]{0,79}", first, re.ASCII)


def test_plain_name_is_kept_and_others_stay_readable():
    assert safe_name("no_holiday-status_quo") == "no_holiday-status_quo"
    assert safe_name("../Nuevo León").startswith("Nuevo_Leon-")


def test_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "result").write_text("old")
    with pytest.raises(OSError, match="full"), atomic(tmp_path / "result") as partial:
        partial.write_text("half")
        raise OSError("full")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"result": "old"}
