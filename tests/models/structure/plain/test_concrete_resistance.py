"""The plain solvers of strength, against closed forms and the results of separate fibre solvers."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

from fireodds.models.structure.materials.concrete import en1992_concrete
from fireodds.models.structure.plain.concrete_fibres import CrossSection, HotSection
from fireodds.models.structure.plain.concrete_heat import heat_rectangle
from fireodds.models.structure.plain.concrete_record import Axis, Heating, ResistanceHistory, State
from fireodds.models.structure.plain.concrete_resistance import axial_resistance, moment_resistance
from fireodds.models.structure.plain.exposure import Exposure
from tests.reference import standard_fire


def section(width, depth, distance, rows, count=2, diameter=20, strength=30):
    """The `rows` are the heights of the rows of bars, and `distance` is that of the outer bars from the sides."""
    places = np.linspace(distance, width - distance, count)
    bars = tuple((x, y, math.pi / 4 * diameter**2) for y in rows for x in places)
    return CrossSection(width, depth, bars, strength, 500)


COLUMN = section(300, 300, 40, [40, 260])


def heat(member, fire, exposed="four-sides", until_cold=False):
    points = [bar[:2] for bar in member.bars]
    return heat_rectangle(fire, member.width, member.depth, exposed, en1992_concrete(), 0.7, 9, points, until_cold)


@cache
def after(member, minutes, exposed="four-sides"):
    return HotSection(member, heat(member, Exposure(standard_fire, 25, minutes, minutes), exposed).states[-1])


def uniform(member, present, highest, time=0.0):
    fields = np.full((1, 1), float(present)), np.full((1, 1), float(highest))
    axes = Axis(member.width, 1, True), Axis(member.depth, 1, True)
    return State(time, *axes, *fields, *(field[0] for field in fields))


def test_the_squash_load():
    """The bars yield just as the concrete reaches its peak."""
    steel = 400 * math.pi
    expected = (30 * (300**2 - steel) + 500 * steel) / 1000
    assert axial_resistance(after(COLUMN, 0), 0, 0, 0, 0) == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize(
    ("present", "highest", "changes", "left"),
    [
        (500, 500, {}, 0.6),
        (20, 500, {}, 0.54),
        (260, 500, {}, 0.57),
        (20, 200, {}, 1 - 0.235 / 2),
        (600, 600, {"aggregate": "calcareous"}, 0.6),
        (400, 400, {"strength_class": 3}, 0.45),
    ],
)
def test_plain_concrete_keeps_the_strength_of_the_tables(present, highest, changes, left):
    plain = replace(COLUMN, bars=(), **changes)
    hot = HotSection(plain, uniform(plain, present, highest))
    assert axial_resistance(hot, 0, 0, 0, 0) == pytest.approx(2700 * left, rel=0.002)


@pytest.mark.parametrize(("steel", "left"), [("hot-rolled", 1), ("cold-worked", 0.4), ("prestressing-bar", 0.9 * 0.21)])
def test_only_hot_rolled_steel_recovers(steel, left):
    """There is so little steel that its lever arm is within 1 % of the effective depth."""
    slab = CrossSection(1000, 200, ((500, 30, 50),), 100, 500, steel)
    expected = 50 * 500 * left * 170 / 1e6
    assert moment_resistance(HotSection(slab, uniform(slab, 20, 600))) == pytest.approx(expected, rel=0.03)


def test_a_very_slender_column_buckles_at_the_load_of_its_tangent_modulus():
    """That is Euler's load with the slope of the stress-strain curve at that load. The weaker plane governs."""
    plain = CrossSection(300, 400, (), 30, 500)

    def excess(r):
        slope = 6 * 30 / 0.0025 * (1 - r**3) / (2 + r**3) ** 2
        return 90 * r / (2 + r**3) - math.pi**2 * slope / 12 / 40**2

    r = brentq(excess, 0, 1)
    expected, cold = 120 * 90 * r / (2 + r**3), HotSection(plain, uniform(plain, 20, 20))
    assert axial_resistance(cold, 0, 0, 40 * 400, 0) == pytest.approx(expected, rel=0.003)
    assert axial_resistance(cold, 0, 1e-4, 4000, 40 * 300) == pytest.approx(expected, rel=0.003)


def test_bars_alone_yield_at_the_load_of_the_secant_formula():
    """The sections beside mid-height are still elastic when it yields, so the column takes hardly any more."""
    bars = replace(COLUMN, concrete_strength=1e-4)
    area = 400 * math.pi
    euler = math.pi**2 * 200e3 * area * 110**2 / 9000**2
    expected = brentq(lambda n: n / area * (1 + 50 / 110 / math.cos(math.pi / 2 * (n / euler) ** 0.5)) - 500, 1, euler)
    found = axial_resistance(HotSection(bars, uniform(bars, 20, 20)), 50, 0, 9000, 0)
    assert found == pytest.approx(expected / 1000, rel=0.003)


@pytest.mark.parametrize(
    ("steel", "eccentricity", "length", "expected"),
    [
        ("hot-rolled", 20, 4000, [2355, 1349, 768, 401, 218]),
        ("cold-worked", 20, 4000, [2355, 1386, 722, 377, 182]),
        ("hot-rolled", 10, 4000, [2651, 1568, 847, 454, 252]),
        ("hot-rolled", 20, 2000, [2627, 1987, 1503, 1072, 777]),
        ("hot-rolled", 20, 0, [2717, 2230, 1846, 1431, 1142]),
    ],
)
def test_the_reference_column(steel, eccentricity, length, expected):
    states = [after(COLUMN, minutes).state for minutes in (0, 30, 60, 90, 120)]
    column = replace(COLUMN, steel=steel)
    found = [axial_resistance(HotSection(column, state), eccentricity, 0, length, length) for state in states]
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("member", "minutes", "exposed", "load", "expected"),
    [
        (section(250, 600, 45, [45, 300, 555]), 60, "four-sides", (200, 20, 3500, 3500), 961),
        (section(300, 500, 45, [45, 250, 455]), 90, "four-sides", (40, 20, 4000, 4000), 1009),
        (section(400, 300, 40, [40, 260]), 60, "four-sides", (5, 20, 2000, 8000), 472),
        (section(400, 400, 40, [40, 360], strength=40), 90, "four-sides", (20, 0, 4500, 4500), 2051),
        (section(1000, 180, 30, [30, 150], 5, 8), 60, "one-side", (20, 0, 3000, 3000), 678),
        (COLUMN, 60, "four-sides", (1200, 0, 3000, 3000), 48),
        (section(1000, 150, 75, [75], 5, 12), 60, "one-side", (20, 0, 2700, 2700), 502),
    ],
    ids=["two planes", "weak axis", "two lengths", "snap-back", "wall", "far load", "central mesh"],
)
def test_columns_that_are_hard_to_solve(member, minutes, exposed, load, expected):
    """The other solver has seven stations and a coarser search, which is worth about 1 %."""
    hot, (e_y, *others) = after(member, minutes, exposed), load
    worse = min(axial_resistance(hot, sign * e_y, *others) for sign in (1, -1))
    assert worse == pytest.approx(expected, rel=0.012)


@pytest.mark.parametrize(
    ("minutes", "sagging", "hogging"), [(0, 250.7, 250.7), (30, 248.5, 244.3), (60, 218.5, 238.2), (90, 152.5, 233.0)]
)
def test_the_reference_beam(minutes, sagging, hogging):
    below, above = (after(section(300, 600, 40, [y], 3), minutes, "three-sides") for y in (40, 560))
    assert moment_resistance(below) == pytest.approx(sagging, rel=0.003)
    assert moment_resistance(above, "hogging") == pytest.approx(hogging, rel=0.003)


def test_a_heavy_slab_whose_bars_do_not_reach_their_full_strength():
    slab = CrossSection(1000, 200, ((500, 40, 2805),), 25, 500)
    assert moment_resistance(after(slab, 90, "one-side")) == pytest.approx(158, rel=0.005)


def test_a_prestressed_beam():
    bars = tuple((x, 60, 150) for x in np.linspace(60, 240, 5))
    beam = CrossSection(300, 700, bars, 45, 1860, "prestressing-strand", prestress=1100)
    assert moment_resistance(after(beam, 90, "three-sides")) == pytest.approx(454, rel=0.005)


def parametric(minutes):
    """EN 1991-1-2, Annex A, with q_td 200, O 0.04 and b 1500. It peaks at 60 minutes."""
    peak = (1160 / 1500) ** 2
    t = peak * minutes / 60
    heating = np.minimum(t, peak)
    rise = 1325 * (1 - 0.324 * np.exp(-0.2 * heating) - 0.204 * np.exp(-1.7 * heating) - 0.472 * np.exp(-19 * heating))
    return 20 + np.maximum(rise - 250 * (3 - peak) * (t - heating), 0)


def test_the_reference_column_in_a_natural_fire():
    """The slender column is weakest 40 minutes after the gas peaks, and the stocky one when it is cold again."""
    heating = heat(COLUMN, Exposure(parametric, 35, 60), until_cold=True)
    slender = ResistanceHistory(heating, lambda state: axial_resistance(HotSection(COLUMN, state), 20, 0, 4000, 4000))
    stocky = ResistanceHistory(heating, lambda state: axial_resistance(HotSection(COLUMN, state), 20, 0, 0, 0))
    assert heating.temperatures.max() == pytest.approx(547, abs=0.7)
    assert (slender.least(), stocky.least()) == pytest.approx((632, 1676), rel=0.005)
    assert slender.first_time_at(876) == pytest.approx(60, abs=0.3)
    assert math.isnan(slender.first_time_at(620))


def test_the_search_finds_the_deeper_dip_and_the_first_failure_in_few_looks():
    states = tuple(uniform(COLUMN, 20 + time, 20 + time, time) for time in np.arange(301.0))
    looks = []

    def resistance(state):
        looks.append(state.time)
        return min(100 + ((state.time - 80) / 5) ** 2, 90 + abs(state.time - 222) / 2)

    history = ResistanceHistory(Heating(np.zeros(0), np.zeros((0, 1)), states), resistance)
    assert history.least() == pytest.approx(90, rel=0.005)
    assert history.first_time_at(101) == pytest.approx(75, abs=0.1)
    assert history.first_time_at(1000) == 0
    assert len(looks) == len(set(looks)) < 50
