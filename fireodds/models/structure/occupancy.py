"""Fire load and growth by occupancy, and the design fire load: EN 1991-1-2:2002, Annex E."""

import math
from collections.abc import Iterable

import numpy as np

from fireodds.base.arrays import Real
from fireodds.models.structure.data import DATA

OCCUPANCIES = DATA.by_name("occupancies")
DANGERS = DATA.by_name("danger_factors")
MEASURES = DATA.by_name("measure_factors")

# Table E.4 takes every occupancy's fire load as Gumbel with this coefficient of variation.
FIRE_LOAD_COV = 0.3
# m for mainly cellulosic fuel, E.3(2).
CELLULOSIC = 0.8


def size_factor(floor_area: Real) -> Real:
    """δ_q1, table E.1, interpolated in the logarithm of the area and held beyond the table's ends."""
    table = DATA.columns("size_factors")
    return np.interp(np.log(floor_area), np.log(table["floor_area"]), table["factor"])


def design_fire_load(
    characteristic: Real,
    floor_area: Real,
    combustion_factor: Real = CELLULOSIC,
    danger: str = "normal",
    measures: Iterable[str] = (),
) -> Real:
    """q_f,d = q_f,k m δ_q1 δ_q2 δ_n in MJ/m², equation E.1."""
    protection = math.prod(MEASURES[measure]["factor"] for measure in measures)
    return characteristic * combustion_factor * size_factor(floor_area) * DANGERS[danger]["factor"] * protection
