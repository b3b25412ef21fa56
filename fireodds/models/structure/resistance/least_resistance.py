"""The least resistance of reinforced concrete sections, over snapshots of their temperatures and ways of loading them.

Every snapshot is tried with every loading. That costs little, because a search stops as soon as the member carries more
than the least so far. Only the few that may be the least are searched for finely.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real, per_row
from fireodds.base.compiled.jit import inlined, kernel
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.graded_mesh import Grid
from fireodds.models.structure.materials.concrete_strength import ConcreteLaws, concrete_laws
from fireodds.models.structure.materials.reinforcement import STEELS, BarLaws, bar_laws
from fireodds.models.structure.resistance.equilibrium import Loading, Room, empty_room
from fireodds.models.structure.resistance.fibres import Bar, BarSteel, Fibres, empty_fibres, warm
from fireodds.models.structure.resistance.highest_load import FINE, ROUGH, highest_load
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection

# In half depths. A column that is quite straight would not know which way to buckle.
_LEAST_ECCENTRICITY = 1e-3
# The snapshots are taken so many apart at first, which soon brings the least so far near the least of all.
_WIDEST_STRIDE = 16
_COLD_GRID = Grid(1.2 ** np.arange(8), 1.2 ** np.arange(12), True)


class _Members(NamedTuple):
    """For each sample: its `BarSteel`, each `Bar`, each `Loading`, and whether that loading `applies`."""

    steel: Array
    bars: Array
    loadings: Array
    applies: Array


class _Work(NamedTuple):
    """What is wanted: for each of the `samples`, the `least` resistance in its snapshots from `starts` up to `stops`.
    That begins as a ceiling. `bounds` has room for a load that is carried in each snapshot under each loading."""

    fields: Array
    samples: Array
    starts: Array
    stops: Array
    least: Array
    bounds: Array


class Resistances:
    """Gives resistances in kN or kNm of samples that share a `grid` and a class of concrete."""

    def __init__(self, section: ReinforcedSection, grid: Grid, strength_class: int, rows: int) -> None:
        self.bars = len(section.bars)
        self._laws = concrete_laws(section.aggregate, strength_class), bar_laws(section.steel)
        self._room = empty_fibres(grid, self.bars), empty_room()
        loadings, applies = zip(*_loadings(section, grid.is_quarter), strict=True)
        self._members = _Members(
            _by_row(_steel(section), rows),
            np.stack([_by_row(bar, rows) for bar in _bars(section)], axis=1),
            np.stack([_by_row(loading, rows) for loading in loadings], axis=1),
            _by_row(applies, rows),
        )
        force = section.concrete_strength * section.width * section.depth / 1000
        self._unit = per_row(force if section.strut else force * section.depth / 2000, rows)

    def least(self, fields: Array, samples: Array, starts: Array, stops: Array, ceiling: Real = math.inf) -> Array:
        """For each of the `samples`, over its snapshots from its start up to its stop. It is infinite if there are
        none, or if it is over the `ceiling`, which saves most of the work."""
        unit = self._unit[samples]
        highest = (1 + FINE) * ceiling / unit
        bounds = np.empty((fields.shape[1], self._members.loadings.shape[1]))
        samples, starts, stops = (np.array(one, np.intp) for one in (samples, starts, stops))
        work = _Work(fields, samples, starts, stops, highest.copy(), bounds)
        if len(samples):
            _find_least(*self._laws, *self._room, self._members, work)
        return np.where(work.least >= highest, math.inf, work.least * unit)


def cold_resistance(section: ReinforcedSection, rows: int) -> Array:
    fields = np.full((rows, 1, 2 * (_COLD_GRID.nodes + len(section.bars))), AMBIENT, np.float32)
    return Resistances(section, _COLD_GRID, 0, rows).least(fields, np.arange(rows), np.zeros(rows), np.ones(rows))


def _by_row(values: Sequence[Real], rows: int) -> Array:
    return np.stack([per_row(value, rows) for value in values], axis=1, dtype=float)


def _steel(section: ReinforcedSection) -> BarSteel:
    kind, unit = STEELS[section.steel], section.concrete_strength
    return BarSteel(kind.share * section.steel_strength / unit, kind.modulus / unit, section.prestress / kind.modulus)


def _bars(section: ReinforcedSection) -> Iterator[Bar]:
    for bar in section.bars:
        yield Bar(
            2 * bar.y / section.depth - 1, 1 - 2 * bar.x / section.width, bar.area / section.width / section.depth
        )


def _loadings(section: ReinforcedSection, is_evenly_heated: bool) -> Iterator[tuple[Loading, Real]]:
    """Each with the samples to which it applies.

    Where the top differs from the bottom, the load is put on either side. Such a column can also bow towards its load,
    so that its ends are worse off than its middle. They are checked as a column of no length.
    """
    if (strut := section.strut) is None:
        yield Loading(0, -1 if section.hogs else 1, 0, 0, 0), True
        return
    is_lopsided = ~(section.is_symmetric & is_evenly_heated)
    flexibility_up = (2 * strut.length / section.depth / math.pi) ** 2
    flexibility_across = (2 * strut.lateral_length / section.width / math.pi) ** 2
    for eccentricity, lateral_eccentricity, applies in strut.positions:
        up = np.maximum(2 * eccentricity / section.depth, _LEAST_ECCENTRICITY)
        across = 2 * lateral_eccentricity / section.width
        lateral = np.where(across > 0, flexibility_across, 0)
        yield Loading(1, up, across, flexibility_up, lateral), applies
        yield Loading(1, -up, across, flexibility_up, lateral), applies & is_lopsided
        for side in (up, -up):
            yield Loading(1, side, across, 0, 0), applies & is_lopsided


@kernel
def _find_least(
    concrete: ConcreteLaws, laws: BarLaws, fibres: Fibres, room: Room, members: _Members, work: _Work
) -> None:
    for wanted in range(len(work.samples)):
        sample, start, stop = work.samples[wanted], work.starts[wanted], work.stops[wanted]
        steel = BarSteel(members.steel[sample, 0], members.steel[sample, 1], members.steel[sample, 2])
        least = enough = work.least[wanted]

        stride = _WIDEST_STRIDE
        while stride:
            first = stop - 1 if stride == _WIDEST_STRIDE else stop - 1 - stride
            for number in range(first, start - 1, -min(2 * stride, _WIDEST_STRIDE)):
                warm(fibres, concrete, laws, steel, members.bars[sample], work.fields[sample, number])
                for way in range(work.bounds.shape[1]):
                    bound = math.inf
                    if members.applies[sample, way]:
                        bound = highest_load(fibres, room, _loading(members, sample, way), enough, True)
                    work.bounds[number, way] = bound
                    if bound <= enough:
                        enough = min(enough, (1 + ROUGH) * bound)
            stride //= 2

        while True:
            number, way = _lowest(work.bounds, start, stop)
            if number < 0 or work.bounds[number, way] >= least:
                break
            work.bounds[number, way] = math.inf
            warm(fibres, concrete, laws, steel, members.bars[sample], work.fields[sample, number])
            found = highest_load(fibres, room, _loading(members, sample, way), least, False)
            if not found >= least:
                least = found
            if math.isnan(least):
                break
        work.least[wanted] = least


@inlined
def _loading(members: _Members, sample: int, way: int) -> Loading:
    given = members.loadings[sample, way]
    return Loading(given[0], given[1], given[2], given[3], given[4])


@inlined
def _lowest(bounds: Array, start: int, stop: int) -> tuple[int, int]:
    """The snapshot and the loading of the lowest bound, or of one that is not a number. They are −1 if none is left."""
    lowest, found = math.inf, (-1, -1)
    for number in range(start, stop):
        for way in range(bounds.shape[1]):
            if math.isnan(bounds[number, way]):
                return number, way
            if bounds[number, way] < lowest:
                lowest, found = bounds[number, way], (number, way)
    return found
