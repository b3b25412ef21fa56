"""Fitting a distribution to a survey, three ways, with a goodness-of-fit test that allows for the fitting.

Each family is a normal or Gumbel law of the values, of their logarithm or of minus their logarithm, so one set of
estimators serves all four.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from fireodds.base.arrays import Array, Real
from fireodds.base.errors import InputError
from fireodds.samplers import probability_functions, streams
from fireodds.samplers.distributions import distribution

METHODS = ("moments", "maximum-likelihood", "probability-paper")
FEWEST_VALUES = 5
_REPLICATES = 1999
# Beyond this size the test's statistic, times the root of the size, no longer changes its distribution.
_LARGEST_REPLICATE = 1000


@dataclass(frozen=True)
class Fit:
    """`ks_distance` is Kolmogorov and Smirnov's. `p_value` is from a parametric bootstrap that refits each
    replicate."""

    distribution: str
    method: str
    mean: float
    sd: float
    ks_distance: float
    p_value: float


class _Family(NamedTuple):
    functions: probability_functions.ProbabilityFunctions
    # sign × straighten(x) has the `standard` law, apart from location and scale.
    straighten: Callable[[Array], Array]
    sign: int
    likeliest: Callable[[Array], tuple[Array, Array]]
    standard: probability_functions.ProbabilityFunctions
    moments: Callable[[Real, Real], tuple[Real, Real]]


def _normal_likeliest(y: Array) -> tuple[Array, Array]:
    return y.mean(axis=-1), y.std(axis=-1)


def _gumbel_likeliest(y: Array) -> tuple[Array, Array]:
    from scipy.optimize.elementwise import find_root

    least, spread = y.min(axis=-1), y.std(axis=-1)
    z = (y - least[:, None]) / spread[:, None]

    def excess(scale: Array, rows: Array) -> Array:
        weights = np.exp(-z[rows] / scale[..., None])
        return scale - z[rows].mean(axis=-1) + (z[rows] * weights).sum(axis=-1) / weights.sum(axis=-1)

    scale = find_root(excess, (1e-6, z.mean(axis=-1) + 1), args=(np.arange(len(z)),), tolerances={"xrtol": 1e-10}).x
    return least - spread * scale * np.log(np.exp(-z / scale[:, None]).mean(axis=-1)), spread * scale


def _weibull_moments(location: Real, scale: Real) -> tuple[Real, Real]:
    first, second = special.gammaln(1 + scale), special.gammaln(1 + 2 * scale)
    return np.exp(location + first), np.exp(location + first) * np.sqrt(np.expm1(second - 2 * first))


def _lognormal_moments(location: Real, scale: Real) -> tuple[Real, Real]:
    return np.exp(location + scale**2 / 2), np.exp(location + scale**2 / 2) * np.sqrt(np.expm1(scale**2))


_FAMILIES = {
    "lognormal": _Family(
        probability_functions.LOGNORMAL, np.log, 1, _normal_likeliest, probability_functions.NORMAL, _lognormal_moments
    ),
    "gumbel": _Family(
        probability_functions.GUMBEL,
        np.asarray,
        1,
        _gumbel_likeliest,
        probability_functions.GUMBEL,
        lambda at, scale: (at + np.euler_gamma * scale, scale * math.pi / math.sqrt(6)),
    ),
    "weibull": _Family(
        probability_functions.WEIBULL, np.log, -1, _gumbel_likeliest, probability_functions.GUMBEL, _weibull_moments
    ),
    "normal": _Family(
        probability_functions.NORMAL,
        np.asarray,
        1,
        _normal_likeliest,
        probability_functions.NORMAL,
        lambda at, scale: (at, scale),
    ),
}


def plotting_positions(count: int) -> Array:
    """Weibull's i/(n + 1)."""
    return np.arange(1, count + 1) / (count + 1)


def fit_distributions(values: Any) -> list[Fit]:
    """Fit lognormal, Gumbel, Weibull and normal distributions to observed values, by each method.

    The lognormal and Weibull distributions are left out if a value is not positive.

    Parameters
    ----------
    values : array_like
        The observations, in any unit.

    Returns
    -------
    list of Fit
        The closest first. Each has its `distribution`, `method`, `mean` and `sd`, Kolmogorov and Smirnov's
        `ks_distance`, and a `p_value` from a bootstrap.

    Raises
    ------
    InputError
        If there are too few values, or they are all the same.

    Examples
    --------
    >>> from fireodds import samplers
    >>> loads = samplers.distribution("gumbel", mean=420, sd=126).ppf(samplers.latin_hypercube(500, 1, seed=1))
    >>> best = samplers.fit_distributions(loads)[0]
    >>> print(best.distribution, round(best.mean, -1))
    gumbel 420.0
    """
    x = np.sort(np.asarray(values, float).ravel())[None]
    if x.size < FEWEST_VALUES or not np.all(np.abs(x) < 1e100) or x.std() <= 1e-6 * np.abs(x).max():
        raise InputError(f"a fit needs at least {FEWEST_VALUES} finite values that are not all the same")
    fits = []
    size = min(x.size, _LARGEST_REPLICATE)
    uniforms = np.sort(streams.offsets(0, "bootstrap", 0, _REPLICATES * size).reshape(_REPLICATES, size), axis=1)
    for name, family in _FAMILIES.items():
        for method in METHODS if family.straighten is np.asarray or x.min() > 0 else ():
            with np.errstate(all="ignore"):
                parameters = _parameters(name, method, x)
                distance = _distance(family, x, parameters).item()
                replicates = family.functions.ppf(uniforms, *parameters)
                by_chance = _distance(family, replicates, _parameters(name, method, replicates)) * math.sqrt(
                    size / x.size
                )
                mean, sd = (moment.item() for moment in family.moments(*parameters))
            fits.append(
                Fit(name, method, mean, sd, distance, (1 + np.count_nonzero(by_chance >= distance)) / (1 + _REPLICATES))
            )
    return sorted(fits, key=lambda fit: fit.ks_distance)


def _parameters(name: str, method: str, x: Array) -> tuple[Array, Array]:
    """The law's location and scale for each sorted row."""
    family = _FAMILIES[name]
    if method == "moments":
        mean = x.mean(axis=-1)
        sd = x.std(axis=-1, ddof=1)
        location, scale = distribution(name, mean=mean, sd=sd).parameters
        return location, scale
    y = family.sign * family.straighten(x)[:, :: family.sign]
    if method == "maximum-likelihood":
        location, scale = family.likeliest(y)
    else:
        reduced = family.standard.ppf(plotting_positions(y.shape[-1]), 0, 1)
        scale = np.mean(y * (reduced - reduced.mean()), axis=-1) / reduced.var()
        location = y.mean(axis=-1) - scale * reduced.mean()
    return family.sign * location, scale


def _distance(family: _Family, x: Array, parameters: tuple[Array, Array]) -> Array:
    count = x.shape[-1]
    fitted = family.functions.cdf(x, *(value[:, None] for value in parameters))
    return np.abs(fitted - (np.arange(count) + 0.5) / count).max(axis=-1) + 0.5 / count
