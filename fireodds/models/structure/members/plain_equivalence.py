"""The equivalent time by the plain solvers.

A time can be no surer than the temperature or the resistance that it is read from. So each is read three times: for
the fire's effect itself, and for one that is milder and one that is more severe by the accuracy of the kernels.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fireodds.base.arrays import Array
from fireodds.base.model import Rechecked
from fireodds.models.structure.fires.curves.nominal import nominal_fire
from fireodds.models.structure.members.equivalence import LONGEST_STANDARD_FIRE
from fireodds.models.structure.plain.exposure import Exposure

# In minutes: the standard fires that are tried in turn, and the least tolerance.
_DURATIONS = 180.0, 720.0, LONGEST_STANDARD_FIRE
_LEAST_TOLERANCE = 1.0

# The minutes at which a fire has an effect that is so many tolerances more severe; NaN if it ends too soon.
TimeOfEffect = Callable[[int], float]


def rechecked_time(in_fire: Callable[[Exposure], Sequence[TimeOfEffect]]) -> Rechecked:
    """`in_fire` heats the member in a standard fire, and gives a reading for each criterion. The longest counts."""
    for duration in _DURATIONS:
        readings = in_fire(nominal_fire("standard", duration).exposure())
        times = np.array([[reading(severity) for severity in (-1, 0, 1)] for reading in readings])
        if not np.isnan(times[:, 1]).any():
            break
    milder, time, severer = np.nan_to_num(times, nan=duration).max(axis=0)
    return Rechecked(float(time), float(max(time - milder, severer - time, _LEAST_TOLERANCE)))


def time_of_peak(peak: Rechecked, minutes: Array, temperatures: Array) -> TimeOfEffect:
    """The reading of a history for a temperature."""
    return lambda severity: time_to_reach(peak.value + severity * peak.tolerance, minutes, temperatures)


def time_to_reach(temperature: float, minutes: Array, temperatures: Array) -> float:
    if temperature <= temperatures[0]:
        return 0.0
    if temperature > temperatures.max():
        return math.nan
    after = int(np.argmax(temperatures >= temperature))
    return float(np.interp(temperature, temperatures[after - 1 : after + 1], minutes[after - 1 : after + 1]))
