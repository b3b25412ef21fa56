"""The heat balance of a room whose gas has one temperature and stores no heat.

What burns inside leaves with the gas, radiates through the openings or goes into the linings. The linings conduct in
one dimension, in backward Euler steps that are split until the gas changes little in each.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.compiled.jit import plain_loop
from fireodds.models.structure.heat_transfer import AMBIENT, KELVIN, STEFAN_BOLTZMANN
from fireodds.models.structure.plain.time_grid import first_times, refined

# In J/kgK.
_GAS_SPECIFIC_HEAT = 1150.0
# In W/m²K, at a lining's face and at its back. The second includes radiation.
_CONVECTION = 35.0
_BACK_TRANSFER = 9.0
_EMISSIVITY = 0.8

# In K. The gas changes by about this much in a step, or less.
_GAS_CHANGE = 1.0
# In K. The fire is over once the gas is this close to ambient.
_COOLED = 2.0
# Depths in a lining are in √s: a thickness over the square root of its diffusivity. Heat gets about √t deep in t
# seconds. The cell at the face is this deep, and each further one is deeper by the ratio.
_FIRST_CELL = 0.05
_CELL_RATIO = 1.12
# In K. Newton's method ends with a correction under the first, and makes none over the second.
_TOLERANCE = 1e-3
_LARGEST_CORRECTION = 200.0
_MOST_CORRECTIONS = 200


class Layer(NamedTuple):
    """A `thickness` in mm, which may be infinite, a `conductivity` in W/mK, and a heat `capacity` ρc in J/m³K."""

    thickness: float
    conductivity: float
    capacity: float


class Surface(NamedTuple):
    """An `area` in m², net of its openings, and its `layers` from the face inwards."""

    area: float
    layers: Sequence[Layer]


class GasHistory(NamedTuple):
    """The gas `temperatures` in °C at some `minutes`, to be interpolated linearly."""

    minutes: Array
    temperatures: Array


class Burning(NamedTuple):
    """`heat_release` gives the rate in W for an array of seconds. It is 0 after `burning_time`, in seconds."""

    heat_release: Callable[[Array], Array]
    burning_time: float


class _Room(NamedTuple):
    """The nodes of all surfaces stand in one row, and those of surface j run from `faces[j]` up to `faces[j + 1]`.

    A node has a heat capacity in J/m²K, and a conductance in W/m²K to the next node or, at the back, to the air.
    """

    air_flow: float
    open_area: float
    areas: Array
    faces: Array
    capacities: Array
    conductances: Array


def annex_e_heat_release(energy_mj: float, peak_mw: float, seconds_to_megawatt: float) -> Burning:
    """The rate of heat release of EN 1991-1-2:2002, E.4, which releases `energy_mj` in all.

    It grows with t² up to `peak_mw`, and falls in a straight line once 70 % has burnt, even if it is still growing.
    """
    if energy_mj <= 0 or peak_mw <= 0:
        return Burning(lambda seconds: np.zeros(np.shape(seconds)), 0.0)
    reaches_peak = seconds_to_megawatt * math.sqrt(peak_mw)
    reaches_decay = (3 * 0.7 * energy_mj * seconds_to_megawatt**2) ** (1 / 3)
    growth_end = min(reaches_peak, reaches_decay)
    highest = (growth_end / seconds_to_megawatt) ** 2
    burnt_in_growth = highest * growth_end / 3
    decay_start = growth_end + (0.7 * energy_mj - burnt_in_growth) / highest
    decay_time = 2 * 0.3 * energy_mj / highest
    burning_time = decay_start + decay_time

    def heat_release(seconds: Array) -> Array:
        growth = (seconds / seconds_to_megawatt) ** 2
        decay = highest * (burning_time - seconds) / decay_time
        return 1e6 * np.clip(np.minimum(growth, decay), 0, highest)

    return Burning(heat_release, burning_time)


def burn_room(
    heat_release: Callable[[Array], Array],
    burning_time: float,
    air_flow: float,
    open_area: float,
    surfaces: Sequence[Surface],
) -> GasHistory:
    """Follow the gas in a room through a fire and its cooling.

    `heat_release` gives the W released inside the room for an array of seconds, and counts as 0 after `burning_time`,
    in seconds. The `air_flow` is in kg/s, and the `open_area` in m². The cooling is followed until the gas is within
    2 K of ambient, or for eight times the longer of the burning time and an hour.
    """
    end = burning_time + 8 * max(burning_time, 3600)
    room = _meshed(air_flow, open_area, surfaces, end)

    def heat_at(seconds: Array) -> Array:
        return np.where(seconds <= burning_time, heat_release(np.minimum(seconds, burning_time)), 0).astype(float)

    def gas_at(seconds: Array) -> Array:
        return _gas_temperatures(seconds, heat_at(seconds), room)

    seconds, gas = refined(first_times(burning_time, end), gas_at, _GAS_CHANGE)
    is_going = (seconds <= burning_time) | (gas > AMBIENT + _COOLED)
    kept = np.flatnonzero(is_going)[-1] + 2
    return GasHistory(seconds[:kept] / 60, gas[:kept])


def _meshed(air_flow: float, open_area: float, surfaces: Sequence[Surface], end: float) -> _Room:
    areas: list[float] = []
    faces = [0]
    capacities: list[float] = []
    conductances: list[float] = []
    for area, layers in surfaces:
        capacities.append(0.0)
        for capacity, conductance in _cells(layers, end):
            capacities[-1] += capacity / 2
            capacities.append(capacity / 2)
            conductances.append(conductance)
        conductances.append(_BACK_TRANSFER)
        areas.append(float(area))
        faces.append(len(capacities))
    return _Room(
        float(air_flow),
        float(open_area),
        np.array(areas),
        np.array(faces),
        np.array(capacities),
        np.array(conductances),
    )


def _cells(layers: Sequence[Layer], end: float) -> list[tuple[float, float]]:
    """Each cell's heat capacity in J/m²K and its conductance in W/m²K, for a fire that is followed for `end` s."""
    cells: list[tuple[float, float]] = []
    # Counted from this start, the depths of the cells' edges make a geometric series.
    start = _FIRST_CELL / (_CELL_RATIO - 1)
    for thickness, conductivity, capacity in layers:
        if thickness == 0:
            continue
        depth_per_metre = math.sqrt(capacity / conductivity)
        metres = thickness / 1000
        if math.isinf(thickness):
            # An endless layer is cut at a depth that the heat does not reach.
            metres = 6 * math.sqrt(end) / depth_per_metre
        # A layer with no heat capacity has no depth, and still needs one cell.
        stop = start + max(metres * depth_per_metre, _FIRST_CELL / 2)
        count = math.ceil(math.log(stop / start, _CELL_RATIO))
        shares = np.diff(np.geomspace(start, stop, count + 1)) / (stop - start)
        cells += [(capacity * width, conductivity / width) for width in metres * shares]
        start = stop
    return cells


@plain_loop
def _gas_temperatures(seconds: Array, heat: Array, room: _Room) -> Array:
    surfaces = len(room.areas)
    history = np.full(len(seconds), AMBIENT)
    nodes = np.full(len(room.capacities), AMBIENT)
    # Each node's new temperature is its offset plus its weight times the new temperature of the node before it.
    offsets = np.zeros(len(nodes))
    weights = np.zeros(len(nodes))
    # A face at T passes `uptakes` × T − `returns` W/m² on to its lining.
    uptakes = np.zeros(surfaces)
    returns = np.zeros(surfaces)
    for step in range(1, len(seconds)):
        duration = seconds[step] - seconds[step - 1]
        for j in range(surfaces):
            uptakes[j], returns[j] = _eliminate(room, j, nodes, duration, offsets, weights)
        history[step] = _balance(room, heat[step], history[step - 1], nodes, uptakes, returns)
        for j in range(surfaces):
            for i in range(room.faces[j] + 1, room.faces[j + 1]):
                nodes[i] = offsets[i] + weights[i] * nodes[i - 1]
    return history


@plain_loop
def _eliminate(
    room: _Room, surface: int, nodes: Array, duration: float, offsets: Array, weights: Array
) -> tuple[float, float]:
    """Fill in one surface's `offsets` and `weights` from its back, and give its face's uptake and return."""
    face = room.faces[surface]
    back = room.faces[surface + 1] - 1
    uptake = room.conductances[back]
    returned = uptake * AMBIENT
    for i in range(back, face, -1):
        storage = room.capacities[i] / duration
        conductance = room.conductances[i - 1]
        total = conductance + storage + uptake
        weights[i] = conductance / total
        offsets[i] = (storage * nodes[i] + returned) / total
        uptake = weights[i] * (storage + uptake)
        returned = conductance * offsets[i]
    storage = room.capacities[face] / duration
    return uptake + storage, returned + storage * nodes[face]


@plain_loop
def _emitted(temperature: float, transfer: float, emissivity: float) -> tuple[float, float]:
    """h T + ε σ θ⁴ in W/m², and its slope. The net flux between two bodies is the difference of the first."""
    kelvin = temperature + KELVIN
    radiation = emissivity * STEFAN_BOLTZMANN * kelvin**3
    return transfer * temperature + radiation * kelvin, transfer + 4 * radiation


@plain_loop
def _face_temperature(from_gas: float, uptake: float, returned: float, face: float) -> tuple[float, float]:
    """Find where a face passes on all that it gets, from the guess `face`.

    The second result is the share of any further flux from the gas that the lining would take.
    """
    slope = _CONVECTION
    for _ in range(_MOST_CORRECTIONS):
        from_face, slope = _emitted(face, _CONVECTION, _EMISSIVITY)
        correction = (from_gas - from_face - (uptake * face - returned)) / (slope + uptake)
        face += correction
        if abs(correction) < _TOLERANCE:
            break
    return face, uptake / (slope + uptake)


@plain_loop
def _balance(room: _Room, heat: float, gas: float, nodes: Array, uptakes: Array, returns: Array) -> float:
    """Find the gas temperature that loses all the `heat`, from the guess `gas`, and set the faces' `nodes` to suit."""
    carried = room.air_flow * _GAS_SPECIFIC_HEAT
    from_outside, _ = _emitted(AMBIENT, 0.0, 1.0)
    for _ in range(_MOST_CORRECTIONS):
        to_outside, outside_slope = _emitted(gas, 0.0, 1.0)
        loss = carried * (gas - AMBIENT) + room.open_area * (to_outside - from_outside)
        loss_slope = carried + room.open_area * outside_slope
        from_gas, gas_slope = _emitted(gas, _CONVECTION, _EMISSIVITY)
        for j in range(len(room.areas)):
            face, taken = _face_temperature(from_gas, uptakes[j], returns[j], nodes[room.faces[j]])
            nodes[room.faces[j]] = face
            loss += room.areas[j] * (uptakes[j] * face - returns[j])
            loss_slope += room.areas[j] * taken * gas_slope
        correction = (heat - loss) / loss_slope
        if abs(correction) < _TOLERANCE:
            return gas + correction
        gas += min(max(correction, -_LARGEST_CORRECTION), _LARGEST_CORRECTION)
    return math.nan
