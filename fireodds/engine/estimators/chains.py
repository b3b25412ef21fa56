"""Markov chains that fill an event with samples: the adaptive conditional sampling of Papaioannou and others (2015).

All chains step together, so the model always gets a large array. Points are standard normal, shaped (input, sample).
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.engine.statistics.intervals import TAIL, Interval

# One sample in this many starts a chain.
CHAIN_LENGTH = 10
FIRST_STRIDE = 1.5
# Lower than the usual 0.44: where the next level lies at a level's far edge, longer steps pay.
_BEST_ACCEPTANCE = 0.3

# Gives the points' margins, shaped (criterion, sample). A point fails if any is at or below zero.
Margins: TypeAlias = Callable[[Array], Array]
Normals: TypeAlias = Callable[[int], Array]


class Samples(NamedTuple):
    """Points with their margins, and the independent sample that each descends from."""

    points: Array
    margins: Array
    ancestors: Array

    def at(self, which: Array | slice) -> "Samples":
        return Samples(self.points[:, which], self.margins[:, which], self.ancestors[which])

    @property
    def failed(self) -> Array:
        return self.margins.min(axis=0) <= 0


class Estimate(NamedTuple):
    """A probability, and its coefficient of variation."""

    probability: Interval
    cov: float


def grow(
    seeds: Samples, count: int, is_inside: Callable[[Array], Array], stride: float, margins: Margins, normals: Normals
) -> tuple[Samples, float]:
    """`count` samples of the event whose margins pass `is_inside`, and the stride as it was last adapted.

    Each step keeps the normal density exactly, so a move is taken whenever it stays within the event.
    """
    axes, widths = _principal_axes(seeds.points, lineages=len(np.unique(seeds.ancestors)))
    visited, wanted = [seeds], count - len(seeds.ancestors)
    while wanted:
        last, step = visited[-1].at(slice(wanted)), np.minimum(stride * widths, 1)
        turned = np.sqrt(1 - step**2) * np.einsum("ij,in->jn", axes, last.points) + step * normals(len(last.ancestors))
        proposed = np.einsum("ij,jn->in", axes, turned)
        taken = is_inside(found := margins(proposed))
        stride = min(stride * math.exp((taken.mean() - _BEST_ACCEPTANCE) / math.sqrt(len(visited))), 10)
        visited.append(
            Samples(np.where(taken, proposed, last.points), np.where(taken, found, last.margins), last.ancestors)
        )
        wanted -= len(last.ancestors)
    return Samples(*(np.concatenate(parts, axis=-1) for parts in zip(*visited, strict=True))), stride


def _principal_axes(points: Array, lineages: int) -> tuple[Array, Array]:
    """The directions, as columns, in which the seeds lie narrow or wide, and their spread in each.

    The normal density looks the same along any axes, so a chain can take short steps across a thin failure region
    and long ones along it. Too few seeds tell nothing about its shape.
    """
    inputs = len(points)
    if lineages <= 5 or points.shape[1] < 10 * inputs:
        return np.eye(inputs), np.ones((inputs, 1))
    centred = points - points.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(np.einsum("in,jn->ij", centred, centred) / points.shape[1])
    return axes, np.sqrt(np.maximum(variances, 1e-12))[:, None]


def estimate_from_lineages(contributions: Array) -> Estimate:
    """From what the descendants of each independent sample add to the probability.

    The variance comes from how unevenly they do so (Chan and Lai, 2013). That takes in the correlation along the
    chains and between their stages alike.
    """
    estimate = float(contributions.sum())
    variance = max(1 / effective_count(contributions) - 1 / len(contributions), 0)
    freedom = max(effective_count(contributions) - 1, 1)
    factor = math.exp(special.stdtrit(freedom, 1 - TAIL) * math.sqrt(math.log1p(variance)))
    return Estimate(Interval(estimate, estimate / factor, min(estimate * factor, 1)), math.sqrt(variance))


def effective_count(weights: Array) -> float:
    """Kish's: how many equal weights would be as even as these."""
    return float(1 / np.sum((weights / weights.sum()) ** 2))
