"""The strength of reinforcing bars in fire: EN 1992-1-2:2004, 3.2.3."""

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.structure.data import DATA


def strength_left(temperature: Real, steel: str) -> Real:
    """k_s(θ), EN 1992-1-2, table 3.2a."""
    table = DATA.columns("bar_strength")
    return np.interp(temperature, table["temperature"], table[steel])


def temperature_at_strength(share: Real, steel: str) -> Real:
    """The inverse of `strength_left`, for a share under 1."""
    table = DATA.columns("bar_strength")
    falling = slice(None, np.count_nonzero(table[steel] == 1) - 2, -1)
    return np.interp(share, table[steel][falling], table["temperature"][falling])


def full_strength_limit(steel: str) -> float:
    """The temperature up to which the bars lose no strength."""
    table = DATA.columns("bar_strength")
    return float(table["temperature"][table[steel] == 1].max())
