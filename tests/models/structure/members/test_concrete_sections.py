import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fireodds
from fireodds import InputError, models
from tests import reference_sections as plain
from tests.helpers import changed, normal

BAR = math.pi * 100
COLUMN = {
    "fire": {"model": "standard", "duration": 120},
    "member": {
        "model": "concrete-column",
        "width": 300,
        "depth": 300,
        "axis_distance": 40,
        "bars": [{"face": "bottom", "count": 2, "diameter": 20}, {"face": "top", "count": 2, "diameter": 20}],
        "strength": {
            "permanent_load": 400,
            "imposed_load": 200,
            "combination_factor": 0.5,
            "buckling_length": 4,
            "eccentricity": 20,
            "steel_strength": 500,
            "concrete_strength": 30,
        },
    },
    "output": {"times": [0, 30, 60, 90, 120]},
}
BEAM = changed(
    COLUMN,
    {
        "member.model": "concrete-beam",
        "member.depth": 600,
        "member.bars": [{"face": "bottom", "count": 3, "diameter": 20}],
        "member.strength.buckling_length": None,
        "member.strength.eccentricity": None,
        "member.strength.span": 6,
        "member.strength.permanent_load": 25,
        "member.strength.imposed_load": 10,
    },
)
SLAB = {
    "fire": {"model": "standard", "duration": 90},
    "member": {
        "model": "concrete-slab",
        "thickness": 120,
        "axis_distance": 90,
        "strength": BEAM["member"]["strength"]
        | {"span": 4, "permanent_load": 5, "imposed_load": 3, "bar_area": 900, "bending": "hogging"},
    },
}
NATURAL = {"model": "parametric", "enclosure_fire_load": 200, "opening_factor": 0.04, "thermal_inertia": 1500}
NATURAL |= {"growth": "medium"}


def run(study, changes=None, **options):
    return fireodds.run(changed(study, changes or {}), **options)


def warnings(study, changes):
    return " ".join(fireodds.summarize(run(study, changes))["warnings"])


# By an independent solver with a 2.5 mm mesh and the true deflected shape.
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"member.concrete": {"conductivity_limit": "upper"}}, [2355, 1234, 674, 340, 194]),
        ({"member.strength.steel": "cold-worked"}, [2355, 1386, 722, 377, 182]),
        ({"member.strength.eccentricity": 10}, [2651, 1568, 847, 454, 252]),
        ({"member.strength.buckling_length": 2}, [2627, 1987, 1503, 1072, 777]),
        ({"member.strength.buckling_length": 0}, [2717, 2230, 1846, 1431, 1142]),
    ],
)
def test_variants_of_the_reference_column(changes, expected, as_built):
    assert run(COLUMN, changes).axial_resistance_history.values[0] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(("load", "minutes", "method_a"), [(400, 80, 99), (600, 65, 81)])
def test_the_time_to_failure_and_method_a_beside_it(load, minutes, method_a):
    result = run(COLUMN, {"member.strength.permanent_load": load})
    assert result.time_to_failure.item() == pytest.approx(minutes, abs=1.5)
    assert result.method_a_fire_resistance.item() == pytest.approx(method_a, abs=1.5)


def test_a_column_fails_after_the_gas_has_peaked():
    result = run(COLUMN, {"fire": NATURAL, "member.strength.permanent_load": 600, "output.times": [60, 100, 900]})
    assert result.axial_resistance_history.values[0] == pytest.approx([876, 632, 966], rel=0.03)
    assert result.axial_resistance.item() == pytest.approx(632, rel=0.02)
    assert 65 < result.time_to_failure.item() < 90


def test_a_stocky_column_is_weakest_when_cold_again_and_a_duration_that_hides_it_is_marked():
    stocky = {"fire": NATURAL, "member.strength.buckling_length": 0, "output": None}
    assert run(COLUMN, stocky).axial_resistance.item() == pytest.approx(1676, rel=0.015)
    assert "fire.duration" in warnings(COLUMN, stocky | {"fire": NATURAL | {"duration": 80}})


@pytest.mark.parametrize(
    ("exposed", "width", "depth", "top", "length", "eccentricity"),
    [
        ("three-sides", 300, 300, 2, 4.0, 20),
        ("one-side", 400, 200, 2, 3.0, 20),
        ("four-sides", 200, 400, 2, 3.0, 30),
        ("four-sides", 300, 300, 3, 5.0, 150),
    ],
)
def test_other_columns_against_the_true_deflected_shape(exposed, width, depth, top, length, eccentricity):
    changes = {"member.exposed": exposed, "member.width": width, "member.depth": depth, "fire.duration": 60}
    changes |= {"member.strength.buckling_length": length, "member.strength.eccentricity": eccentricity}
    changes["member.bars"] = [
        {"face": "bottom", "count": 2, "diameter": 20},
        {"face": "top", "count": top, "diameter": 20},
    ]
    changes["member.strength.lateral_buckling_length"] = length if exposed == "four-sides" else 0
    found = 1000 * run(COLUMN, changes | {"output.times": [60]}).axial_resistance_history.item()
    field = plain.temperatures(width, depth, exposed, 60)
    bars = [(x, y, BAR) for y, count in ((40, 2), (depth - 40, top)) for x in np.linspace(40, width - 40, count)]
    upright, lateral = (
        plain.Section(field, bars, 30, 500),
        plain.Section(field.T, [(y, x, a) for x, y, a in bars], 30, 500),
    )
    checks = [(upright, eccentricity), (upright, -eccentricity)] + [(lateral, 20)] * (exposed == "four-sides")

    def carries(force):
        return all(section.carries(force, 1000 * length, arm) for section, arm in checks)

    assert carries(0.96 * found) and not carries(1.04 * found)


@pytest.mark.parametrize(
    ("exposed", "sign", "count"), [("one-side", 1, 3), ("four-sides", 1, 5), ("three-sides", -1, 5)]
)
def test_narrow_beams_against_the_plain_solver(exposed, sign, count):
    face, way = ("bottom", "sagging") if sign > 0 else ("top", "hogging")
    changes = {"member.exposed": exposed, "member.width": 200, "member.depth": 300, "fire.duration": 60, "output": None}
    changes |= {"member.bars": [{"face": face, "count": count, "diameter": 20}], "member.strength.bending": way}
    bars = [(x, 150 - 110 * sign, BAR) for x in np.linspace(40, 160, count)]
    expected = plain.Section(plain.temperatures(200, 300, exposed, 60), bars, 30, 500).moment_resistance(sign)
    assert run(BEAM, changes).moment_resistance.item() == pytest.approx(expected, rel=0.025)


def test_a_slab_in_hogging_against_the_plain_solver():
    strip = plain.Section(plain.temperatures(10, 120, "one-side", 90, 2.5), [(5, 90, 9)], 30, 500, 2.5)
    assert run(SLAB).moment_resistance.item() == pytest.approx(100 * strip.moment_resistance(-1), rel=0.02)


def test_a_weightless_layer_under_a_slab_is_a_thermal_resistance():
    layer = {"thickness": 15, "conductivity": 0.25, "specific_heat": 1000, "density": 0}
    changes = {"member.protection": layer, "member.axis_distance": 20, "member.strength": None}
    expected = plain.temperatures(5, 120, "one-side", 90, 2.5, layer=0.06)[8, 0]
    assert run(SLAB, changes).peak_steel_temperature.item() == pytest.approx(expected, abs=2)


def test_a_layer_of_the_slab_s_own_material_is_more_cover():
    material = {"conductivity": 1.3, "specific_heat": 1000, "density": 2300}
    slab = changed(
        SLAB, {"fire": NATURAL, "member.strength": None, "member.concrete": material | {"model": "constant"}}
    )
    layered = run(slab, {"member.protection": material | {"thickness": 25}, "member.axis_distance": 20})
    thicker = run(slab, {"member.thickness": 145, "member.axis_distance": 45})
    assert layered.peak_steel_temperature.item() == pytest.approx(thicker.peak_steel_temperature.item(), abs=2)


def test_a_prestressed_beam_against_the_stress_block():
    """The tendon has lost so much that its own force decides. Table 3.3 gives 0.46 at 400 °C and 0.22 at 500 °C."""
    changes = {"member.strength.steel": "prestressing-strand", "member.strength.steel_strength": 1860, "output": None}
    changes |= {"member.bars": [{"face": "bottom", "count": 2, "diameter": 14}], "fire.duration": 55}
    result = run(BEAM, changes | {"member.strength.prestress": 1000})
    bar = result.peak_steel_temperature.item()
    force = 2 * math.pi * 49 * 0.9 * 1860 * np.interp(bar, [400, 500], [0.46, 0.22])
    assert 400 < bar < 500
    assert result.moment_resistance.item() == pytest.approx(force * (560 - force / (2 * 260 * 30)) / 1e6, rel=0.02)


def test_calcareous_concrete_is_the_stronger_and_high_strength_concrete_loses_more():
    def share(changes):
        cold, hot = run(COLUMN, changes | {"output.times": [0, 60]}).axial_resistance_history.values[0]
        return hot / cold

    stocky = {"member.strength.buckling_length": 0, "member.strength.concrete_strength": 70}
    ordinary = share(stocky | {"member.strength.high_strength_class": 0})
    assert share(stocky) < 0.95 * ordinary
    assert share({"member.concrete": {"aggregate": "calcareous"}}) > share({})


@pytest.mark.parametrize("study", [COLUMN, BEAM, SLAB])
@pytest.mark.parametrize("changes", [{"member.strength.concrete_strength": 70}, {"member.concrete": {"moisture": 4}}])
def test_spalling_is_named_where_it_is_likely(study, changes):
    assert "spalling" in warnings(study, changes) and "spalling" not in warnings(study, {})


@settings(max_examples=8)
@given(st.floats(150, 700), st.floats(150, 900), st.floats(20, 70), st.floats(60, 500), st.floats(0.02, 0.2))
def test_a_bar_is_within_3_kelvin_of_a_fine_mesh(width, depth, cover, fire_load, opening):
    fire, concrete = models.parametric_fire(fire_load, opening, 1200), models.en1992_concrete()
    usual, fine = (
        models.section_temperature(fire, width, depth, cover, cover, concrete, refine=r).peak for r in (1, 3)
    )
    assert usual == pytest.approx(fine, abs=3 * 8 / 9)


def test_a_section_heated_on_one_side_is_a_slab():
    fire, concrete = models.parametric_fire([100, 300], 0.04, 1500), models.en1992_concrete()
    found = models.section_temperature(fire, 300, 200, 40, 30, concrete, exposed="one-side").peak
    assert found == pytest.approx(models.slab_temperature(fire, 200, 30, concrete, refine=3).peak, abs=3)


@pytest.mark.parametrize("study", [COLUMN, BEAM, SLAB])
def test_the_equivalent_time_of_a_standard_fire_is_its_own(study):
    found = run(study, {"fire.duration": 75, "output": {"time_equivalence": True}})
    assert found.equivalent_time.item() == pytest.approx(75, abs=1.5)


def test_random_dimensions_give_each_sample_what_it_gives_alone():
    random = {"member.width": normal(300, 30), "member.depth": normal(400, 60), "member.axis_distance": normal(40, 6)}
    study = changed(COLUMN, {"fire": NATURAL, "output": None})
    result = run(study, random, samples=40, seed=1)
    for row in (0, 17, 39):
        alone = run(study, {key: result[key.replace(".", "_")].values[row].item() for key in random})
        assert alone.axial_resistance.item() == pytest.approx(result.axial_resistance.values[row], rel=1e-4)


def test_subset_simulation_sensitivity_and_sizing_agree_with_the_closed_form():
    """With only the load random, failure is its passing the least resistance."""
    study = changed(COLUMN, {"fire.duration": 60, "output": None, "member.strength.imposed_load": 0})
    resistance = run(study).axial_resistance.item()
    study = changed(study, {"member.strength.permanent_load": normal(resistance - 160, 40)})
    subset = study | {"sampling": {"method": "subset", "samples": 500, "seed": 1}}
    found = fireodds.summarize(fireodds.run(subset))["cases"][0]["failure_probability"]
    assert found["lower"] < 3.17e-5 < found["upper"]
    two = changed(study, {"member.strength.load_model_factor": normal(1, 40 / (resistance - 160))})
    shares = fireodds.sensitivity(two, samples=512, seed=1)["cases"][0]["safety_margin"]
    assert [one["total"] for one in shares.values()] == pytest.approx([0.5, 0.5], abs=0.1)
    sized = fireodds.size(
        study, "member.width", between=(250, 350), step=50, target_probability=0.05, samples=200, seed=1
    )
    assert sized["cases"][0]["value"] == 300


@pytest.mark.parametrize(
    ("study", "changes", "message"),
    [
        (COLUMN, {"member.axis_distance": 160}, "less than half the width"),
        (COLUMN, {"member.bars": [{"face": "bottom", "count": 15, "diameter": 20}]}, "do not fit"),
        (COLUMN, {"member.strength.steel": "prestressing-strand"}, "prestress: missing"),
        (COLUMN, {"failure": {"utilisation": 0.5}}, "for steel members"),
        (BEAM, {"member.strength.bending": "hogging"}, "hogging needs bars at the top"),
        (BEAM, {"member.strength.prestress": 300}, "needs steel = "),
        (BEAM, {"member.bars": None}, "member.bars: missing"),
        (SLAB, {"member.axis_distance": 30}, "measured from the heated bottom"),
    ],
)
def test_what_cannot_be_is_refused(study, changes, message):
    with pytest.raises(InputError, match=message):
        run(study, changes)


def test_rows_of_one_face_share_a_layer():
    def row(count, **own):
        return {"face": "bottom", "count": count, "diameter": 20, **own}

    for first, second in ((2, 1), (2, 2), (1, 3)):
        apart, whole = (run(BEAM, {"member.bars": bars}) for bars in ([row(first), row(second)], [row(first + second)]))
        assert apart.moment_resistance == whole.moment_resistance
        assert apart.tabulated_fire_resistance == whole.tabulated_fire_resistance == 60
    for bars, message in (([row(7), row(7)], "do not fit"), ([row(2), row(2, axis_distance=40)], "lie on row 1")):
        with pytest.raises(InputError, match=message):
            run(BEAM, {"member.bars": bars})


def test_a_beam_with_deep_tendons_is_no_stronger_after_its_equivalent_time():
    rows = [{"face": "bottom", "count": 4, "diameter": 13.4, "axis_distance": distance} for distance in (40, 90)]
    changes = {
        "member.bars": rows,
        "member.strength.steel": "prestressing-strand",
        "member.strength.steel_strength": 1860,
    }
    beam = changed(BEAM, changes | {"output": {"time_equivalence": True}})
    natural = run(beam, {"fire": NATURAL})
    standard = run(beam, {"fire.duration": natural.equivalent_time.item()})
    assert standard.moment_resistance.item() == pytest.approx(natural.moment_resistance.item(), rel=0.01)


def test_a_column_without_its_imperfection_is_qualified():
    assert "imperfection" in warnings(COLUMN, {"member.strength.eccentricity": 0})
    assert "imperfection" not in warnings(COLUMN, {})
