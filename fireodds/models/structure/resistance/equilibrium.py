"""Whether a section, or a pinned column, stands under a given load.

A member stands where its potential energy has a minimum. Newton's method goes downhill towards one, and so cannot end
in an equilibrium that is unstable. The unknowns are the planes of strain at the stations of `deflection`: first each
one's strain at the centre, then each one's curvature in the plane of the depth, and then any in the plane of the width.
"""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, subroutine
from fireodds.models.structure.resistance.deflection import DEFLECTIONS, MOST_STATIONS, USUAL_STATIONS, WEIGHTS
from fireodds.models.structure.resistance.fibres import Fibres, Forces, Plane, forces
from fireodds.models.structure.resistance.small_matrix import copy, dot, factorise, largest, sweep_down, sweep_up

# The greatest sum of the two curvatures stretches a corner bar by about 6 %, thermal strain included, which is where
# the least ductile class begins to break. At the greatest strain, no concrete has any strength left.
_GREATEST_CURVATURE, _GREATEST_STRAIN = 0.034, 0.05
# A member that has passed those by this factor on its way will not come back.
_RUN_AWAY = 1.2
# As strains: the longest step of all, and the first step of a member that snaps.
_LONGEST_STEP, _FIRST_STEP_OF_A_SNAP = 0.004, 1e-4
# A trial that is stepping up gives up sooner, since a shorter step will be tried next.
_MOST_STEPS, _MOST_STEPS_UP = 400, 16
# A stiffness that is less than this counts as none. That of a cold section is about 500.
_LIMP = 1e-9

_PARTS, _FIELDS = len(Plane._fields), len(Forces._fields)

# How a trial begins: from no known equilibrium, with a step up from the last one, or by snapping away from it.
AFRESH, STEPPING, SNAPPING = range(3)


class Loading(NamedTuple):
    """What a unit of load puts on the ends, in the units of the fibres, so that a column's moments are its
    eccentricities in half sizes. Its flexibilities are the squares of its buckling lengths in that unit, and a beam has
    none. Without a `moment_across`, the member bends in the plane of its depth alone."""

    axial: Real
    moment_up: Real
    moment_across: Real
    flexibility_up: Real
    flexibility_across: Real
    stations: Real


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
    unknowns, at_stations = MOST_STATIONS * _PARTS, MOST_STATIONS * _FIELDS
    shapes = unknowns, at_stations, unknowns, at_stations, unknowns, unknowns, unknowns, (unknowns, unknowns)
    return Room._make(map(np.zeros, shapes))


@subroutine
def start_from(room: Room, loading: Loading, strain: float) -> None:
    """Let the next trial `AFRESH` begin with a straight member that has this strain."""
    for unknown in range(len(room.planes)):
        room.stood_planes[unknown] = strain if unknown < loading.stations else 0.0


@subroutine
def settle(fibres: Fibres, room: Room, loading: Loading, load: float, tolerance: float, way: int) -> float:
    """The load that the member has been shown to carry, or 0 if no stable equilibrium was found.

    It is `load` less twice what is still out of balance, which is at most the share `tolerance` of it. A member that
    is `STEPPING` gives up at the first sign of instability, and any other goes on downhill to look for another minimum.
    """
    # The compiler unrolls the algebra where it knows the size, which it is told for the commonest columns.
    parts = _PARTS if loading.moment_across > 0 else _PARTS - 1
    if loading.stations == USUAL_STATIONS and parts == _PARTS:
        return _settle(fibres, room, loading, USUAL_STATIONS, _PARTS, load, tolerance, way)
    if loading.stations == USUAL_STATIONS:
        return _settle(fibres, room, loading, USUAL_STATIONS, _PARTS - 1, load, tolerance, way)
    return _settle(fibres, room, loading, loading.stations, parts, load, tolerance, way)


@inlined
def _settle(
    fibres: Fibres, room: Room, loading: Loading, stations: int, parts: int, load: float, tolerance: float, way: int
) -> float:
    size = stations * parts
    copy(room.stood_planes, room.planes, stations * _PARTS)
    copy(room.stood_forces, room.forces, stations * _FIELDS)
    reach, downhill = _FIRST_STEP_OF_A_SNAP if way == SNAPPING else _LONGEST_STEP, 0.0
    for count in range(_MOST_STEPS_UP if way == STEPPING else _MOST_STEPS):
        if count or way == AFRESH:
            _find_forces(fibres, room.planes, room.forces, stations, parts == _PARTS)
        _linearise(room, loading, stations, parts, load)
        uphill = dot(room.excess, room.step, size)
        if count and uphill > 0.5 * downhill:
            # The step has gone well past the lowest point on its line.
            share = min(max(downhill / (downhill + uphill), 0.1), 0.9)
            reach, downhill = 2 * _shorten(room, size, share), share * downhill
            continue
        is_stable = factorise(room.matrix, size, _LIMP)
        imbalance = _imbalance(room, size) / load
        if is_stable and imbalance <= tolerance:
            if _is_beyond(room.planes, stations, 1.0):
                return 0.0
            copy(room.planes, room.stood_planes, size)
            copy(room.forces, room.stood_forces, stations * _FIELDS)
            return load * (1 - 2 * imbalance)
        if (way == STEPPING and not is_stable) or _is_beyond(room.planes, stations, _RUN_AWAY):
            return 0.0
        _advance(room, size, reach)
        reach, downhill = min(2 * reach, _LONGEST_STEP), -dot(room.excess, room.step, size)
    return 0.0


@inlined
def _is_beyond(planes: Array, stations: int, factor: float) -> bool:
    for station in range(stations):
        at_the_corner = abs(planes[stations + station]) + abs(planes[2 * stations + station])
        if planes[station] > factor * _GREATEST_STRAIN or at_the_corner > factor * _GREATEST_CURVATURE:
            return True
    return False


@subroutine
def _find_forces(fibres: Fibres, planes: Array, found_forces: Array, stations: int, in_both_planes: bool) -> None:
    """The fibres take a plane in float32. What that rounds off is made up along the slopes."""
    for station in range(stations):
        exact = Plane(planes[station], planes[stations + station], planes[2 * stations + station])
        plane = Plane(np.float32(exact.strain), np.float32(exact.up), np.float32(exact.across))
        strain, up, across = exact.strain - plane.strain, exact.up - plane.up, exact.across - plane.across
        found, first = forces(fibres, plane, in_both_planes), _FIELDS * station
        for field in range(_FIELDS):
            found_forces[first + field] = found[field]
        found_forces[first] += found.stiffness * strain + found.coupling_up * up + found.coupling_across * across
        found_forces[first + 1] += found.coupling_up * strain + found.rigidity_up * up + found.rigidity_between * across
        found_forces[first + 2] += (
            found.coupling_across * strain + found.rigidity_between * up + found.rigidity_across * across
        )


@inlined
def _linearise(room: Room, loading: Loading, stations: int, parts: int, load: float) -> None:
    """Fill in the `demand`, the `excess` and the lower half of the `matrix`."""
    matrix = room.matrix
    on_the_ends = loading.axial, loading.moment_up, loading.moment_across
    flexibilities = 0.0, loading.flexibility_up, loading.flexibility_across
    for part in range(parts):
        first = part * stations
        for station in range(stations):
            row, weight, own = first + station, WEIGHTS[stations, station], _FIELDS * station
            demand = weight * on_the_ends[part]
            for column in range(first):
                matrix[row, column] = 0.0
            for other in range(stations):
                deflection = flexibilities[part] * DEFLECTIONS[stations, station, other]
                demand += deflection * room.planes[first + other]
                matrix[row, first + other] = -load * deflection
            for earlier in range(part + 1):
                matrix[row, earlier * stations + station] += weight * room.forces[own + _slope_field(part, earlier)]
            room.demand[row] = demand
            room.excess[row] = weight * room.forces[own + part] - load * demand


@inlined
def _slope_field(part: int, earlier: int) -> int:
    """Where `Forces` has the slope between two parts of a plane. They follow the forces, column by column."""
    return _PARTS + earlier * (2 * _PARTS - 1 - earlier) // 2 + part


@inlined
def _imbalance(room: Room, size: int) -> float:
    """The change of load that would move the member as much as its excess does, in terms of energy.

    It leaves Newton's step half solved for.
    """
    for unknown in range(size):
        room.step[unknown] = -room.excess[unknown]
    return math.sqrt(sweep_down(room.matrix, room.step, size) / sweep_down(room.matrix, room.demand, size))


@inlined
def _advance(room: Room, size: int, reach: float) -> None:
    """Take Newton's step, but change no strain by more than the `reach`."""
    sweep_up(room.matrix, room.step, size)
    share = min(reach / largest(room.step, 0, size), 1.0)
    for unknown in range(size):
        room.step[unknown] *= share
        room.planes[unknown] += room.step[unknown]


@inlined
def _shorten(room: Room, size: int, share: float) -> float:
    """Take back all but a `share` of the last step, and give the length of what is left."""
    for unknown in range(size):
        room.planes[unknown] -= (1 - share) * room.step[unknown]
        room.step[unknown] *= share
    return largest(room.step, 0, size)
