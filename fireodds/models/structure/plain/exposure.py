"""What a plain solver is told of a fire."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fireodds.base.arrays import Array


@dataclass(frozen=True)
class Exposure:
    """One fire. `gas` gives its temperatures in °C for an array of minutes, and `convection` is α_c in W/m²K.

    Nothing counts after the minute `end`, which is infinite for a fire that is followed until it is over. The gas never
    heats up again after the minute `calm_from`.
    """

    gas: Callable[[Array], Array]
    convection: float
    calm_from: float
    end: float = math.inf
