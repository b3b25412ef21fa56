"""The second calculation of a result's own samples."""

import tomllib

import numpy as np
import pytest

import fireodds
from fireodds import InputError
from fireodds.engine.results import audit
from fireodds.engine.results.result import Result
from fireodds.examples import example_path, example_text
from fireodds.models.structure.plain import concrete_heat
from fireodds.reports.page import page
from fireodds.reports.view import View
from tests.helpers import changed, command, command_json, hard_case, normal

PEAK = "peak_steel_temperature"


def spoilt(result, samples, error=30):
    result = result.copy(deep=True)
    result[PEAK].values[..., samples] += error
    return result


@pytest.mark.parametrize(
    ("example", "outputs"),
    [
        ("hotel-room", {PEAK}),
        ("office-slab", {PEAK, "peak_unexposed_temperature", "moment_resistance", "equivalent_time"}),
        ("office-steel", {PEAK, "equivalent_time"}),
        ("concrete-beam", {PEAK, "moment_resistance"}),
        ("concrete-column", {PEAK, "axial_resistance"}),
        ("steel-beam", {PEAK}),
        ("zone-fire", {"peak_gas_temperature", PEAK}),
    ],
)
def test_every_kernel_has_a_twin_that_agrees(example, outputs):
    found = fireodds.audit(fireodds.run(example_path(example), samples=64), samples=3)
    assert (found["agrees"], found["samples"], set(found["outputs"])) == (True, 3, outputs)
    # Two solvers that share no scheme never agree to the last digit.
    assert all(0 < one["largest_difference"] <= one["tolerance"] for one in found["outputs"].values())


def test_it_compares_the_stored_values_of_the_samples_that_matter(hotel):
    result = fireodds.run(changed(hotel, {"failure": {"critical_temperature": 300}}))
    margins = result.safety_margin.values
    holding, failing = np.where(margins > 0, margins, np.inf).argmin(), np.where(margins > 0, -np.inf, margins).argmax()
    assert margins[failing] < 0 < margins[holding]
    for sample in (holding, failing, margins.argmin()):
        found = fireodds.audit(spoilt(result, sample), samples=4)
        assert not found["agrees"]
        assert found["outputs"][PEAK]["sample"] == sample
        assert found["outputs"][PEAK]["largest_difference"] == pytest.approx(30, abs=1.5)


def test_it_compares_the_design_case():
    result = fireodds.run(example_path("hotel-room"), samples=50).copy(deep=True)
    result[f"design_{PEAK}"].values[...] -= 10
    found = fireodds.audit(result, samples=1)
    assert (found["agrees"], found["outputs"][PEAK]["sample"]) == (False, None)


def test_a_sweep_s_samples_are_spread_over_its_cases(hotel):
    result = fireodds.run(changed(hotel, {"member.axis_distance": {"sweep": [15, 25, 35]}}))
    found = fireodds.audit(result, samples=8)
    assert (found["agrees"], found["cases"], found["all_cases"]) == (True, 3, 3)
    result[PEAK].values[2] += 30
    assert fireodds.audit(result, samples=8)["outputs"][PEAK]["parameters"] == {"member.axis_distance": 35}
    assert fireodds.audit(result.sel(member_axis_distance=25), samples=2)["agrees"]


@pytest.mark.parametrize("changes", [{"output": {"keep": "summary"}}, {"sampling.method": "subset"}])
def test_other_kinds_of_result_are_audited_too(hotel, changes):
    found = fireodds.audit(fireodds.run(changed(hotel, changes)), samples=6)
    assert (found["agrees"], found["samples"]) == (True, 6)


def test_a_zone_fire_from_a_table_with_a_model_factor_and_an_end(tmp_path):
    (tmp_path / "heat.csv").write_text("time (min),heat release (kW)\n0,0\n8,5000\n15,1500\n30,6000\n50,0\n")
    study = changed(tomllib.loads(example_text("zone-fire")), {"fire.file": str(tmp_path / "heat.csv")})
    study["fire"] = {"model": "zone", "file": study["fire"]["file"], "model_factor": normal(1, 0.05), "duration": 20}
    found = fireodds.audit(fireodds.run(study, samples=20), samples=3)
    assert found["agrees"] and "peak_gas_temperature" in found["outputs"]


def test_a_study_with_nothing_random_has_one_sample():
    found = fireodds.audit(fireodds.run(hard_case("concrete/12-heavy-slab")))
    assert (found["agrees"], found["samples"]) == (True, 1)


@pytest.mark.parametrize("study", [example_path("brigade-crews"), {"fire": {"model": "standard", "duration": 60}}])
def test_a_result_of_formulas_alone_is_refused(study):
    with pytest.raises(InputError, match="nothing to audit"):
        fireodds.audit(fireodds.run(study, samples=10))


def test_a_plain_solver_that_fails_confirms_nothing(hotel, monkeypatch):
    def failing(*arguments):
        raise ArithmeticError("it went astray")

    monkeypatch.setattr(concrete_heat, "heat_slab", failing)
    found = fireodds.audit(fireodds.run(hotel), samples=2)
    assert not found["agrees"]
    assert "could not compute 2 of the samples" in found["warnings"][0]


def test_the_time_allowed_leaves_the_first_few_samples(hotel):
    assert audit.audit_of(Result.from_dataset(fireodds.run(hotel)), 50, seconds=0)["samples"] == 3


def test_a_disagreement_qualifies_the_report_s_verdict():
    result = fireodds.run(example_path("steel-beam"), samples=3000).copy(deep=True)
    sound, wrong = (page(View.of(one), [], "r.nc") for one in (result, spoilt(result, slice(None))))
    assert "other solvers agrees with this result" in sound.partition("</section>")[0]
    assert "Sample that differs most" in sound
    assert "does not confirm" not in sound
    assert "a second calculation does not confirm this result" in wrong.partition("</section>")[0]


def test_the_command(hotel_file):
    command("run", hotel_file)
    result = hotel_file.with_suffix(".nc")
    assert "A second calculation of 24 samples by other solvers agrees" in command("audit", result).stdout
    assert command_json("audit", result, "--samples", 2)["samples"] == 2
    assert "at least one" in command("audit", result, "--samples", 0, status=2).stderr


def test_a_verdict_that_the_two_calculations_do_not_share_is_not_passed_in_silence():
    """The two resistances are 182 and 176 kNm/m, and the load's moment is 179."""
    changes = {"fire.duration": 30, "member.strength.permanent_load": 39.8, "member.strength.steel": "cold-worked"}
    result = fireodds.run(hard_case("concrete/12-heavy-slab", changes))
    found = fireodds.audit(result)
    assert found["agrees"]
    assert "too close to its limit" in " ".join(found["warnings"])
    assert not fireodds.audit(fireodds.run(hard_case("concrete/12-heavy-slab")))["warnings"]


def test_an_equivalent_time_that_is_a_tenth_short_is_caught_although_the_far_face_warms_by_little():
    changes = {"failure.unexposed_rise": 140, "output.time_equivalence": True}
    result = fireodds.run(hard_case("concrete/12-heavy-slab", changes))
    assert fireodds.audit(result)["agrees"]
    result["equivalent_time"].values[...] *= 0.9
    assert not fireodds.audit(result)["agrees"]
