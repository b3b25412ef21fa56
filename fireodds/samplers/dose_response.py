"""Probit regression of deaths on the logarithm of dose, as in Finney's "Probit Analysis"."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from fireodds.base.arrays import Array, Real
from fireodds.base.errors import InputError

# Below this p-value the groups scatter more than chance explains, and the limits are widened.
_HETEROGENEOUS = 0.15


@dataclass(frozen=True)
class ProbitFit:
    """P = Φ(intercept + slope · log10 dose). `covariance` includes the `heterogeneity` factor, and `t` goes with it."""

    intercept: float
    slope: float
    covariance: Array
    chi_square: float
    degrees_of_freedom: int
    p_value: float
    heterogeneity: float
    t: float
    control_mortality: float

    def lethal_dose(self, share: float) -> tuple[float, float, float]:
        """The dose that kills `share`, and Fieller's 95 % limits; these are NaN if the slope could be zero."""
        offset, (v00, v01, _, v11) = self.intercept - special.ndtri(share), self.t**2 * self.covariance.ravel()
        a, b, c = self.slope**2 - v11, self.slope * offset - v01, offset**2 - v00
        root = math.sqrt(b * b - a * c) if a > 0 else math.nan
        with np.errstate(over="ignore"):
            estimate, lower, upper = np.power(10.0, [-offset / self.slope, (-b - root) / a, (-b + root) / a]).tolist()
        return estimate, lower, upper

    def constants(self, minutes: float = 1.0, exponent: float = 1.0) -> tuple[float, float]:
        """a and b of Y = a + b ln(Cⁿ t), for trials that lasted `minutes`."""
        b = self.slope / math.log(10) / exponent
        return 5 + self.intercept - b * math.log(minutes), b


def fit_probit(dose: Any, total: Any, dead: Any) -> ProbitFit:
    """Fit a probit to a trial of dose and response, by maximum likelihood.

    Groups with a dose of zero are the control, and correct the others by Abbott's formula.

    Parameters
    ----------
    dose : array_like
        Each group's dose, in any unit.
    total, dead : array_like
        How many there were in each group, and how many of them died.

    Returns
    -------
    ProbitFit
        Its `intercept` and `slope` are those of P = Φ(intercept + slope · log10 dose). `lethal_dose(share)` gives a
        dose with its 95 % limits, and `constants(minutes, exponent)` gives a and b of Y = a + b ln(Cⁿ t).

    Raises
    ------
    InputError
        If the trial allows no fit.

    References
    ----------
    Finney, Probit analysis, whose trial of rotenone is the example.

    Examples
    --------
    >>> from fireodds import samplers
    >>> fit = samplers.fit_probit([10.2, 7.7, 5.1, 3.8, 2.6], [50, 49, 46, 48, 50], [44, 42, 24, 16, 6])
    >>> print("{:.2f} ({:.2f} to {:.2f})".format(*fit.lethal_dose(0.5)))
    4.85 (4.36 to 5.35)
    """
    dose, total, dead = np.broadcast_arrays(*(np.asarray(values, float) for values in (dose, total, dead)))
    if not np.all((dose >= 0) & (total > 0) & (dead >= 0) & (dead <= total)):
        raise InputError(
            "doses may not be negative, and each group needs a total above zero with no more dead than that"
        )
    control = dead[dose == 0].sum() / total[dose == 0].sum() if np.any(dose == 0) else 0.0
    if control == 1:
        raise InputError("no fit is possible: the whole control group died")
    control_variance = control * (1 - control) / max(total[dose == 0].sum(), 1)
    x, total, share = np.log10(dose[dose > 0]), total[dose > 0], corrected(dead / total, control)[dose > 0]
    _check_fittable(x, share)
    coefficients, covariance = _reweighted_least_squares(x, total, share)
    if coefficients[1] <= 1e-9:
        raise InputError("no fit is possible: deaths do not rise with the dose; are the survivors counted instead?")
    eta, freedom = coefficients[0] + coefficients[1] * x, len(x) - 2
    # Finney's weights take the corrected shares for plain binomial ones. With deaths in the control they scatter
    # more, and all share its error; limits that left this out would hold the truth about four times in five.
    fitted, survival = special.ndtr(eta), special.ndtr(-eta)
    variances = np.maximum((fitted + control / (1 - control)) * survival, 1e-300) / total
    influence = covariance @ np.array([np.ones_like(x), x]) * (total * _density(eta) / _variance(eta))
    shared = influence @ survival / (1 - control)
    covariance = (influence * variances) @ influence.T + control_variance * np.outer(shared, shared)
    chi_square = float(np.sum((share - fitted) ** 2 / variances))
    p_value = special.chdtrc(freedom, chi_square) if freedom else math.nan
    factor, t = (
        (chi_square / freedom, special.stdtrit(freedom, 0.975))
        if p_value < _HETEROGENEOUS
        else (1.0, special.ndtri(0.975))
    )
    return ProbitFit(
        coefficients[0], coefficients[1], covariance * factor, chi_square, freedom, p_value, factor, t, control
    )


def corrected(share: Real, control: float) -> Real:
    return np.maximum((share - control) / (1 - control), 0)


def _check_fittable(x: Array, share: Array) -> None:
    if len(np.unique(x)) < 2:
        raise InputError("no fit is possible: it takes at least two different doses above zero")
    died, survived = x[share > 0], x[share < 1]
    if not len(died) or not len(survived):
        raise InputError(f"no fit is possible: {'all' if len(died) else 'none'} died at every dose, beyond the control")
    if died.max() <= survived.min():
        raise InputError("no fit is possible: deaths do not rise with the dose; are the survivors counted instead?")
    if survived.max() <= died.min():
        raise InputError(
            "no fit is possible: the response jumps from none to all, so any steep slope fits; try doses in between"
        )


def _density(eta: Array) -> Array:
    return np.exp(-(eta**2) / 2) / math.sqrt(2 * math.pi)


def _variance(eta: Array) -> Array:
    return np.maximum(special.ndtr(eta) * special.ndtr(-eta), 1e-300)


def _reweighted_least_squares(x: Array, total: Array, share: Array) -> tuple[Array, Array]:
    design = np.column_stack([np.ones_like(x), x])
    eta = special.ndtri((total * share + 0.5) / (total + 1))
    for _ in range(200):
        density = _density(eta)
        weight = total * density**2 / _variance(eta)
        # The working value times its weight, so that a density of zero is never divided by.
        weighted = weight * eta + total * density * (share - special.ndtr(eta)) / _variance(eta)
        covariance = np.linalg.pinv(design.T @ (weight[:, None] * design))
        coefficients = covariance @ design.T @ weighted
        if np.abs(design @ coefficients - eta).max() < 1e-9:
            return coefficients, covariance
        eta = design @ coefficients
    raise InputError("no fit is possible: the iteration does not settle, so the response is far from a probit curve")
