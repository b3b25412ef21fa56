"""A failure probability from samples with widened spreads. It checks subset simulation, for it asks only whether a
point fails and never which way the margin slopes.

Every input's spread is widened until failures are common, in whatever direction they lie. The spread is then narrowed
back in stages, as in sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006): the failures are weighted by how much
likelier they become, and Markov chains refill the failure region from the heaviest.
"""

import math
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.engine.estimators import chains
from fireodds.engine.estimators.chains import Estimate, Margins, Normals, Samples

# Factors on the spread, in standard normal space. The first at which this share of a small trial fails is used.
_WIDTHS, _COMMON = (1.5, 2.0, 2.5, 3.0, 4.0), 0.03
# Each stage narrows the spread until the failures' weights are worth this share of their number. With longer
# stages, the intervals come out too low among many inputs.
_EVENNESS = 0.7
# No input is drawn further out than this many standard deviations, where its fractile would round to 1.
_FARTHEST = 8.2


class Widened(NamedTuple):
    """The estimate, and failing points with their weights."""

    estimate: Estimate
    points: Array
    weights: Array


def simulate(margins: Margins, normals: Normals, samples: int, chooser: np.random.RandomState) -> Widened | None:
    """None if nothing fails, even at the widest spread."""

    def at(width: float) -> Margins:
        return lambda points: margins(np.clip(width * points, -_FARTHEST, _FARTHEST))

    trial = normals(max(samples // 20, 100))
    width = next((one for one in _WIDTHS[:-1] if np.mean(_fails(at(one)(trial))) >= _COMMON), _WIDTHS[-1])
    points = normals(samples)
    found = Samples(points, at(width)(points), np.arange(samples))
    if not found.failed.any():
        return None
    failures, probability, stride = found.at(found.failed), found.failed.mean(), chains.FIRST_STRIDE
    while True:
        narrower = _next_width(failures.points, width)
        ratios = np.exp(_log_ratios(failures.points, width, narrower))
        weights, probability = ratios * (probability / len(ratios)), probability * ratios.mean()
        failures, width = failures._replace(points=failures.points * (width / narrower)), narrower
        if not probability > 0:
            return None
        if width == 1:
            estimate = chains.estimate_from_lineages(np.bincount(failures.ancestors, weights, samples))
            return Widened(estimate, np.clip(failures.points, -_FARTHEST, _FARTHEST), weights)
        seeds = failures.at(resampled(weights, math.ceil(samples / chains.CHAIN_LENGTH), chooser))
        failures, stride = chains.grow(seeds, samples, _fails, stride, at(width), normals)


def _fails(margins: Array) -> Array:
    return margins.min(axis=0) <= 0


def _log_ratios(points: Array, width: float, narrower: float) -> Array:
    """Of each point's density with the narrower spread to that with the present one, in whose units it is given."""
    factor = width / narrower
    return len(points) * math.log(factor) - (factor**2 - 1) / 2 * np.einsum("in,in->n", points, points)


def _next_width(points: Array, width: float) -> float:
    def is_even(narrower: float) -> bool:
        logs = _log_ratios(points, width, narrower)
        return chains.effective_count(np.exp(logs - logs.max())) >= _EVENNESS * len(logs)

    if is_even(1):
        return 1.0
    uneven, even = 1.0, width
    for _ in range(20):
        middle = (uneven + even) / 2
        uneven, even = (uneven, middle) if is_even(middle) else (middle, even)
    return even


def resampled(weights: Array, count: int, chooser: np.random.RandomState) -> Array:
    """`count` positions, each as often as its weight asks, by systematic resampling."""
    passed = np.cumsum(weights)
    picks = np.searchsorted(passed, (np.arange(count) + chooser.random_sample()) * (passed[-1] / count))
    return np.minimum(picks, len(weights) - 1)
