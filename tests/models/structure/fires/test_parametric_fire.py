"""Figures from Boušová's thesis are read off a 30 s grid there, and so are read off the same grid here."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fireodds.models import parametric_fire
from fireodds.samplers import distribution, python_random
from tests.reference import annex_a

BASE = {"enclosure_fire_load": 67.036, "opening_factor": 0.089, "thermal_inertia": 2106.419}


def grid_peak(**inputs):
    return parametric_fire(**inputs).temperature(np.arange(0, 240, 0.5)).max(axis=-1)


def test_thesis_base_case():
    fire = parametric_fire(**BASE)
    assert (fire.peak_temperature, fire.time_of_peak) == pytest.approx((274.2, 20), abs=0.05)
    assert fire.temperature(36.2) > 20 == fire.temperature(36.4)


@pytest.mark.parametrize(
    ("name", "values", "peaks"),
    [
        ("growth", ["slow", "fast"], [232.3, 336.2]),
        ("enclosure_fire_load", [50, 1000], [175.7, 1125.1]),
        ("opening_factor", [0.02, 0.04, 0.06, 0.2], [433.8, 605.1, 274.2, 274.2]),
        ("thermal_inertia", [100, 2200], [1286.8, 257.2]),
    ],
)
def test_thesis_one_input_at_a_time(name, values, peaks):
    assert [grid_peak(**BASE | {name: value}) for value in values] == pytest.approx(peaks, abs=0.051)


def test_thesis_monte_carlo_maxima():
    r = python_random(1, 1000)
    laws = [(67.04, 134.07, 25), (0.089, 0.02, 0.03), (2106.4, 1831.6, 150)]
    drawn = [distribution("truncated-exponential", mode=m, limit=end, scale=s).ppf(r) for m, end, s in laws]
    peaks = grid_peak(**dict(zip(BASE, drawn, strict=True)))
    assert [peaks[:count].max() for count in (50, 100, 500)] == pytest.approx([648.37, 648.37, 664.41], abs=0.0051)
    assert peaks.max() == pytest.approx(665.3, abs=0.051)


@pytest.mark.parametrize(
    ("row", "peak"),
    [
        ((68.150, 0.053, 1994.893), 303.688),
        ((72.948, 0.078, 2096.488), 311.665),
        ((77.802, 0.087, 2057.183), 349.520),
        ((83.008, 0.030, 2026.160), 606.539),
        ((91.315, 0.071, 1864.416), 478.953),
        ((116.299, 0.064, 1948.874), 785.853),
    ],
)
def test_thesis_latin_hypercube(row, peak):
    # The fire load is printed to 0.0005 MJ/m², which is worth 0.004 K.
    assert grid_peak(**dict(zip(BASE, row, strict=True))) == pytest.approx(peak, abs=0.005)


def test_a_fuel_controlled_fire_cools_by_gamma_and_not_gamma_lim():
    assert parametric_fire(125, 0.1, 1450).temperature([20, 25, 30]) == pytest.approx([717.2, 550.6, 383.9], abs=0.06)


def test_the_peak_jumps_between_regimes():
    assert parametric_fire([66.6, 66.7], 0.04, 1160).peak_temperature == pytest.approx([559, 789], abs=0.6)


@given(st.floats(50, 1000), st.floats(0.02, 0.2), st.floats(100, 2200))
def test_agrees_with_the_annex_word_for_word(load, opening, inertia):
    gas, time_of_peak = annex_a(load, opening, inertia)
    fire, times = parametric_fire(load, opening, inertia), np.linspace(0, 3 * time_of_peak, 50)
    np.testing.assert_allclose(fire.temperature(times), gas(times), atol=1e-5)
    assert fire.peak_temperature == pytest.approx(gas(time_of_peak))
