"""Distributions, random streams and sampling designs, on plain NumPy arrays."""

from fireodds.base.lazy import lazy_getattr

_NAMES = {
    "designs": "latin_hypercube monte_carlo sobol",
    "dose_response": "fit_probit",
    "distributions": "distribution",
    "fitting": "fit_distributions",
    "streams": "python_random",
}

__all__ = sorted(" ".join(_NAMES.values()).split())

__getattr__ = lazy_getattr(__name__, _NAMES)
