"""Times for the plain solvers of steel and of the zone fire: steps are split wherever something changes fast."""

import math
from collections.abc import Callable

import numpy as np

from fireodds.base.arrays import Array

# In seconds. A jump is narrowed down to about this.
_SHORTEST_STEP = 1e-3
# In seconds. Anything briefer can pass unseen between two of the first times.
_USUAL_STEP = 1.0
# These bound the work on a fire that lasts for many days, or on a long and noisy one.
_MOST_EQUAL_STEPS = 2**19
_MOST_ADDED_STEPS = 2**20
_FEWEST_EQUAL_STEPS = 1000
_GROWTH = 1.01
_MOST_PIECES = 32
_MOST_PASSES = 5


def first_times(calm_from: float, end: float) -> Array:
    """Seconds from 0 to `end`, in equal steps up to `calm_from` and in ever longer ones after it."""
    calm_from = min(max(calm_from, _USUAL_STEP), end)
    steps = np.clip(math.ceil(calm_from / _USUAL_STEP), _FEWEST_EQUAL_STEPS, _MOST_EQUAL_STEPS)
    equal = np.linspace(0, calm_from, steps + 1)
    if calm_from == end:
        return equal
    # With this offset, the first of the growing steps is as long as the equal ones.
    offset = equal[1] / (_GROWTH - 1)
    last = offset + end - calm_from
    growing_steps = math.ceil(math.log(last / offset, _GROWTH))
    growing = calm_from - offset + np.geomspace(offset, last, growing_steps + 1)
    return np.concatenate([equal, growing[1:-1], [end]])


def refined(seconds: Array, values_at: Callable[[Array], Array], change: float) -> tuple[Array, Array]:
    """The `seconds`, with steps split until the values move by about `change` or less in each, and those values."""
    values = values_at(seconds)
    for _ in range(_MOST_PASSES):
        pieces = _pieces(seconds, values, change)
        if pieces.max() == 1:
            break
        seconds = _split(seconds, pieces)
        values = values_at(seconds)
    return seconds, values


def _pieces(seconds: Array, values: Array, change: float) -> Array:
    """How many pieces each step needs. It is 1 for all if no step is over twice too long, which saves a pass."""
    changes = np.minimum(np.abs(np.diff(values)), _MOST_PIECES * change)
    allowed = max(change, changes.sum() / _MOST_ADDED_STEPS)
    needed = np.minimum(np.nan_to_num(changes / allowed), np.diff(seconds) / _SHORTEST_STEP)
    if needed.max() <= 2:
        return np.ones(len(needed), int)
    return np.maximum(np.ceil(needed), 1).astype(int)


def _split(seconds: Array, pieces: Array) -> Array:
    places = np.concatenate([[0], np.cumsum(pieces)])
    return np.interp(np.arange(places[-1] + 1), places, seconds)
