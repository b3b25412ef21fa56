import pytest
from typer.testing import CliRunner

from fireodds.cli import app
from fireodds.verification import fires
from tests.helpers import command_json


def test_every_published_case_passes():
    cases = command_json("verify")["cases"]
    assert len(cases) >= 30 and len({case["name"] for case in cases}) == len(cases)
    assert [case["name"] for case in cases if not case["passed"]] == []


@pytest.mark.parametrize("result", [[1, 2.2], [1, float("nan")]])
def test_one_value_out_is_a_miss_and_exits_with_1(monkeypatch, result):
    monkeypatch.setattr("fireodds.verification._SUBJECTS", ("fires",))
    monkeypatch.setattr(fires, "CASES", [fires.THESIS.case("made to miss", lambda: result, [1, 2], 0.1)])
    done = CliRunner().invoke(app, ["verify"])
    assert done.exit_code == 1 and "MISSED" in done.output
