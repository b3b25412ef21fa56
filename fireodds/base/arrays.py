"""Names for the kinds of numeric value that pass between modules."""

from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A number, an array of numbers or, inside a kernel, a vector of lanes: the formulas take them all alike.
Real: TypeAlias = Any


def per_row(value: Real, rows: int) -> Array:
    """`value` as one entry for each row, without copying a number that all rows share."""
    return np.broadcast_to(value, (rows,))


def select(value: Any, rows: Array) -> Any:
    """Some rows of an input, or of all the inputs in a tuple or dataclass. What all rows share is kept as it is."""
    if is_dataclass(value) and not isinstance(value, type):
        own = [field.name for field in fields(value) if not field.metadata.get("shared")]
        return replace(value, **{name: select(getattr(value, name), rows) for name in own})
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(select(item, rows) for item in value)
    return value[rows] if isinstance(value, np.ndarray) and value.size != 1 else value
