import math

import numpy as np
import pytest
from scipy import stats

import fireodds
from fireodds import InputError, models
from tests.helpers import changed, command, command_json, normal

STUDY = {
    "sampling": {"samples": 20_000, "seed": 1},
    "inputs": {"resistance": normal(4, 0.6), "load": normal(2, 0.8)},
    "risk": {"fire_frequency": 1e-6, "floor_area": 100, "years": 50, "target": "RC2"},
}


def margin(resistance, load):
    return resistance - load


def case_of(changes):
    return fireodds.summarize(fireodds.run(changed(STUDY, changes), model=margin))["cases"][0]


def test_the_member_must_survive_every_fire_and_the_other_causes():
    case, fires = case_of({"risk.other_causes": 1e-5}), np.arange(20)
    given_fire, risk = case["failure_probability"]["estimate"], case["risk"]
    survives = (1 - 1e-5) * np.sum(stats.poisson.pmf(fires, 5e-3) * (1 - given_fire) ** fires)
    assert risk["failure_probability"] == pytest.approx(1 - survives)
    assert risk["reliability_index"]["estimate"] == pytest.approx(stats.norm.isf(risk["failure_probability"]))
    assert risk["yearly_failure_probability"]["estimate"] == pytest.approx(2e-7 + 1e-4 * given_fire, rel=1e-3)
    assert risk["target"]["reliability_index"] == pytest.approx(3.8)


def test_the_verdict_is_undecided_while_the_interval_straddles_the_target():
    areas = {"risk.floor_area": {"sweep": [30, 63.7, 120]}}
    cases = fireodds.summarize(fireodds.run(changed(STUDY, areas), model=margin))["cases"]
    assert [case["risk"]["verdict"] for case in cases] == ["met", "undecided", "not met"]


def test_the_event_trees_branches_add_up():
    barriers = {"burn_out": 0.4, "sprinklers": 0.9, "brigade": 0.75}
    risk = case_of({"risk.fire_frequency": None, "risk.occupancy": "hotel", "risk.barriers": barriers})["risk"]
    assert risk["event_tree"] == pytest.approx(
        {"burn_out": 0.4, "sprinklers": 0.54, "brigade": 0.045, "fully_developed": 0.015}
    )
    assert risk["fire_frequency"] == pytest.approx(43e-6 * 0.015)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"risk.occupancy": "office"}, "exactly one"),
        ({"risk.protection": "sprinklers"}, "already got past"),
        ({"risk.fire_frequency": 6}, "at most 0.01"),
    ],
)
def test_risk_that_would_be_counted_wrongly_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        case_of(changes)


def test_conversions_keep_their_digits_far_in_the_tail():
    assert models.probability_over(1e-18, 50) == pytest.approx(5e-17, rel=1e-9, abs=0)
    assert models.index_over(models.index_over(8.5, 50), 1, from_years=50) == pytest.approx(8.5)


def test_the_partial_factor_format_beside_the_full_one(hotel):
    design = {
        "fire": {"enclosure_fire_load": 110, "opening_factor": 0.06, "thermal_inertia": 2000},
        "failure.critical_temperature": 410,
    }
    result = fireodds.run(
        changed(hotel, {"failure.critical_temperature": normal(450, 30), "design_values": design}), samples=5000
    )
    case = fireodds.summarize(result)["cases"][0]
    inside = (result.peak_steel_temperature <= result.design_peak_steel_temperature).mean() * (
        result.failure_critical_temperature >= 410
    ).mean()
    assert (
        case["failure_probability"]["upper"]
        < case["design"]["partial_factor_probability"]
        == pytest.approx(1 - inside.item())
    )


def test_the_size_that_meets_the_target_against_the_closed_form():
    found = fireodds.size(changed(STUDY, {"sampling.method": "subset"}), "inputs.resistance", model=margin)
    case, exact = found["cases"][0], 2 + stats.norm.isf(-math.log1p(-stats.norm.sf(3.8)) / 5e-3)
    assert found["vary"] == "inputs.resistance.mean" and case["status"] == "found"
    assert case["lower"] <= case["value"] <= case["upper"] and case["value"] == pytest.approx(exact, abs=0.05)


@pytest.mark.parametrize(
    ("between", "allowed", "status"), [((2, 3), 1e-3, "none in range"), ((2, 12), 1e-8, "undecided")]
)
def test_no_size_is_given_where_none_is_shown_to_be_enough(between, allowed, status):
    case = fireodds.size(STUDY, "inputs.resistance", between=between, target_probability=allowed, model=margin)[
        "cases"
    ][0]
    assert (case["status"], case["value"]) == (status, None)


def test_sizing_notices_where_more_is_less_safe():
    study = {"inputs": {"x": 2, "load": normal(0, 1)}}
    case = fireodds.size(
        study,
        "inputs.x",
        between=(0, 16),
        target_probability=0.05,
        samples=5000,
        seed=1,
        model=lambda x, load: 5 - np.abs(x - 7) - load,
    )["cases"][0]
    assert case["value"] == pytest.approx(2 + 1.645, abs=0.11) and case["not_met_again_at"] == [12, 14, 16]


def test_size_from_the_command_line(hotel_file):
    assert "no target" in command("size", hotel_file, "--vary", "member.axis_distance", status=2).stderr
    options = ["--vary", "member.axis_distance", "--target-probability", 0.05, "--between", 5, 250, "--step", 0.5]
    case = command_json("size", hotel_file, *options)["cases"][0]
    results = [
        fireodds.run(changed(fireodds.load_study(hotel_file).to_dict(), {"member.axis_distance": case["value"] - less}))
        for less in (0, 0.5)
    ]
    assert results[0].failed.mean() <= 0.05 < results[1].failed.mean()
    assert "The smallest member.axis_distance" in command("size", hotel_file, *options).stdout
