"""The physics and risk formulas, with NumPy arrays in and out. They check no validity range; a study does that."""

from fireodds.base.lazy import lazy_getattr

_NAMES = {
    "fires.parametric": "parametric_fire",
    "members.concrete": "constant_concrete en1992_concrete",
    "members.temperatures": "slab_temperature",
    "reliability": "reliability_index",
}

__all__ = sorted(" ".join(_NAMES.values()).split())

__getattr__ = lazy_getattr(__name__, _NAMES)
