"""The kernels against the plain solvers, on designs such as engineers build."""

from typing import NamedTuple

import numpy as np

import fireodds
from tests.laws.designs import design

PEAK = "peak_steel_temperature"
# What the survey has to show. Nearly all resistances lie within the first share, and all between the next two.
USUAL_SHARE, LOWEST_RATIO, HIGHEST_RATIO = 0.05, 0.88, 1.07
NEARLY_ALL = 0.99
# In K.
BAR_ERROR = 3.0


class Outcome(NamedTuple):
    """The least resistance, and the hottest bar's peak."""

    resistance: float
    bar: float


def by_the_kernels(member, number):
    study = fireodds.load_study(design(member, number))
    with np.errstate(all="ignore"):
        found = study.evaluate(study.typical_inputs(), 1).by_name()
    return Outcome(np.asarray(found[_resistance(found)]).item(), found[PEAK].item())


def by_the_plain_solvers(member, number):
    study = fireodds.load_study(design(member, number))
    with np.errstate(all="ignore"):
        found = study.model.recheck(study.typical_inputs())
    return Outcome(found[_resistance(found)].value, found[PEAK].value)


def compared(member, number):
    """The kernels' resistance over the plain solvers', and by how many K their bar is hotter."""
    fast, plain = by_the_kernels(member, number), by_the_plain_solvers(member, number)
    return fast.resistance / plain.resistance, fast.bar - plain.bar


def _resistance(found):
    return "axial_resistance" if "axial_resistance" in found else "moment_resistance"
