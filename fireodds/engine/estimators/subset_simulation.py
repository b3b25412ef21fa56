"""Subset simulation (Au and Beck, 2001), of each criterion on its own.

A rare failure is reached through levels, each about a tenth as likely as the last. The worst tenth of a level's
samples start one Markov chain each. Only comparisons of one criterion's margin are used, so it may jump, and the
criteria need not share a scale. They share the first level, and a failure counts for the criterion with the least
margin there, so none counts twice.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array
from fireodds.engine.estimators import chains
from fireodds.engine.estimators.chains import Estimate, Margins, Normals, Samples
from fireodds.engine.statistics.intervals import Interval, binomial_interval

_LEVEL_PROBABILITY = 1 / chains.CHAIN_LENGTH
# The search ends here even if nothing has failed: beyond it, a fractile no longer fits in a double.
RAREST = 1e-13


class Stratum(NamedTuple):
    """Equally likely points, and the probability that they stand for together."""

    points: Array
    probability: float


class Subsets(NamedTuple):
    """The estimate, with samples of what is safe and of what fails. If failure `is_common`, the first level has
    shown it, and the estimate is that of plain sampling."""

    estimate: Estimate
    safe: list[Stratum]
    failing: list[Stratum]
    is_common: bool


@dataclass
class _Search:
    """The descent along one criterion. `level` samples an event of this `probability`."""

    criterion: int
    level: Samples
    probability: float = 1.0
    stride: float = chains.FIRST_STRIDE
    passed: list[Stratum] = field(default_factory=list)

    @property
    def counted(self) -> Array:
        return self.level.failed & (self.level.margins.argmin(axis=0) == self.criterion)

    def stratum(self, which: Array) -> Stratum:
        return Stratum(self.level.points[:, which], self.probability * np.mean(which))

    def contributions(self, which: Array) -> Array:
        size = len(which)
        return np.bincount(self.level.ancestors[which], minlength=size) * (self.probability / size)

    def descend(self, margins: Margins, normals: Normals) -> bool:
        """Go down a level, if there is one before failure."""
        own = self.level.margins[self.criterion]
        if (threshold := _threshold(own)) <= 0 or self.probability <= RAREST:
            return False
        inside = own <= threshold
        self.passed.append(self.stratum(~inside & ~self.level.failed))
        self.level, self.stride = chains.grow(
            self.level.at(inside),
            len(own),
            lambda found: found[self.criterion] <= threshold,
            self.stride,
            margins,
            normals,
        )
        self.probability *= inside.mean()
        return True


def simulate(margins: Margins, normals: Normals, samples: int) -> Subsets:
    points = normals(samples)
    first = Samples(points, margins(points), np.arange(samples))
    # A margin that is the same in every sample gives no lead, and its bound would hide what the others show.
    varying = [place for place, own in enumerate(first.margins) if own.min() < own.max() or own[0] <= 0]
    going = searches = [_Search(place, first) for place in varying or [0]]
    while going:
        # A level that is ten times as likely as the failures found so far shows all that its criterion could add.
        enough = sum(search.stratum(search.counted).probability for search in searches) / _LEVEL_PROBABILITY
        going = [search for search in going if search.probability > enough and search.descend(margins, normals)]
    failing = [search.stratum(search.counted) for search in searches]
    lead = searches[int(np.argmax([stratum.probability for stratum in failing]))]
    is_common = bool(first.failed.mean() >= _LEVEL_PROBABILITY)
    return Subsets(_estimate(searches), [*lead.passed, lead.stratum(~lead.level.failed)], failing, is_common)


def _threshold(margins: Array) -> float:
    """The margin that bounds the next level, or 0 if there is to be none. On a plateau it steps below the plateau."""
    count = math.ceil(_LEVEL_PROBABILITY * len(margins))
    threshold = np.partition(margins, count - 1)[count - 1]
    if threshold < margins.max():
        return float(threshold)
    return float(margins[margins < threshold].max(initial=0))


def _estimate(searches: list[_Search]) -> Estimate:
    if all(search.probability == 1 for search in searches):
        failed = searches[0].level.failed
        samples, failures = len(failed), np.count_nonzero(failed)
        cov = math.sqrt(1 / failures - 1 / samples) if failures else math.inf
        return Estimate(binomial_interval(failures, samples), cov)
    contributions = np.sum([search.contributions(search.counted) for search in searches], axis=0)
    if contributions.any():
        return chains.estimate_from_lineages(contributions)
    return Estimate(Interval(0.0, 0.0, min(sum(map(_bound, searches)), 1)), math.inf)


def _bound(search: _Search) -> float:
    """The most that a last level without failures can hide, given how few independent samples it descends from."""
    lineages = search.contributions(np.ones(len(search.level.ancestors), bool))
    unseen = binomial_interval(0, max(round(chains.effective_count(lineages)), 1)).upper
    return chains.estimate_from_lineages(lineages).probability.upper * unseen
