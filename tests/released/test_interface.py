"""A program written against a release keeps working."""

from pathlib import Path

import pytest

from tests.released import interface


@pytest.fixture(scope="module")
def now():
    return set(interface.lines())


@pytest.mark.parametrize("record", sorted(Path(__file__).parent.glob("interface-*.txt")), ids=lambda path: path.stem)
def test_every_name_flag_key_and_default_of_a_release_is_still_there(record, now):
    assert [line for line in record.read_text(encoding="utf-8").splitlines() if line not in now] == []
