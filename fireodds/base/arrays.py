"""Names for the kinds of numeric value that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A number, an array of numbers or, inside a kernel, a vector of lanes: the formulas take them all alike.
Real: TypeAlias = Any


def per_row(value: Real, rows: int) -> Array:
    """`value` as one entry for each row, without copying a number that all rows share."""
    return np.broadcast_to(value, (rows,))
