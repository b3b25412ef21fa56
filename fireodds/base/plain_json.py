"""What is printed as JSON holds only what JSON has."""

import math
from typing import Any

import numpy as np


def strict(value: Any) -> Any:
    """`value` with NumPy's types made plain, and None for what JSON has no number for."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    return [strict(item) for item in value] if isinstance(value, list | tuple) else value
