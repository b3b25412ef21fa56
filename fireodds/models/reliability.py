"""Probabilities of failure and reliability indices: EN 1990:2002, Annex C."""

from scipy import special

from fireodds.base.arrays import Real


def reliability_index(failure_probability: Real) -> Real:
    """β = −Φ⁻¹(p), equation C.1."""
    return -special.ndtri(failure_probability)
