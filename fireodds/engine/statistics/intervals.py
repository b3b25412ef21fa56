"""Estimates of a probability, with two-sided 95 % intervals."""

from collections.abc import Callable
from typing import NamedTuple, TypedDict

import numpy as np
from scipy import special

from fireodds.base.arrays import Real

TAIL = 0.025


class Bounds(TypedDict):
    """An interval as JSON has it."""

    estimate: float
    lower: float
    upper: float


class OpenBounds(TypedDict):
    """The same for a quantity that can be infinite, which JSON has as None."""

    estimate: float | None
    lower: float | None
    upper: float | None


class Interval(NamedTuple):
    estimate: Real
    lower: Real
    upper: Real

    def bounds(self) -> Bounds:
        return {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}

    def open_bounds(self) -> OpenBounds:
        return {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}

    def through(self, function: Callable[[Real], Real]) -> "Interval":
        """The interval of a monotonic function of the quantity."""
        ends = function(self.lower), function(self.upper)
        return Interval(function(self.estimate), np.minimum(*ends), np.maximum(*ends))


def binomial_interval(failures: Real, samples: Real) -> Interval:
    """Clopper and Pearson's exact interval. It is a little wide for a Latin hypercube or Sobol' points."""
    lower = special.betaincinv(np.maximum(failures, 1), samples - failures + 1, TAIL)
    upper = special.betainccinv(failures + 1, np.maximum(samples - failures, 1), TAIL)
    return Interval(failures / samples, np.where(failures > 0, lower, 0), np.where(failures < samples, upper, 1))
