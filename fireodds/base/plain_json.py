"""What is printed as JSON holds only what JSON has."""

import math
from typing import Any, TypeVar

import numpy as np

Json = TypeVar("Json")


def strict(value: Json) -> Json:
    """`value` with NumPy's types made plain, and None for what JSON has no number for."""
    return _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value
