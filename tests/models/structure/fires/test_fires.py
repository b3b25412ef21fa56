import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fireodds import models
from tests import reference

FIRES = {
    **{
        name: models.nominal_fire(name, 90)
        for name in ("standard", "external", "hydrocarbon", "slow-heating", "astm-e119")
    },
    "parametric": models.parametric_fire(200, 0.05, 1200),
    "german": models.german_fire(511, 16, 80, 8, 2.5, 1500),
    "german, stalling": models.german_fire(100, 400, 1100, 150, 2.5, 1000),
    "travelling": models.travelling_fire(25, 20, 4, 570, 290, 8, 12, flapping_angle=6.5),
    "travelling, jet": models.travelling_fire(25, 20, 4, 570, 290, 8, 12, near_field="ceiling-jet"),
    "localised": models.localised_fire(4, 3, 1000, 500, distance=1.5),
    "two humps": models.tabulated_fire([0, 10, 20, 100, 110, 130, 200], [20, 800, 20, 20, 1000, 100, 20]),
}


def gas_of(fire):
    return lambda minutes: fire.temperature(minutes).ravel()


@pytest.mark.parametrize("name", FIRES)
def test_every_member_takes_every_fire(name):
    fire = FIRES[name]
    minutes, convection = min(float(fire.duration), 240), float(fire.convection)
    slab = reference.slab(gas_of(fire), minutes, 150, 25, reference.en1992_tables(), convection)[1]
    assert models.slab_temperature(fire, 150, 25, models.en1992_concrete()).peak[0] == pytest.approx(
        slab.max(), abs=1.5
    )
    bare = reference.steel(gas_of(fire), minutes, 120, convection)[1]
    assert models.steel_temperature(fire, 120).peak[0] == pytest.approx(bare.max(), abs=2)
    layer = (15, 0.15, 1200, 500)
    protected = reference.steel(gas_of(fire), minutes, 120, protection=layer)[1]
    assert models.steel_temperature(fire, 120, models.Protection(*layer)).peak[0] == pytest.approx(
        protected.max(), abs=2
    )


def assert_peak_is_exact(fire, duration=None):
    fire = fire.until(duration) if duration else fire
    times = np.linspace(0, duration or 1.05 * fire.burning_time, 20_001)
    gas = fire.temperature(times)
    assert np.all(gas >= 20 - 1e-6) and gas.max() <= fire.peak_temperature + 1e-6
    around = fire.temperature(np.clip(fire.time_of_peak + np.array([-1e-9, 0, 1e-9]), 0, fire.duration))
    assert around.max() == pytest.approx(fire.peak_temperature, abs=0.01)
    assert np.all(np.diff(gas[times > fire.calm_from]) <= 1e-6)
    assert duration or gas[-1] == pytest.approx(20)
    return times, gas


DURATIONS = st.none() | st.floats(1, 100)


@given(
    st.floats(5, 80),
    st.floats(0, 1),
    st.floats(1, 40),
    st.floats(100, 1500),
    st.sampled_from(["burning-length", "ceiling-jet"]),
    DURATIONS,
)
def test_the_travelling_fires_peak(length, share, spread, load, near_field, duration):
    fire = models.travelling_fire(length, 12, 3.5, load, 250, spread, share * length, 1100, 5, near_field)
    times, gas = assert_peak_is_exact(fire, duration)
    assert np.all(gas[times < fire.time_of_peak - 1e-6] < fire.peak_temperature)


@given(st.floats(100, 1300), st.floats(10, 400), st.floats(0.125, 0.5), st.floats(500, 2500), DURATIONS)
def test_the_german_fires_peak(load, floor, share, inertia, duration):
    assert_peak_is_exact(
        models.german_fire(load, floor, 2 * floor + 14 * floor**0.5, share * floor, 2, inertia), duration
    )


@given(st.floats(0.5, 10), st.floats(2, 10), st.floats(0, 8), st.floats(100, 2000), DURATIONS)
def test_the_localised_fires_peak(diameter, height, distance, load, duration):
    assert_peak_is_exact(models.localised_fire(diameter, height, load, 500, distance=distance), duration)


@pytest.mark.parametrize("duration", [5, 60, 105, 109.9, 150])
def test_a_tabulated_fires_peak(duration):
    assert_peak_is_exact(FIRES["two humps"], duration)


@pytest.mark.parametrize("distance", [0, 1.5, 4])
def test_the_localised_fire_delivers_the_annexs_flux(distance):
    q, d, h = 500e3 * np.pi * 4, 4, 3
    star = q / (1.11e6 * d**2.5)
    source = 2.4 * d * (star**0.4 - star ** (2 / 3))
    y = (distance + h + source) / (2.9 * h * (q / (1.11e6 * h**2.5)) ** 0.33 + source)
    expected = 100_000 if y <= 0.3 else 136_300 - 121_000 * y if y < 1 else 15_000 * y**-3.7
    gas = models.localised_fire(d, h, 1000, 500, distance=distance).temperature(20)
    assert 35 * (gas - 20) + 0.7 * 5.67e-8 * ((gas + 273) ** 4 - 293**4) == pytest.approx(expected, rel=1e-5)


def test_a_ventilation_controlled_german_fire():
    """By hand: O = 0.0354 and Q = 3.422 MW, but flashover comes at 1.693 MW, after 390 s."""
    opening = 2 * 2**0.5 / 80
    fire = models.german_fire(1300, 16, 80, 2, 2, 1500)
    assert fire.temperature(300 * (0.0078 * 80 + 0.378 * 2 * 2**0.5) ** 0.5 / 60) == pytest.approx(
        1175 - 8.75 / opening - 150, abs=0.01
    )
    assert fire.peak_temperature == pytest.approx(2175 - 11 / opening - 600)
