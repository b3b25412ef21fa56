"""The temperature of bare and of protected steel: EN 1993-1-2:2005, 4.2.5.

Every step is stable at any length, and takes its properties from the temperatures at its start. The steps are split
until neither the gas nor the steel changes much in one.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import plain_loop
from fireodds.models.structure.heat_transfer import AMBIENT, KELVIN, STEFAN_BOLTZMANN
from fireodds.models.structure.materials.protection import (
    Protection,
    VaryingProtection,
    capacity_share,
    conductivity_share,
)
from fireodds.models.structure.materials.structural_steel import DENSITY
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.plain.time_grid import first_times, refined

# In K. The gas and the steel change by about this much in a step, or less.
_GAS_CHANGE = 1.0
_STEEL_CHANGE = 0.4
# In minutes. Even the slowest protection has passed its heat on by then, and growing steps get there in 2000 or so.
_FOREVER = 1e8
# In K. The steel has settled once it stays this close to its last temperature.
_SETTLED = 0.01
# In seconds. The gas's recent highest temperature relaxes towards its present one with this time constant.
_MEMORY = 300.0
# The exponent φ/10 is cut here, so that equation 4.27 stays finite far outside its range.
_LARGEST_EXPONENT = 200.0
_CELLS = 40
# In °C. The protection's properties are tabulated at these temperatures.
_TABLE_STEP = 0.25
_TABULATED_AT = np.arange(0, 2000, _TABLE_STEP)


class SteelHistory(NamedTuple):
    """The steel's `temperatures` in °C at some `minutes`, to be interpolated linearly.

    It lasts until the exposure's end. If that is infinite, it lasts until the gas is calm and the steel has settled.
    """

    minutes: Array
    temperatures: Array


class _Steel(NamedTuple):
    """The `mass` is in kg for each m² of heated surface. A `specific_heat` of 0 stands for the curve of 3.4.1.2."""

    mass: float
    specific_heat: float


class _Layer(NamedTuple):
    """Protection: its thickness in m, and tables of λ_p in W/mK and of ρ_p c_p in J/m³K."""

    thickness: float
    conductivities: Array
    capacities: Array


def heat_bare_steel(exposure: Exposure, section_factor: float, emissivity: float, specific_heat: float) -> SteelHistory:
    """Heat an unprotected section by equation 4.25.

    The `section_factor` is k_sh A_m/V in 1/m. The `specific_heat` is in J/kgK, or 0 for the curve of 3.4.1.2.
    """
    steel = _Steel(DENSITY / _number(section_factor), _number(specific_heat))

    def solve(seconds: Array, gas: Array) -> Array:
        return _by_equation_4_25(seconds, gas, steel, _number(exposure.convection), _number(emissivity))

    return _follow(exposure, solve)


def heat_protected_steel(
    exposure: Exposure, section_factor: float, specific_heat: float, protection: Protection, conduction_share: float
) -> SteelHistory:
    """Heat a protected section by equation 4.27 and by conduction, and give the second the weight `conduction_share`.

    The `section_factor` is A_p/V in 1/m. The `specific_heat` is the steel's in J/kgK, or 0 for the curve of 3.4.1.2.
    The equation is as written if the protection's method is "eurocode", and is otherwise kept from making heat.
    """
    steel = _Steel(DENSITY / _number(section_factor), _number(specific_heat))
    layer = _tabulated(protection)
    as_written = protection.method == "eurocode"

    def solve(seconds: Array, gas: Array) -> Array:
        blend = np.zeros(len(seconds))
        if conduction_share < 1:
            blend += (1 - conduction_share) * _by_equation_4_27(seconds, gas, steel, layer, as_written)
        if conduction_share > 0:
            blend += conduction_share * _by_conduction(seconds, gas, steel, layer, _cell_widths(layer.thickness))
        return blend

    return _follow(exposure, solve)


def _number(value: Real) -> float:
    """One sample's value as a float, even if it comes in an array."""
    return float(np.asarray(value).item())


def _tabulated(protection: Protection) -> _Layer:
    conductivities = np.full(len(_TABULATED_AT), _number(protection.conductivity))
    capacities = np.full(len(_TABULATED_AT), _number(protection.density) * _number(protection.specific_heat))
    if isinstance(protection, VaryingProtection) and protection.curves is not None:
        conductivities *= conductivity_share(protection.curves, protection.scales, _TABULATED_AT)
        capacities *= capacity_share(protection.curves, protection.scales, _TABULATED_AT)
    return _Layer(_number(protection.thickness) / 1000, conductivities, capacities)


def _cell_widths(thickness: float) -> Array:
    """The cells are thinnest at the face, where a thick layer has its steepest gradient."""
    shares = np.geomspace(1, 4, _CELLS)
    return thickness * shares / shares.sum()


def _follow(exposure: Exposure, solve: Callable[[Array, Array], Array]) -> SteelHistory:
    """Choose the times for `solve`, which gives the steel's temperatures from the seconds and the gas temperatures."""
    if math.isinf(exposure.end) and math.isinf(exposure.calm_from):
        raise ValueError("A fire whose gas may always heat up again needs a finite end.")
    if exposure.end <= 0:
        return SteelHistory(np.zeros(1), np.full(1, AMBIENT))

    def gas_at(seconds: Array) -> Array:
        return np.array(exposure.gas(seconds / 60), float)

    def steel_at(seconds: Array) -> Array:
        return solve(seconds, gas_at(seconds))

    seconds = first_times(60 * exposure.calm_from, 60 * min(exposure.end, _FOREVER))
    seconds, _ = refined(seconds, gas_at, _GAS_CHANGE)
    seconds, temperatures = refined(seconds, steel_at, _STEEL_CHANGE)
    history = SteelHistory(seconds / 60, temperatures)
    if math.isinf(exposure.end):
        return _until_settled(history, exposure.calm_from)
    return history


def _until_settled(history: SteelHistory, calm_from: float) -> SteelHistory:
    minutes, temperatures = history
    is_moving = np.abs(temperatures - temperatures[-1]) > _SETTLED
    kept = np.flatnonzero(is_moving | (minutes <= calm_from))[-1] + 2
    return SteelHistory(minutes[:kept], temperatures[:kept])


@plain_loop
def _steel_capacity(steel: _Steel, temperature: float) -> float:
    """The steel's heat capacity in J/K for each m² of heated surface, with c_a from 3.4.1.2 unless it is constant."""
    if steel.specific_heat > 0:
        specific_heat = steel.specific_heat
    elif temperature < 600:
        specific_heat = 425 + 0.773 * temperature - 1.69e-3 * temperature**2 + 2.22e-6 * temperature**3
    elif temperature < 735:
        specific_heat = 666 + 13002 / (738 - temperature)
    elif temperature < 900:
        specific_heat = 545 + 17820 / (temperature - 731)
    else:
        specific_heat = 650.0
    return steel.mass * specific_heat


@plain_loop
def _look_up(table: Array, temperature: float) -> float:
    """The table's nearest entry. A temperature that is not a number gets the first."""
    place = temperature / _TABLE_STEP + 0.5
    if not place > 0:
        return table[0]
    return table[int(min(place, len(table) - 1))]


@plain_loop
def _approach(gap: float, gas_rise: float, length: float) -> tuple[float, float]:
    """Solve one step exactly for steel that starts `gap` K under a gas that rises steadily by `gas_rise`.

    The step's `length` is in time constants of the steel. The results are the steel's rise, and the share that is left
    at the step's end of any other steady change to its temperature.
    """
    closed = -math.expm1(-length)
    left = closed / length
    return gap * closed + gas_rise * (1 - left), left


@plain_loop
def _by_equation_4_25(seconds: Array, gas: Array, steel: _Steel, convection: float, emissivity: float) -> Array:
    history = np.full(len(seconds), AMBIENT)
    for i in range(len(seconds) - 1):
        hot = (gas[i] + gas[i + 1]) / 2 + KELVIN
        cold = history[i] + KELVIN
        # This is the net heat flux for each K between the gas and the steel.
        transfer = convection + emissivity * STEFAN_BOLTZMANN * (hot**2 + cold**2) * (hot + cold)
        length = (seconds[i + 1] - seconds[i]) * transfer / _steel_capacity(steel, history[i])
        rise = 0.0
        if length != 0:
            rise, _ = _approach(gas[i] - history[i], gas[i + 1] - gas[i], length)
        history[i + 1] = history[i] + rise
    return history


@plain_loop
def _terms_of_4_27(
    duration: float, gas: float, gas_rise: float, temperature: float, steel: _Steel, layer: _Layer
) -> tuple[float, float]:
    """The two terms of equation 4.27 over one step, in K: what is conducted, and what the protection holds back."""
    midway = (gas + gas_rise / 2 + temperature) / 2
    capacity = _steel_capacity(steel, temperature)
    phi = _look_up(layer.capacities, midway) * layer.thickness / capacity
    rate = _look_up(layer.conductivities, midway) / (layer.thickness * capacity * (1 + phi / 3))
    conducted, left = _approach(gas - temperature, gas_rise, rate * duration)
    return conducted, math.expm1(min(phi / 10, _LARGEST_EXPONENT)) * gas_rise * left


@plain_loop
def _by_equation_4_27(seconds: Array, gas: Array, steel: _Steel, layer: _Layer, as_written: bool) -> Array:
    history = np.full(len(seconds), AMBIENT)
    lowest = min(gas[0], AMBIENT)
    highest = max(gas[0], AMBIENT)
    recent_highest = gas[0]
    for i in range(len(seconds) - 1):
        duration = seconds[i + 1] - seconds[i]
        gas_rise = gas[i + 1] - gas[i]
        conducted, held_back = _terms_of_4_27(duration, gas[i], gas_rise, history[i], steel, layer)
        if as_written:
            rise = conducted - held_back
            history[i + 1] = history[i] + (max(rise, 0.0) if gas_rise > 0 else rise)
            continue
        recent_highest += (recent_highest - gas[i]) * math.expm1(-duration / _MEMORY)
        if gas_rise > 0 and gas[i + 1] > recent_highest:
            # While the gas passes its recent highest, the last term can cancel conduction into the steel, and no more.
            passing = min((gas[i + 1] - recent_highest) / gas_rise, 1.0)
            limited = min(held_back, max(conducted, 0.0))
            held_back = passing * limited + (1 - passing) * held_back
        recent_highest = max(recent_highest, gas[i + 1])
        lowest = min(lowest, gas[i + 1])
        highest = max(highest, gas[i + 1])
        history[i + 1] = min(max(history[i] + conducted - held_back, lowest), highest)
    return history


@plain_loop
def _by_conduction(seconds: Array, gas: Array, steel: _Steel, layer: _Layer, widths: Array) -> Array:
    """Take backward Euler steps. Node 0 is the face, at the gas temperature, and the last node is the steel."""
    cells = len(widths)
    history = np.full(len(seconds), AMBIENT)
    nodes = np.full(cells + 1, AMBIENT)
    # Each node's new temperature is its offset plus its weight times the new temperature of the node before it.
    offsets = np.zeros(cells + 1)
    weights = np.zeros(cells + 1)
    for step in range(1, len(seconds)):
        per_second = 1 / (seconds[step] - seconds[step - 1])
        # A node at T passes `uptake` × T − `returned` W/m² on to all that is behind it.
        uptake = _steel_capacity(steel, nodes[cells]) * per_second
        returned = uptake * nodes[cells]
        width_behind = 0.0
        for i in range(cells, 0, -1):
            width = widths[i - 1]
            storage = _look_up(layer.capacities, nodes[i]) * (width + width_behind) / 2 * per_second
            conductance = _look_up(layer.conductivities, (nodes[i - 1] + nodes[i]) / 2) / width
            total = conductance + storage + uptake
            weights[i] = conductance / total
            offsets[i] = (storage * nodes[i] + returned) / total
            uptake = weights[i] * (storage + uptake)
            returned = conductance * offsets[i]
            width_behind = width
        nodes[0] = gas[step]
        for i in range(1, cells + 1):
            nodes[i] = offsets[i] + weights[i] * nodes[i - 1]
        history[step] = nodes[cells]
    return history
