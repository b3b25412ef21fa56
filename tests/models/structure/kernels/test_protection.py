import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fireodds
from fireodds import InputError, models
from tests import reference
from tests.helpers import hard_case

# By 80 finite volumes and Crank-Nicolson steps of 1 s, for boards of 20, 40, 60, 80 and 120 mm.
PEAKS, TIMES = [598.1, 391.3, 259.5, 178.2, 99.1], [88, 138, 184, 233, 386]
FIRE = models.parametric_fire(150, 0.04, 1500)


@pytest.mark.parametrize("changes", [{}, {"member.protection.method": "conduction"}])
def test_heavy_board_against_conduction(changes):
    result = fireodds.run(hard_case("e-heavy-board", changes))
    assert result.peak_steel_temperature.values.ravel() == pytest.approx(PEAKS, abs=1)
    assert result.time_of_peak_steel_temperature.values.ravel() == pytest.approx(TIMES, abs=1.5)
    assert not result.out_of_range.any()


def test_the_equation_as_written_is_marked_where_the_protection_is_too_heavy():
    changes = {"member.protection.method": "eurocode", "member.protection.thickness.sweep": [5, 20, 120]}
    result, gas = fireodds.run(hard_case("e-heavy-board", changes)), reference.annex_a(150, 0.04, 1500)[0]
    written = [reference.steel(gas, 200, 300, protection=(mm, 0.2, 1700, 800))[1].max() for mm in (5, 20, 120)]
    assert result.peak_steel_temperature.values.ravel() == pytest.approx(written, rel=0.005)
    assert result.out_of_range.values.ravel().tolist() == [False, True, True]


def test_the_step_response_against_the_series_for_a_layer_on_a_lump():
    """Carslaw and Jaeger, 3.13: the roots are those of z tan z = φ."""
    from scipy.optimize import brentq

    phi, seconds = 1700 * 800 * 0.04 * 200 / (7850 * 600), 0.04**2 * 1700 * 800 / 0.2
    z = np.array([brentq(lambda z: z * np.tan(z) - phi, n * np.pi, n * np.pi + 1.5707) for n in range(50)])
    minutes = np.array([20, 60, 180])
    terms = (
        2
        * (z**2 + phi**2)
        * np.sin(z)
        / (z * (z**2 + phi**2 + phi))
        * np.exp(-(z**2) * 60 * minutes[:, None] / seconds)
    )
    study = hard_case("a-duration-cold-steel", {"member.specific_heat": 600, "output.times": minutes})
    record = {"file": "step", "sha256": "", "notes": [], "columns": {"time": [0, 180], "temperature": [1020, 1020]}}
    result = fireodds.run(study | {"fire": {"model": "table", "file": "step"}, "tables": {"fire.file": record}})
    assert result.steel_temperature.values[0] == pytest.approx(1020 - 1000 * terms.sum(axis=1), abs=1.5)


@given(st.floats(3, 80), st.floats(0.05, 0.5), st.floats(0, 1500), st.floats(40, 400), st.booleans())
def test_conduction_against_a_plain_solver(thickness, conductivity, density, section_factor, travels):
    fire, layer = (
        models.travelling_fire(30, 15, 3.5, 300, 250, 12, 20) if travels else FIRE,
        (thickness, conductivity, 1300, density),
    )
    found = models.steel_temperature(fire, section_factor, models.Protection(*layer, "conduction"))
    expected = reference.boarded_steel(
        lambda t: fire.temperature(t).ravel(), found.time_of_peak[0] + 100, section_factor, layer
    )
    assert found.peak[0] == pytest.approx(expected[1].max(), abs=5)


def test_auto_is_the_equation_for_light_protection_and_goes_over_without_a_jump():
    thickness = np.arange(2, 30, 0.02)
    auto, equation, conduction = (
        models.steel_temperature(FIRE, 150, models.Protection(thickness, 0.2, 1700, 800, method)).peak
        for method in ("auto", "eurocode", "conduction")
    )
    phi = 1700 * 800 * thickness / 1000 * 150 / (7850 * 600)
    np.testing.assert_allclose(auto[phi <= 0.5], equation[phi <= 0.5], atol=0.01)
    np.testing.assert_allclose(auto[phi >= 1], conduction[phi >= 1], atol=0.01)
    assert np.diff(auto).min() > -1 and np.diff(auto).max() < 0


@pytest.mark.parametrize("thickness", [5, 11, 25])
def test_noise_on_a_curve_makes_no_heat(thickness):
    """The table is `FIRE` with a scatter of 2.5 %. Under 25 mm, an independent solver gives 457 °C."""
    noisy = fireodds.run(hard_case("e-noisy", {"member.protection.thickness": thickness})).peak_steel_temperature.item()
    smooth = models.steel_temperature(FIRE, 150, models.Protection(thickness, 0.2, 1700, 800)).peak[0]
    assert noisy == pytest.approx(457 if thickness == 25 else smooth, abs=2)
    written = hard_case("e-noisy", {"member.protection.thickness": thickness, "member.protection.method": "eurocode"})
    assert fireodds.run(written).out_of_range.item()


def test_heavy_board_can_be_sized():
    """An independent solver needs 40.2 mm at the load's 99 % fractile."""
    found = fireodds.size(
        hard_case("e-size"), "member.protection.thickness", between=(20, 100), step=1, target_probability=0.01
    )
    assert found["cases"][0]["value"] == 41 and found["cases"][0]["not_met_again_at"] == []


@pytest.mark.parametrize("method", ["auto", "eurocode"])
def test_time_equivalence_is_finite_and_changes_nothing_else(method):
    """The fractiles and the failure probability are an independent solver's."""
    study = hard_case("d-equivalence", {"member.protection.method": method})
    result, without = fireodds.run(study), fireodds.run(study | {"output": {}})
    assert result.equivalent_time.quantile([0.5, 0.8, 0.95], skipna=False).values == pytest.approx(
        [92, 119, 155], abs=1
    )
    assert result[list(without)].equals(without)
    assert method == "eurocode" or result.failed.mean() == pytest.approx(0.038, abs=0.002)


def test_an_equivalent_time_beyond_the_longest_standard_fire_is_a_lower_bound():
    fire = {
        "model": "parametric",
        "enclosure_fire_load": 10_000,
        "opening_factor": 0.02,
        "thermal_inertia": 300,
        "growth": "fast",
    }
    member = {"model": "concrete-slab", "thickness": 600, "axis_distance": 400}
    result = fireodds.run({"fire": fire, "member": member, "output": {"time_equivalence": True}})
    assert result.equivalent_time.item() == 2880 and not result.not_computed.item()
    assert any("lower bound" in warning for warning in fireodds.summarize(result)["warnings"])


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="auto, eurocode, conduction"):
        models.steel_temperature(FIRE, 150, models.Protection(10, 0.2, 1700, 800, "exact"))


def test_a_table_that_ends_on_a_steep_rise_is_followed_closely():
    """The reference's steps of 0.1 s leave it within 0.4 K. The stated accuracy is 2 % of the rise."""
    times, gas, layer = [0, 5, 30, 52, 55], [20, 790, 40, 70, 1280], (2, 2, 100, 50)
    _, history = reference.steel(lambda t: np.interp(t, times, gas), 55, 250, protection=layer, dt=0.1)
    found = models.steel_temperature(models.tabulated_fire(times, gas), 250, models.Protection(*layer))
    assert found.peak[0] == pytest.approx(history.max(), rel=0.01)
