"""The plain solver of steel, against closed forms, published values and the older solvers of the tests."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from fireodds.models.structure.materials.protection import Curves, Protection, Scales, varying_protection
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.plain.steel_heat import heat_bare_steel, heat_protected_steel
from tests import reference

# In K. This is the accuracy that the solver is meant to have.
ACCURACY = 0.5


def tabulated(minutes, temperatures, end=math.inf):
    return Exposure(lambda times: np.interp(times, minutes, temperatures), 35, minutes[-1], end)


def held_at_1020(end):
    return Exposure(lambda minutes: np.full(len(minutes), 1020.0), 35, 0, end)


def at(history, minutes):
    return np.interp(minutes, *history)


def test_sfpe_verification_case_1():
    history = heat_bare_steel(Exposure(reference.standard_fire, 25, math.inf, 30), 50, 0.7, 520)
    assert history.minutes[-1] == 30
    assert at(history, [5, 10, 15, 20, 25, 30]) == pytest.approx(
        [97.8, 234.4, 390.2, 539.7, 662.9, 751.9], abs=ACCURACY
    )


@pytest.mark.parametrize("section_factor", [5, 200, 1e5])
def test_convection_alone_closes_the_gap_exponentially(section_factor):
    time_constant = 7850 * 600 / (35 * section_factor) / 60
    multiples = np.array([0.1, 1, 3])
    history = heat_bare_steel(held_at_1020(math.inf), section_factor, 0, 600)
    assert at(history, multiples * time_constant) == pytest.approx(1020 - 1000 * np.exp(-multiples), abs=ACCURACY)


@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize("thickness", [0.1, 20, 600])
def test_weightless_protection_closes_the_gap_exponentially(thickness, share):
    time_constant = 7850 * 600 * thickness / 1000 / (0.2 * 150) / 60
    multiples = np.array([0.1, 1, 3])
    history = heat_protected_steel(held_at_1020(math.inf), 150, 600, Protection(thickness, 0.2, 1000, 0), share)
    assert at(history, multiples * time_constant) == pytest.approx(1020 - 1000 * np.exp(-multiples), abs=ACCURACY)


@pytest.mark.parametrize("thickness", [10, 60, 600])
def test_conduction_follows_the_series_for_a_slab_backed_by_a_perfect_conductor(thickness):
    metres = thickness / 1000
    phi = 8e5 * metres * 150 / (7850 * 600)
    brackets = [(n * np.pi, (n + 0.5) * np.pi) for n in range(50)]
    roots = np.array([brentq(lambda x: x * np.sin(x) - phi * np.cos(x), *bracket) for bracket in brackets])
    amplitudes = 2 * (roots**2 + phi**2) * np.sin(roots) / (roots * (roots**2 + phi**2 + phi))
    fourier = np.array([0.05, 0.2, 0.5, 2])
    expected = 1020 - 1000 * np.exp(-np.outer(fourier, roots**2)) @ amplitudes
    history = heat_protected_steel(held_at_1020(math.inf), 150, 600, Protection(thickness, 0.2, 1000, 800), 1)
    assert at(history, fourier * metres**2 * 8e5 / 0.2 / 60) == pytest.approx(expected, abs=ACCURACY)


@pytest.mark.parametrize("method", ["eurocode", "auto"])
def test_equation_4_27_under_a_ramp_waits_and_then_lags(method):
    phi = 8e5 * 0.03 * 150 / (7850 * 600)
    time_constant = 7850 * 600 * 0.03 * (1 + phi / 3) / (0.2 * 150) / 60
    waiting = math.expm1(phi / 10) * time_constant
    minutes = np.array([waiting / 2, 30, 100])
    since = np.maximum(minutes - waiting, 0)
    expected = 20 + 10 * (since + time_constant * np.expm1(-since / time_constant))
    ramp = tabulated([0, 100], [20, 1020], end=100)
    history = heat_protected_steel(ramp, 150, 600, Protection(30, 0.2, 1000, 800, method), 0)
    assert at(history, minutes) == pytest.approx(expected, abs=0.05)


def test_a_parametric_fire_past_the_peak_of_specific_heat_agrees_with_the_older_solvers():
    gas, hottest_at = reference.annex_a(400, 0.04, 1160)
    exposure = Exposure(gas, 35, hottest_at)
    board = (15, 0.2, 1700, 800)
    pairs = [
        (heat_bare_steel(exposure, 100, 0.7, 0), reference.steel(gas, 200, 100, dt=0.5)),
        (heat_protected_steel(exposure, 150, 0, Protection(*board), 0), reference.steel(gas, 200, 150, 35, board)),
        (heat_protected_steel(exposure, 150, 0, Protection(*board), 1), reference.boarded_steel(gas, 200, 150, board)),
    ]
    for history, (minutes, expected) in pairs:
        assert expected.max() > 750
        # The older solvers' fixed steps have an error of about the same size.
        assert np.abs(at(history, minutes) - expected).max() < 2 * ACCURACY


def test_a_conductivity_that_rises_with_temperature_gives_the_logistic_curve():
    # With λ = 0.1 + 2e-4 T, the mean across a weightless layer is its value midway: 0.304 − 1e-4 × the gap.
    values = Curves(np.array([0.1, 0.34]), np.full(2, 1000.0), np.zeros(2))
    protection = varying_protection(20, np.array([0.0, 1200]), values, Scales())
    minutes = np.array([5, 20, 60])
    decay = np.exp(-0.304 * 150 * 60 * minutes / (0.02 * 7850 * 600))
    gap = 0.304 * 1000 * decay / (0.304 - 0.1 * (1 - decay))
    for share in (0, 1):
        history = heat_protected_steel(held_at_1020(60), 150, 600, protection, share)
        assert at(history, minutes) == pytest.approx(1020 - gap, abs=ACCURACY)


def test_a_table_of_constant_properties_is_constant_protection():
    values = Curves(np.full(2, 0.2), np.full(2, 1700.0), np.full(2, 800.0))
    table = varying_protection(30, np.array([20.0, 1200]), values, Scales())
    fire = tabulated([0, 30, 90], [20, 1000, 20])
    peaks = [
        heat_protected_steel(fire, 150, 0, p, 0.5).temperatures.max() for p in (table, Protection(30, 0.2, 1700, 800))
    ]
    assert peaks[0] == pytest.approx(peaks[1], abs=0.01)


def test_the_blend_is_of_two_separate_calculations():
    fire = tabulated([0, 30, 90], [20, 1000, 20])
    board = Protection(30, 0.2, 1700, 800)
    equation, blend, conduction = (
        at(heat_protected_steel(fire, 150, 0, board, s), [20, 60, 120]) for s in (0, 0.25, 1)
    )
    assert blend == pytest.approx(0.75 * equation + 0.25 * conduction, abs=ACCURACY)


def test_only_the_equation_as_written_makes_heat():
    fire = tabulated([0, 10, 20], [20, 800, 20])
    as_written = heat_protected_steel(fire, 300, 0, Protection(200, 0.2, 1700, 800, "eurocode"), 0)
    guarded = heat_protected_steel(fire, 300, 0, Protection(200, 0.2, 1700, 800), 0)
    assert as_written.temperatures.max() > 1000
    assert guarded.temperatures.max() == pytest.approx(800)


def test_noise_ratchets_the_equation_as_written_far_more_than_the_guarded_one():
    minutes = np.arange(0, 60.1, 0.1)
    smooth = reference.standard_fire(minutes)
    noise = 15 * (-1) ** np.arange(len(minutes)) * (minutes > 1)

    def final(gas, method):
        board = Protection(25, 0.1, 1200, 500, method)
        return heat_protected_steel(tabulated(minutes, gas, end=60), 150, 0, board, 0).temperatures[-1]

    # The recent highest relaxes a little between two crests, so the guarded equation keeps a slight ratchet too.
    assert abs(final(smooth + noise, "auto") - final(smooth, "auto")) < np.ptp(noise)
    assert final(smooth + noise, "eurocode") > final(smooth, "eurocode") + 50


def test_a_second_hump_cools_the_steel_only_up_to_the_recent_highest():
    # Nothing is conducted. The gas's fall warms the steel, and five minutes later 1/e of that fall is remembered.
    fire = tabulated([0, 1, 1.001, 6.001, 6.002], [20, 1020, 520, 520, 1020], end=6.002)
    history = heat_protected_steel(fire, 150, 600, Protection(50, 1e-9, 1700, 800), 0)
    last_term = math.expm1(1700 * 800 * 0.05 * 150 / (7850 * 600) / 10)
    assert history.temperatures[-1] == pytest.approx(20 + last_term * 500 * (1 - 1 / math.e), abs=ACCURACY)


def test_a_brief_second_fire_a_day_later_is_found():
    late = tabulated([0, 1, 2, 1440, 1440.05, 1440.1], [20, 300, 20, 20, 1200, 20])
    early = tabulated([0, 0.05, 0.1], [20, 1200, 20])
    peaks = [heat_bare_steel(fire, 2000, 0.7, 0).temperatures.max() for fire in (late, early)]
    assert peaks[0] == pytest.approx(peaks[1], abs=ACCURACY)


def test_thick_protection_is_followed_to_a_peak_long_after_the_fire():
    history = heat_protected_steel(tabulated([0, 30, 60], [20, 1000, 20]), 150, 0, Protection(600, 0.2, 1000, 800), 1)
    assert history.minutes[history.temperatures.argmax()] > 2000
    assert history.temperatures[-1] == pytest.approx(20, abs=0.02)


def test_a_fire_with_no_end_is_refused():
    with pytest.raises(ValueError, match="finite end"):
        heat_bare_steel(Exposure(reference.standard_fire, 25, math.inf), 50, 0.7, 0)
