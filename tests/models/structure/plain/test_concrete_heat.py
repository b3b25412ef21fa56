"""The plain solver of heat in concrete, against closed forms and a separate calculation of a reference column."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfc, erfcx

from fireodds.models.structure.materials.concrete import constant_concrete, en1992_concrete
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.plain.concrete_heat import heat_rectangle, heat_slab
from fireodds.models.structure.plain.exposure import Exposure
from tests.reference import standard_fire

CONSTANT = constant_concrete(1.5, 1000, 2400)


def steady(minutes, convection=50.0):
    return Exposure(lambda times: np.full_like(times, 1020.0), convection, 0.0, minutes)


def share_of_rise(depth, minutes, convection=50.0):
    """In a semi-infinite solid of the constant concrete, heated by convection."""
    reach = math.sqrt(1.5 / 2.4e6 * 60 * minutes)
    ratio = depth / 1000 / (2 * reach)
    return erfc(ratio) - math.exp(-(ratio**2)) * erfcx(ratio + convection * reach / 1.5)


def test_a_thick_slab_is_a_semi_infinite_solid():
    depths = [0, 12.3, 41.7]
    heating = heat_slab(steady(30), 300, CONSTANT, 0, 9, None, depths, False)
    assert heating.temperatures[-1] == pytest.approx([20 + 1000 * share_of_rise(d, 30) for d in depths], abs=0.1)
    assert (heating.states[0].time, heating.states[-1].time, heating.times[-1]) == (0, 30, 30)


@pytest.mark.parametrize("exposed", ["four-sides", "three-sides"])
def test_a_corner_is_the_product_of_two_semi_infinite_solids(exposed):
    heating = heat_rectangle(steady(30), 400, 500, exposed, CONSTANT, 0, 9, [(33, 47), (367, 47)], False)
    left = (1 - share_of_rise(33, 30)) * (1 - share_of_rise(47, 30))
    assert heating.temperatures[-1] == pytest.approx([1020 - 1000 * left] * 2, abs=0.5)


@pytest.mark.parametrize("thickness", [0.1, 20])
def test_a_weightless_layer_is_a_resistance(thickness):
    heating = heat_slab(steady(30), 300, CONSTANT, 0, 9, Protection(thickness, 0.2, 1000, 0), [20], False)
    convection = 1 / (1 / 50 + thickness / 1000 / 0.2)
    assert heating.temperatures[-1, 0] == pytest.approx(20 + 1000 * share_of_rise(20, 30, convection), abs=0.2)


def test_a_layer_of_the_same_concrete_is_more_cover():
    fire = Exposure(standard_fire, 25, 60, 60)
    covered = heat_slab(fire, 100, CONSTANT, 0.7, 9, Protection(15, 1.5, 1000, 2400), [0, 20, 100], False)
    thicker = heat_slab(fire, 115, CONSTANT, 0.7, 9, None, [15, 35, 115], False)
    assert covered.temperatures[-1] == pytest.approx(thicker.temperatures[-1], abs=0.2)


def test_the_steady_flux_passes_the_surface_the_layer_the_slab_and_the_far_face():
    heating = heat_slab(steady(1500), 50, CONSTANT, 0.7, 9, Protection(10, 0.2, 1000, 300), [50], False)
    resistance = 0.01 / 0.2 + 0.05 / 1.5 + 1 / 9
    surface = brentq(
        lambda t: 50 * (1020 - t) + 0.7 * 5.67e-8 * (1293**4 - (t + 273) ** 4) - (t - 20) / resistance, 20, 1020
    )
    assert heating.temperatures[-1, 0] == pytest.approx(20 + (surface - 20) / resistance / 9, abs=0.05)


@pytest.mark.parametrize(
    ("limit", "minutes", "expected"),
    [
        ("lower", 30, [261.2, 155.0, 21.0]),
        ("lower", 60, [484.1, 303.5, 46.1]),
        ("lower", 120, [720.2, 500.1, 140.8]),
        ("upper", 90, [653]),
    ],
)
def test_the_reference_column_in_the_standard_fire(limit, minutes, expected):
    """The values are those of a separate solver on a mesh of 2.5 mm."""
    fire, points = Exposure(standard_fire, 25, minutes, minutes), [(40, 40), (150, 40), (150, 150)][: len(expected)]
    heating = heat_rectangle(fire, 300, 300, "four-sides", en1992_concrete(limit), 0.7, 9, points, False)
    assert heating.temperatures[-1] == pytest.approx(expected, abs=0.7)


def two_humps(times):
    return np.interp(times, [0, 1, 5, 6, 100, 101, 130, 131], [20, 900, 900, 20, 20, 900, 900, 20])


@pytest.mark.parametrize("until_cold", [False, True])
def test_a_run_does_not_stop_before_the_last_peak(until_cold):
    """The far face stays under 100 °C, and is hottest long after the fire."""
    slab = 300, en1992_concrete(), 0.7, 9, None, [30, 300]
    stopped = heat_slab(Exposure(two_humps, 35, 130), *slab, until_cold)
    long = heat_slab(Exposure(two_humps, 35, math.inf, 3000), *slab, False)
    assert stopped.times[-1] < 3000
    assert stopped.states[-1].points_highest == pytest.approx(long.temperatures.max(axis=0), abs=0.1)


def test_only_a_run_that_is_followed_until_cold_ends_at_20_degrees():
    section = 200, 200, "four-sides", en1992_concrete(), 0.7, 9, [(30, 30)]
    *_, warm, cold = heat_rectangle(Exposure(two_humps, 35, 130), *section, True).states
    assert 20 < warm.present.max() <= 100
    assert np.all(cold.present == 20)
    assert np.array_equal(cold.highest, warm.highest)
    cut_short = heat_rectangle(Exposure(two_humps, 35, 130, 140), *section, True).states[-1]
    assert cut_short.time == 140
    assert cut_short.present.max() > 100


def test_a_point_outside_the_section_is_refused():
    with pytest.raises(ValueError, match="outside the section"):
        heat_slab(steady(1), 100, CONSTANT, 0.7, 9, None, [101], False)


def test_a_fire_that_never_ends_is_refused():
    with pytest.raises(ValueError, match="no end"):
        heat_slab(Exposure(standard_fire, 25, math.inf), 100, CONSTANT, 0.7, 9, None, [30], False)
