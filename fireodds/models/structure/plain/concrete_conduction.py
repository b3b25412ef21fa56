"""The time steps of conduction in concrete. This module works in SI units and °C."""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import plain_loop
from fireodds.models.structure.materials.concrete import Concrete, TabulatedConcrete
from fireodds.models.structure.materials.protection import Protection, VaryingProtection
from fireodds.models.structure.plain.concrete_record import Axis
from fireodds.models.structure.plain.exposure import Exposure

AMBIENT = 20.0
_STEFAN_BOLTZMANN = 5.67e-8
_TEMPERATURES = np.arange(-100.0, 2501.0)


class Material(NamedTuple):
    """The `temperature` and the `potential`, which is ∫λ dT, at enthalpies from 0 up that are `spacing` apart."""

    temperature: Array
    potential: Array
    spacing: float
    highest_conductivity: float
    least_capacity: float


class Field(NamedTuple):
    """The values at the nodes, which are `dx` and `dy` apart."""

    enthalpy: Array
    present: Array
    highest: Array
    potential: Array
    dx: float
    dy: float


class Faces(NamedTuple):
    """How the faces take heat. The top loses `top_loss` W/m²K, which is 0 if it is a plane of symmetry."""

    convection: float
    radiation: float
    top_loss: float


class Layer(NamedTuple):
    """The cells of a layer, from the fire inwards, with the `resistance` and the `capacity` of one, for each m²."""

    temperature: Array
    resistance: float
    capacity: float


class Body:
    """A section that is being heated, with the `points` in mm at which its temperature is recorded."""

    def __init__(self, across: Axis, up: Axis, points: Array, concrete: Concrete, layer: Protection | None) -> None:
        if isinstance(concrete, TabulatedConcrete) or isinstance(layer, VaryingProtection):
            raise ValueError("The plain solver takes neither tabulated concrete nor protection whose properties vary.")
        self.across, self.up, self.points = across, up, points
        self._material, self._layer = _material_of(concrete), _layer_of(layer)
        self._weights = _stencils(across, up, points)
        table, ones = self._material, np.ones((across.nodes, up.nodes))
        enthalpy = table.spacing * np.interp(AMBIENT, table.temperature, np.arange(len(table.temperature)))
        potential = np.interp(AMBIENT, table.temperature, table.potential)
        values = enthalpy * ones, AMBIENT * ones, AMBIENT * ones, potential * ones
        self.field = Field(*values, across.cell / 1000, up.cell / 1000)

    def hottest(self) -> float:
        """Return the highest present temperature in the concrete and the layer."""
        return max(self.field.present.max(), self._layer.temperature.max(initial=AMBIENT))

    def advance(self, exposure: Exposure, emissivity: float, top_loss: float, start: float, stop: float) -> Array:
        """Go from the minute `start` to `stop` in even steps, and return the points' temperatures after each."""
        top_loss = 0.0 if self.up.mirrored else top_loss
        faces = Faces(float(exposure.convection), emissivity * _STEFAN_BOLTZMANN, float(top_loss))
        seconds = 60 * (stop - start)
        samples = min(math.ceil(2 * seconds), 400)
        gas = exposure.gas(start + (stop - start) * (np.arange(samples) + 0.5) / samples)
        steps = math.ceil(seconds / self._longest_step(faces, max(gas.max(), self.hottest())))
        gases = _mean_gas(gas, steps, faces)
        return _march(self.field, self._material, faces, self._layer, gases, seconds / steps, *self._weights)

    def _longest_step(self, faces: Faces, hottest: float) -> float:
        """Give the step in seconds up to which not even a corner's node can overshoot."""
        film = max(faces.convection + 4 * faces.radiation * (hottest + 273) ** 3, faces.top_loss)
        rate = sum(2 * (self._material.highest_conductivity / d + film) / d for d in (self.field.dx, self.field.dy))
        return 0.9 * self._material.least_capacity / rate


def _number(value: Real) -> float:
    return float(np.asarray(value).item())


def _stencils(across: Axis, up: Axis, points: Array) -> tuple[Array, Array]:
    """Give the 16 nodes that count for each point, numbered row by row, and their weights."""
    weights = np.einsum("pi,pj->pij", across.weights(points[:, 0]), up.weights(points[:, 1]))
    weights = weights.reshape(len(points), across.nodes * up.nodes)
    nodes = np.argsort(weights == 0, axis=1)[:, :16].copy()
    return nodes, np.take_along_axis(weights, nodes, axis=1)


def _material_of(concrete: Concrete) -> Material:
    """Integrate the properties of EN 1992-1-2, 3.3.2 and 3.3.3, or the constant ones, kelvin by kelvin."""
    t = _TEMPERATURES[:-1] + 0.5
    if concrete.conductivity_law is None:
        conductivity = np.full_like(t, _number(concrete.conductivity))
        capacity = np.full_like(t, _number(concrete.density) * _number(concrete.specific_heat))
    else:
        conductivity = np.polynomial.polynomial.polyval(np.minimum(t, 1200) / 100, concrete.conductivity_law)
        drying = np.interp(t, [115, 200, 400], [_number(concrete.peak_specific_heat), 1000, 1100])
        density = _number(concrete.density) * np.interp(t, [115, 200, 400, 1200], [1, 0.98, 0.95, 0.88])
        capacity = density * np.where(t < 100, 900, drying)
    enthalpy, potential = np.append(0, np.cumsum(capacity)), np.append(0, np.cumsum(conductivity))
    even = np.linspace(0, enthalpy[-1], 4000)
    tables = np.interp(even, enthalpy, _TEMPERATURES), np.interp(even, enthalpy, potential)
    return Material(*tables, even[1], conductivity.max(), capacity.min())


def _layer_of(layer: Protection | None) -> Layer:
    if layer is None:
        return Layer(np.empty(0), 0.0, 0.0)
    cells = int(np.clip(_number(layer.thickness), 20, 100))
    size = _number(layer.thickness) / 1000 / cells
    capacity = size * _number(layer.density) * _number(layer.specific_heat)
    return Layer(np.full(cells, AMBIENT), size / _number(layer.conductivity), capacity)


def _mean_gas(gas: Array, steps: int, faces: Faces) -> Array:
    """Give the steady gas temperature for each step that brings as much heat as the samples of `gas` within it."""
    emitted = faces.convection * _TEMPERATURES + faces.radiation * (_TEMPERATURES + 273) ** 4
    total = np.append(0, np.cumsum(np.interp(gas, _TEMPERATURES, emitted)))
    at_steps = np.interp(np.linspace(0, len(gas), steps + 1), np.arange(len(total)), total)
    return np.interp(np.diff(at_steps) * steps / len(gas), emitted, _TEMPERATURES)


@plain_loop
def _film(faces: Faces, gas: float, surface: float) -> float:
    """Give the net flux of EN 1991-1-2, 3.1, for each kelvin between the gas and the surface."""
    hot, cold = gas + 273, surface + 273
    return faces.convection + faces.radiation * (hot * hot + cold * cold) * (hot + cold)


@plain_loop
def _through_layer(layer: Layer, faces: Faces, gas: float, face: float, yielding: float, dt: float) -> float:
    """Step the layer implicitly, and return the flux into the concrete.

    Without that flux the concrete's face would come to the temperature `face`. Each W/m² adds `yielding` kelvin.
    """
    t, storage = layer.temperature, layer.capacity / dt
    surface = 1.5 * t[0] - 0.5 * t[1]
    # Seen from a cell, all that lies towards the fire acts as one source behind one conductance.
    sources, conductances = np.empty(len(t)), np.empty(len(t))
    source, link = gas, 1 / (1 / max(_film(faces, gas, surface), 1e-9) + layer.resistance / 2)
    for i in range(len(t)):
        conductances[i] = link + storage
        source = sources[i] = (link * source + storage * t[i]) / conductances[i]
        link = conductances[i] / (1 + conductances[i] * layer.resistance)
    behind, link = face, 1 / (layer.resistance / 2 + yielding)
    for i in range(len(t) - 1, -1, -1):
        behind = t[i] = (conductances[i] * sources[i] + link * behind) / (conductances[i] + link)
        link = 1 / layer.resistance
    return (t[-1] - face) / (layer.resistance / 2 + yielding)


@plain_loop
def _conduct(field: Field, capacity: float, faces: Faces, layer: Layer, gas: float, dt: float) -> None:
    """Add one step's heat to every node. A node on an edge has half a cell, and so counts its one neighbour twice."""
    enthalpy, present, _, potential, dx, dy = field
    nx, ny = present.shape
    by_x, by_y = dt / dx**2, dt / dy**2
    for i in range(nx):
        left = i - 1 if i > 0 else min(1, nx - 1)
        right = i + 1 if i < nx - 1 else left
        for j in range(ny):
            enthalpy[i, j] += by_x * (potential[left, j] + potential[right, j] - 2 * potential[i, j])
        for j in range(ny - 2):
            enthalpy[i, j + 1] += by_y * (potential[i, j] + potential[i, j + 2] - 2 * potential[i, j + 1])
        inwards = 2 * by_y * (potential[i, 0] - potential[i, 1])
        flux = _film(faces, gas, present[i, 0]) * (gas - present[i, 0])
        if len(layer.temperature):
            flux = _through_layer(layer, faces, gas, present[i, 0] - inwards / capacity, 2 * dt / dy / capacity, dt)
        enthalpy[i, 0] += 2 * dt / dy * flux - inwards
        loss = faces.top_loss * (present[i, -1] - AMBIENT)
        enthalpy[i, -1] += 2 * by_y * (potential[i, -2] - potential[i, -1]) - 2 * dt / dy * loss
    # A slab's dx is infinite, so its sides take no heat.
    for j in range(ny):
        enthalpy[0, j] += 2 * dt / dx * _film(faces, gas, present[0, j]) * (gas - present[0, j])


@plain_loop
def _march(
    field: Field, material: Material, faces: Faces, layer: Layer, gases: Array, dt: float, nodes: Array, weights: Array
) -> Array:
    """Take one step for each of the `gases`, and return the points' temperatures after each."""
    enthalpy, present = field.enthalpy.reshape(-1), field.present.reshape(-1)
    highest, potential = field.highest.reshape(-1), field.potential.reshape(-1)
    temperatures, potentials = material.temperature, material.potential
    history = np.zeros((len(gases), len(nodes)))
    for step in range(len(gases)):
        _conduct(field, material.least_capacity, faces, layer, gases[step], dt)
        for node in range(len(present)):
            place = enthalpy[node] * (1 / material.spacing)
            k = min(max(int(place), 0), len(temperatures) - 2)
            present[node] = temperatures[k] + (place - k) * (temperatures[k + 1] - temperatures[k])
            potential[node] = potentials[k] + (place - k) * (potentials[k + 1] - potentials[k])
            highest[node] = max(highest[node], present[node])
        for point in range(len(nodes)):
            for k in range(nodes.shape[1]):
                history[step, point] += weights[point, k] * present[nodes[point, k]]
    return history
