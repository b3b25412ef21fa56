"""The kernel of a rectangular section: explicit differences in two directions, one group of lanes after another.

Rows of nodes run from a side to the middle, and follow each other from the bottom up. The heat that a face takes from
the gas is implicit in the face's own temperature, which frees the step from radiation at the corner.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, kernel
from fireodds.base.compiled.lanes import Rows, aligned, in_all_lanes, maximum, minimum, named, rows_of, where
from fireodds.base.compiled.polyline import integral_to, value_at
from fireodds.models.structure.fires.gas import STEPS
from fireodds.models.structure.heat_transfer import AMBIENT, net_heat_flux, transfer_coefficient
from fireodds.models.structure.kernels import snapshots as kept
from fireodds.models.structure.kernels.graded_mesh import weigh
from fireodds.models.structure.kernels.slab_conduction import Law
from fireodds.models.structure.kernels.watch import Work, next_gas, watch
from fireodds.models.structure.materials import concrete

# The conductivity and the specific heat against temperature, if they are tabulated.
Tables: TypeAlias = tuple[Array, Array] | None


class Coefficients(NamedTuple):
    """In SI units. The first cells are `cell_x` wide and `cell_y` deep, and `pace` is Δt/ρ. `sides` is 1 if they are
    heated and 0 if not, and the top loses `unexposed`. Each place's two positions, counted in nodes, follow these in a
    member's rows: the bars' and then the other probes'."""

    sample: Real
    pace: Real
    cell_x: Real
    cell_y: Real
    convection: Real
    emissivity: Real
    sides: Real
    unexposed: Real
    conductivity: Real
    specific_heat: Real
    peak_specific_heat: Real


_POSITIONS = len(Coefficients._fields)


class Direction(NamedTuple):
    """For each node, in first cells: the inverse of the width that it holds, and of the cell that follows it. The rest
    is room for one group: each place's weights, and the nodes that they span."""

    inverse_widths: Array
    conductances: Array
    weights: Array
    spans: Array


class Mesh(NamedTuple):
    """Room for one group: the `field` of nodes and bars, and for one row its paces, potentials and heat from below."""

    x: Direction
    y: Direction
    bars: int
    field: Array
    paces: Array
    potentials: Array
    rising: Array


def empty_mesh(widths_x: Array, widths_y: Array, bars: int, places: int) -> Mesh:
    def direction(widths: Array) -> Direction:
        held = (np.append(0, widths) + np.append(widths, 0)) / 2
        inverses = (1 / held).astype(np.float32), np.append(1 / widths, 0).astype(np.float32)
        return Direction(*inverses, aligned(places, len(held)), np.zeros((places, 2), np.intp))

    columns = len(widths_x) + 1
    field = aligned(columns * (len(widths_y) + 1) + bars)
    return Mesh(direction(widths_x), direction(widths_y), bars, field, *(aligned(columns + 1) for _ in range(3)))


@kernel
def conduct(law: Law, tables: Tables, mesh: Mesh, snapshots: kept.Snapshots | None, work: Work) -> None:
    """The first probe is the hottest bar."""
    field = rows_of(mesh.field, 0)
    for group in range(len(work.members)):
        member = named(Coefficients, rows_of(work.members, group))
        _prepare(mesh, rows_of(work.members, group), rows_of(work.initial, group)[0], work.traces)
        if snapshots is not None:
            kept.begin(snapshots, field, member.sample)
        running, coldest = True, minimum(field[0], AMBIENT)
        while running:
            gas = next_gas(work, group)
            for step in range(STEPS):
                _advance(law, tables, mesh, member, gas[step])
                coldest = minimum(coldest, gas[step])
                _read_probes(mesh, work.traces, step + 1, coldest)
                if snapshots is not None:
                    kept.remember(snapshots, field, rows_of(work.clocks, group), step)
            hottest = gas[STEPS - 1]
            for node in range(len(mesh.field) - mesh.bars):
                hottest = maximum(hottest, field[node])
            running = watch(work, group, hottest)
            if snapshots is not None:
                running |= kept.look(snapshots, field, rows_of(work.clocks, group), hottest)


@inlined
def _advance(law: Law, tables: Tables, mesh: Mesh, member: Coefficients, gas: Real) -> None:
    """One step, in place. Flows are in W/m: a flux times the first cell along it."""
    field, pace_x = rows_of(mesh.field, 0), rows_of(mesh.paces, 0)
    potential, rising = rows_of(mesh.potentials, 0), rows_of(mesh.rising, 0)
    columns, rows = len(mesh.x.conductances), len(mesh.y.conductances)
    side = member.sides * member.cell_x
    for column in range(columns):
        potential[column] = _potential(law, tables, member, field[column])
        rising[column] = member.cell_y * net_heat_flux(gas, field[column], member.convection, member.emissivity)
    for row in range(rows):
        first, next_first = row * columns, min(row + 1, rows - 1) * columns
        pace_y = member.pace / (member.cell_y * member.cell_y) * mesh.y.inverse_widths[row]
        conductance_y = in_all_lanes(mesh.y.conductances[row])
        inflow = side * net_heat_flux(gas, field[first], member.convection, member.emissivity)
        for column in range(columns):
            temperature, here = field[first + column], potential[column]
            potential[column] = above = _potential(law, tables, member, field[next_first + column])
            outflow, upward = (
                mesh.x.conductances[column] * (here - potential[column + 1]),
                conductance_y * (here - above),
            )
            capacity = _heat_capacity(law, tables, member, temperature)
            if row == 0 or column == 0:
                exposed = pace_y * member.cell_y * int(row == 0) + pace_x[0] * side * int(column == 0)
                capacity += exposed * transfer_coefficient(temperature, member.convection, member.emissivity)
            if row == rows - 1:
                upward = member.cell_y * member.unexposed * (temperature - AMBIENT)
                capacity += pace_y * member.cell_y * member.unexposed
            heat = pace_x[column] * (inflow - outflow) + pace_y * (rising[column] - upward)
            field[first + column] = temperature + heat / capacity
            inflow, rising[column] = outflow, upward


@inlined
def _potential(law: Law, tables: Tables, member: Coefficients, temperature: Real) -> Real:
    if tables is not None:
        return integral_to(tables[0], temperature)
    if law is not None:
        return concrete.conduction_potential(temperature, *law)
    return member.conductivity * temperature


@inlined
def _heat_capacity(law: Law, tables: Tables, member: Coefficients, temperature: Real) -> Real:
    """In J/K for each kilogram of cold concrete."""
    if tables is not None:
        return value_at(tables[1], temperature)
    if law is not None:
        hot = concrete.hot_specific_heat(temperature, member.peak_specific_heat) * concrete.density_ratio(temperature)
        return where(temperature > concrete.BOILING, hot, concrete.DRY_SPECIFIC_HEAT)
    return member.specific_heat


@inlined
def _prepare(mesh: Mesh, rows: Rows, initial: Real, traces: Array) -> None:
    member = named(Coefficients, rows)
    for node in range(len(mesh.field)):
        rows_of(mesh.field, 0)[node] = initial
    for column in range(len(mesh.x.conductances)):
        rows_of(mesh.paces, 0)[column] = member.pace / (member.cell_x * member.cell_x) * mesh.x.inverse_widths[column]
    for probe in range(len(traces)):
        rows_of(traces, probe)[0] = initial
    for place in range(len(mesh.x.spans)):
        _locate(mesh.x, place, rows[_POSITIONS + 2 * place])
        _locate(mesh.y, place, rows[_POSITIONS + 2 * place + 1])


@inlined
def _locate(direction: Direction, place: int, position: Real) -> None:
    weights = rows_of(direction.weights, place)
    direction.spans[place, 0], direction.spans[place, 1] = weigh(position, len(direction.conductances), weights)


@inlined
def _read_probes(mesh: Mesh, traces: Array, step: int, coldest: Real) -> None:
    """Ahead of a steep front the cubic dips, but nothing can be colder than the `coldest` of its surroundings."""
    field, first_bar, hottest = rows_of(mesh.field, 0), len(mesh.field) - mesh.bars, in_all_lanes(-np.inf)
    for place in range(len(mesh.x.spans)):
        temperature = maximum(coldest, _read(mesh, place))
        if place < mesh.bars:
            field[first_bar + place], hottest = temperature, maximum(hottest, temperature)
        else:
            rows_of(traces, 1 + place - mesh.bars)[step] = temperature
    rows_of(traces, 0)[step] = hottest


@inlined
def _read(mesh: Mesh, place: int) -> Real:
    field, across, up = rows_of(mesh.field, 0), rows_of(mesh.x.weights, place), rows_of(mesh.y.weights, place)
    value = in_all_lanes(0)
    for row in range(mesh.y.spans[place, 0], mesh.y.spans[place, 1]):
        in_row = in_all_lanes(0)
        for column in range(mesh.x.spans[place, 0], mesh.x.spans[place, 1]):
            in_row += across[column] * field[row * len(mesh.x.conductances) + column]
        value += up[row] * in_row
    return value
