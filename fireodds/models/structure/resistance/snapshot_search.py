"""The kernel that finds a section's least resistance, over snapshots of its temperatures and ways of loading it.

Rough searches go through every fourth snapshot, and then through those between wherever a neighbour comes near the
least so far. They cost little, because each stops as soon as the member carries more than that. Only the few that may
be the least are then searched in full.
"""

import math
from typing import NamedTuple

from fireodds.base.arrays import Array
from fireodds.base.compiled.jit import inlined, kernel
from fireodds.models.structure.materials.concrete_strength import ConcreteLaws
from fireodds.models.structure.materials.reinforcement import BarLaws
from fireodds.models.structure.resistance.equilibrium import Loading, Room
from fireodds.models.structure.resistance.fibres import BarSteel, Fibres, warm
from fireodds.models.structure.resistance.highest_load import ROUGH, highest_load, lower_bound

# The snapshots are taken so many apart at first, which soon brings the least so far near the least of all. They are all
# tried until they are the second number apart.
_WIDEST_STRIDE, SURE_STRIDE = 16, 4
# A snapshot's neighbours are tried if it is within this share of the least, times the square of its stride. That is
# several times what a smooth dip between two snapshots can hide.
_NEAR = 0.008
# The rough searches are made again if they bring the least under this share of what they began with.
_FAR_BELOW = 0.7


class Solver(NamedTuple):
    """The materials, and room for one section and its search."""

    concrete: ConcreteLaws
    steel: BarLaws
    fibres: Fibres
    room: Room


class Members(NamedTuple):
    """For each sample: its `BarSteel`, each `Bar`, each `Loading`, and whether that loading `applies`."""

    steel: Array
    bars: Array
    loadings: Array
    applies: Array


class Work(NamedTuple):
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


@kernel
def find_least(solver: Solver, members: Members, work: Work) -> None:
    for wanted in range(len(work.samples)):
        if work.starts[wanted] >= work.stops[wanted]:
            continue
        # A rough search that begins above the least could begin above a collapse, too.
        guess, least = math.inf, _first_guess(solver, members, work, wanted)
        while least < _FAR_BELOW * guess:
            guess, least = least, _find_bounds(solver, members, work, wanted, least)
        work.least[wanted] = _least_of_the_lowest(solver, members, work, wanted)


@inlined
def _first_guess(solver: Solver, members: Members, work: Work, wanted: int) -> float:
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
def _hottest(work: Work, wanted: int, bars: int) -> int:
    points, hottest, found = work.fields.shape[2] // 2, -math.inf, work.starts[wanted]
    for number in range(work.starts[wanted], work.stops[wanted]):
        for bar in range(points - bars, points):
            if work.fields[work.samples[wanted], number, bar] > hottest:
                hottest, found = work.fields[work.samples[wanted], number, bar], number
    return found


@inlined
def _find_bounds(solver: Solver, members: Members, work: Work, wanted: int, least: float) -> float:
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
def _may_be_least(work: Work, wanted: int, number: int, way: int, stride: int, least: float) -> bool:
    """The last snapshot may be cold, and then tells nothing of those before it."""
    before, after = number - stride, number + stride
    if stride >= work.sure_stride or before < work.starts[wanted] or after == work.stops[wanted] - 1:
        return True
    return min(work.bounds[before, way], work.bounds[after, way]) <= least * _nearness(2 * stride)


@inlined
def _least_of_the_lowest(solver: Solver, members: Members, work: Work, wanted: int) -> float:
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
def _warm(solver: Solver, members: Members, work: Work, sample: int, number: int) -> None:
    steel = BarSteel(members.steel[sample, 0], members.steel[sample, 1], members.steel[sample, 2])
    warm(solver.fibres, solver.concrete, solver.steel, steel, members.bars[sample], work.fields[sample, number])


@inlined
def _loading(members: Members, sample: int, way: int) -> Loading:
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
