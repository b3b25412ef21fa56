"""Distributions, random streams and sampling designs, on plain NumPy arrays."""

from fireodds.samplers.designs import latin_hypercube, monte_carlo, sobol
from fireodds.samplers.families import distribution
from fireodds.samplers.streams import python_random

__all__ = ["distribution", "latin_hypercube", "monte_carlo", "python_random", "sobol"]
