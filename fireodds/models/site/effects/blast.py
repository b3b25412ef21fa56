"""The side-on overpressure of an explosion, by its equivalent in TNT."""

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.site.air import PRESSURE
from fireodds.models.site.data import DATA

# In MJ/kg.
TNT_ENERGY = 4.68
# Scaled distances in m/kg^(1/3). Nearer than the first the pressure is held; it kills and destroys all the same.
SCALED_RANGE = 0.2, 198.5


def overpressure(tnt_mass: Real, distance: Real, burst: str = "ground") -> Real:
    """In kPa, for kg and m: on the "ground" by Swisdak, or in "free-air" by Kinney and Graham."""
    z = np.maximum(np.divide(distance, np.cbrt(tnt_mass)), SCALED_RANGE[0])
    if burst == "free-air":
        damping = np.sqrt((1 + (z / 0.048) ** 2) * (1 + (z / 0.32) ** 2) * (1 + (z / 1.35) ** 2))
        return PRESSURE / 1000 * 808 * (1 + (z / 4.5) ** 2) / damping
    up_to, *coefficients = DATA.columns("ground_blast").values()
    piece = np.searchsorted(up_to[:-1], z)
    return np.exp(sum(column[piece] * np.log(z) ** power for power, column in enumerate(coefficients)))
