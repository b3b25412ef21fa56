import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fireodds.models import constant_concrete, en1992_concrete, parametric_fire, slab_temperature, tabulated_fire
from tests import reference

HOTEL = constant_concrete(1.74, 1020, 2500)
MATERIALS = {
    "constant": (HOTEL, reference.constant_tables()),
    "lower, wet": (en1992_concrete("lower", 3), reference.en1992_tables("lower", 3)),
    "upper": (en1992_concrete("upper", 1.5), reference.en1992_tables("upper", 1.5)),
}
FIRES = [(50, 0.2, 100), (85, 0.18, 100), (300, 0.2, 100), (50, 0.02, 2200), (116, 0.064, 1950), (1000, 0.1, 400)]


def test_thesis_slab_against_a_one_millimetre_mesh():
    fire = parametric_fire([67.036, 116.299], [0.089, 0.064], [2106.419, 1948.874])
    bar = slab_temperature(fire, 200, 20, HOTEL, times=[15, 30, 45, 60, 120, 180])
    assert bar.peak == pytest.approx([78.1, 406.5], abs=0.5)
    assert bar.time_of_peak == pytest.approx([29, 39], abs=0.6)
    assert bar.history[1] == pytest.approx([216.1, 389.6, 401.9, 365.1, 155.9, 89.7], abs=1)


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("inputs", FIRES)
def test_default_accuracy_in_the_corners_of_the_stated_range(material, inputs):
    concrete, tables = MATERIALS[material]
    gas, time_of_peak = reference.annex_a(*inputs)
    for thickness, depth in itertools.product([80, 260], [15, 60]):
        times, expected = reference.slab(gas, time_of_peak + 240, thickness, depth, tables)
        assert expected.argmax() < len(times) - 1
        bar = slab_temperature(parametric_fire(*inputs), thickness, depth, concrete)
        # The promise is 1.5 K; the reference's own mesh is worth 0.2 K of that.
        assert bar.peak[0] == pytest.approx(expected.max(), abs=1.3)


def test_closed_form_for_a_slab_that_cools_through_one_face():
    """The series for a plane wall with Biot number 1 (Carslaw and Jaeger, 3.11)."""
    from scipy.optimize import brentq

    roots = np.array([brentq(lambda z: z * np.tan(z) - 1, n * np.pi, n * np.pi + 1.57) for n in range(40)])
    minutes, thickness, depth = np.array([10, 60, 240]), 0.1, 0.03
    fourier = 3.5 / 2.4e6 * 60 * minutes[:, None] / thickness**2
    terms = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots)) * np.cos(roots * (1 - depth / thickness))
    exact = 20 + 500 * np.sum(terms * np.exp(-(roots**2) * fourier), axis=1)
    no_fire = parametric_fire(1e-9, 0.04, 1160)
    options = {"emissivity": 0, "unexposed_convection": 0, "initial_temperature": 520, "times": minutes}
    errors = [
        np.abs(
            slab_temperature(no_fire, 100, 30, constant_concrete(3.5, 1000, 2400), refine=r, **options).history - exact
        ).max()
        for r in (1, 2)
    ]
    assert errors[0] < 0.3 and errors[1] < errors[0] / 2.5


@pytest.mark.parametrize(("thickness", "depth"), [(20, 1), (25, 24), (1000, 3), (1500, 300)])
def test_stable_and_converging_far_outside_the_stated_range(thickness, depth):
    fire = parametric_fire([2000, 20], [0.4, 0.01], [50, 4000])
    coarse, fine, finest = (
        slab_temperature(fire, thickness, depth, en1992_concrete(), refine=r).peak for r in (1, 2, 4)
    )
    assert np.all((coarse >= 20) & (coarse <= fire.peak_temperature))
    assert np.all(np.abs(fine - finest) <= np.maximum(np.abs(coarse - finest) / 2, 0.3))


def test_the_time_to_the_limit_is_where_the_reference_crosses_it():
    gas, _ = reference.annex_a(400, 0.06, 1000)
    times, expected = reference.slab(gas, 80, 200, 25, reference.constant_tables())
    bar = slab_temperature(parametric_fire(400, 0.06, 1000), 200, 25, HOTEL, limit=[500, 1100])
    assert bar.time_to_limit[0] == pytest.approx(times[np.argmax(expected >= 500)], abs=0.15)
    assert np.isnan(bar.time_to_limit[1])


@pytest.mark.parametrize("duration", [7.77, 20, 24.3])
def test_nothing_counts_after_the_duration(duration):
    gas, _ = reference.annex_a(100, 0.1, 500)
    expected = reference.slab(gas, duration, 200, 40, reference.constant_tables())[1][-1]
    bar = slab_temperature(parametric_fire(100, 0.1, 500).until(duration), 200, 40, HOTEL, times=[duration, 30])
    assert (bar.peak[0], bar.time_of_peak[0]) == (pytest.approx(expected, abs=1.5), pytest.approx(duration, abs=0.01))
    assert bar.history[0, 0] == pytest.approx(bar.peak[0], abs=0.01) and np.isnan(bar.history[0, 1])


@given(st.integers(0, 1000), st.booleans())
def test_a_sample_does_not_depend_on_its_neighbours_or_on_the_output_times(seed, constant):
    low, high = np.array([[50, 0.02, 100, 60, 10], [600, 0.2, 2200, 300, 50]])
    *fire, thickness, depth = np.random.default_rng(seed).uniform(low, high, (150, 5)).T
    concrete = HOTEL if constant else en1992_concrete()
    together = slab_temperature(parametric_fire(*fire), thickness, depth, concrete, limit=400, times=[5, 900])
    alone = slab_temperature(parametric_fire(*np.array(fire)[:, 7:8]), thickness[7:8], depth[7:8], concrete, limit=400)
    for name in ("peak", "time_of_peak", "time_to_limit"):
        np.testing.assert_array_equal(getattr(together, name)[7:8], getattr(alone, name))


def test_stopping_early_never_misses_a_later_peak():
    low, high = np.array([[20, 0.01, 100, 60, 0.02, 0], [400, 0.25, 2200, 300, 1, 3]])
    *fire, thickness, share, moisture = np.random.default_rng(0).uniform(low, high, (3000, 6)).T
    times = np.arange(0, 1500, 3.0)
    bar = slab_temperature(
        parametric_fire(*fire), thickness, share * thickness, en1992_concrete("lower", moisture), times=times
    )
    assert np.all(bar.history.max(axis=1) <= bar.peak + 0.02)


def test_a_sample_that_is_not_a_number_stays_so_and_spoils_no_other():
    bar = slab_temperature(parametric_fire([100, np.nan, 100], 0.05, 1000), 200, 20, HOTEL)
    assert np.isnan(bar.peak[1]) and bar.peak[0] == bar.peak[2] > 100


@pytest.mark.parametrize("depth", [6, 14, 31])
def test_a_good_conductor_does_not_overshoot_when_the_gas_drops_at_a_stroke(depth):
    def gas(minutes):
        return np.interp(minutes, [0, 1, 90, 90.01], [20, 800, 800, 20])

    fire = tabulated_fire([0, 1, 90, 90.01, 200], gas([0, 1, 90, 90.01, 200]))
    _, history = reference.slab(gas, 100, 300, depth, reference.constant_tables(1.8, 100, 1300))
    found = slab_temperature(fire, 300, depth, constant_concrete(1.8, 100, 1300))
    assert found.peak[0] == pytest.approx(history.max(), abs=1.5)
