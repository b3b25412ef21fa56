"""Concrete members that are easy to get wrong.

Unless a test says otherwise, its figures and their tolerances come from a separate solver that follows a column's true
shape at seven stations, in both planes at once.
"""

import math

import numpy as np
import pytest

import fireodds
from fireodds import InputError
from tests.helpers import changed, hard_case, normal

STRENGTH = "member.strength."


def study(name, changes=None):
    """A key without a dot is one of [member.strength]."""
    return hard_case(
        f"concrete/{name}", {STRENGTH + key if "." not in key else key: value for key, value in (changes or {}).items()}
    )


def run(name, changes=None, **options):
    return fireodds.run(study(name, changes), **options)


def resistance(name, changes=None):
    result = run(name, changes)
    return (result.axial_resistance if "axial_resistance" in result else result.moment_resistance).values.squeeze()


def warnings(name, changes=None):
    return " ".join(fireodds.summarize(run(name, changes, samples=10))["warnings"])


@pytest.mark.parametrize(
    ("name", "changes", "expected", "fails"),
    [
        ("01-column-two-planes", {"lateral_eccentricity": 20}, 877, True),
        ("02-column-two-planes-stated", {}, 961, True),
        ("03-lateral-eccentricity-zero", {}, 1009, True),
        ("04-lateral-length", {}, 472, True),
        ("05-column-search", {}, 2051, False),
        ("07-wall-search", {}, 678, False),
        ("09-column-far-eccentricity", {}, 48, False),
        ("12-heavy-slab", {}, 158, False),
        ("15-strand-diameter", {}, 454, True),
        ("17-wall-central-mesh", {}, 502, False),
    ],
)
def test_the_resistance(name, changes, expected, fails):
    assert resistance(name, changes) == pytest.approx(expected, rel=0.03)
    result = run(name, changes)
    assert result.failed.item() == fails
    assert not result.out_of_range.item()


def test_the_imperfection_acts_in_one_direction_at_a_time():
    """Of the 220 mm, 20 are the imperfection, which does more harm when it is turned sideways."""
    turned = resistance("01-column-two-planes", {"eccentricity": 200, "lateral_eccentricity": 20})
    assert resistance("01-column-two-planes") == pytest.approx(turned, rel=1e-5)
    assert run("01-column-two-planes").failed.item()


def test_no_way_of_writing_an_eccentricity_loses_the_imperfection():
    lateral = resistance("03-lateral-eccentricity-zero", {"lateral_eccentricity": {"sweep": [0, 10, 20, 25]}})
    assert lateral[0] == lateral[1] == lateral[2] > lateral[3]
    # The wall is 3 m long, so l_0/400 is 7.5 mm.
    own = resistance("07-wall-search", {"eccentricity": {"sweep": [0, 7.5, 10]}})
    assert own[0] == own[1] > own[2]


def test_a_column_is_the_same_when_it_is_turned_by_a_quarter():
    upright = {"member.width": 300, "eccentricity": 90, "lateral_eccentricity": 40, "lateral_buckling_length": 3}
    turned = {"member.depth": 300, "eccentricity": 40, "lateral_eccentricity": 90}
    turned |= {"buckling_length": 3, "lateral_buckling_length": 4.5}
    assert resistance("05-column-search", upright) == pytest.approx(resistance("05-column-search", turned), rel=1e-4)


def test_a_far_load_tends_to_bending():
    """N (e + δ) tends to the resistance of a beam with the same section. At 5 m the force adds about 2 %."""
    column = 5 * resistance("09-column-far-eccentricity", {"eccentricity": 5000, "buckling_length": 0})
    beam = {"member.model": "concrete-beam", "buckling_length": None, "eccentricity": None, "span": 3}
    assert column == pytest.approx(1.02 * resistance("09-column-far-eccentricity", beam), rel=0.02)


@pytest.mark.parametrize("name", ["05-column-search", "07-wall-search", "17-wall-central-mesh"])
def test_the_resistance_falls_steadily_with_the_eccentricity(name):
    found = resistance(name, {"eccentricity": {"sweep": np.geomspace(20, 1200, 80).tolist()}})
    ratios = found[1:] / found[:-1]
    assert ratios.min() > 0.75
    assert ratios.max() < 1


def test_the_failure_probability_of_a_square_column():
    """It is from 2e-5 to 1.3e-4 for a resistance that is 4 % higher or 5 % lower."""
    assert not run("06-column-probability", samples=500).failed.values.any()
    subset = run("06-column-probability", {"sampling.method": "subset", "sampling.samples": 500})
    found = fireodds.summarize(subset)["cases"][0]["failure_probability"]
    assert found["lower"] < 1.3e-4 and found["upper"] > 2e-5 and found["estimate"] < 5e-4


def test_a_wall_is_followed_until_its_core_has_peaked():
    """Its core stays under 100 °C, but high-strength concrete has lost a quarter by then. The plain solver says so."""
    fire = {"model": "parametric", "enclosure_fire_load": 90, "opening_factor": 0.08, "thermal_inertia": 1500}
    wall = study("07-wall-search", {"concrete_strength": 90}) | {"fire": fire | {"growth": "medium"}}
    found = fireodds.audit(fireodds.run(wall))["outputs"]["axial_resistance"]
    assert found["stored"] == pytest.approx(found["plain"], rel=0.02)


@pytest.mark.parametrize(
    ("name", "minutes"), [("08-column-equivalent-time", 86), ("10-insulation-equivalent-time", 127)]
)
def test_the_equivalent_time(name, minutes):
    assert run(name).equivalent_time.item() == pytest.approx(minutes, rel=0.02)


def test_a_thick_slab_says_when_insulation_sets_its_equivalent_time():
    thick = run("10-insulation-equivalent-time", {"member.thickness": 200})
    without = fireodds.run(
        changed(study("10-insulation-equivalent-time", {"member.thickness": 200}), {"failure": None})
    )
    assert thick.load_bearing_equivalent_time.item() == without.equivalent_time.item()
    assert thick.equivalent_time_is_set_by_insulation.item()
    assert not run("10-insulation-equivalent-time").equivalent_time_is_set_by_insulation.item()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("08-column-equivalent-time", {}),
        ("08-column-equivalent-time", {"buckling_length": 0}),
        ("10-insulation-equivalent-time", {"bending": "hogging", "member.axis_distance": 70}),
    ],
)
def test_the_standard_fire_does_as_much_harm_by_every_criterion_in_the_equivalent_time(name, changes):
    natural = study(name, changes | {"failure.critical_temperature": 500})
    result = fireodds.run(natural)
    standard = fireodds.run(natural | {"fire": {"model": "standard", "duration": result.equivalent_time.item()}})
    for peak in {"peak_steel_temperature", "peak_unexposed_temperature"} & set(result):
        assert standard[peak].item() > result[peak].item() - 2
    (least,) = {"axial_resistance", "moment_resistance"} & set(result)
    assert standard[least].item() < 1.01 * result[least].item()


def test_a_stated_design_value_sets_the_class():
    result = run("11-high-strength-class", samples=10)
    assert result.design_axial_resistance.item() == pytest.approx(4379, rel=0.03)
    assert result.design_failed.item()


@pytest.mark.parametrize(("mean", "cov", "characteristic"), [(98, 0.12, 90), (63, 0.15, 55), (62, 0.08, 50)])
@pytest.mark.parametrize("by_formula", [False, True])
def test_a_design_value_gives_what_a_fixed_value_does(mean, cov, characteristic, by_formula):
    random, key = {"distribution": "lognormal", "mean": mean, "cov": cov}, f"{STRENGTH}concrete_strength"
    fixed = changed(study("11-high-strength-class", {key: characteristic}), {"design_values": None})
    changes = {key: {"formula": "f_c"}, "variables.f_c": random} if by_formula else {key: random}
    stated = {"variables.f_c" if by_formula else key: characteristic}
    designed, plain = fireodds.run(changed(fixed, changes) | {"design_values": stated}, samples=4), fireodds.run(fixed)
    assert designed.design_axial_resistance.item() == plain.axial_resistance.item()
    assert designed.design_out_of_range.item() == plain.out_of_range.item()


def test_a_formula_has_the_class_of_its_own_fractile():
    random = {"distribution": "lognormal", "mean": 70, "cov": 0.15}
    direct = changed(study("11-high-strength-class", {"concrete_strength": random}), {"design_values": None})
    through = changed(direct, {f"{STRENGTH}concrete_strength": {"formula": "f_c"}, "variables.f_c": random})
    one, other = (fireodds.run(own, samples=8).design_axial_resistance.item() for own in (direct, through))
    assert one == other


def test_a_design_value_far_under_its_distribution_is_questioned():
    assert "higher class" in warnings("11-high-strength-class", {"design_values.member.strength.concrete_strength": 30})
    assert "higher class" not in warnings("11-high-strength-class")


def test_a_class_that_only_a_fractile_sets_is_questioned_if_the_median_is_of_a_higher_one():
    assert "median is that of a higher class" in warnings("11-high-strength-class", {"design_values.member": None})
    assert "higher class" not in warnings("11-high-strength-class")


@pytest.mark.parametrize(("area", "expected"), [(3927, 166.0), (4909, 171.7)])
def test_cold_bars_that_do_not_yield_have_their_elastic_stress(area, expected):
    """By hand, from 0.8 x b f_cd = A_s E_s 0.0035 (d - x) / x."""
    changes = {"bar_area": area, "bending": "hogging", "member.axis_distance": 160}
    assert run("12-heavy-slab", changes).ambient_moment_resistance.item() == pytest.approx(expected, abs=0.1)


def test_a_longer_ambient_length_lengthens_a_longer_lateral_one_too():
    def cold(changes):
        return run("04-lateral-length", changes).ambient_axial_resistance.item()

    stated = cold({"buckling_length": 2.5, "lateral_buckling_length": 10})
    assert cold({"ambient_buckling_length": 2.5}) == pytest.approx(stated)
    assert stated < 0.9 * cold({})


@pytest.mark.parametrize("eccentricity", [{"sweep": [3, 30]}, normal(3, 0.1)])
def test_too_small_an_eccentricity_is_warned_of_however_it_is_given(eccentricity):
    assert "must include the imperfection" in warnings("04-lateral-length", {"eccentricity": eccentricity})


def test_a_central_layer_may_scatter_far_to_either_side():
    wall = {
        "member.width": 1000,
        "member.depth": 150,
        "member.exposed": "one-side",
        "member.axis_distance": normal(75, 12),
    }
    wall |= {"member.bars": [{"face": "bottom", "count": 5, "diameter": 12}]}
    result = run("07-wall-search", wall, samples=2000, seed=1)
    assert np.isfinite(result.axial_resistance).all()


def test_a_heavy_slab_fails_when_its_resistance_falls_to_its_load():
    """The resistance and the critical temperature are solved for apart. Under 400 °C bars lose no strength at 2 %."""
    loads = {"permanent_load": {"sweep": [30, 34, 38, 40]}, "fire.duration": 180}
    result = run("12-heavy-slab", loads)
    assert result.critical_temperature.values.min() < 390
    for load, effect, minutes in zip(
        *(result[name].values.ravel() for name in ("member_strength_permanent_load", "load_effect", "time_to_failure")),
        strict=True,
    ):
        then = resistance("12-heavy-slab", {"permanent_load": float(load), "fire.duration": float(minutes)})
        assert then == pytest.approx(effect, rel=0.003)


@pytest.mark.parametrize(
    ("diameter", "area"), [(12.5, 93), (12.9, 100), (15.2, 139), (15.7, 150), (16, 150), ("0.6 in", 140)]
)
def test_a_strand_of_a_nominal_size_has_its_real_area(diameter, area):
    """The areas are those of prEN 10138-3 and ASTM A416."""
    assert run("15-strand-diameter", {"member.bars.1.diameter": diameter}).bar_area.item() == pytest.approx(5 * area)


def test_how_a_strand_was_read_is_said_unless_that_is_plain():
    assert "seven-wire strand of 150 mm²" in warnings("15-strand-diameter")
    for diameter in (11.3, 15, 15.5):
        assert "solid wire" in warnings("15-strand-diameter", {"member.bars.1.diameter": diameter})
    for plain in ({"member.bars.1.area": 150}, {"member.bars.1.diameter": math.sqrt(600 / math.pi)}):
        assert "diameter" not in warnings("15-strand-diameter", plain)
        assert resistance("15-strand-diameter", plain) == pytest.approx(resistance("15-strand-diameter"), rel=1e-6)


def test_strands_need_a_wider_beam_in_the_table():
    """EN 1992-1-2, 5.2(10): R 60 needs 120 + 40 mm, and R 90 needs 150 + 40."""
    found = run("16-strand-table-width", {"member.width": {"sweep": [150, 160, 190]}}).tabulated_fire_resistance
    assert found.values.ravel().tolist() == [30, 60, 90]


def test_a_central_layer_is_the_same_however_it_is_written():
    by_row = {"member.axis_distance": 70, "member.bars.1.axis_distance": 75}
    assert resistance("17-wall-central-mesh", by_row) == pytest.approx(resistance("17-wall-central-mesh"), rel=1e-5)
    assert not run(
        "17-wall-central-mesh", {"member.axis_distance": normal(75, 6)}, samples=50
    ).not_computed.values.any()


def test_one_bar_in_the_middle_of_a_post():
    post = {"member.width": 150, "member.exposed": "four-sides", "member.bars.1.count": 1, "buckling_length": 1.5}
    assert fireodds.audit(run("17-wall-central-mesh", post))["agrees"]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("07-wall-search", {"member.axis_distance": 90}, "less than half the depth"),
        ("17-wall-central-mesh", {"member.axis_distance": 130}, "over three quarters of the depth"),
        ("17-wall-central-mesh", {"member.width": 150}, "less than half the width"),
        ("15-strand-diameter", {"member.bars.1.area": 750}, "the area of one bar"),
    ],
)
def test_bars_that_cannot_be_are_refused(name, changes, message):
    with pytest.raises(InputError, match=message):
        run(name, changes)
