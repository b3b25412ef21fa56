"""Estimates of a probability, with two-sided 95 % intervals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from fireodds.base.arrays import Real

TAIL = 0.025


class Interval(NamedTuple):
    estimate: Real
    lower: Real
    upper: Real

    def through(self, function: Callable[[Real], Real]) -> "Interval":
        """The interval of a monotonic function of the quantity."""
        ends = function(self.lower), function(self.upper)
        return Interval(function(self.estimate), np.minimum(*ends), np.maximum(*ends))


def binomial_interval(failures: Real, samples: Real) -> Interval:
    """Clopper and Pearson's exact interval. It is a little wide for a Latin hypercube or Sobol' points."""
    lower = special.betaincinv(np.maximum(failures, 1), samples - failures + 1, TAIL)
    upper = special.betainccinv(failures + 1, np.maximum(samples - failures, 1), TAIL)
    return Interval(failures / samples, np.where(failures > 0, lower, 0), np.where(failures < samples, upper, 1))
