"""How far a kernel may be from a plain solver, over the whole range of inputs that a study accepts."""

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.model import Rechecked
from fireodds.models.structure.heat_transfer import AMBIENT

_RESISTANCE_SHARE, _FAR_FACE_SHARE = 0.05, 0.1
# A difference of less than this share of the load cannot matter, however little the member has left.
_LOAD_SHARE = 0.01


def temperature_accuracy(temperature: Real) -> Real:
    """Of a peak, in K: 5 K or 2 % of its rise."""
    return np.maximum(0.02 * (temperature - AMBIENT), 5)


def rechecked_peak(temperatures: Real) -> Rechecked:
    peak = float(np.max(temperatures))
    return Rechecked(peak, float(temperature_accuracy(peak)))


def of_the_unexposed_face(peak: Rechecked) -> Rechecked:
    """Its rise can be a few K, which the usual tolerance would leave without any time."""
    return peak._replace(tolerance=min(peak.tolerance, max(_FAR_FACE_SHARE * (peak.value - AMBIENT), 1.0)))


def rechecked_resistance(resistance: float, load: float) -> Rechecked:
    return Rechecked(resistance, max(_RESISTANCE_SHARE * resistance, _LOAD_SHARE * load), load)
