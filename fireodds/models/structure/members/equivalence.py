"""Equivalent time: for how long the standard fire must burn to do to a member what another fire does."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array, per_row, select
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.fires.nominal import nominal_fire
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.lumped_section import SteelSection
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.protected_steel import heat_protected, heaviness
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.members.member_model import EquivalentTime, misses_peak

# In mm: the search for the protection starts at the first, and gives up beyond the others.
_USUAL_PROTECTION, _THINNEST, _THICKEST = 16.0, 0.1, 600.0
# In minutes. The mesh and the step must suit a fire's hottest gas, so most rows are spared the longest standard fire.
_STANDARD_FIRES = (120, 480, 2880)

# Heats some rows, given by their numbers, in a fire.
Heat = Callable[[Fire, Watch, Array], Heating]


def standard_time(heat: Heat, temperature: Array) -> EquivalentTime:
    """The minutes that the standard fire takes to bring each row to its `temperature`, and at most 48 hours."""
    minutes, waiting = np.zeros(len(temperature)), np.flatnonzero(np.isfinite(temperature))
    unreached = np.zeros(len(temperature), bool)
    for duration in _STANDARD_FIRES:
        heated = heat(nominal_fire("standard", duration), Watch([temperature[waiting]], (), 0), waiting)
        late = np.isnan(heated.time_to_limit)
        # A fire that took too many steps to finish has shown nothing.
        minutes[waiting] = np.where(
            late, np.where(np.isnan(heated.peak), minutes[waiting], duration), heated.time_to_limit
        )
        waiting = waiting[late]
    unreached[waiting] = True
    return EquivalentTime(minutes, unreached, np.zeros(len(temperature), bool))


def protected_steel_time(
    fire: Fire, section: SteelSection, protection: Protection, critical: Array, refine: int
) -> EquivalentTime:
    """Finds the protection under which `fire` just brings the steel to `critical`, and then the standard fire's time
    with that protection. It is 0 where the fire is too cool to need any.

    Where equation 4.27 is asked for and the protection that is needed is too heavy for it, "auto" takes over.
    """
    at = np.flatnonzero(per_row(fire.peak_temperature > critical, len(critical)))
    found = EquivalentTime(np.zeros(len(critical)), *np.zeros((2, len(critical)), bool))
    for method in dict.fromkeys((protection.method, "auto" if protection.method == "eurocode" else protection.method)):
        own = select(section, at), replace(select(protection, at), method=method)
        thickness = _needed_protection(select(fire, at), *own, critical[at], refine)
        found.minutes[at], found.is_lower_bound[at] = _time_under(thickness, *own, critical[at], refine)
        if np.any(np.isfinite(fire.counted_time)):
            # The steel peaks later under this protection than under a thinner one of its own.
            layer = replace(own[1], thickness=np.maximum(thickness, _THINNEST))
            heated = heat_protected(select(fire, at), own[0], layer, Watch([np.inf], (), 1), len(at), refine)
            found.is_cut_short[at] = misses_peak(heated)
        at = at[heaviness(own[0], replace(own[1], thickness=thickness)) > 0]
    return found


def _time_under(
    thickness: Array, section: SteelSection, protection: Protection, critical: Array, refine: int
) -> tuple[Array, Array]:
    def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
        layer = replace(select(protection, at), thickness=thickness[at])
        return heat_protected(exposure, select(section, at), layer, watched, len(at), refine)

    minutes, unreached, _ = standard_time(heat, np.where(thickness > 0, critical, np.nan))
    return minutes, unreached | (thickness >= _THICKEST)


def _needed_protection(
    fire: Fire, section: SteelSection, protection: Protection, critical: Array, refine: int
) -> Array:
    """In mm: 0 if the thinnest is enough, and the thickest if none is. It walks outwards from a usual thickness until
    the steel's peak passes `critical`, and then closes in."""
    if not len(critical):
        return np.zeros(0)
    from scipy.optimize.elementwise import find_root

    def excess(log_thickness: Array, at: Array) -> Array:
        layer = replace(select(protection, at), thickness=np.exp(log_thickness))
        heated = heat_protected(select(fire, at), select(section, at), layer, Watch([np.inf], (), 1), len(at), refine)
        # A layer that takes months to let the heat through leaves the steel cold.
        return np.fmax(heated.peak, AMBIENT) - critical[at]

    every = walking = np.arange(len(critical))
    far = np.full(len(critical), math.log(_USUAL_PROTECTION))
    too_hot = excess(far, every) > 0
    stride = np.where(too_hot, math.log(1.5), -math.log(2))
    while len(walking):
        far[walking] += stride[walking]
        walking = walking[(excess(far[walking], walking) > 0) == too_hot[walking]]
        walking = walking[(far[walking] > math.log(_THINNEST)) & (far[walking] < math.log(_THICKEST))]
    found = find_root(
        excess, np.sort([far - stride, far], axis=0), args=(every,), tolerances={"xatol": 1e-3, "fatol": 0.05}
    )
    return np.where(found.success, np.minimum(np.exp(found.x), _THICKEST), np.where(too_hot, _THICKEST, 0))
