"""The slab's kernel: one group of lanes after another, from ignition until every lane is done."""

from typing import NamedTuple, TypeAlias

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, kernel
from fireodds.base.compiled.lanes import (
    Rows,
    aligned,
    any_lane,
    in_all_lanes,
    maximum,
    named,
    rows_of,
    where,
)
from fireodds.models.structure.fires.gas import STEPS
from fireodds.models.structure.heat_transfer import AMBIENT, exchange_coefficient, net_heat_flux
from fireodds.models.structure.kernels import snapshots as kept
from fireodds.models.structure.kernels import underlayer
from fireodds.models.structure.kernels.graded_mesh import weigh
from fireodds.models.structure.kernels.watch import Work, next_gas, watch
from fireodds.models.structure.materials import concrete

# The coefficients of EN 1992-1-2's conductivity, or None for constant properties. Numba compiles only the branches
# that the one or the other takes.
Law: TypeAlias = tuple[float, float, float] | None


class Coefficients(NamedTuple):
    """Lengths are measured in first cells, Δx: `pace` is Δt/(ρ Δx²), and the coefficients of the two faces and of
    any layer are multiplied by Δx. The probes' positions, counted in nodes, follow these in a member's rows."""

    pace: Real
    convection: Real
    emissivity: Real
    unexposed: Real
    peak_specific_heat: Real
    sample: Real
    layer: underlayer.Cell


_POSITIONS = len(Coefficients._fields) - 1 + len(underlayer.Cell._fields)


class Mesh(NamedTuple):
    """The cells' widths and their inverses, and room for one group: its nodes, its bar and its probes' weights."""

    widths: Array
    conductances: Array
    temperatures: Array
    paces: Array
    weights: Array
    spans: Array


def empty_mesh(widths: Array, probes: int) -> Mesh:
    nodes, spans = len(widths), np.zeros((probes, 2), np.intp)
    conductances = (1 / widths).astype(np.float32)
    return Mesh(widths, conductances, aligned(nodes + 1), aligned(nodes), aligned(probes, nodes), spans)


@kernel
def conduct(law: Law, mesh: Mesh, layer: underlayer.Layer | None, snapshots: kept.Snapshots | None, work: Work) -> None:
    """The first probe is the bar."""
    temperature = rows_of(mesh.temperatures, 0)
    for group in range(len(work.members)):
        rows, cells, initial = rows_of(work.members, group), work.kinds[group], rows_of(work.initial, group)[0]
        _prepare(mesh, cells, rows, initial, work.traces)
        if layer is not None:
            underlayer.fill(layer, initial)
        if snapshots is not None:
            temperature[cells + 1] = initial
            kept.begin(snapshots, temperature, named(Coefficients, rows).sample)
        running = True
        while running:
            gas = next_gas(work, group)
            for step in range(STEPS):
                _advance(law, mesh, layer, cells, named(Coefficients, rows), gas[step])
                for probe in range(len(work.traces)):
                    rows_of(work.traces, probe)[step + 1] = _read(mesh, probe)
                if snapshots is not None:
                    temperature[cells + 1] = rows_of(work.traces, 0)[step + 1]
                    kept.remember(snapshots, temperature, rows_of(work.clocks, group), step)
            hottest = gas[STEPS - 1]
            for node in range(cells + 1):
                hottest = maximum(hottest, temperature[node])
            if layer is not None:
                hottest = underlayer.hottest_in(layer, hottest)
            running = watch(work, group, hottest)
            if snapshots is not None:
                running |= kept.look(snapshots, temperature, rows_of(work.clocks, group), hottest)


@inlined
def _inflow(law: Law, mesh: Mesh, layer: underlayer.Layer | None, member: Coefficients, gas: Real) -> Real:
    temperature = rows_of(mesh.temperatures, 0)
    if layer is None:
        return net_heat_flux(gas, temperature[0], member.convection, member.emissivity)
    exchange = exchange_coefficient(gas, rows_of(layer.temperatures, 0)[0], member.convection, member.emissivity)
    storage = (1 if law is None else concrete.DRY_SPECIFIC_HEAT) / rows_of(mesh.paces, 0)[0]
    outflow = _potential(law, temperature[0]) - _potential(law, temperature[1])
    return underlayer.pass_through(layer, member.layer, gas, exchange, temperature[0], storage, outflow)


@inlined
def _advance(law: Law, mesh: Mesh, layer: underlayer.Layer | None, cells: int, member: Coefficients, gas: Real) -> None:
    """One step, in place. A node's old potential and the flux into it are carried over from the node before."""
    temperature, pace = rows_of(mesh.temperatures, 0), rows_of(mesh.paces, 0)
    inflow, here = _inflow(law, mesh, layer, member, gas), _potential(law, temperature[0])
    for node in range(cells):
        behind = _potential(law, temperature[node + 1])
        outflow = mesh.conductances[node] * (here - behind)
        temperature[node] = _warmed(law, member, temperature[node], pace[node] * (inflow - outflow))
        here, inflow = behind, outflow
    outflow = member.unexposed * (temperature[cells] - AMBIENT)
    temperature[cells] = _warmed(law, member, temperature[cells], pace[cells] * (inflow - outflow))


@inlined
def _potential(law: Law, temperature: Real) -> Real:
    if law is None:
        return temperature
    return concrete.conduction_potential(temperature, *law)


@inlined
def _warmed(law: Law, member: Coefficients, temperature: Real, heat: Real) -> Real:
    """The temperature after taking up `heat`, in J per kg of cold concrete or, for constant properties, in K."""
    if law is None:
        return temperature + heat
    warmed = temperature + heat * (1 / concrete.DRY_SPECIFIC_HEAT)
    # Most of a slab stays below boiling, where c and ρ are constant and the laws' division can be skipped.
    hot = temperature > concrete.BOILING
    if any_lane(hot):
        specific_heat = concrete.hot_specific_heat(temperature, member.peak_specific_heat)
        warmed = where(hot, temperature + heat / (specific_heat * concrete.density_ratio(temperature)), warmed)
    return warmed


@inlined
def _prepare(mesh: Mesh, cells: int, rows: Rows, initial: Real, traces: Array) -> None:
    for node in range(cells + 1):
        held = ((mesh.widths[node - 1] if node > 0 else 0) + (mesh.widths[node] if node < cells else 0)) / 2
        rows_of(mesh.paces, 0)[node] = named(Coefficients, rows).pace * (1 / held)
        rows_of(mesh.temperatures, 0)[node] = initial
    for probe in range(len(traces)):
        rows_of(traces, probe)[0] = initial
        weights = rows_of(mesh.weights, probe)
        mesh.spans[probe, 0], mesh.spans[probe, 1] = weigh(rows[_POSITIONS + probe], cells + 1, weights)


@inlined
def _read(mesh: Mesh, probe: int) -> Real:
    temperature, weights = rows_of(mesh.temperatures, 0), rows_of(mesh.weights, probe)
    value = in_all_lanes(0)
    for node in range(mesh.spans[probe, 0], mesh.spans[probe, 1]):
        value += weights[node] * temperature[node]
    return value
