"""Equivalent time: for how long the standard fire must burn to do to a member what another fire does."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array, Real, per_row, select
from fireodds.base.outputs import Output
from fireodds.models.structure.fires.curves.nominal import nominal_fire
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.kernels.lumped_section import SteelSection
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.protected_steel import heat_protected, heaviness, time_constant
from fireodds.models.structure.kernels.slab_mesh import Slab, heat_far_side
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.members import member_model
from fireodds.models.structure.members.criteria import Criterion, misses_peak
from fireodds.models.structure.members.member_model import EquivalentTime
from fireodds.models.structure.members.steel.needed_protection import THICKEST, THINNEST, needed_protection

# In minutes.
LONGEST_STANDARD_FIRE = 2880.0

_LOAD_BEARING = member_model.minutes(
    "load_bearing_equivalent_time", "equivalent time for the criteria other than insulation", worse="higher"
)
_SET_BY_INSULATION = Output(
    "equivalent_time_is_set_by_insulation",
    "insulation sets equivalent_time, which is on the long side because the unexposed face stays far below its limit; "
    "load_bearing_equivalent_time is the time for the other criteria",
    dtype="bool",
)
# That flag is set where insulation's time is so many times the others', and this share of its allowed rise is left.
_MUCH_LONGER, _AMPLE_MARGIN = 1.2, 0.25

# Heats some rows, given by their numbers, in a fire.
Heat = Callable[[Fire, Watch, Array], Heating]


def standard_time(heat: Heat, temperature: Array, guess: Real) -> EquivalentTime:
    """The minutes that the standard fire takes to bring each row to its `temperature`, and at most 48 hours.

    A `guess` at them only saves work: the mesh and the step must suit a fire's hottest gas, so each row gets a fire
    that is just long enough, and a longer one if it was not.
    """
    minutes, waiting = np.zeros(len(temperature)), np.flatnonzero(np.isfinite(temperature))
    unreached = np.zeros(len(temperature), bool)
    duration = np.fmin(15 + 1.3 * per_row(guess, len(temperature))[waiting], LONGEST_STANDARD_FIRE)
    while len(waiting):
        heated = heat(nominal_fire("standard", duration), Watch([temperature[waiting]], (), 0), waiting)
        late = np.isnan(heated.time_to_limit)
        # A fire that took too many steps to finish has shown nothing.
        lasted = np.where(np.isnan(heated.peak), minutes[waiting], duration)
        minutes[waiting], unreached[waiting] = np.where(late, lasted, heated.time_to_limit), late
        again = late & (duration < LONGEST_STANDARD_FIRE)
        waiting, duration = waiting[again], np.minimum(4 * duration[again], LONGEST_STANDARD_FIRE)
    return EquivalentTime(minutes, unreached, np.zeros(len(temperature), bool))


def latest(times: Sequence[EquivalentTime]) -> EquivalentTime:
    """A member must outlast the fire in each of its ways to fail, so the longest of their times counts."""
    minutes, is_lower_bound, is_cut_short, _ = zip(*times, strict=True)
    return EquivalentTime(np.max(minutes, axis=0), np.any(is_lower_bound, axis=0), np.any(is_cut_short, axis=0))


def with_insulation(
    load_bearing: Sequence[EquivalentTime], slab: Slab, insulation: Criterion, refine: int
) -> EquivalentTime:
    """A slab's time once its `insulation` counts too, beside the times of any `load_bearing` criteria.

    The unexposed face goes on warming for hours after a natural fire, so its time is mostly the longest. For a thick
    slab it is far longer than any period that insulation calls for.
    """

    def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
        own = select(slab, at)
        return heat_far_side(exposure, own, [own.thickness], watched, len(at), refine)[0]

    face = insulation.heating
    found = standard_time(heat, face.peak, time_at_depth(face.peak, 0.6 * slab.thickness))
    found = found._replace(is_cut_short=misses_peak(face))
    if not load_bearing:
        return found
    others = latest(load_bearing)
    misleads = (found.minutes > _MUCH_LONGER * others.minutes) & (insulation.margin > _AMPLE_MARGIN)
    return latest([others, found])._replace(outputs={_LOAD_BEARING: others.minutes, _SET_BY_INSULATION: misleads})


def time_at_depth(temperature: Array, depth: Real) -> Array:
    """A guess for concrete at `depth` mm, whose rise goes about with the logarithm of t/x²."""
    return np.minimum(0.011 * np.square(depth + 10) * np.exp((temperature - AMBIENT) / 270), 240)


def time_when_bare(temperature: Array, section: SteelSection) -> Array:
    """A guess for bare steel, which follows the gas with a lag."""
    return 10 ** ((temperature - AMBIENT) / 345) / 8 + 1500 / section.section_factor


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
        thickness = needed_protection(select(fire, at), *own, critical[at], refine)
        found.minutes[at], found.is_lower_bound[at] = _time_under(thickness, *own, critical[at], refine)
        if np.any(np.isfinite(fire.counted_time)):
            # The steel peaks later under this protection than under a thinner one of its own.
            layer = replace(own[1], thickness=np.maximum(thickness, THINNEST))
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

    lag = time_constant(section, replace(protection, thickness=np.maximum(thickness, THINNEST)))
    guess = 10 - lag * np.log1p(-np.minimum(critical / 1000, 0.9))
    minutes, unreached, *_ = standard_time(heat, np.where(thickness > 0, critical, np.nan), guess)
    return minutes, unreached | (thickness >= THICKEST)
