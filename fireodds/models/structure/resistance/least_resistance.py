"""The least resistance of reinforced concrete sections, over snapshots of their temperatures and ways of loading them.

Rough searches go through every fourth snapshot, and then through those between wherever a neighbour comes near the
least so far. They cost little, because each stops as soon as the member carries more than that. Only the few that may
be the least are then searched in full.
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
from fireodds.models.structure.resistance.deflection import MOST_STATIONS, USUAL_STATIONS
from fireodds.models.structure.resistance.equilibrium import Loading, Room, empty_room
from fireodds.models.structure.resistance.fibre_layout import layout_of
from fireodds.models.structure.resistance.fibres import Bar, BarSteel, Fibres, empty_fibres, warm
from fireodds.models.structure.resistance.highest_load import FINE, ROUGH, highest_load, lower_bound
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection

# In half depths. A column that is quite straight would not know which way to buckle.
_LEAST_ECCENTRICITY = 1e-3
# The snapshots are taken so many apart at first, which soon brings the least so far near the least of all. They are all
# tried until they are the second number apart.
_WIDEST_STRIDE, _SURE_STRIDE = 16, 4
# A snapshot's neighbours are tried if it is within this share of the least, times the square of its stride. That is
# several times what a smooth dip between two snapshots can hide.
_NEAR = 0.008
# The rough searches are made again if they bring the least under this share of what they began with.
_FAR_BELOW = 0.7
_COLD_GRID = Grid(1.2 ** np.arange(8), 1.2 ** np.arange(12), True)


class _Solver(NamedTuple):
    """The materials, and room for one section and its search."""

    concrete: ConcreteLaws
    steel: BarLaws
    fibres: Fibres
    room: Room


class _Members(NamedTuple):
    """For each sample: its `BarSteel`, each `Bar`, each `Loading`, and whether that loading `applies`."""

    steel: Array
    bars: Array
    loadings: Array
    applies: Array


class _Work(NamedTuple):
    """What is wanted: for each of the `samples`, the `least` resistance in its snapshots from `starts` up to `stops`.
    That begins as a ceiling. `bounds` has room for a load that is carried in each snapshot under each loading. No
    snapshot is passed over at the `sure_stride` or a wider one."""

    fields: Array
    samples: Array
    starts: Array
    stops: Array
    least: Array
    bounds: Array
    sure_stride: int


class Resistances:
    """Gives resistances in kN or kNm of samples that share a `grid` and a class of concrete."""

    def __init__(self, section: ReinforcedSection, grid: Grid, strength_class: int, rows: int) -> None:
        self.bars = len(section.bars)
        laws = concrete_laws(section.aggregate, strength_class), bar_laws(section.steel)
        layout = layout_of(grid, is_column=section.strut is not None)
        self._solver = _Solver(*laws, empty_fibres(layout, self.bars), empty_room())
        loadings, applies = zip(*_loadings(section, grid.is_quarter), strict=True)
        self._members = _Members(
            _by_row(_steel(section), rows),
            np.stack([_by_row(bar, rows) for bar in _bars(section)], axis=1),
            np.stack([_by_row(loading, rows) for loading in loadings], axis=1),
            _by_row(applies, rows),
        )
        # A column that is heated unevenly can lose and regain much of its resistance within a few snapshots.
        self._sure_stride = 1 if section.strut and not grid.is_quarter else _SURE_STRIDE
        force = section.concrete_strength * section.width * section.depth / 1000
        self._unit = per_row(force if section.strut else force * section.depth / 2000, rows)

    def least(self, fields: Array, samples: Array, starts: Array, stops: Array, ceiling: Real = math.inf) -> Array:
        """For each of the `samples`, over its snapshots from its start up to its stop. It is infinite if there are
        none, or if it is over the `ceiling`, which saves most of the work."""
        unit = self._unit[samples]
        highest = (1 + FINE) * ceiling / unit
        bounds = np.empty((fields.shape[1], self._members.loadings.shape[1]))
        samples, starts, stops = (np.array(one, np.intp) for one in (samples, starts, stops))
        work = _Work(fields, samples, starts, stops, highest.copy(), bounds, self._sure_stride)
        if len(samples):
            _find_least(self._solver, self._members, work)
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
        yield Loading(0, -1 if section.hogs else 1, 0, 0, 0, 1), True
        return
    is_lopsided = ~(section.is_symmetric & is_evenly_heated)
    stations = USUAL_STATIONS if is_evenly_heated else MOST_STATIONS
    flexibility_up = (2 * strut.length / section.depth) ** 2
    flexibility_across = (2 * strut.lateral_length / section.width) ** 2
    for eccentricity, lateral_eccentricity, applies in strut.positions:
        up = np.maximum(2 * eccentricity / section.depth, _LEAST_ECCENTRICITY)
        across = 2 * lateral_eccentricity / section.width
        column = Loading(1, up, across, flexibility_up, flexibility_across, stations)
        yield column, applies
        yield column._replace(moment_up=-up), applies & is_lopsided
        for side in (up, -up):
            yield Loading(1, side, across, 0, 0, 1), applies & is_lopsided


@kernel
def _find_least(solver: _Solver, members: _Members, work: _Work) -> None:
    for wanted in range(len(work.samples)):
        if work.starts[wanted] >= work.stops[wanted]:
            continue
        # A rough search that begins above the least could begin above a collapse, too.
        guess, least = math.inf, _first_guess(solver, members, work, wanted)
        while least < _FAR_BELOW * guess:
            guess, least = least, _find_bounds(solver, members, work, wanted, least)
        work.least[wanted] = _least_of_the_lowest(solver, members, work, wanted)


@inlined
def _first_guess(solver: _Solver, members: _Members, work: _Work, wanted: int) -> float:
    """A load that is no less than the least: the ceiling, or else about the resistance when the bars are hottest."""
    sample, least = work.samples[wanted], work.least[wanted]
    if least < math.inf:
        return least
    _warm(solver, members, work, sample, _hottest(work, wanted, members.bars.shape[1]))
    for way in range(work.bounds.shape[1]):
        if members.applies[sample, way]:
            bound = lower_bound(solver.fibres, solver.room, _loading(members, sample, way), least, least)
            least = min(least, (1 + ROUGH) * bound)
    return least


@inlined
def _hottest(work: _Work, wanted: int, bars: int) -> int:
    points, hottest, found = work.fields.shape[2] // 2, -math.inf, work.starts[wanted]
    for number in range(work.starts[wanted], work.stops[wanted]):
        for bar in range(points - bars, points):
            if work.fields[work.samples[wanted], number, bar] > hottest:
                hottest, found = work.fields[work.samples[wanted], number, bar], number
    return found


@inlined
def _find_bounds(solver: _Solver, members: _Members, work: _Work, wanted: int, least: float) -> float:
    """Fill in the `bounds`, which are infinite where the least cannot be, and give a closer guess at the `least`."""
    sample, start, stop = work.samples[wanted], work.starts[wanted], work.stops[wanted]
    stride = _WIDEST_STRIDE
    while stride:
        first = stop - 1 if stride == _WIDEST_STRIDE else stop - 1 - stride
        for number in range(first, start - 1, -min(2 * stride, _WIDEST_STRIDE)):
            is_warm = False
            for way in range(work.bounds.shape[1]):
                work.bounds[number, way] = math.inf
                if not (members.applies[sample, way] and _may_be_least(work, wanted, number, way, stride, least)):
                    continue
                if not is_warm:
                    _warm(solver, members, work, sample, number)
                    is_warm = True
                plenty = least * _nearness(min(stride, work.sure_stride)) if stop - start > 1 else least
                bound = lower_bound(solver.fibres, solver.room, _loading(members, sample, way), least, plenty)
                work.bounds[number, way] = bound
                if bound <= least:
                    least = min(least, (1 + ROUGH) * bound)
        stride //= 2
    return least


@inlined
def _nearness(stride: int) -> float:
    return 1.0 if stride == 1 else 1 + _NEAR * stride**2


@inlined
def _may_be_least(work: _Work, wanted: int, number: int, way: int, stride: int, least: float) -> bool:
    """The last snapshot may be cold, and then tells nothing of those before it."""
    before, after = number - stride, number + stride
    if stride >= work.sure_stride or before < work.starts[wanted] or after == work.stops[wanted] - 1:
        return True
    return min(work.bounds[before, way], work.bounds[after, way]) <= least * _nearness(2 * stride)


@inlined
def _least_of_the_lowest(solver: _Solver, members: _Members, work: _Work, wanted: int) -> float:
    """Search in full from the lowest bound upwards, until the next is no lower than the least."""
    sample, least = work.samples[wanted], work.least[wanted]
    while not math.isnan(least):
        number, way = _lowest(work.bounds, work.starts[wanted], work.stops[wanted])
        if number < 0 or work.bounds[number, way] >= least:
            break
        work.bounds[number, way] = math.inf
        _warm(solver, members, work, sample, number)
        found = highest_load(solver.fibres, solver.room, _loading(members, sample, way), least)
        if not found >= least:
            least = found
    return least


@inlined
def _warm(solver: _Solver, members: _Members, work: _Work, sample: int, number: int) -> None:
    steel = BarSteel(members.steel[sample, 0], members.steel[sample, 1], members.steel[sample, 2])
    warm(solver.fibres, solver.concrete, solver.steel, steel, members.bars[sample], work.fields[sample, number])


@inlined
def _loading(members: _Members, sample: int, way: int) -> Loading:
    given = members.loadings[sample, way]
    return Loading(given[0], given[1], given[2], given[3], given[4], int(given[5]))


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
