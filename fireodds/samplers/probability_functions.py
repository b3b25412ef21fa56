"""Distributions as four functions each, so that both tails keep their digits.

They are written on `scipy.special` because `scipy.stats` takes longer to import, and to call, than a run can spare.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from fireodds.base.arrays import Array, Real

Function = Callable[..., Real]


class ProbabilityFunctions(NamedTuple):
    """P(X ≤ x), P(X > x) and their inverses. Each takes the law's parameters after its first argument."""

    cdf: Function
    sf: Function
    ppf: Function
    isf: Function


def _log(x: Real) -> Real:
    return np.log(np.maximum(x, 0))


def _located(standard: ProbabilityFunctions) -> ProbabilityFunctions:
    """The law of location + scale × a `standard` variable."""
    return ProbabilityFunctions(
        lambda x, location, scale, *shape: standard.cdf((x - location) / scale, *shape),
        lambda x, location, scale, *shape: standard.sf((x - location) / scale, *shape),
        lambda p, location, scale, *shape: location + scale * standard.ppf(p, *shape),
        lambda q, location, scale, *shape: location + scale * standard.isf(q, *shape),
    )


def _mirrored(law: ProbabilityFunctions) -> ProbabilityFunctions:
    """The law of −X."""
    return ProbabilityFunctions(
        lambda x, *shape: law.sf(-x, *shape),
        lambda x, *shape: law.cdf(-x, *shape),
        lambda p, *shape: -law.isf(p, *shape),
        lambda q, *shape: -law.ppf(q, *shape),
    )


def _exponentiated(law: ProbabilityFunctions) -> ProbabilityFunctions:
    """The law of exp X."""
    return ProbabilityFunctions(
        lambda x, *shape: law.cdf(_log(x), *shape),
        lambda x, *shape: law.sf(_log(x), *shape),
        lambda p, *shape: np.exp(law.ppf(p, *shape)),
        lambda q, *shape: np.exp(law.isf(q, *shape)),
    )


def _either(rising: Function, falling: Function) -> Function:
    def function(x: Real, mode: Real, scale: Real, width: Real) -> Real:
        if np.all(width > 0):
            return rising(x, mode, scale, width)
        below = falling(x, mode, scale, -width)
        return np.where(width > 0, rising(x, mode, scale, width), below) if np.any(width > 0) else below

    return function


def _triangle_cdf(x: Real, peak: Real) -> Real:
    x = np.clip(x, 0, 1)
    return np.where(x < peak, x * x / peak, np.where(x < 1, (x * (2 - x) - peak) / (1 - peak), 1))


def _triangle_ppf(p: Real, peak: Real) -> Real:
    root = np.sqrt((1 - p) * (1 - peak))
    return np.where(p < peak, np.sqrt(p * peak), (p + peak - p * peak) / (1 + root))


_GUMBEL = ProbabilityFunctions(
    lambda x: np.exp(-np.exp(-x)),
    lambda x: -np.expm1(-np.exp(-x)),
    lambda p: -np.log(-np.log(p)),
    lambda q: -np.log(-np.log1p(-q)),
)
_CUT_EXPONENTIAL = ProbabilityFunctions(
    lambda x, width: np.expm1(-np.clip(x, 0, width)) / np.expm1(-width),
    lambda x, width: np.exp(-np.clip(x, 0, width)) * np.expm1(np.clip(x, 0, width) - width) / np.expm1(-width),
    lambda p, width: -np.log1p(p * np.expm1(-width)),
    lambda q, width: -np.log(np.exp(-width) - q * np.expm1(-width)),
)

# Each takes a location and a scale, and then what is noted.
NORMAL = _located(
    ProbabilityFunctions(special.ndtr, lambda x: special.ndtr(-x), special.ndtri, lambda q: -special.ndtri(q))
)
UNIFORM = _located(
    ProbabilityFunctions(lambda x: np.clip(x, 0, 1), lambda x: np.clip(1 - x, 0, 1), lambda p: p, lambda q: 1 - q)
)
GUMBEL = _located(_GUMBEL)
# The location and scale are those of the logarithm.
LOGNORMAL = _exponentiated(NORMAL)
WEIBULL = _exponentiated(_located(_mirrored(_GUMBEL)))
# The distance from the mode to the limit in scales, negative where the limit is the lower end.
TRUNCATED_EXPONENTIAL = ProbabilityFunctions(
    *map(_either, _located(_CUT_EXPONENTIAL), _located(_mirrored(_CUT_EXPONENTIAL)))
)
# The shape.
GAMMA = _located(
    ProbabilityFunctions(
        lambda x, shape: special.gammainc(shape, np.maximum(x, 0)),
        lambda x, shape: special.gammaincc(shape, np.maximum(x, 0)),
        lambda p, shape: special.gammaincinv(shape, p),
        lambda q, shape: special.gammainccinv(shape, q),
    )
)
# The two shapes.
BETA = _located(
    ProbabilityFunctions(
        lambda x, a, b: special.betainc(a, b, np.clip(x, 0, 1)),
        lambda x, a, b: special.betaincc(a, b, np.clip(x, 0, 1)),
        lambda p, a, b: special.betaincinv(a, b, p),
        lambda q, a, b: special.betainccinv(a, b, q),
    )
)
# Where the mode is, as a share of the width.
TRIANGULAR = _located(
    ProbabilityFunctions(
        _triangle_cdf,
        lambda x, peak: _triangle_cdf(1 - x, 1 - peak),
        _triangle_ppf,
        lambda q, peak: 1 - _triangle_ppf(q, 1 - peak),
    )
)


def discrete(values: Array, probabilities: Array) -> ProbabilityFunctions:
    """The law that takes each of the increasing `values` with its probability."""
    below = np.append(0, np.cumsum(probabilities))
    above = np.append(np.cumsum(probabilities[::-1])[::-1], 0)
    return ProbabilityFunctions(
        lambda x: below[np.searchsorted(values, x, "right")],
        lambda x: above[np.searchsorted(values, x, "right")],
        lambda p: values[np.searchsorted(below[1:-1], p, "left")],
        lambda q: values[np.searchsorted(-above[1:-1], np.negative(q), "left")],
    )
