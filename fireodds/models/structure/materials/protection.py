"""Fire protection on steel, or under a slab."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined
from fireodds.base.compiled.lanes import maximum
from fireodds.base.compiled.polyline import polyline, value_at
from fireodds.base.inputs import Quantity, Range

LAYER = (
    Quantity(
        "thickness", "thickness of the protection, d_p", "mm", Range(0.1, 300), nominal_fractile=0.5, role="cover"
    ),
    Quantity("conductivity", "thermal conductivity of the protection, λ_p", "W/mK", Range(0.001, 5)),
    Quantity("specific_heat", "specific heat of the protection, c_p", "J/kgK", Range(100, 1e4)),
    Quantity(
        "density",
        "density of the protection, ρ_p; 0 leaves its heat capacity out",
        "kg/m³",
        Range(0, 3000),
        nominal_fractile=0.5,
    ),
)
METHODS = ("auto", "eurocode", "conduction")

# In J/kgK. The far tail of the sprayed model would go below nothing.
_LEAST_SPECIFIC_HEAT = 100.0
# In °C. Straight lines between these follow the sprayed model within 0.5 %.
_SPRAYED_AT = np.array([20.0, 50, *range(100, 1201, 100)])
# In °C. The conductivity that stands for a varying one is its mean up to here.
_USUAL_HIGHEST = 800.0


@dataclass(frozen=True)
class Protection:
    """A layer of fire protection round a steel section.

    Parameters
    ----------
    thickness : array_like
        d_p in mm.
    conductivity : array_like
        λ_p in W/mK.
    specific_heat : array_like
        c_p in J/kgK.
    density : array_like
        ρ_p in kg/m³.
    method : {"auto", "eurocode", "conduction"}
        "eurocode" is equation 4.27, and "conduction" is finite differences through the layer. "auto" is the first while
        the protection is light and the second when it is heavy.

    References
    ----------
    EN 1993-1-2:2005, 4.2.5.2.

    Examples
    --------
    >>> from fireodds import models
    >>> board = models.Protection(thickness=40, conductivity=0.2, specific_heat=1700, density=800)
    >>> steel = models.steel_temperature(models.parametric_fire(150, 0.04, 1500), 300, board)
    >>> print(f"{steel.peak[0]:.0f} °C")
    391 °C
    """

    thickness: Real
    conductivity: Real
    specific_heat: Real
    density: Real
    method: str = "auto"


class Curves(NamedTuple):
    """Each property against the protection's temperature: as values, or as a polyline."""

    conductivity: Array
    specific_heat: Array
    density: Array


class Scales(NamedTuple):
    """What each sample multiplies the `Curves` by. Its specific heat has a constant part too."""

    conductivity: Real = 1.0
    specific_heat: Real = 1.0
    density: Real = 1.0
    constant_specific_heat: Real = 0.0


@dataclass(frozen=True)
class VaryingProtection(Protection):
    """Its `scales` and `curves` give each property as a share of the constant one, which is a mean conductivity and the
    highest heat capacity. Those choose the method, and the `highest_conductivity` the time step."""

    scales: Scales = field(default_factory=Scales)
    highest_conductivity: Real = 0.0
    curves: Curves | None = field(default=None, metadata={"shared": True})


def varying_protection(
    thickness: Real, temperatures: Array, values: Curves, scales: Scales, method: str = "auto"
) -> VaryingProtection:
    """Properties are interpolated between the `temperatures`, and held beyond them."""
    usual = np.interp(np.linspace(20, _USUAL_HIGHEST, 40), temperatures, values.conductivity).mean()
    highest = np.zeros(())
    for specific_heat, density in zip(values.specific_heat, values.density, strict=True):
        highest = np.maximum(highest, density * _specific_heat(scales, specific_heat))
    density = max(values.density.max(), 1e-9)
    return VaryingProtection(
        thickness,
        usual * scales.conductivity,
        highest / density,
        density * scales.density,
        method,
        scales._replace(conductivity=1 / usual, density=1 / np.maximum(highest, 1e-9)),
        values.conductivity.max() * scales.conductivity,
        Curves(*(polyline(temperatures, column) for column in values)),
    )


def sprayed_protection(
    thickness: Real,
    conductivity_deviate: Real,
    specific_heat_deviate: Real,
    density_deviate: Real,
    method: str = "auto",
) -> VaryingProtection:
    """The model of Gernay, Khorasani and Garlock (2016), with a standard normal deviate for each property."""
    t = _SPRAYED_AT
    values = Curves(
        np.exp(-2.72 + 1.89e-3 * t - 0.195e-6 * t**2),
        np.exp(6.81 - 1.61e-3 * t + 0.44e-6 * t**2),
        np.exp(-2.028 + 7.83 * t**-0.0065),
    )
    scales = Scales(
        np.exp(0.209 * conductivity_deviate),
        -np.exp(0.213 * specific_heat_deviate),
        np.exp(0.122 * density_deviate),
        1700.0,
    )
    return varying_protection(thickness, t, values, scales, method)


@inlined
def conductivity_share(curves: Curves, scales: Scales, temperature: Real) -> Real:
    return scales.conductivity * value_at(curves.conductivity, temperature)


@inlined
def capacity_share(curves: Curves, scales: Scales, temperature: Real) -> Real:
    specific_heat = _specific_heat(scales, value_at(curves.specific_heat, temperature))
    return scales.density * value_at(curves.density, temperature) * specific_heat


@inlined
def _specific_heat(scales: Scales, value: Real) -> Real:
    return maximum(scales.constant_specific_heat + scales.specific_heat * value, _LEAST_SPECIFIC_HEAT)
