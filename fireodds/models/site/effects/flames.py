"""Pool fires, jet fires and fireballs, after the Yellow Book and CCPS. Heats of combustion are in MJ/kg, fluxes in
kW/m²."""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.site.air import GRAVITY

_SOOT_POWER = 20.0


class PoolFlame(NamedTuple):
    """A tilted cylinder: its length in m, its tilt from upright in degrees, and its surface's power in kW/m²."""

    length: Real
    tilt: Real
    emissive_power: Real


class Fireball(NamedTuple):
    """Its radius and the height of its centre in m, and its life in seconds."""

    radius: Real
    height: Real
    seconds: Real


def pool_flame(
    diameter: Real,
    burning_rate: Real,
    heat_of_combustion: Real,
    wind_speed: Real,
    radiative_fraction: Real = 0.4,
    soot: Real = 0.8,
    air_density: Real = 1.225,
    viscosity: Real = 1.5e-5,
) -> PoolFlame:
    """Thomas's length, for a burning rate in kg/m²s. `soot` is the share of the surface that smoke hides."""
    diameter, wind = np.asarray(diameter, float), np.asarray(wind_speed, float)
    scaled_rate = burning_rate / (air_density * np.sqrt(GRAVITY * diameter))
    scaled_wind = np.maximum(wind / np.cbrt(GRAVITY * burning_rate * diameter / air_density), 1)
    slenderness = np.where(wind > 0, 55 * scaled_rate**0.67 * scaled_wind**-0.21, 42 * scaled_rate**0.61)
    k = 0.666 * (wind**2 / (GRAVITY * diameter)) ** 0.333 * (wind * diameter / viscosity) ** 0.117
    tilt = np.degrees(np.arcsin(2 * k / (np.sqrt(4 * k**2 + 1) + 1)))
    clear = 1000 * radiative_fraction * burning_rate * heat_of_combustion / (1 + 4 * slenderness)
    return PoolFlame(slenderness * diameter, tilt, (1 - soot) * clear + soot * _SOOT_POWER)


def cylinder_view_factors(length: Real, diameter: Real, distance: Real, tilt: Real = 0.0) -> tuple[Real, Real]:
    """For an upright and a level target on the ground, at `distance` from the pool's centre and not under the flame.

    The flame leans towards the target by `tilt` degrees, or away from it if that is negative.
    """
    a, b = 2 * np.divide(length, diameter), 2 * np.divide(distance, diameter)
    s, c = np.sin(np.radians(tilt)), np.cos(np.radians(tilt))
    far, near = np.sqrt(a**2 + (b + 1) ** 2 - 2 * a * (b + 1) * s), np.sqrt(a**2 + (b - 1) ** 2 - 2 * a * (b - 1) * s)
    f, k, e = np.sqrt(b**2 - 1), np.sqrt((b - 1) / (b + 1)), a * c / (b - a * s)
    g = np.sqrt(1 + f**2 * c**2)
    j, h = (
        (np.arctan((a * b - f**2 * s) / (f * g)) + np.arctan(f * s / g)) / g,
        np.arctan(far * k / near) / (far * near),
    )
    upright = -e * np.arctan(k) + e * (a**2 + (b + 1) ** 2 - 2 * b * (1 + a * s)) * h + c * j
    level = np.arctan(1 / k) + s * j - (a**2 + (b + 1) ** 2 - 2 * (b + 1 + a * b * s)) * h
    return upright / math.pi, level / math.pi


def jet_length(rate: Real, heat_of_combustion: Real) -> Real:
    return 0.00326 * (1e6 * np.multiply(rate, heat_of_combustion)) ** 0.478


def point_source_flux(radiated: Real, distance: Real) -> Real:
    """From `radiated` MW."""
    return 1000 * radiated / (4 * math.pi * np.maximum(distance, 0.1) ** 2)


def fireball(mass: Real, method: str = "ccps") -> Fireball:
    """For `mass` kg of fuel, by "ccps" or the "yellow-book"."""
    mass = np.asarray(mass, float)
    if method == "yellow-book":
        return Fireball(3.24 * mass**0.325, 2 * 3.24 * mass**0.325, 0.852 * mass**0.26)
    root = np.cbrt(mass)
    return Fireball(2.9 * root, 0.75 * 5.8 * root, np.where(mass < 30_000, 0.45 * root, 2.6 * np.sqrt(root)))
