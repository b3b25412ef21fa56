"""Files of the first release keep working."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import fireodds
from fireodds.reports.figures.gallery import exhibits
from fireodds.reports.page import page
from fireodds.reports.view import View
from tests.helpers import HARD_CASES, assert_contains

STUDIES = sorted((Path(__file__).parents[1] / "fixtures" / "format-1").glob("*.toml"))
CORRECTED = STUDIES[0].parent / "corrected"
WHAT_WAS_WRONG = {
    "a-duration-insulation": "fire.duration",
    "a-table-ends": "last row",
    "b-subset-steel": "did not check subset simulation",
    "c-many-fires": "counted only the first fire",
    "e-heavy-board": "heavy protection",
    "f-german-flashover": "flashover",
    "g-burning-time": "15 minutes",
    "i-prestressing": "prestressing",
    "j-one-file": "not by row",
    "k-nominal-risk": "no verdict",
    "m-early-stop": "first peak",
}


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_a_stored_result_opens_whole(study):
    then = json.loads(study.with_suffix(".json").read_text(encoding="utf-8"))
    then.pop("warnings")
    now = fireodds.summarize(study.with_suffix(".nc"))
    for case, risk in (
        (case, earlier.pop("risk"))
        for case, earlier in zip(now["cases"], then["cases"], strict=True)
        if "risk" in earlier
    ):
        # Every fire of the period counts now, where only the first did. That adds at most half the chance of a fire.
        assert_contains(case["risk"], risk, rel=0.51 * risk["fire_probability"])
    assert_contains(now, then)
    with fireodds.open_result(study.with_suffix(".nc")) as result:
        view = View.of(result)
        assert "<figure" in page(view, exhibits(view), "result.nc")


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_a_study_draws_the_same_inputs_and_keeps_its_variables(study):
    with fireodds.open_result(study.with_suffix(".nc")) as then:
        for now in (fireodds.run(study), fireodds.run(study.with_suffix(".nc"))):
            assert set(then.variables) <= set(now.variables)
            drawn = [name for name, variable in then.items() if "study_key" in variable.attrs and "weight" not in then]
            for name in drawn:
                np.testing.assert_allclose(now[name], then[name], rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "affected"), [("hotel-room", False), ("bus-factory", False), ("fuel-depot", True), ("office-slab", True)]
)
def test_a_result_that_a_correction_may_affect_says_so(name, affected):
    summary = fireodds.summarize(STUDIES[0].with_name(f"{name}.nc"))
    assert any("from fireodds 0.1.0" in warning for warning in summary["warnings"]) == affected
    assert name != "office-slab" or "run again" in " ".join(summary["cases"][0]["risk"]["qualifiers"])


@pytest.mark.parametrize("result", sorted(CORRECTED.glob("*.nc")), ids=lambda path: path.stem)
def test_a_wrong_result_of_the_first_release_is_not_passed_off_as_right(result, tmp_path):
    """It is also still known as its study's own, so running that again needs no force."""
    summary = fireodds.summarize(result)
    assert any(WHAT_WAS_WRONG[result.stem] in warning for warning in summary["warnings"])
    assert summary["cases"][0]["qualifiers"] or "risk" in summary["cases"][0]
    again = fireodds.run(HARD_CASES / f"{result.stem}.toml", shutil.copy(result, tmp_path), samples=200, seed=1)
    assert again.fireodds_version == fireodds.__version__
    assert not any("0.1.0" in warning for warning in fireodds.summarize(again)["warnings"])
