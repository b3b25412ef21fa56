"""The temperatures of a whole section, kept whenever they have changed enough to matter to its strength.

A field is the temperatures of the nodes and then of the bars. A snapshot is the field and, after it, the highest that
each has been. Every sample takes its own snapshots, at its own times.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from fireodds.base.arrays import Array, Real
from fireodds.base.compiled.jit import inlined, subroutine
from fireodds.base.compiled.lanes import (
    LANES,
    Rows,
    aligned,
    any_lane,
    clip,
    in_all_lanes,
    magnitude,
    maximum,
    numbers_of,
    rows_of,
    where,
)
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.gas import STEP, STEPS, TAKEN
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.watch import CALM, END, MOST_STEPS

# How far some point must have moved since the last snapshot: this share of the greatest rise so far, but no less and no
# more than so many K.
_CHANGE, _LEAST_CHANGE, _MOST_CHANGE = 0.08, 2.0, 25.0
# In °C and K. The rest of the cooling is taken in one stride once nothing is hotter than the first, and every point is
# past its peak or can warm by no more than the second. Concrete is softer for good after any warming.
_COOL, _STILL_TO_WARM = 100.0, 3.0
# In K. A smaller fall of temperature could be rounding.
_ROUNDING = 0.05
USUAL_COUNT = 64
# How a sample's snapshots ended: not at all, with the fire's curve, or with the section cold again.
UNFINISHED, ENDED, COOLED = range(3)
# The rows of a group's state.
_SAMPLE, _ENDING, _WANTED, _COUNT, _TOP, _TIME = range(6)

Found = TypeVar("Found")


class Snapshots(NamedTuple):
    """`fields` and `times`, in minutes, have a row for each sample and a column for each snapshot. The arrays from
    `highest` on serve one group of lanes at a time."""

    fields: Array
    times: Array
    counts: Array
    endings: Array
    highest: Array
    last: Array
    state: Array


def with_snapshots(heat: Callable[[Snapshots], Found], rows: int, points: int) -> tuple[Found, Snapshots]:
    """What `heat` gives, and the snapshots that it takes of a field of so many `points`. It is run again if they need
    more room."""
    most = USUAL_COUNT
    while True:
        snapshots = Snapshots(
            np.empty((rows, most, 2 * points), np.float32),
            np.full((rows, most), np.inf, np.float32),
            np.zeros(rows, np.intp),
            np.zeros(rows, np.intp),
            *(aligned(size) for size in (points, points, _TIME + 1)),
        )
        found = heat(snapshots)
        if snapshots.counts.max(initial=0) <= most:
            return found, snapshots
        most = snapshots.counts.max()


def step_to_end(fire: Fire, step: Real) -> Real:
    """The step, shortened so that a stretch ends where the fire's curve does."""
    stretch = np.where(np.isfinite(fire.duration), fire.duration / STEPS, step)
    return stretch / np.ceil(stretch / step)


@inlined
def begin(snapshots: Snapshots, field: Rows, sample: Real) -> None:
    """Take a group's first snapshot. `sample` is each lane's row."""
    state = rows_of(snapshots.state, 0)
    state[_SAMPLE], state[_WANTED] = sample, in_all_lanes(1)
    state[_ENDING] = state[_COUNT] = state[_TIME] = in_all_lanes(0)
    state[_TOP] = field[0]
    for point in range(len(snapshots.highest)):
        rows_of(snapshots.highest, 0)[point] = rows_of(snapshots.last, 0)[point] = field[point]
    _keep(snapshots, False)


@inlined
def remember(snapshots: Snapshots, field: Rows, clock: Rows, step: int) -> None:
    """Keep the highest temperatures, which are smooth at their peaks, so that every fourth step is enough."""
    if step % 4 == 3:
        highest = rows_of(snapshots.highest, 0)
        for point in range(len(snapshots.highest)):
            highest[point] = maximum(field[point], highest[point])
        if step < STEPS - 1:
            _catch_the_turn(snapshots, field, clock, clock[TAKEN] + (step + 1))


@inlined
def _catch_the_turn(snapshots: Snapshots, field: Rows, clock: Rows, now: Real) -> None:
    """Take a snapshot as the first node, on a heated face, turns from a new peak. A column bows most about then."""
    state, top = rows_of(snapshots.state, 0), rows_of(snapshots.highest, 0)[0]
    has_turned = (field[0] < top - _ROUNDING) & (top > state[_TOP] + _MOST_CHANGE)
    wanted = has_turned & (state[_ENDING] < ENDED) & (now < clock[END]) & (now <= MOST_STEPS)
    if any_lane(wanted):
        state[_TOP] = where(wanted, top, state[_TOP])
        _take(snapshots, field, wanted, now * clock[STEP])


@subroutine
def look(snapshots: Snapshots, field: Rows, clock: Rows, hottest: Real) -> bool:
    """After a stretch, take the snapshots that are due, and say whether any lane needs another stretch."""
    state, last, now = rows_of(snapshots.state, 0), rows_of(snapshots.last, 0), clock[TAKEN]
    change, top = in_all_lanes(0), in_all_lanes(AMBIENT)
    for point in range(len(snapshots.last)):
        change = maximum(magnitude(field[point] - last[point]), change)
        top = maximum(rows_of(snapshots.highest, 0)[point], top)
    is_open = (state[_ENDING] < ENDED) & (now <= MOST_STEPS) & (hottest < np.inf)
    cooled, ended = is_open & (now >= clock[CALM]) & (hottest <= _COOL), is_open & ~(now < clock[END])
    if any_lane(cooled):
        cooled = cooled & _has_peaked(snapshots, field, hottest)
    has_changed = change > clip(_CHANGE * (top - AMBIENT), _LEAST_CHANGE, _MOST_CHANGE)
    wanted = cooled | ended | (is_open & has_changed)
    state[_ENDING] = where(ended, ENDED, where(cooled, COOLED, state[_ENDING]))
    if any_lane(wanted):
        _take(snapshots, field, wanted, now * clock[STEP])
        state[_WANTED] = where(cooled & ~ended, 1, 0)
        _keep(snapshots, True)
    return any_lane(is_open & ~cooled & ~ended)


@subroutine
def _take(snapshots: Snapshots, field: Rows, wanted: Real, minutes: Real) -> None:
    state, last = rows_of(snapshots.state, 0), rows_of(snapshots.last, 0)
    for point in range(len(snapshots.last)):
        last[point] = where(wanted, field[point], last[point])
    state[_WANTED], state[_TIME] = where(wanted, 1, 0), minutes
    _keep(snapshots, False)


@inlined
def _has_peaked(snapshots: Snapshots, field: Rows, hottest: Real) -> Real:
    highest, has_peaked = rows_of(snapshots.highest, 0), hottest < np.inf
    for point in range(len(snapshots.highest)):
        is_cooling = field[point] < highest[point] - _ROUNDING
        has_peaked = has_peaked & (is_cooling | (hottest <= highest[point] + _STILL_TO_WARM))
    return has_peaked


@subroutine
def _keep(snapshots: Snapshots, as_cold: bool) -> None:
    state, points = numbers_of(rows_of(snapshots.state, 0)), len(snapshots.last)
    last, highest = numbers_of(rows_of(snapshots.last, 0)), numbers_of(rows_of(snapshots.highest, 0))
    for lane in range(LANES):
        if state[_WANTED * LANES + lane] > 0:
            sample, number = int(state[_SAMPLE * LANES + lane]), int(state[_COUNT * LANES + lane])
            state[_COUNT * LANES + lane] = snapshots.counts[sample] = number + 1
            snapshots.endings[sample] = state[_ENDING * LANES + lane]
            if number < snapshots.times.shape[1]:
                snapshots.times[sample, number] = state[_TIME * LANES + lane]
                for point in range(points):
                    snapshots.fields[sample, number, point] = AMBIENT if as_cold else last[point * LANES + lane]
                    snapshots.fields[sample, number, points + point] = highest[point * LANES + lane]
