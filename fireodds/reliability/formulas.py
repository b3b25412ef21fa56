"""From a failure probability in fire to a building's reliability: EN 1990:2002, Annexes B and C, and Maślak,
"Selected aspects of failure probability assessment for fire situation"."""

from collections.abc import Iterable

import numpy as np
from scipy import special

from fireodds.base.arrays import Real
from fireodds.reliability.data import DATA

TARGETS = DATA.by_name("reliability_targets")
IGNITION = DATA.by_name("ignition_frequencies")
FLASHOVER = DATA.by_name("flashover")


def reliability_index(failure_probability: Real) -> Real:
    """β = −Φ⁻¹(p), equation C.1."""
    return -special.ndtri(failure_probability)


def failure_probability(reliability_index: Real) -> Real:
    """p = Φ(−β), equation C.1."""
    return special.ndtr(np.negative(reliability_index))


def probability_over(probability: Real, years: Real, from_years: Real = 1.0) -> Real:
    """A probability in `from_years` as one in `years`, for independent years: equation C.3."""
    with np.errstate(divide="ignore"):
        return -np.expm1(np.divide(years, from_years) * np.log1p(np.negative(probability)))


def index_over(index: Real, years: Real, from_years: Real = 1.0) -> Real:
    """`probability_over` for a reliability index."""
    return reliability_index(probability_over(failure_probability(index), years, from_years))


def fire_probability(fire_frequency: Real, floor_area: Real, years: Real) -> Real:
    """p_t = 1 − exp(−hAT): at least one fire, with h per m² and year."""
    return -np.expm1(-np.multiply(fire_frequency, floor_area) * years)


def total_probability(of_fire: Real, given_fire: Real, other_causes: Real = 0.0) -> Real:
    """(1 − p_t) p_f0 + p_t p_f. It counts one fire at most, so it is too low where a second is not unlikely; there,
    give `fire_probability` the frequency of the fires that end in failure."""
    return np.subtract(1, of_fire) * other_causes + np.multiply(of_fire, given_fire)


def lifetime_probability(expected_fires: Real, given_fire: Real, other_causes: Real = 0.0) -> Real:
    """1 − (1 − p_f0) exp(−hAT p_f), for hAT `expected_fires`. Fires are a Poisson process, and so are those that end in
    failure."""
    in_fire = -np.expm1(-np.multiply(expected_fires, given_fire))
    return in_fire + (1 - in_fire) * other_causes


def barrier_branches(stopping: Iterable[Real]) -> list[Real]:
    """Fitzgerald's network: the probability that each barrier in turn stops the fire and, last, that none does."""
    escaped, branches = 1.0, []
    for probability in stopping:
        branches.append(escaped * probability)
        escaped = escaped * (1 - probability)
    return [*branches, escaped]


def partial_factor_probability(design_holds: Real, shares_worse: Iterable[Real]) -> Real:
    """1 − [E_d < R_d] P(E < E_d) P(R > R_d), from the probabilities that E, and R, are worse than their design values.

    It counts every departure from the design values as a failure, so it is never less than P(E > R).
    """
    with np.errstate(divide="ignore"):
        return np.where(design_holds, 0 - np.expm1(sum(np.log1p(-np.minimum(share, 1)) for share in shares_worse)), 1.0)


def target_probability(target: str, years: float) -> float:
    """What a named target allows in `years`. EN 1990's own rounded figure is used for 50 years."""
    row = TARGETS[target]
    if years == 50 and row["fifty_years"]:
        return failure_probability(row["fifty_years"])
    return probability_over(failure_probability(row["one_year"]), years)
