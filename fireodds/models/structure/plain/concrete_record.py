"""The record of a heated concrete section, and the search through it for the least resistance."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fireodds.base.arrays import Array

# The search starts with this many states. It looks closer at every dip that comes within `_NEAR` of what is sought,
# until the states on both sides are within `_FLAT` of the dip's bottom.
_FIRST_LOOKS = 14
_NEAR = 1.15
_FLAT = 1.004


@dataclass(frozen=True)
class Axis:
    """Evenly spaced nodes along a side of `size` mm, with the first on the face.

    If the axis is `mirrored`, the nodes end in the middle of the side. A single node stands for the whole side.
    """

    size: float
    nodes: int
    mirrored: bool

    @property
    def cell(self) -> float:
        """The distance between two nodes in mm, which is infinite if there is only one."""
        if self.nodes == 1:
            return math.inf
        span = self.size / 2 if self.mirrored else self.size
        return span / (self.nodes - 1)

    def weights(self, positions: Array) -> Array:
        """Give one row of weights on the nodes for each position: a cubic through the four nearest nodes."""
        if np.any((positions < 0) | (positions > self.size)):
            raise ValueError(f"A point or a bar lies outside the section, whose side is {self.size:g} mm long.")
        if self.nodes == 1:
            return np.ones((len(positions), 1))
        if self.mirrored:
            positions = np.minimum(positions, self.size - positions)
        first = np.clip((positions / self.cell).astype(int) - 1, 0, self.nodes - 4)
        s = positions / self.cell - first
        rows = np.arange(len(positions))
        weights = np.zeros((len(positions), self.nodes))
        weights[rows, first] = -(s - 1) * (s - 2) * (s - 3) / 6
        weights[rows, first + 1] = s * (s - 2) * (s - 3) / 2
        weights[rows, first + 2] = -s * (s - 1) * (s - 3) / 2
        weights[rows, first + 3] = s * (s - 1) * (s - 2) / 6
        return weights


@dataclass(frozen=True)
class State:
    """A section at the minute `time`, with the present temperatures and the highest so far, in °C.

    The two fields have a row for each node `across` the width, and a column for each node `up` the depth.
    """

    time: float
    across: Axis
    up: Axis
    present: Array
    highest: Array
    points_present: Array
    points_highest: Array


@dataclass(frozen=True)
class Heating:
    """One run. `temperatures` has a row for each of the `times` in minutes, and a column for each point.

    The `states` are fewer, and include the first and the last moment. A run that is followed until it is cold ends with
    one more state, at 20 °C throughout. That state has the same time as the one before it.
    """

    times: Array
    temperatures: Array
    states: tuple[State, ...]


class ResistanceHistory:
    """The resistance through a run. It calls `resistance_of` for few states, and never twice for the same one."""

    def __init__(self, heating: Heating, resistance_of: Callable[[State], float]) -> None:
        self._states = heating.states
        self._resistance_of = resistance_of
        self._first_looks = _spread_by_change(heating.states)
        self._known: dict[int, float] = {}

    def least(self) -> float:
        """Return the least resistance of the whole run."""
        for index in self._first_looks:
            self._at(index)
        self._deepen_dips(min(self._known.values()), len(self._states))
        return min(self._known.values())

    def first_time_at(self, resistance: float) -> float:
        """Return the first minute at which the resistance has fallen to this value, or NaN if it never does."""
        for index in self._first_looks:
            if self._at(index) <= resistance:
                break
        self._deepen_dips(resistance, index + 1)
        failed = [index for index, value in self._known.items() if value <= resistance]
        if not failed:
            return math.nan
        after = min(failed)
        if after == 0:
            return self._states[0].time
        before = max(index for index in self._known if index < after)
        while after - before > 1:
            middle = (before + after) // 2
            if self._at(middle) <= resistance:
                after = middle
            else:
                before = middle
        times = self._states[after].time, self._states[before].time
        return float(np.interp(resistance, (self._at(after), self._at(before)), times))

    def _at(self, index: int) -> float:
        if index not in self._known:
            self._known[index] = self._resistance_of(self._states[index])
        return self._known[index]

    def _deepen_dips(self, level: float, stop: int) -> None:
        """Find the bottom of each dip before the state `stop` that may reach down to `level`."""
        while (index := self._next_look(level, stop)) is not None:
            self._at(index)

    def _next_look(self, level: float, stop: int) -> int | None:
        """Choose the middle of the wider gap beside a dip whose bottom is not known yet."""
        seen = sorted(self._known)
        for before, index, after in zip([seen[0], *seen[:-1]], seen, [*seen[1:], seen[-1]], strict=True):
            value = self._known[index]
            sides = self._known[before], self._known[after]
            is_dip = index < stop and value <= min(sides) and value <= _NEAR * level
            # At either end of the run, one side alone cannot show that the dip is flat.
            is_flat = max(sides) <= _FLAT * value and before < index < after
            farther = before if index - before > after - index else after
            if is_dip and not is_flat and abs(farther - index) > 1:
                return (index + farther) // 2
        return None


def _spread_by_change(states: tuple[State, ...]) -> list[int]:
    """Choose states between which the temperatures change about equally, and those at which a point is hottest."""
    means = np.array([state.present.mean() for state in states])
    highest = np.array([state.highest.mean() for state in states])
    points = np.array([state.points_present for state in states])
    change = np.abs(np.diff(means)) + np.diff(highest) + np.abs(np.diff(points, axis=0)).max(axis=1, initial=0)
    progress = np.concatenate([[0], np.cumsum(change)])
    chosen = np.searchsorted(progress, np.linspace(0, progress[-1], _FIRST_LOOKS))
    hottest = points.sum(axis=1).argmax()
    return sorted({0, *chosen.tolist(), int(hottest), len(states) - 1})
