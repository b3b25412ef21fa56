"""One reinforced concrete section as fibres, and the forces that a plane of strain gives it.

Everything is free of units. A fibre's place runs from −1 at one face to 1 at the other, so a curvature is the strain
that bending gives a face. An axial force is a share of f_c b h, and a moment is a share of that times half the size.
Compression is positive.

The lanes here are the fibres of one sample. So each sample's search can take its own course and its own time.
"""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, subroutine
from fireodds.base.compiled.lanes import LANES, Rows, aligned, in_all_lanes, numbers_of, rows_of, sum_of_lanes
from fireodds.models.structure.materials.concrete_strength import (
    ConcreteCurve,
    ConcreteLaws,
    concrete_curve,
    concrete_expansion,
    concrete_stress,
)
from fireodds.models.structure.materials.reinforcement import BarCurve, BarLaws, bar_curve, bar_expansion, bar_stress
from fireodds.models.structure.resistance.fibre_layout import Layout

# Sums are always made in 32 columns, so that they round alike on processors with 16 lanes and with 32.
_PASSES = 32 // LANES

# A fibre's rows: its place, its share of the area, its present and highest temperatures, its free expansion and its
# concrete's curve. A bar has the same for the concrete that it displaces, and then the steel's expansion and curve.
_UP, _ACROSS, _SHARE, _NOW, _HIGHEST, _EXPANSION, _CURVE = range(7)
_STEEL_EXPANSION = _CURVE + len(ConcreteCurve._fields)
_STEEL_CURVE = _STEEL_EXPANSION + 1


class Bar(NamedTuple):
    """A bar and its mirror image: their place in each direction, and their share of the section's area."""

    up: Real
    across: Real
    share: Real


class BarSteel(NamedTuple):
    """The cold strength and modulus, over f_c, and the strain that prestressing has locked in."""

    strength: Real
    modulus: Real
    prestrain: Real


class Fibres(NamedTuple):
    """The fibres of `concrete` cover one side of the section or, if there are two `halves`, the lower half of that
    side. Each stands for its mirror images too. It takes its temperature from four `nodes`, with these `weights`."""

    nodes: Array
    weights: Array
    halves: int
    concrete: Array
    bars: Array


class Plane(NamedTuple):
    """The strain at the centre, and the curvatures in the plane of the depth and in the plane of the width."""

    strain: Real
    up: Real
    across: Real


class Forces(NamedTuple):
    """The axial force and the two moments, and then their slopes against the three parts of a `Plane`."""

    axial: Real
    moment_up: Real
    moment_across: Real
    stiffness: Real
    coupling_up: Real
    coupling_across: Real
    rigidity_up: Real
    rigidity_between: Real
    rigidity_across: Real


def empty_fibres(layout: Layout, bars: int) -> Fibres:
    concrete = aligned(math.ceil(len(layout.shares) / LANES), _STEEL_EXPANSION)
    vector, lane = np.divmod(np.arange(len(layout.shares)), LANES)
    for row, values in ((_UP, layout.up), (_ACROSS, layout.across), (_SHARE, layout.shares)):
        concrete[vector, row, lane] = values
    steel = aligned(math.ceil(2 * bars / LANES), _STEEL_CURVE + len(BarCurve._fields))
    return Fibres(layout.nodes, layout.weights.astype(np.float32), layout.halves, concrete, steel)


@subroutine
def warm(fibres: Fibres, concrete: ConcreteLaws, laws: BarLaws, steel: BarSteel, bars: Array, snapshot: Array) -> None:
    """Give each fibre the curve of its temperatures in a `snapshot`. `bars` has a row for each `Bar`."""
    _read_concrete(fibres, snapshot)
    _read_bars(fibres, bars, snapshot)
    for vector in range(len(fibres.concrete)):
        rows = rows_of(fibres.concrete, vector)
        _warm_concrete(rows, concrete, rows[_SHARE])
    for vector in range(len(fibres.bars)):
        rows = rows_of(fibres.bars, vector)
        _warm_concrete(rows, concrete, -rows[_SHARE])
        rows[_STEEL_EXPANSION] = bar_expansion(laws, rows[_NOW]) - steel.prestrain
        curve = bar_curve(laws, rows[_NOW], rows[_HIGHEST], in_all_lanes(steel.strength), in_all_lanes(steel.modulus))
        for field in range(len(curve)):
            rows[_STEEL_CURVE + field] = curve[field]


@inlined
def _read_concrete(fibres: Fibres, snapshot: Array) -> None:
    points = np.uintp(len(snapshot) // 2)
    for fibre in range(len(fibres.nodes)):
        now = highest = np.float32(0)
        for corner in range(4):
            node, weight = np.uintp(fibres.nodes[fibre, corner]), fibres.weights[fibre, corner]
            now += weight * snapshot[node]
            highest += weight * snapshot[points + node]
        numbers, lane = numbers_of(rows_of(fibres.concrete, fibre // LANES)), fibre % LANES
        numbers[_NOW * LANES + lane], numbers[_HIGHEST * LANES + lane] = now, highest


@inlined
def _read_bars(fibres: Fibres, bars: Array, snapshot: Array) -> None:
    """A bar and its mirror image each get a lane."""
    points = len(snapshot) // 2
    for place in range(2 * len(bars)):
        bar, side = place // 2, 1 - 2 * (place % 2)
        numbers, lane = numbers_of(rows_of(fibres.bars, place // LANES)), place % LANES
        numbers[_UP * LANES + lane] = bars[bar, _UP]
        numbers[_ACROSS * LANES + lane] = side * bars[bar, _ACROSS]
        numbers[_SHARE * LANES + lane] = bars[bar, _SHARE] / 2
        numbers[_NOW * LANES + lane] = snapshot[points - len(bars) + bar]
        numbers[_HIGHEST * LANES + lane] = snapshot[2 * points - len(bars) + bar]


@inlined
def _warm_concrete(rows: Rows, laws: ConcreteLaws, share: Real) -> None:
    rows[_EXPANSION] = concrete_expansion(laws, rows[_NOW])
    rows[_CURVE], rows[_CURVE + 1], rows[_CURVE + 2] = concrete_curve(laws, rows[_NOW], rows[_HIGHEST], share)


class Bulk(NamedTuple):
    """What a search starts from: the strength of all the concrete, and the strain at which it is free of stress on
    average."""

    strength: float
    free_strain: float


@subroutine
def bulk_of(fibres: Fibres) -> Bulk:
    strength = expansion = 0.0
    for vector in range(len(fibres.concrete)):
        rows = rows_of(fibres.concrete, vector)
        strength += sum_of_lanes(rows[_CURVE])
        expansion += sum_of_lanes(rows[_CURVE] * rows[_EXPANSION])
    return Bulk(fibres.halves * strength, -expansion / strength)


@inlined
def forces(fibres: Fibres, plane: Plane, in_both_planes: bool) -> Forces:
    """Plane sections stay plane, and a fibre's stress follows from its strain less its free expansion.

    Unless the section is bent `in_both_planes`, its two sides are alike, and one of them is left out of the sum.
    """
    sums = _no_forces()
    for first in range(_PASSES):
        own = _of_both_sides(fibres, plane, first) if in_both_planes else _of_one_side(fibres, plane, first)
        sums = _added(sums, own) if first else own
    return _totals(sums, 0.5 if in_both_planes else 1.0)


@inlined
def _of_one_side(fibres: Fibres, plane: Plane, first: int) -> Forces:
    sums = _no_forces()
    for vector in range(first, len(fibres.concrete), _PASSES):
        rows = rows_of(fibres.concrete, vector)
        for half in range(fibres.halves):
            up = rows[_UP] * np.float32(1 - 2 * half)
            force, slope = _in_concrete(rows, (rows[_EXPANSION] + plane.strain) + plane.up * up)
            sums = _with_row(sums, up, force, slope)
    for vector in range(first, len(fibres.bars), _PASSES):
        rows = rows_of(fibres.bars, vector)
        force, slope = _in_bar(rows, plane, in_all_lanes(0))
        sums = _with_row(sums, rows[_UP], force, slope)
    return sums


@inlined
def _of_both_sides(fibres: Fibres, plane: Plane, first: int) -> Forces:
    sums = _no_forces()
    for vector in range(first, len(fibres.concrete), _PASSES):
        rows = rows_of(fibres.concrete, vector)
        for half in range(fibres.halves):
            up, sideways = rows[_UP] * np.float32(1 - 2 * half), plane.across * rows[_ACROSS]
            strain = (rows[_EXPANSION] + plane.strain) + plane.up * up
            near, far = _in_concrete(rows, strain + sideways), _in_concrete(rows, strain - sideways)
            sums = _with_pair(sums, up, rows[_ACROSS], near, far)
    for vector in range(first, len(fibres.bars), _PASSES):
        rows = rows_of(fibres.bars, vector)
        force, slope = _in_bar(rows, plane, plane.across * rows[_ACROSS])
        sums = _with_pair(sums, rows[_UP], rows[_ACROSS], (2 * force, 2 * slope), (in_all_lanes(0), in_all_lanes(0)))
    return sums


@inlined
def _in_concrete(rows: Rows, strain: Real) -> tuple[Real, Real]:
    return concrete_stress(ConcreteCurve(rows[_CURVE], rows[_CURVE + 1], rows[_CURVE + 2]), strain)


@inlined
def _in_bar(rows: Rows, plane: Plane, sideways: Real) -> tuple[Real, Real]:
    """The bar's force and its slope, less those of the concrete that it displaces."""
    at, bending = _STEEL_CURVE, plane.up * rows[_UP] + sideways
    curve = BarCurve(rows[at], rows[at + 1], rows[at + 2], rows[at + 3], rows[at + 4])
    stress, slope = bar_stress(curve, (rows[_STEEL_EXPANSION] + plane.strain) + bending)
    displaced, its_slope = _in_concrete(rows, (rows[_EXPANSION] + plane.strain) + bending)
    return rows[_SHARE] * stress + displaced, rows[_SHARE] * slope + its_slope


@inlined
def _no_forces() -> Forces:
    zero = in_all_lanes(0)
    return Forces(zero, zero, zero, zero, zero, zero, zero, zero, zero)


@inlined
def _with_row(sums: Forces, up: Real, force: Real, slope: Real) -> Forces:
    turning = slope * up
    return Forces(
        sums.axial + force,
        sums.moment_up + force * up,
        sums.moment_across,
        sums.stiffness + slope,
        sums.coupling_up + turning,
        sums.coupling_across,
        sums.rigidity_up + turning * up,
        sums.rigidity_between,
        sums.rigidity_across,
    )


@inlined
def _with_pair(sums: Forces, up: Real, across: Real, near: tuple[Real, Real], far: tuple[Real, Real]) -> Forces:
    """`near` and `far` are the force and the slope of a fibre and of its mirror image."""
    slope, turning = near[1] + far[1], (near[1] - far[1]) * across
    level = _with_row(sums, up, near[0] + far[0], slope)
    return Forces(
        level.axial,
        level.moment_up,
        sums.moment_across + (near[0] - far[0]) * across,
        level.stiffness,
        level.coupling_up,
        sums.coupling_across + turning,
        level.rigidity_up,
        sums.rigidity_between + turning * up,
        sums.rigidity_across + slope * across * across,
    )


@inlined
def _added(first: Forces, second: Forces) -> Forces:
    return Forces(
        first.axial + second.axial,
        first.moment_up + second.moment_up,
        first.moment_across + second.moment_across,
        first.stiffness + second.stiffness,
        first.coupling_up + second.coupling_up,
        first.coupling_across + second.coupling_across,
        first.rigidity_up + second.rigidity_up,
        first.rigidity_between + second.rigidity_between,
        first.rigidity_across + second.rigidity_across,
    )


@inlined
def _totals(sums: Forces, weight: float) -> Forces:
    return Forces(
        weight * sum_of_lanes(sums.axial),
        weight * sum_of_lanes(sums.moment_up),
        weight * sum_of_lanes(sums.moment_across),
        weight * sum_of_lanes(sums.stiffness),
        weight * sum_of_lanes(sums.coupling_up),
        weight * sum_of_lanes(sums.coupling_across),
        weight * sum_of_lanes(sums.rigidity_up),
        weight * sum_of_lanes(sums.rigidity_between),
        weight * sum_of_lanes(sums.rigidity_across),
    )
