"""Reinforcing and prestressing steel in fire: EN 1992-1-2:2004, 3.2.3, 3.2.4 and 3.4."""

from functools import cache
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined
from fireodds.base.compiled.lanes import clip, magnitude, maximum, minimum, sqrt, where
from fireodds.base.compiled.polyline import polyline, value_at
from fireodds.models.structure.data import DATA

YIELD_STRAIN = 0.02
# The share that is left of anything at 1200 °C, where the tables have none. It keeps the laws free of 0/0.
_LAST_TRACE = 1e-4


class Steel(NamedTuple):
    """`share` is β, the part of the given strength that the laws start from. The `modulus` is in MPa, by EN 1992-1-1,
    3.2.7 and 3.3.6. The tabulated data of section 5 rest on the `critical_temperature`."""

    share: float
    modulus: float
    critical_temperature: float
    is_prestressing: bool


STEELS = {
    "hot-rolled": Steel(1.0, 200e3, 500.0, False),
    "cold-worked": Steel(1.0, 200e3, 500.0, False),
    "prestressing-strand": Steel(0.9, 195e3, 350.0, True),
    "prestressing-bar": Steel(0.9, 205e3, 400.0, True),
}


def strength_left(temperature: Real, steel: str) -> Real:
    """k_s(θ), tables 3.2a and 3.3."""
    table = DATA.columns("bar_strength")
    return np.interp(temperature, table["temperature"], table[steel])


def temperature_at_strength(share: Real, steel: str) -> Real:
    """The inverse of `strength_left`, for a share under 1."""
    table = DATA.columns("bar_strength")
    falling = np.arange(np.argmin(table[steel]), np.count_nonzero(table[steel] == 1) - 2, -1)
    return np.interp(share, table[steel][falling], table["temperature"][falling])


def full_strength_limit(steel: str) -> float:
    """The temperature up to which the bars lose no strength."""
    table = DATA.columns("bar_strength")
    return float(table["temperature"][table[steel] == 1].max())


class BarLaws(NamedTuple):
    """Shares of the cold strength and modulus against temperature. Only hot-rolled steel `recovers` as it cools."""

    strength: Array
    proportional_limit: Array
    modulus: Array
    recovers: bool
    is_prestressing: bool


@cache
def bar_laws(steel: str) -> BarLaws:
    tables = [DATA.columns(f"bar_{name}") for name in ("strength", "proportional_limit", "modulus")]
    strength, limit, modulus = (polyline(table["temperature"], table[steel]) for table in tables)
    return BarLaws(strength, limit, modulus, steel == "hot-rolled", STEELS[steel].is_prestressing)


class BarCurve(NamedTuple):
    """Figure 3.3 at one temperature: a straight line up to the strain `elastic`, and then an ellipse with half-axes a
    and b, whose centre is at 2 % and at the stress `centre`."""

    modulus: Real
    elastic: Real
    centre: Real
    a_squared: Real
    b_over_a: Real


@inlined
def bar_curve(laws: BarLaws, temperature: Real, highest: Real, strength: Real, modulus: Real) -> BarCurve:
    """For a cold `strength` and `modulus` in any one unit."""
    felt = temperature if laws.recovers else highest
    yielding = strength * maximum(value_at(laws.strength, felt), _LAST_TRACE)
    modulus = modulus * maximum(value_at(laws.modulus, felt), _LAST_TRACE)
    limit = clip(strength * value_at(laws.proportional_limit, felt), _LAST_TRACE * strength, yielding)
    # No ellipse joins the line to a plateau that is too high for the modulus.
    limit = minimum(limit, 0.9 * YIELD_STRAIN * modulus)
    yielding = minimum(yielding, limit + 0.49 * (YIELD_STRAIN * modulus - limit))
    span, rise = YIELD_STRAIN - limit / modulus, yielding - limit
    c = rise * rise / (span * modulus - 2 * rise)
    a_squared = span * (span + c / modulus)
    return BarCurve(modulus, limit / modulus, limit - c, a_squared, sqrt((c * span * modulus + c * c) / a_squared))


@inlined
def bar_stress(curve: BarCurve, strain: Real) -> tuple[Real, Real]:
    """The stress and its slope, the same in tension and compression. The plateau has no end."""
    size = magnitude(strain)
    short = YIELD_STRAIN - minimum(size, YIELD_STRAIN)
    root = sqrt(maximum(curve.a_squared - short * short, 1e-14))
    is_elastic = size <= curve.elastic
    stress = where(is_elastic, curve.modulus * size, curve.centre + curve.b_over_a * root)
    slope = where(is_elastic, curve.modulus, minimum(curve.b_over_a * short / root, curve.modulus))
    return where(strain < 0, -stress, stress), slope


@inlined
def bar_expansion(laws: BarLaws, temperature: Real) -> Real:
    """The thermal strain from 20 °C, 3.4."""
    if laws.is_prestressing:
        return -2.016e-4 + temperature * (1e-5 + temperature * 0.4e-8)
    rising = -2.416e-4 + temperature * (1.2e-5 + temperature * 0.4e-8)
    return maximum(minimum(rising, 0.011), 2e-5 * temperature - 6.2e-3)
