"""A run ends only when the fire can make nothing worse, or else it is marked."""

import numpy as np
import pytest

import fireodds
from fireodds import models
from fireodds.reports.terminal import summary_text
from tests import reference
from tests.helpers import changed, hard_case


def table_study(tmp_path, rows, **changes):
    (tmp_path / "fire.csv").write_text("time (min),temperature (°C)\n" + rows.replace(" ", "\n"), encoding="utf-8")
    study = changed(
        hard_case("a-duration-cold-steel"), {"fire": {"model": "table", "file": str(tmp_path / "fire.csv")}}
    )
    return changed(study, changes)


def test_a_duration_that_cuts_off_the_insulation_gives_no_clean_bound():
    """An independent solver has 0.324 fail in the whole fire."""
    result = fireodds.run(hard_case("a-duration-insulation"))
    summary, whole = (
        fireodds.summarize(result),
        fireodds.run(hard_case("a-duration-insulation", {"fire.duration": None})),
    )
    found = summary["cases"][0]["failure_probability"]
    assert whole.failed.mean() == pytest.approx(0.324, abs=0.005) and not whole.out_of_range.any()
    assert result.out_of_range.all() and np.array_equal(result.may_fail_later, whole.failed)
    assert found["estimate"] == 0 and 0.324 < found["upper"] < 0.35
    assert any("below" in line and "fire.duration" in line for line in summary_text(summary).splitlines())


def test_a_rare_failure_after_the_duration_is_in_the_interval():
    study = hard_case("b-subset-flat", {"fire.duration": 120, "sampling.samples": 3000})
    case = fireodds.summarize(fireodds.run(study))["cases"][0]
    assert case["failure_probability"]["estimate"] < 1e-10 and case["failure_probability"]["upper"] > 1.6e-8
    assert "fire.duration" in case["cut_short"] and case["may_fail_later"] == pytest.approx(1.6e-8, rel=0.6)


def test_a_duration_can_leave_the_verdict_and_the_size_undecided():
    risk = {"fire_frequency": 1e-6, "floor_area": 100, "target": "RC2"}
    study = hard_case("a-duration-insulation", {"risk": risk, "sampling.samples": 2000})
    found = fireodds.summarize(fireodds.run(study))["cases"][0]["risk"]
    assert found["verdict"] == "undecided" and "fire.duration" in found["qualifiers"][0]
    sized = fireodds.size(study, "member.thickness", between=(60, 160), step=10)["cases"][0]
    whole = fireodds.size(changed(study, {"fire.duration": None}), "member.thickness", between=(60, 160), step=10)
    assert sized["upper"] == whole["cases"][0]["upper"] and sized["qualifiers"]


def test_steel_that_is_still_cold_is_marked():
    result = fireodds.run(hard_case("a-duration-cold-steel"))
    assert result.out_of_range.item() and result.may_fail_later.item() and not result.failed.item()
    whole = fireodds.run(hard_case("a-duration-cold-steel", {"fire.duration": None}))
    assert whole.peak_steel_temperature.item() == pytest.approx(605, abs=2)


def test_a_duration_that_cuts_off_nothing_is_not_marked(hotel):
    summary = fireodds.summarize(fireodds.run(changed(hotel, {"fire.duration": 240})))
    assert summary["warnings"] == summary["cases"][0]["qualifiers"] == []


def test_a_depth_that_is_cut_off_has_its_own_warning():
    study = hard_case("a-duration-insulation", {"failure.unexposed_rise": None, "sampling.samples": 20})
    result = fireodds.run(changed(study, {"output.depths": [90]}))
    assert not result.out_of_range.any() and "output.depths" in fireodds.summarize(result)["warnings"][0]


@pytest.mark.parametrize("changes", [{}, {"fire.duration": None}])
def test_a_table_that_ends_too_soon_is_marked_and_its_end_named(changes):
    result = fireodds.run(hard_case("a-table-ends", changes))
    assert result.out_of_range.item() and result.may_fail_later.item()
    assert "the table ends at 45 min" in fireodds.summarize(result)["warnings"][0]


def test_a_table_that_ends_while_the_fire_grows_can_show_nothing_safe(tmp_path):
    assert fireodds.run(table_study(tmp_path, "0,20 5,100 10,300")).may_fail_later.item()


def test_a_member_is_followed_beyond_a_table_that_ends_with_the_fire_out(tmp_path):
    result = fireodds.run(table_study(tmp_path, "0,20 10,900 40,900 50,20"))
    times, steel = reference.boarded_steel(
        lambda t: np.interp(t, [0, 10, 40, 50], [20, 900, 900, 20]), 200, 200, (40, 0.2, 1700, 800)
    )
    assert times[steel.argmax()] > 60 and result.peak_steel_temperature.item() == pytest.approx(steel.max(), abs=2)
    assert fireodds.summarize(result)["warnings"] == []


def test_a_furnace_curve_ends_with_its_table_and_has_no_verdict(tmp_path):
    study = table_study(
        tmp_path, "0,20 5,1100 60,1350", risk={"fire_frequency": 1e-6, "floor_area": 100, "target": "RC2"}
    )
    study = changed(
        study, {"fire.nominal": True, "member.section_factor": {"distribution": "uniform", "lower": 50, "upper": 60}}
    )
    result = fireodds.run(study, samples=100)
    assert not result.out_of_range.any() and np.allclose(result.time_of_peak_steel_temperature, 60)
    assert fireodds.summarize(result)["cases"][0]["risk"]["verdict"] == "undecided"


@pytest.mark.parametrize("changes", [{}, {"output.depths": [75]}])
def test_the_bars_second_peak_is_found(changes):
    """By an independent solver on a 1 mm mesh."""
    result = fireodds.run(hard_case("m-early-stop", changes))
    assert result.peak_steel_temperature.values.ravel() == pytest.approx([278, 265], abs=1.5)


def test_a_table_that_is_finer_than_the_steps_loses_no_spike():
    times = np.arange(0, 3601) / 60
    gas = 300 + 700 * (np.arange(3601) % 10 == 2)
    expected = reference.boarded_steel(lambda t: np.interp(t, times, gas), 60, 200, (10, 0.2, 1000, 0), dt=0.25)[
        1
    ].max()
    found = models.steel_temperature(models.tabulated_fire(times, gas), 200, models.Protection(10, 0.2, 1000, 0))
    assert found.peak[0] == pytest.approx(expected, abs=1.5)


def test_a_last_row_that_drops_to_nothing_is_doubted(tmp_path):
    study = fireodds.load_study(table_study(tmp_path, "0,20 10,700 60,945 60.1,0"))
    assert "gap in the record" in study.warnings[0]


def test_an_equivalent_time_that_a_duration_cuts_short_is_a_lower_bound():
    """The steel has peaked by then under its own thin protection, but not under that which the fire calls for."""
    changes = {"fire.enclosure_fire_load": 300, "fire.opening_factor": 0.06, "fire.duration": {"sweep": [75, 400]}}
    study = hard_case(
        "a-duration-cold-steel", changes | {"member.protection.thickness": 2, "output.time_equivalence": True}
    )
    result = fireodds.run(study)
    assert not result.out_of_range.any() and result.equivalent_time[0] < result.equivalent_time[1] - 10
    assert result.equivalent_time_is_lower_bound.values.ravel().tolist() == [True, False]
