"""The resistance of a hot reinforced section in bending, and of a pinned column. `concrete_fibres` has the signs."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre
from scipy.linalg.lapack import dposv

from fireodds.base.arrays import Array
from fireodds.models.structure.plain.concrete_fibres import Fibres, HotSection, respond

# No curvature, times the section's size in its plane, counts beyond this.
_CURVATURE_LIMIT = 0.068
# Concrete is crushed at this shortening, however hot it is.
_CRUSHED = 0.06
_STATIONS = 8
# A column's load is raised until it cannot take this share more.
_LOAD_TOLERANCE = 1e-3
# Off its nominal place by this share of the depth, the load topples a column that symmetry alone would hold up.
_NUDGE = 1e-6


def moment_resistance(hot: HotSection, bending: str = "sagging") -> float:
    """Return the top of the moment-curvature curve at no axial force, in kNm, in "sagging" or in "hogging"."""
    sign = {"sagging": 1, "hogging": -1}[bending]
    curvatures = _CURVATURE_LIMIT * np.linspace(0, 1, 41) ** 1.5
    best = shortening = 0.0
    # Each round looks closer between the neighbours of the highest point.
    for _ in range(4):
        shortenings, moments = [], []
        for curvature in curvatures:
            shortening, moment = _free_of_force(hot.for_one_plane, sign * curvature, shortening)
            shortenings.append(shortening)
            moments.append(sign * moment)
        top = int(np.argmax(moments))
        before, after = max(top - 1, 0), min(top + 1, len(moments) - 1)
        best, shortening = max(best, moments[top]), shortenings[before]
        curvatures = np.linspace(curvatures[before], curvatures[after], 7)
    return best * hot.section.depth / 1e6


def _free_of_force(fibres: Fibres, curvature: float, shortening: float) -> tuple[float, float]:
    """Give the shortening, near the one given, at which there is no axial force, and the moment over the depth."""
    low, high = -0.1, 0.1
    for _ in range(100):
        forces, stiffness = respond(fibres, np.array([[shortening, curvature, 0.0]]))
        force, slope = forces[0, 0], stiffness[0, 0, 0]
        step = -force / slope if slope > 0 else -math.copysign(1, force)
        if abs(step) < 1e-9 or high - low < 1e-9:
            break
        low, high = (low, shortening) if force > 0 else (shortening, high)
        shortening += min(max(step, -0.003), 0.003)
        if not low < shortening < high:
            shortening = (low + high) / 2
    return shortening, float(forces[0, 1])


def axial_resistance(
    hot: HotSection, e_y: float, e_x: float, length: float, lateral_length: float, refine: float = 1.0
) -> float:
    """Return the highest load in kN that a pinned column carries as the load is raised from nothing.

    At both ends the load acts `e_y` mm above the section's centre and `e_x` mm beside it. The buckling `length` in mm
    is for the plane of the depth, and the `lateral_length` for that of the width. If `e_x` is 0, the column bends in
    the plane of the depth alone. `refine` multiplies the number of stations, and divides the steps.

    The load rises in steps so small that the shape changes little. Where even the smallest step moves the column far,
    it has lost its stability. It is then let go, and either comes to rest and takes more load, or collapses.

    The first collapse ends the search. A very slender column whose core is cracked by thermal stress can collapse under
    a small load, although a much larger one would close the core and be stable. That larger load does not count.
    """
    column = _Column(hot, e_y, e_x, length, lateral_length, refine)
    load = 1e-5 * column.squash_load
    shape = column.settle(column.unloaded, load, may_snap=True)
    if shape is None:
        return 0.0
    step, has_failed = 0.01 * column.squash_load / refine, False
    while True:
        is_smallest = step <= _LOAD_TOLERANCE * load / refine
        settled = column.settle(shape, load + step, may_snap=is_smallest)
        if settled is not None:
            shape, load = settled, load + step
            growth = 0.5 if has_failed and not is_smallest else 2
            step, has_failed = min(growth * step, 0.05 * column.squash_load / refine), False
        elif is_smallest:
            return load / 1000
        else:
            step, has_failed = step / 2, True


@cache
def _half_length(stations: int) -> tuple[Array, Array]:
    """Give the weights of Gauss-Lobatto stations from mid-height to an end, and the deflections of a column of unit
    length for a unit curvature at each. The deflected shape is the polynomial through all the stations."""
    legendre = Legendre.basis(stations - 1)
    places = np.concatenate([[-1], legendre.deriv().roots().real, [1]])
    values = legendre(places)
    weights = 1 / (stations * (stations - 1) * values**2)
    slopes = np.outer(values, 1 / values) / (np.subtract.outer(places, places) + np.eye(stations))
    slopes -= np.diag(slopes.sum(axis=1))
    # The places span 2, which is half the length. The end does not deflect.
    bending = 16 * slopes.T @ np.diag(weights) @ slopes
    deflections = np.zeros((stations, stations))
    deflections[:-1, :-1] = np.linalg.solve(bending[:-1, :-1], np.diag(weights[:-1]))
    return weights, deflections


class _Shape(NamedTuple):
    """The planes of strain of all stations in one flat array, their largest curvature, and what the sections answer."""

    strains: Array
    curvature: float
    forces: Array
    stiffness: Array


class _Column:
    """The half of a column from mid-height to one end."""

    def __init__(
        self, hot: HotSection, e_y: float, e_x: float, length: float, lateral_length: float, refine: float
    ) -> None:
        width, depth = hot.section.width, hot.section.depth
        self._fibres = hot.for_two_planes if e_x else hot.for_one_plane
        self._refine = refine
        concrete, steel = self._fibres
        concrete_forces = concrete[:, 2] * concrete[:, 4]
        self.squash_load = float(concrete_forces.sum() + steel[:, 2] @ (steel[:, 6] + steel[:, 8]))
        weights, deflections = _half_length(round(_STATIONS * refine))
        expansion = np.average(concrete[:, 3], weights=concrete_forces)
        self.unloaded = self._shape(np.tile([-expansion, 0, 0], len(weights)))
        self._weights = np.repeat(weights, 3)
        self._blocks = np.kron(np.eye(len(weights)), np.ones((3, 3))) == 1
        slenderness = np.array([0, length / depth, lateral_length / width if e_x else 0])
        self._arms = np.tile([1, e_y / depth + _NUDGE, e_x / width], len(weights))
        self._bowing = np.kron(deflections, np.diag(slenderness**2))
        self._drag = np.diag(self._weights * np.tile([1, 1 / 12, 1 / 12], len(weights))) * self.squash_load / 0.0025

    def settle(self, start: _Shape, load: float, may_snap: bool) -> _Shape | None:
        """Let the column creep from the shape `start` to a stable equilibrium under the `load` in N.

        Return None if it collapses. Unless it `may_snap`, also return None if it moves more than a little.
        """
        shape, unbalanced = start, self._unbalanced(start, load)
        for _ in range(3000 if may_snap else 12):
            move, is_stable = self._creep(shape, unbalanced, load)
            if is_stable and np.abs(unbalanced / self._weights).max() < 1e-4 * load:
                return shape if shape.curvature <= _CURVATURE_LIMIT else None
            shape, unbalanced = self._downhill(shape, move, float(unbalanced @ move), load)
            if shape.curvature > 1.2 * _CURVATURE_LIMIT or shape.strains[::3].max() > _CRUSHED:
                return None
            if not may_snap and np.abs(shape.strains - start.strains).max() > 1.5 * self._stride(start):
                return None
        if may_snap:
            raise ArithmeticError(f"The column neither came to rest nor collapsed under {load / 1000:g} kN.")
        return None

    def _shape(self, strains: Array) -> _Shape:
        planes = strains.reshape(-1, 3)
        return _Shape(strains, np.abs(planes[:, 1:]).max(), *respond(self._fibres, planes))

    def _stride(self, shape: _Shape) -> float:
        """Give the most by which a strain may change in one move."""
        return (0.001 + 0.1 * shape.curvature) / self._refine

    def _unbalanced(self, shape: _Shape, load: float) -> Array:
        """Give the load's effects less the sections' forces, each weighted by its station's share of the length."""
        return self._weights * (load * (self._arms + self._bowing @ shape.strains) - shape.forces.ravel())

    def _creep(self, shape: _Shape, unbalanced: Array, load: float) -> tuple[Array, bool]:
        """Give a move against enough viscous drag to keep it stable and short, and say if it is stable without drag."""
        stiffness = -load * self._bowing
        stiffness[self._blocks] += shape.stiffness.ravel()
        stiffness *= self._weights[:, np.newaxis]
        _, move, fault = dposv(stiffness + 1e-10 * self._drag, unbalanced)
        is_stable, viscosity = fault == 0, 1e-7
        while fault or np.abs(move).max() > self._stride(shape):
            if not viscosity < 1e9:
                raise ArithmeticError("The column's stiffness is not finite. Check its sizes and strengths.")
            viscosity *= 3
            _, move, fault = dposv(stiffness + viscosity * self._drag, unbalanced)
        return move, is_stable

    def _downhill(self, shape: _Shape, move: Array, drive: float, load: float) -> tuple[_Shape, Array]:
        """Take the move, or part of it if the forces at its end push back by over half of the `drive` at its start."""
        for halvings in range(30):
            moved = self._shape(shape.strains + move / 2**halvings)
            unbalanced = self._unbalanced(moved, load)
            if unbalanced @ move >= -drive / 2:
                break
        return moved, unbalanced
