"""What has to follow a member's size."""

from itertools import permutations

import pytest

import fireodds
from tests.helpers import changed, hard_case

LOAD = "member.strength.permanent_load"
SLAB, HOGGING = hard_case("concrete/13-size-own-weight"), hard_case("concrete/14-size-hogging-thickness")
# In kN/m² for each mm of concrete of 2300 kg/m³.
WEIGHT = 2300 * 9.81e-6
BY_FORMULA = {f"{LOAD}.mean": {"formula": f"5.5 + {WEIGHT} * (member.thickness - 160)"}, "design_values": None}


def sized(study, key="member.thickness", **options):
    return fireodds.size(study, key, **{"step": 5, "target_probability": 0.01} | options)


def changes(case):
    return {key: moved["change"] for key, moved in case["follows"].items()}


def failure_probability(study):
    return fireodds.summarize(fireodds.run(study))["cases"][0]["failure_probability"]["estimate"]


def qualifiers(study):
    return [" ".join(case["qualifiers"]) for case in fireodds.summarize(fireodds.run(study, samples=20))["cases"]]


def test_size_adds_the_weight_of_a_thicker_slab():
    """An independent calculation gives 360 ± 15 mm, where 225 would do without the weight."""
    found = sized(SLAB)
    (case,) = found["cases"]
    assert case["value"] == pytest.approx(360, abs=15)
    assert changes(case) == {LOAD: pytest.approx(WEIGHT * (case["value"] - 160))}
    assert "made to follow the member's own weight" in found["warnings"][0]
    built = changed(SLAB, {"member.thickness": case["value"], f"{LOAD}.mean": 5.5 + changes(case)[LOAD]})
    assert failure_probability(built) <= 0.01


def test_a_load_that_scatters_in_proportion_meets_the_target_when_it_is_written_back():
    study = changed(SLAB, {LOAD: {"distribution": "normal", "mean": 5.5, "cov": 0.1}})
    (case,) = sized(study)["cases"]
    built = changed(study, {"member.thickness": case["value"], f"{LOAD}.mean": 5.5 + changes(case)[LOAD]})
    (trial,) = (one for one in case["trials"] if one["value"] == case["value"])
    assert failure_probability(built) == pytest.approx(trial["failure_probability"]["estimate"])
    assert failure_probability(built) <= 0.01


def test_size_does_not_add_the_weight_twice():
    (case,) = sized(changed(SLAB, BY_FORMULA))["cases"]
    assert (case["value"], case["follows"]) == (sized(SLAB)["cases"][0]["value"], {})


def test_size_follows_a_thickness_that_is_random_or_a_variable():
    random = {"member.thickness": {"distribution": "normal", "mean": 160, "sd": 0.1}}
    variable = {"member.thickness": {"formula": "1000 * h"}, "variables.h": 0.16}
    assert sized(changed(SLAB, random))["cases"][0]["value"] == pytest.approx(360, abs=15)
    assert sized(changed(SLAB, variable), "h", step=0.005)["cases"][0]["value"] == pytest.approx(0.36, abs=0.015)


def test_size_adds_the_weight_of_a_deeper_beam():
    beam = changed(hard_case("concrete/15-strand-diameter"), {"member.bars.1.area": 150})
    (case,) = sized(beam, "member.depth", step=50, between=(700, 1000))["cases"]
    assert case["value"] > 700
    assert changes(case) == {LOAD: pytest.approx(WEIGHT * 0.3 * (case["value"] - 700))}


@pytest.mark.parametrize("between", [(175, 400), (120, 240)])
def test_size_keeps_top_bars_under_the_top(between):
    """An independent calculation gives 190 ± 5 mm."""
    (case,) = sized(HOGGING, between=between)["cases"]
    assert case["value"] == pytest.approx(190, abs=5)
    assert changes(case) == {"member.axis_distance": case["value"] - 200}


def test_a_top_bar_with_no_cover_is_marked():
    assert fireodds.run(changed(HOGGING, {"member.thickness": 175}), samples=5).out_of_range.values.all()


def test_a_sweep_names_what_it_leaves_behind():
    swept = {"member.thickness": {"sweep": [200, 260]}}
    assert all("permanent_load does not follow" in own for own in qualifiers(changed(SLAB, swept)))
    assert all("axis_distance does not follow" in own for own in qualifiers(changed(HOGGING, swept)))
    assert "does not follow" in " ".join(sized(changed(SLAB, swept), between=(200, 400))["cases"][0]["qualifiers"])
    assert not any("follow" in own for own in qualifiers(changed(SLAB, swept | BY_FORMULA)))
    assert not any("follow" in own for own in qualifiers(changed(SLAB, {"member.axis_distance": {"sweep": [20, 40]}})))


def test_an_option_names_what_it_leaves_behind():
    options = {"drawn": {}, "thicker": {"member.thickness": 220}}
    options["reloaded"] = options["thicker"] | {f"{LOAD}.mean": 6.9}
    assert ["does not follow" in own for own in qualifiers(SLAB | {"options": options})] == [False, True, False]


@pytest.mark.parametrize("order", list(permutations(["light", "drawn", "thick"])))
def test_options_are_held_against_each_other_in_any_order(order):
    light = {"member.thickness": 120, f"{LOAD}.mean": 4.5}
    options = {"light": light, "drawn": {}, "thick": {"member.thickness": 240}}
    found = qualifiers(SLAB | {"options": {name: options[name] for name in order}})
    assert ["does not follow" in own for own in found] == [name == "thick" for name in order]


def test_a_sweep_of_the_thickness_is_named_although_its_rooms_have_loads_of_their_own():
    options = {"light": {}, "heavy": {f"{LOAD}.mean": 8}}
    found = qualifiers(changed(SLAB, {"member.thickness": {"sweep": [160, 240]}}) | {"options": options})
    assert all("does not follow" in own for own in found)
