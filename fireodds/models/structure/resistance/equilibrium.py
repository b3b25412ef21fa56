"""Whether a section, or a pinned column, stands under a given load.

A member stands where its potential energy has a minimum. Newton's method goes downhill towards one, and so cannot end
in an equilibrium that is unstable. The unknowns are the planes of strain at mid-height and at a quarter of the height.
Along the column, each curvature is a constant plus half a sine wave. That is exact for a uniform curvature, as heat
gives it, and for Euler's buckling load.
"""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, subroutine
from fireodds.models.structure.resistance.fibres import Fibres, Forces, Plane, forces

# The greatest curvature stretches the bars by about 6 %, thermal strain included, which is where the least ductile
# class begins to break. At the greatest strain, no concrete has any strength left.
_GREATEST_CURVATURE, _GREATEST_STRAIN = 0.034, 0.05
# As strains: the longest step of all, and the first step of a member that snaps.
_LONGEST_STEP, _FIRST_STEP_OF_A_SNAP = 0.004, 5e-5
_MOST_STEPS = 100
# A stiffness that is less than this counts as none. That of a cold section is about 500.
_LIMP = 1e-9

_PARTS, _STATIONS = len(Plane._fields), 2


def _shape_factors() -> tuple[Array, Array]:
    """Each station's weight, and the weighted deflection at each for a unit of curvature at each, over L²/π².

    The weights make that matrix symmetric, so that it belongs to an energy.
    """
    heights = np.array([0.5, 0.25])
    sine, parabola = np.sin(np.pi * heights), np.pi**2 / 2 * heights * (1 - heights)
    deflections = np.column_stack([parabola, sine]) @ np.linalg.inv(np.column_stack([np.ones(2), sine]))
    weights = np.array([1, deflections[0, 1] / deflections[1, 0]])
    return weights, weights[:, None] * deflections


_WEIGHTS, _DEFLECTIONS = _shape_factors()


class Loading(NamedTuple):
    """What a unit of load puts on the ends, in the units of the fibres. A column's moments are its eccentricities in
    half sizes. Its flexibilities are L²/π² in the same unit, and a beam has none."""

    axial: Real
    moment_up: Real
    moment_across: Real
    flexibility_up: Real
    flexibility_across: Real


class Room(NamedTuple):
    """Room for one search. `planes` and `forces` are those of the stations now, and the `stood` ones are those under
    the last load that was carried. `demand` is what a unit of load asks of the stations, `excess` is what they give
    beyond the load, and `matrix` has the slopes of that."""

    planes: Array
    forces: Array
    stood_planes: Array
    stood_forces: Array
    demand: Array
    excess: Array
    step: Array
    matrix: Array


def empty_room() -> Room:
    unknowns = _STATIONS * _PARTS
    planes, at_stations = (unknowns,), (_STATIONS * len(Forces._fields),)
    shapes = planes, at_stations, planes, at_stations, planes, planes, planes, (unknowns, unknowns)
    return Room._make(map(np.zeros, shapes))


# How a trial may begin: from no known equilibrium, with a step up from the last one, or by snapping away from it.
AFRESH, STEPPING, SNAPPING = range(3)


@subroutine
def start_from(room: Room, strain: float) -> None:
    for unknown in range(len(room.planes)):
        room.stood_planes[unknown] = 0.0 if unknown % _PARTS else strain


@subroutine
def settle(fibres: Fibres, room: Room, loading: Loading, load: float, tolerance: float, way: int) -> float:
    """The load that the member has been shown to carry, or 0 if no stable equilibrium was found.

    It is `load` less twice what is still out of balance, which is at most the share `tolerance` of it. A member that
    is `STEPPING` gives up at the first sign of instability, and any other goes on downhill to look for another minimum.
    """
    size = _PARTS * (_STATIONS if loading.flexibility_up + loading.flexibility_across > 0 else 1)
    _copy(room.stood_planes, room.planes)
    _copy(room.stood_forces, room.forces)
    reach = _FIRST_STEP_OF_A_SNAP if way == SNAPPING else _LONGEST_STEP
    downhill = 0.0
    for count in range(_MOST_STEPS):
        if count or way == AFRESH:
            _find_forces(fibres, room, size, loading.moment_across > 0)
        _linearise(room, size, loading, load)
        uphill = _dot(room.excess, room.step, size)
        if count and uphill > 0.5 * downhill:
            # The step has gone well past the lowest point on its line.
            share = min(max(downhill / (downhill + uphill), 0.1), 0.9)
            reach, downhill = 2 * _shorten(room, size, share), share * downhill
            continue
        is_stable = _factorise(room.matrix, size)
        imbalance = _solve(room, size) / load
        if is_stable and imbalance <= tolerance:
            return _accepted(room, size, load * (1 - 2 * imbalance))
        if (way == STEPPING and not is_stable) or _is_beyond(room.planes, size, 1.2):
            return 0.0
        _advance(room, size, reach)
        reach, downhill = min(2 * reach, _LONGEST_STEP), -_dot(room.excess, room.step, size)
    return 0.0


@inlined
def _accepted(room: Room, size: int, load: float) -> float:
    if _is_beyond(room.planes, size, 1.0):
        return 0.0
    _copy(room.planes, room.stood_planes)
    _copy(room.forces, room.stood_forces)
    return load


@inlined
def _is_beyond(planes: Array, size: int, factor: float) -> bool:
    for at in range(0, size, _PARTS):
        curvature = max(abs(planes[at + 1]), abs(planes[at + 2]))
        if not (planes[at] <= factor * _GREATEST_STRAIN and curvature <= factor * _GREATEST_CURVATURE):
            return True
    return False


@inlined
def _find_forces(fibres: Fibres, room: Room, size: int, in_both_planes: bool) -> None:
    """The fibres take a plane in float32. What that rounds off is made up along the slopes."""
    planes = room.planes
    for station in range(size // _PARTS):
        at = _PARTS * station
        plane = Plane(np.float32(planes[at]), np.float32(planes[at + 1]), np.float32(planes[at + 2]))
        strain, up, across = planes[at] - plane.strain, planes[at + 1] - plane.up, planes[at + 2] - plane.across
        found = forces(fibres, plane, in_both_planes)
        first = len(found) * station
        for field in range(len(found)):
            room.forces[first + field] = found[field]
        room.forces[first] += found.stiffness * strain + found.coupling_up * up + found.coupling_across * across
        room.forces[first + 1] += found.coupling_up * strain + found.rigidity_up * up + found.rigidity_between * across
        room.forces[first + 2] += (
            found.coupling_across * strain + found.rigidity_between * up + found.rigidity_across * across
        )


@inlined
def _linearise(room: Room, size: int, loading: Loading, load: float) -> None:
    """Fill in the `demand`, the `excess` and the lower half of the `matrix`."""
    matrix, stations = room.matrix, size // _PARTS
    for row in range(size):
        for column in range(row + 1):
            matrix[row, column] = 0.0
    for station in range(stations):
        at, first, weight = _PARTS * station, len(room.forces) // _STATIONS * station, _WEIGHTS[station]
        slope = first + _PARTS
        for column in range(_PARTS):
            room.demand[at + column] = weight * loading[column]
            for row in range(column, _PARTS):
                matrix[at + row, at + column] = weight * room.forces[slope]
                slope += 1
        for part, flexibility in ((1, loading.flexibility_up), (2, loading.flexibility_across)):
            for other in range(stations):
                deflection = flexibility * _DEFLECTIONS[station, other]
                room.demand[at + part] += deflection * room.planes[_PARTS * other + part]
                if other <= station:
                    matrix[at + part, _PARTS * other + part] -= load * deflection
        for part in range(_PARTS):
            room.excess[at + part] = weight * room.forces[first + part] - load * room.demand[at + part]
        if not loading.moment_across > 0:
            matrix[at + 2, at + 2] = 1.0


@inlined
def _factorise(matrix: Array, size: int) -> bool:
    """Turns the matrix into L and 1/D of L D Lᵀ, and says whether it was positive definite.

    A pivot that is not positive is made so. The step then still leads downhill.
    """
    is_definite = True
    for pivot in range(size):
        is_definite &= matrix[pivot, pivot] > _LIMP
        inverse = matrix[pivot, pivot] = 1 / max(abs(matrix[pivot, pivot]), _LIMP)
        for row in range(size - 1, pivot, -1):
            factor = matrix[row, pivot] * inverse
            for column in range(pivot + 1, row + 1):
                matrix[row, column] -= factor * matrix[column, pivot]
            matrix[row, pivot] = factor
    return is_definite


@inlined
def _solve(room: Room, size: int) -> float:
    """Finds Newton's `step`, and gives the change of load that would move the member as much, in terms of energy."""
    matrix, step, demand = room.matrix, room.step, room.demand
    of_excess = of_demand = 0.0
    for row in range(size):
        step[row] = -room.excess[row]
        for column in range(row):
            step[row] -= matrix[row, column] * step[column]
            demand[row] -= matrix[row, column] * demand[column]
        of_excess += step[row] ** 2 * matrix[row, row]
        of_demand += demand[row] ** 2 * matrix[row, row]
    for row in range(size - 1, -1, -1):
        step[row] *= matrix[row, row]
        for column in range(row + 1, size):
            step[row] -= matrix[column, row] * step[column]
    return math.sqrt(of_excess / of_demand)


@inlined
def _advance(room: Room, size: int, reach: float) -> None:
    share = min(reach / _length(room.step, size), 1.0)
    for unknown in range(size):
        room.step[unknown] *= share
        room.planes[unknown] += room.step[unknown]


@inlined
def _shorten(room: Room, size: int, share: float) -> float:
    """Take back all but a `share` of the last step, and give the length of what is left."""
    for unknown in range(size):
        room.planes[unknown] -= (1 - share) * room.step[unknown]
        room.step[unknown] *= share
    return _length(room.step, size)


@inlined
def _length(step: Array, size: int) -> float:
    length = 0.0
    for unknown in range(size):
        length = max(length, abs(step[unknown]))
    return length


@inlined
def _dot(first: Array, second: Array, size: int) -> float:
    total = 0.0
    for unknown in range(size):
        total += first[unknown] * second[unknown]
    return total


@inlined
def _copy(source: Array, target: Array) -> None:
    for place in range(len(source)):
        target[place] = source[place]
