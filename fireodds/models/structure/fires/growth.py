"""How fast a fire grows, and how long its fuel lasts: EN 1991-1-2:2002, A(7), A(10) and E.4."""

from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Real


class GrowthRate(NamedTuple):
    """t_lim in minutes, and t_α, the seconds that it takes to reach 1 MW."""

    limiting_time: float
    seconds_to_megawatt: float


GROWTH_RATES = {"slow": GrowthRate(25, 600), "medium": GrowthRate(20, 300), "fast": GrowthRate(15, 150)}


def ventilation_controlled_time(enclosure_fire_load: Real, opening_factor: Real) -> Real:
    """The length of the heating phase if ventilation controls it, in minutes, A(7)."""
    return 60 * 0.2e-3 * enclosure_fire_load / opening_factor


def burning_phases(energy: Real, heat_release: Real, seconds_to_megawatt: float) -> tuple[Real, Real]:
    """In seconds: when growth to `heat_release` MW ends, and when 70 % of `energy` MJ has burnt, E.4.

    If the fuel runs short during growth, both are that moment.
    """
    grown = np.minimum(seconds_to_megawatt * np.sqrt(heat_release), np.cbrt(2.1 * energy * seconds_to_megawatt**2))
    burnt = grown**3 / (3 * seconds_to_megawatt**2)
    return grown, grown + np.maximum(0.7 * energy - burnt, 0) / heat_release


def flashover_heat_release(enclosure_area: Real, ventilation: Real) -> Real:
    """Thomas's Q̇_fo in MW, from A_t and A_w √h_w: DIN EN 1991-1-2/NA:2010-12, equation AA.30."""
    return 0.0078 * np.asarray(enclosure_area) + 0.378 * ventilation
