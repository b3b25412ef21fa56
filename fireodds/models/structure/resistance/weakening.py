"""A member's resistance through a fire.

It is found in snapshots of the section's temperatures, and between them its logarithm is a straight line. Each
snapshot's resistance depends on that snapshot alone, so neither the load nor the output times can move the least.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fireodds.base.arrays import Array, Real, alike, gathered, per_row, select
from fireodds.base.compiled.lanes import LANES
from fireodds.base.system.interruption import checkpoint
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.graded_mesh import Grid
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.snapshots import COOLED, UNFINISHED, USUAL_COUNT, Snapshots, with_snapshots
from fireodds.models.structure.resistance.least_resistance import Resistances
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection

# In kN or kNm. It stands for nothing, which has no logarithm.
_LEAST = 1e-6
# The cold resistance is not sought beyond so many times the greater of the least resistance and the load.
_AMPLE = 1.25
# The snapshots of a batch of samples take about so many bytes.
_BATCH_BYTES = 2**24


class Body(Protocol):
    """A concrete member to a thermal kernel."""

    def cells(self, fire: Fire, initial_temperature: Real) -> Sequence[Array]: ...

    def grid(self, cells: Sequence[int]) -> Grid: ...

    def heat(self, fire: Fire, grid: Grid, watch: Watch, rows: int, snapshots: Snapshots | None) -> list[Heating]: ...


@dataclass(frozen=True)
class Weakening:
    """Resistances in kN or kNm, with one row a sample: at 20 °C, the `least` while the fire counts, and the least if
    nothing is cut off. That is 0 where the fire's curve ends before the member has cooled. `time_to_load` is when the
    resistance falls to the load, in minutes, and NaN if it never does. `cold` is held to a lower figure where it is
    well above both the least resistance and the load."""

    cold: Array
    least: Array
    final_least: Array
    time_to_load: Array
    history: Array


def weaken(
    fire: Fire, body: Body, section: ReinforcedSection, watch: Watch, load: Real, rows: int
) -> tuple[list[Heating], Weakening]:
    """Heat each sample until it has cooled again, and follow its resistance."""
    kinds = dict(alike(rows, [section.strength_class, *body.cells(fire, AMBIENT)])) or {(0, 3, 3): np.arange(0)}
    parts, batches = [], []
    for (strength_class, *cells), own in kinds.items():
        grid = body.grid(cells)
        size = max(_BATCH_BYTES // (8 * USUAL_COUNT * grid.nodes * LANES), 1) * LANES
        # Fires of like length go together, as they do within a batch.
        own = own[np.argsort(per_row(select(fire.burning_time, own), len(own)), kind="stable")]
        for at in np.split(own, range(size, len(own), size)):
            checkpoint()
            resistances = Resistances(select(section, at), grid, strength_class, len(at))
            own_load = per_row(select(load, at), len(at))
            parts.append(_batch(select(fire, at), select(body, at), grid, resistances, watch.of(at), own_load))
            batches.append(at)
    heated, weakening = gathered(parts, batches)
    return list(heated), weakening


def _batch(
    fire: Fire, body: Body, grid: Grid, resistances: Resistances, watch: Watch, load: Array
) -> tuple[tuple[Heating, ...], Weakening]:
    rows = len(load)
    heated, snapshots = with_snapshots(
        lambda room: body.heat(fire, grid, watch, rows, room), rows, grid.nodes + resistances.bars
    )
    curve, end, every = _Curve(snapshots, resistances), per_row(fire.counted_time, rows), np.arange(rows)
    is_lost = (snapshots.endings == UNFINISHED) | np.isnan(heated[0].peak)
    least = np.where(is_lost, np.nan, curve.least_until(end))
    final = np.where(snapshots.endings == COOLED, np.minimum(least, curve.least_after(end, least)), 0 * least)
    time, failing = np.full(rows, np.nan), np.flatnonzero(least <= load)
    time[failing] = np.fmin(curve.time_at(failing, load[failing]), end[failing])
    history = np.zeros((rows, len(watch.times)))
    for index, when in enumerate(watch.times):
        then = np.maximum(curve.at_time(every, np.full(rows, when)), least)
        history[:, index] = np.where(when <= end * (1 + 1e-6), then, np.nan)
    cold = curve.when_cold(_AMPLE * np.fmax(least, load))
    return tuple(heated), Weakening(cold, least, final, time, history)


class _Curve:
    """The resistance of a batch of samples against time. What has been found in a snapshot is kept."""

    def __init__(self, snapshots: Snapshots, resistances: Resistances) -> None:
        self._fields, self._counts, self._resistances = snapshots.fields, snapshots.counts, resistances
        self._times, self._every = snapshots.times.astype(float), np.arange(len(snapshots.counts))
        self._found = np.full(self._times.shape, np.nan)

    def least_until(self, end: Array) -> Array:
        counts = self._count_until(self._every, end)
        least = self._least(self._every, np.zeros_like(counts), counts)
        cut_off = np.flatnonzero(counts < self._counts)
        least[cut_off] = np.minimum(least[cut_off], self.at_time(cut_off, end[cut_off]))
        return least

    def least_after(self, end: Array, ceiling: Array) -> Array:
        """It is infinite if it is over the `ceiling`."""
        return self._least(self._every, self._count_until(self._every, end), self._counts, ceiling)

    def when_cold(self, ceiling: Array) -> Array:
        """Before the fire, but no more than the `ceiling`."""
        first = np.zeros_like(self._counts)
        return np.minimum(self._least(self._every, first, first + 1, ceiling), ceiling)

    def time_at(self, samples: Array, load: Array) -> Array:
        """When the resistance first falls to the `load`, and NaN if it does in no snapshot."""
        first, waiting = np.full(len(samples), -1), np.arange(len(samples))
        for number in range(self._counts[samples].max(initial=0)):
            waiting = waiting[(first[waiting] < 0) & (number < self._counts[samples[waiting]])]
            numbers = np.full(len(waiting), number)
            found = self._least(samples[waiting], numbers, numbers + 1, load[waiting])
            has_fallen = found <= load[waiting]
            first[waiting[has_fallen]], self._found[samples[waiting[has_fallen]], number] = number, found[has_fallen]
        before, after = np.maximum(first - 1, 0), np.maximum(first, 0)
        high, low = self.in_snapshot(samples, before), self.in_snapshot(samples, after)
        share = np.where(high > low, np.log(high / load) / np.log(high / low), 0)
        start, stop = self._times[samples, before], self._times[samples, after]
        return np.where(first < 0, np.nan, start + share * (stop - start))

    def at_time(self, samples: Array, time: Array) -> Array:
        """After its last snapshot, a sample stays as it is there."""
        count = self._count_until(samples, time)
        before, after = np.maximum(count - 1, 0), np.minimum(count, self._counts[samples] - 1)
        early, late = self.in_snapshot(samples, before), self.in_snapshot(samples, after)
        start, stop = self._times[samples, before], self._times[samples, after]
        return np.where(time < stop, early * (late / early) ** ((time - start) / (stop - start)), late)

    def in_snapshot(self, samples: Array, numbers: Array) -> Array:
        is_new = np.isnan(self._found[samples, numbers])
        new = samples[is_new], numbers[is_new]
        self._found[new] = self._least(*new, numbers[is_new] + 1)
        return self._found[samples, numbers]

    def _count_until(self, samples: Array, time: Array) -> Array:
        return np.minimum(np.count_nonzero(self._times[samples] <= time[:, None], axis=1), self._counts[samples])

    def _least(self, samples: Array, starts: Array, stops: Array, ceiling: Real = np.inf) -> Array:
        return np.maximum(self._resistances.least(self._fields, samples, starts, stops, ceiling), _LEAST)
