"""Tells an output that varies from one that is constant but for rounding."""

import numpy as np

from fireodds.base.arrays import Array, Real

# How many units in the last place a calculation may be out by, in single and in double precision.
_SINGLE, _DOUBLE = 4 * np.finfo(np.float32).eps, 256 * np.finfo(np.float64).eps


def is_rounding(values: Array, largest_input: Real) -> Array:
    """Whether the values along the last axis differ by no more than their last digits.

    Where equal terms have cancelled, what is left is tiny beside the inputs and has only a few digits of its own.
    """
    values = np.asarray(values, float)
    with np.errstate(all="ignore"):
        least, most = np.fmin.reduce(values, axis=-1), np.fmax.reduce(values, axis=-1)
        span, size = most - least, np.maximum(most, -least)
        # Nearly every output is told by this alone.
        if not np.any(span <= _SINGLE * size + _DOUBLE * largest_input):
            return np.zeros(span.shape, bool)
        is_single = _fits(values, 24)
        cancelled = _fits(values, 10) & (span <= _DOUBLE * largest_input)
        return np.isfinite(span) & ((span <= np.where(is_single, _SINGLE, _DOUBLE) * size) | cancelled)


def _fits(values: Array, bits: int) -> Array:
    return ~np.any(np.frexp(values)[0] * 2**bits % 1 > 0, axis=-1)
