"""Subset simulation (Au and Beck, 2001), with the adaptive conditional sampling of Papaioannou and others (2015).

A rare failure is reached through levels, each about a tenth as likely as the last. The worst tenth of a level's
samples start one Markov chain each, and all chains step together, so the model always gets a large array. Only
comparisons of the safety margin are used, so it may jump, and each failure region keeps chains of its own.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from fireodds.base.arrays import Array
from fireodds.engine.probability import TAIL, Interval, binomial_interval

_LEVEL_PROBABILITY = 0.1
# Lower than the usual 0.44: where the next level lies at a level's far edge, longer steps pay.
_BEST_ACCEPTANCE = 0.3
# The search ends here even if nothing has failed: beyond it, a fractile no longer fits in a double.
_RAREST = 1e-13

# Both take or give standard normal points, shaped (input, sample).
Margin = Callable[[Array], Array]
Normals = Callable[[int], Array]


class _Level(NamedTuple):
    """Samples of an event of this `probability`, each with the sample of the first level that it descends from."""

    points: Array
    margins: Array
    ancestors: Array
    probability: float


@dataclass(frozen=True)
class Subsets:
    """The estimate, and as many weighted points as one level has, spread evenly over the levels."""

    probability: Interval
    cov: float
    evaluations: int
    points: Array
    weights: Array


def simulate(margin: Margin, normals: Normals, samples: int, chooser: np.random.RandomState) -> Subsets:
    evaluations = 0

    def counted(points: Array) -> Array:
        nonlocal evaluations
        evaluations += points.shape[1]
        values = margin(points)
        return np.where(np.isnan(values), -np.inf, values)

    points = normals(samples)
    level, strata, spread = _Level(points, counted(points), np.arange(samples), 1.0), [], 1.5
    while (threshold := _threshold(level.margins)) > 0 and level.probability > _RAREST:
        inside = level.margins <= threshold
        strata.append((level.points[:, ~inside], level.probability * np.mean(~inside)))
        level, spread = _next_level(level, inside, threshold, spread, counted, normals)
    failed = level.margins <= 0
    probability, cov = _estimate(level, failed)
    strata += [(level.points[:, part], level.probability * np.mean(part)) for part in (~failed, failed)]
    return Subsets(probability, cov, evaluations, *_thinned(strata, samples, chooser))


def _threshold(margins: Array) -> float:
    """The margin that bounds the next level, or 0 if there is to be none. On a plateau it steps below the plateau."""
    count = math.ceil(_LEVEL_PROBABILITY * len(margins))
    threshold = np.partition(margins, count - 1)[count - 1]
    if threshold < margins.max():
        return float(threshold)
    return float(margins[margins < threshold].max(initial=0))


def _next_level(
    level: _Level, inside: Array, threshold: float, spread: float, margin: Margin, normals: Normals
) -> tuple[_Level, float]:
    """Each step keeps the normal density exactly, so a move is taken whenever it stays within the level."""
    points, margins, ancestors = level.points[:, inside], level.margins[inside], level.ancestors[inside]
    axes, widths = _principal_axes(points, lineages=len(np.unique(ancestors)))
    visited, wanted = [(points, margins, ancestors)], len(inside) - len(margins)
    while wanted:
        points, margins, ancestors = points[:, :wanted], margins[:wanted], ancestors[:wanted]
        stride = np.minimum(spread * widths, 1)
        turned = np.sqrt(1 - stride**2) * np.einsum("ij,in->jn", axes, points) + stride * normals(len(margins))
        proposed = np.einsum("ij,jn->in", axes, turned)
        found = margin(proposed)
        taken = found <= threshold
        points, margins = np.where(taken, proposed, points), np.where(taken, found, margins)
        spread = min(spread * math.exp((taken.mean() - _BEST_ACCEPTANCE) / math.sqrt(len(visited))), 10)
        visited.append((points, margins, ancestors))
        wanted -= len(margins)
    points, margins, ancestors = (np.concatenate(parts, axis=-1) for parts in zip(*visited, strict=True))
    return _Level(points, margins, ancestors, level.probability * inside.mean()), spread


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


def _estimate(level: _Level, failed: Array) -> tuple[Interval, float]:
    """The variance comes from how unevenly the failures descend from the first level's independent samples (Chan and
    Lai, 2013). That takes in the correlation along the chains and between the levels alike."""
    samples, failures = len(failed), np.count_nonzero(failed)
    if level.probability == 1:
        return binomial_interval(failures, samples), math.sqrt(1 / failures - 1 / samples) if failures else math.inf
    ancestors = level.ancestors[failed] if failures else level.ancestors
    concentration = np.sum((np.bincount(ancestors) / len(ancestors)) ** 2)
    variance = max(concentration - 1 / samples, 0)
    factor = math.exp(special.stdtrit(max(1 / concentration - 1, 1), 1 - TAIL) * math.sqrt(math.log1p(variance)))
    if not failures:
        unseen = binomial_interval(0, max(round(1 / concentration), 1)).upper
        return Interval(0.0, 0.0, min(level.probability * factor * unseen, 1)), math.inf
    estimate = level.probability * failures / samples
    return Interval(estimate, estimate / factor, min(estimate * factor, 1)), math.sqrt(variance)


def _thinned(strata: list[tuple[Array, float]], samples: int, chooser: np.random.RandomState) -> tuple[Array, Array]:
    """`samples` points in random order. Each stratum keeps its probability, so the failures' weights add up to the
    estimate."""
    strata = sorted((stratum for stratum in strata if stratum[0].shape[1]), key=lambda stratum: stratum[0].shape[1])
    kept, weights, left = [], [], samples
    for place, (points, probability) in enumerate(strata):
        count = min(points.shape[1], left // (len(strata) - place))
        kept.append(points[:, chooser.permutation(points.shape[1])[:count]])
        weights.append(np.full(count, probability / count))
        left -= count
    order = chooser.permutation(samples)
    return np.concatenate(kept, axis=1)[:, order], np.concatenate(weights)[order]
