"""Files of release 0.2.0 keep working, and those of its results that were wrong say so."""

import json
from pathlib import Path

import numpy as np
import pytest

import fireodds
from fireodds.base.version import release_number
from fireodds.corrections.table import CORRECTIONS
from tests.helpers import HARD_CASES, assert_contains, command, command_json

FOLDER = Path(__file__).parents[1] / "fixtures" / "release-0.2.0"
STUDIES = sorted(FOLDER.glob("*.toml"))
# Each with the words of its warning, and the output in which the audit finds the fault.
WRONG = {
    "01-column-two-planes": ("both planes", "axial_resistance"),
    "05-column-search": ("highest load", "axial_resistance"),
    "06-column-probability": ("highest load", "axial_resistance"),
    "08-column-equivalent-time": ("highest load", "equivalent_time"),
    "10-insulation-equivalent-time": ("criteria out of the equivalent time", "equivalent_time"),
    "11-high-strength-class": ("concrete's class", "axial_resistance"),
    "12-heavy-slab": ("heavily reinforced", "moment_resistance"),
    "15-strand-diameter": ("solid bar", "moment_resistance"),
    "16-strand-table-width": ("extra width", None),
}


def by_stem(path):
    return path.stem


@pytest.mark.parametrize("study", STUDIES, ids=by_stem)
def test_a_sound_result_opens_whole_with_no_new_warning(study):
    then = json.loads(study.with_suffix(".json").read_text(encoding="utf-8"))
    assert_contains(fireodds.summarize(study.with_suffix(".nc")), then)


@pytest.mark.parametrize("study", STUDIES, ids=by_stem)
def test_a_study_keeps_its_draws_its_variables_and_its_margins(study):
    with fireodds.open_result(study.with_suffix(".nc")) as then:
        now = fireodds.run(study)
        assert set(then.variables) <= set(now.variables)
        for name in (name for name, variable in then.items() if "study_key" in variable.attrs):
            np.testing.assert_allclose(now[name], then[name], rtol=1e-12)
        # That release found a beam's highest moment to 1 %.
        margins = "safety_margin" if "safety_margin" in then else "mean_of_safety_margin"
        np.testing.assert_allclose(now[margins], then[margins], atol=0.01)


@pytest.mark.parametrize("study", STUDIES, ids=by_stem)
def test_the_audit_confirms_a_sound_result(study):
    assert fireodds.audit(study.with_suffix(".nc"), samples=3)["agrees"]


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_result_says_that_it_should_be_run_again(name):
    summary = fireodds.summarize(FOLDER / "corrected" / f"{name}.nc")
    (warning,) = (text for text in summary["warnings"] if WRONG[name][0] in text and "fireodds 0.2.0" in text)
    assert warning.endswith("run it again")
    assert "it is from fireodds 0.2.0 and may need to be run again" in summary["cases"][0]["qualifiers"]
    again = fireodds.summarize(fireodds.run(HARD_CASES / "concrete" / f"{name}.toml", samples=20))
    assert not any("0.2.0" in text for text in again["warnings"])


@pytest.mark.parametrize("name", [name for name, (_, output) in WRONG.items() if output])
def test_the_audit_catches_a_wrong_result(name):
    found = fireodds.audit(FOLDER / "corrected" / f"{name}.nc", samples=3)
    assert not found["agrees"]
    assert not found["outputs"][WRONG[name][1]]["agrees"]
    assert found["outputs"]["peak_steel_temperature"]["agrees"]


def test_the_audit_names_a_correction_in_an_output_that_it_does_not_compare():
    found = fireodds.audit(FOLDER / "corrected" / "16-strand-table-width.nc", samples=1)
    assert "extra width" in " ".join(found["warnings"])


def test_the_audit_and_the_report_of_the_column_that_lost_its_highest_load(tmp_path):
    """It carries 2051 kN by an independent solver, and was given 349."""
    result = FOLDER / "corrected" / "05-column-search.nc"
    found = command_json("audit", result, status=1)["outputs"]["axial_resistance"]
    assert found["largest_difference"] == pytest.approx(2051 - 349, rel=0.02)
    assert "DISAGREES" in command("report", result, "-o", tmp_path / "column.html").stderr
    first_page = (tmp_path / "column.html").read_text(encoding="utf-8").partition("</section>")[0]
    assert "DISAGREES" in first_page
    assert "but a second calculation does not confirm this result" in first_page


def test_every_correction_is_of_a_release_that_has_a_section_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "upgrading.md").read_text(encoding="utf-8")
    for release in {correction.release for correction in CORRECTIONS}:
        assert release_number(release) < release_number(fireodds.__version__)
        assert f"## From {release}" in page
