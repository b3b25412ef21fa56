"""A formula that is used beyond its physics is put right, marked or not computed."""

import numpy as np
import pytest

import fireodds
from fireodds.reports.terminal import summary_text
from tests.helpers import hard_case, normal, uniform


def peaks(name, changes=None):
    return fireodds.run(hard_case(name, changes)).peak_steel_temperature.values.ravel()


def marks(name, changes=None):
    """The keys that the study's samples are marked by, for each cell."""
    return [
        list(case["out_of_range"]["by_input"])
        for case in fireodds.summarize(fireodds.run(hard_case(name, changes), samples=2000, seed=1))["cases"]
    ]


def test_the_german_fire_flashes_over():
    """Calculated independently, with Q_fo = 30.4 MW after 27.6 min."""
    result = fireodds.run(hard_case("f-german-flashover"))
    assert result.gas_temperature.values[0] == pytest.approx([526, 1036, 1107], abs=1)
    assert result.time_to_failure.item() == pytest.approx(26.2, abs=0.1)


def test_a_german_fire_that_the_formulas_leave_cold_is_not_computed():
    result = fireodds.run(hard_case("f-german-small-opening", {"fire.opening_area": {"sweep": [0.5, 0.6, 1]}}))
    assert result.not_computed.values.ravel().tolist() == [True, True, False] and result.out_of_range.all()
    text = summary_text(fireodds.summarize(fireodds.run(hard_case("f-german-small-opening"))))
    assert "not computed" in text and "give no fire" in text


def test_the_german_fires_decay_ends_and_more_fuel_is_never_cooler():
    result = fireodds.run(hard_case("f-german-long-decay", {"fire.fire_load.sweep": np.arange(100, 400, 2.0)}))
    assert np.all(np.diff(result.peak_steel_temperature.values.ravel()) > 0)
    assert np.all(result.gas_temperature == 20) and result.out_of_range[:5].all() and not result.out_of_range[-1]


def test_a_member_under_the_ceiling_is_no_hotter_than_the_ceiling_jet():
    assert peaks("g-member-height") == pytest.approx([513] * 3, abs=0.5)
    assert "member_height" in fireodds.load_study(hard_case("g-member-height")).warnings[0]


def test_sfeprapys_fire_burns_for_at_least_fifteen_minutes():
    assert peaks("g-burning-time") == pytest.approx([462, 462], abs=1)


@pytest.mark.parametrize(
    ("name", "marked"), [("g-rule", [["fire.model"], []]), ("g-rule-more-fuel", [[], ["fire.model"]])]
)
def test_a_rule_that_picks_much_the_milder_fire_is_marked(name, marked):
    assert marks(name) == marked


def test_wherever_the_rule_hides_a_hotter_fire_there_is_a_mark():
    changes = {
        "compartment.fire_load": uniform(100, 1000),
        "fire.spread_rate": uniform(4, 19),
        "sampling": {"samples": 500, "seed": 1},
    }
    study = hard_case("g-rule-more-fuel", changes)
    result, own = fireodds.run(study), study["fire"]
    parametric = fireodds.run(study | {"fire": {"model": "parametric", "growth": own.pop("growth")}})
    travelling = fireodds.run(study | {"fire": own | {"model": "travelling"}})
    hidden = (
        np.maximum(parametric.peak_steel_temperature, travelling.peak_steel_temperature) - result.peak_steel_temperature
    )
    hides_failure = (parametric.failed | travelling.failed) & ~result.failed
    assert hides_failure.any() and result.out_of_range[(hidden > 50.1) | hides_failure].all()
    assert not result.out_of_range[(hidden < 1) & (result.enclosure_fire_load > 50)].any()


@pytest.mark.parametrize(
    ("name", "key", "mended"),
    [
        ("i-prestressing", "steel_strength", 600),
        ("i-high-strength", "concrete_strength", 50),
        ("i-self-weight", "permanent_load", 4.5),
    ],
)
def test_what_the_slabs_formulas_do_not_cover_is_marked(name, key, mended):
    key = f"member.strength.{key}"
    assert marks(name) == [[key]] and marks(name, {key: mended}) == [[]]


def test_a_random_strength_or_load_is_judged_as_a_whole():
    """C35/45 has samples over 50 MPa and is ordinary concrete all the same; C60/75 is not."""
    strength = {"member.strength.concrete_strength": normal({"sweep": [43, 68]}, 5)}
    load = {"member.strength.permanent_load": normal({"sweep": [5, 4]}, 0.5)}
    assert marks("i-high-strength", strength) == [[], ["member.strength.concrete_strength"]]
    assert marks("i-self-weight", load) == [[], ["member.strength.permanent_load"]]


def test_a_utilisation_warns_of_buckling_until_that_is_ruled_out():
    summary = fireodds.summarize(fireodds.run(hard_case("i-buckling")))
    assert "buckle" in summary["warnings"][0] and "does not fail, but buckling is not checked" in summary_text(summary)
    assert fireodds.load_study(hard_case("i-buckling", {"failure.buckling_prevented": True})).warnings == ()


def test_a_localised_fire_that_is_too_large_for_its_room_is_marked():
    """This room flashes over at 5.3 MW, which a fire of 5.2 m gives."""
    changes = {"fire": {"model": "localised", "diameter": {"sweep": [2, 6, 9]}}, "risk": None}
    assert marks("k-sprinklers", changes | {"compartment.windows.1.width": 4.6}) == [[], *[["fire.diameter"]] * 2]
