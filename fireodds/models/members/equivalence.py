"""Equivalent time: for how long the standard fire must burn to do to a member what another fire does."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array, Real, per_row, select
from fireodds.models.fires.fire import Fire
from fireodds.models.fires.nominal import nominal_fire
from fireodds.models.kernels.march import Heating, Watch
from fireodds.models.members.steel import SteelSection, heat_steel

# In mm: the search for the protection starts at the first, and gives up beyond the others.
_USUAL_PROTECTION, _THINNEST, _THICKEST = 16.0, 0.1, 600.0

# Heats some rows, given by their numbers, in a fire.
Heat = Callable[[Fire, Watch, Array], Heating]


def standard_time(heat: Heat, temperature: Array) -> Array:
    """The minutes that the standard fire takes to bring each row to its `temperature`; NaN beyond 48 hours."""
    minutes, waiting = np.full(len(temperature), np.nan), np.flatnonzero(np.isfinite(temperature))
    # The mesh and the step must suit a fire's hottest gas, so most rows are spared the longest one.
    for duration in (120, 480, 2880):
        minutes[waiting] = heat(
            nominal_fire("standard", duration), Watch([temperature[waiting]], (), 0), waiting
        ).time_to_limit
        waiting = waiting[np.isnan(minutes[waiting])]
    return minutes


def protected_steel_time(fire: Fire, section: SteelSection, critical: Real, rows: int, refine: int) -> Array:
    """Finds the protection under which `fire` just brings the steel to `critical`, and then the standard fire's time
    with that protection. It is 0 where the fire is too cool to need any."""
    protection, critical = section.protection, per_row(critical, rows)
    assert protection

    def heat(exposure: Fire, watched: Watch, at: Array, log_thickness: Array) -> Heating:
        own = replace(select(section, at), protection=replace(select(protection, at), thickness=np.exp(log_thickness)))
        return heat_steel(exposure, own, watched, len(at), refine)

    def excess(log_thickness: Array, at: Array) -> Array:
        return heat(select(fire, at), Watch([np.inf], (), 1), at, log_thickness).peak - critical[at]

    needed = _root(excess, np.flatnonzero(per_row(fire.peak_temperature > critical, rows)), rows)
    limits = np.where(np.isfinite(needed), critical, np.nan)
    minutes = standard_time(lambda exposure, watched, at: heat(exposure, watched, at, needed[at]), limits)
    return np.where(needed == -np.inf, 0, minutes)


def _root(excess: Callable[[Array, Array], Array], at: Array, rows: int) -> Array:
    """The logarithm of the thickness where `excess` changes sign; −inf if none is needed, NaN if none is enough.

    It walks outwards from a usual thickness, because equation 4.27 has a second, false root in very thick protection.
    """
    needed = np.full(rows, -np.inf)
    if not len(at):
        return needed
    from scipy.optimize.elementwise import find_root

    far = np.full(len(at), math.log(_USUAL_PROTECTION))
    too_hot = excess(far, at) > 0
    stride, walking = np.where(too_hot, math.log(1.5), -math.log(2)), np.arange(len(at))
    while len(walking):
        far[walking] += stride[walking]
        walking = walking[(excess(far[walking], at[walking]) > 0) == too_hot[walking]]
        walking = walking[(far[walking] > math.log(_THINNEST)) & (far[walking] < math.log(_THICKEST))]
    found = find_root(
        excess, np.sort([far - stride, far], axis=0), args=(at,), tolerances={"xatol": 1e-3, "fatol": 0.05}
    )
    needed[at] = np.where(found.success, found.x, np.where(too_hot, np.nan, -np.inf))
    return needed


def annex_f_time(
    fire_load: Real, height: Real, opening_share: Real, thermal_inertia: Real, correction: Real = 1.0
) -> Real:
    """t_e,d = q_f,d k_b w_f k_c in minutes: EN 1991-1-2:2002, Annex F, for a room without roof openings.

    `opening_share` is α_v = A_v/A_f, held within 0.025 to 0.25. `correction` is k_c: 13.7 O for bare steel.
    """
    ventilation = (6 / np.asarray(height)) ** 0.3 * (0.62 + 90 * (0.4 - np.clip(opening_share, 0.025, 0.25)) ** 4)
    conversion = np.select([np.greater(thermal_inertia, 2500), np.less(thermal_inertia, 720)], [0.04, 0.07], 0.055)
    return fire_load * conversion * np.maximum(ventilation, 0.5) * correction
