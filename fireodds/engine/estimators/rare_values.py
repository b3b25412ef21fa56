"""Moves the rare values of discrete inputs into the tails, where sampling with widened spreads looks.

A scenario that has one chance in a thousand may be numbered between two common ones, and a table's odd row may be
ordinary in its first column. Rearranging the pieces of the unit interval changes no probability.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.samplers import streams
from fireodds.study.study import Study


class _Pieces(NamedTuple):
    """Where each piece starts in the new order, and where it started."""

    starts: Array
    origins: Array

    def back(self, points: Array) -> Array:
        uniforms = special.ndtr(points)
        piece = np.searchsorted(self.starts, uniforms, "right") - 1
        return special.ndtri(
            np.clip(uniforms - self.starts[piece] + self.origins[piece], streams.SMALLEST, streams.LARGEST)
        )


def rare_values_outermost(study: Study, cell: int) -> Callable[[Array], Array]:
    """A function from standard normal points, whose tails stand for the rare values, to the study's own."""
    positions, found = study.positions(cell), {}
    for key, random in study.random.items():
        if (law := random.at(positions)).atoms is not None:
            chances = np.diff(law.cdf(law.atoms), prepend=0)
            found[key] = _pieces(chances, -chances.round(12))
    for group in study.paired:
        rows = group.within_bounds(positions)
        oddness = np.abs(rows - rows.mean(axis=1, keepdims=True)) / np.maximum(rows.std(axis=1, keepdims=True), 1e-300)
        found[group.keys[0]] = _pieces(np.full(rows.shape[1], 1 / rows.shape[1]), oddness.max(axis=0))

    def to_own(points: Array) -> Array:
        rows = zip(study.random, points, strict=True)
        return np.array([found[key].back(row) if key in found else row for key, row in rows]) if found else points

    return to_own


def _pieces(chances: Array, oddness: Array) -> _Pieces:
    """Each piece stays on its side of the median, with the oddest outermost. Equals keep their order."""
    origins = np.cumsum(chances) - chances
    side = np.where(origins + chances / 2 < 0.5, -1, 1)
    order = np.lexsort((side * oddness, side))
    order = order[chances[order] > 0]
    return _Pieces(np.append(0, np.cumsum(chances[order])[:-1]), origins[order])
