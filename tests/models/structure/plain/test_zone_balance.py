"""The plain solver of the zone fire, against closed forms and a room that an independent solver computed."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfcx

from fireodds.models.structure.plain.zone_fire import Layer, Surface, annex_e_heat_release, burn_room

# The room is 8 × 5 × 3 m, with a window of 1.5 × 1.4 m and a door of 1.0 × 2.1 m.
WALLS = Surface(78 - 4.2, [Layer(12.5, 0.25, 8e5), Layer(100, 0.04, 4e4)])
CONCRETE = Surface(80, [Layer(200, 1.6, 2.3e6)])
LINED = [WALLS, CONCRETE]
ENDLESS = [Surface(158 - 4.2, [Layer(math.inf, 1, 1160**2)])]


def steady(watts):
    return lambda seconds: np.full(len(seconds), watts)


@pytest.mark.parametrize(
    ("load", "peak_mw", "surfaces", "peak", "expected"),
    [
        (480, 8.335, LINED, 972.8, [145.1, 461.1, 788.2, 894.2, 929.4, 380.2, 145.7, 96.5]),
        (480, 6.373, LINED, 981.2, [145.1, 461.1, 788.2, 894.2, 975.2, 740.5, 193.7, 117.3]),
        (480, 10, LINED, 961.8, [145.1, 461.1, 788.2, 894.2, 821.3, 271.9, 124.7, 85.8]),
        (480, 8.335, ENDLESS, 941.4, [139.0, 435.3, 756.2, 862.8, 898.2, 362.6, 154.6, 105.4]),
        (100, 8.335, LINED, 732.8, [145.1, 461.1, 296.4, 128.0, 74.3, 55.4, 40.6, 34.4]),
        (480, 4, LINED, 720.5, [145.1, 461.1, 571.6, 626.7, 679.4, 715.2, 498.7, 158.6]),
    ],
)
def test_the_check_room(load, peak_mw, surfaces, peak, expected):
    rate, burning_time = annex_e_heat_release(40 * load, peak_mw, 300)
    history = burn_room(lambda seconds: np.minimum(rate(seconds), 6.373e6), burning_time, 3.035, 4.2, surfaces)
    # Two methods agree on the expected values within 0.3 K, and this solver is meant to be within 1 K.
    assert history.temperatures.max() == pytest.approx(peak, abs=1)
    assert np.interp([5, 10, 20, 30, 45, 60, 90, 120], *history) == pytest.approx(expected, abs=1)


def test_the_phases_of_annex_e():
    rate, burning_time = annex_e_heat_release(19200, 8.335, 300)
    assert burning_time / 60 == pytest.approx(59.53, abs=0.01)
    minutes = np.array([0, 5, 14.44, 36.50, (36.50 + 59.53) / 2, 60])
    assert rate(60 * minutes) / 1e6 == pytest.approx([0, 1, 8.335, 8.335, 8.335 / 2, 0], abs=0.005)


@pytest.mark.parametrize("energy", [10, 2000, 1e5])
def test_annex_e_releases_its_energy_and_decays_from_70_percent(energy):
    rate, burning_time = annex_e_heat_release(energy, 8, 300)
    seconds, step = np.linspace(0, burning_time, 100_001, retstep=True)
    megawatts = rate(seconds) / 1e6
    is_decaying = np.diff(megawatts, append=-1) < 0
    assert megawatts.sum() * step == pytest.approx(energy, rel=1e-4)
    assert megawatts[is_decaying].sum() * step == pytest.approx(0.3 * energy, rel=1e-3)


def test_no_fuel_leaves_the_room_cold():
    assert burn_room(*annex_e_heat_release(0, 8, 300), 3, 4, LINED).temperatures == pytest.approx(20)


@pytest.mark.parametrize(
    "layers", [[Layer(0.5, 50, 3.6e6)], [Layer(50, 0.04, 0)], [Layer(0.5, 50, 3.6e6), Layer(20, 0.04, 1e3)]]
)
def test_thin_and_light_linings_reach_the_steady_state(layers):
    resistance = 1 / 9 + sum(layer.thickness / 1000 / layer.conductivity for layer in layers)
    face = 900
    flux = (face - 20) / resistance
    gas = brentq(lambda t: 35 * (t - face) + 0.8 * 5.67e-8 * ((t + 273) ** 4 - (face + 273) ** 4) - flux, 20, 2000)
    watts = 2 * 1150 * (gas - 20) + 3 * 5.67e-8 * ((gas + 273) ** 4 - 293**4) + 100 * flux
    history = burn_room(steady(watts), 3600, 2, 3, [Surface(100, layers)])
    assert history.temperatures.max() == pytest.approx(gas, abs=0.01)
    assert history.temperatures[-1] <= 22


@pytest.mark.parametrize("conductivity", [0.01, 100])
def test_a_small_fire_warms_an_endless_lining_as_the_linear_solution_does(conductivity):
    # The gas rises by under 1 K, so radiation is linear, and the air and the face's film act in series.
    film = 35 + 4 * 0.8 * 5.67e-8 * 293**3
    air = 2 * 1150 / 100
    transfer = 1 / (1 / film + 1 / air)
    seconds = np.array([60, 600, 3000])
    flux = transfer * erfcx(transfer * np.sqrt(seconds) / 800)
    lining = Surface(100, [Layer(math.inf, conductivity, 800**2 / conductivity)])
    history = burn_room(steady(2 * 1150), 3600, 2, 0, [lining])
    assert np.interp(seconds / 60, *history) - 20 == pytest.approx(1 - flux / air, rel=2e-3)


def test_a_room_that_stays_warm_is_followed_for_eight_burning_times():
    history = burn_room(steady(1e6), 7200, 0.3, 0.5, ENDLESS)
    assert history.minutes[-1] == pytest.approx(120 + 8 * 120)
