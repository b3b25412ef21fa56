"""Streams of uniform numbers from the Mersenne Twister.

Only NumPy's `RandomState` is used: its stream is frozen, whereas `Generator`'s methods may change between versions.
"""

import hashlib
from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Array

BLOCK = 2**16

# The inverse CDFs must never see 0 or 1.
SMALLEST, LARGEST = 2.0**-54, 1 - 2.0**-53


def stream(seed: int, name: str, purpose: str, block: int) -> np.random.RandomState:
    """The generator for one block of one input. It depends on nothing else."""
    key = np.frombuffer(hashlib.sha256(f"{purpose}:{name}".encode()).digest()[:16], "<u4")
    return np.random.RandomState(np.random.MT19937(np.random.SeedSequence(seed, spawn_key=(*key.tolist(), block))))


def pieces(start: int, stop: int, size: int) -> Iterator[tuple[int, slice]]:
    """The blocks of `size` that a range touches, each with the part of it that is in the range."""
    for block in range(start // size, -(-stop // size)):
        yield block, slice(max(start - block * size, 0), min(stop - block * size, size))


def join(parts: list[Array]) -> Array:
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0), *parts])


def uniforms(seed: int, name: str, start: int, stop: int) -> Array:
    """Draws `start` to `stop` of the input `name`, in [0, 1)."""
    blocks = pieces(start, stop, BLOCK)
    return join([stream(seed, name, "uniform", block).random_sample(part.stop)[part] for block, part in blocks])


def words(generator: np.random.RandomState, count: int) -> Array:
    """The generator's next 32-bit words."""
    return generator.randint(2**32, size=count, dtype=np.uint32)


def offsets(seed: int, name: str, start: int, stop: int) -> Array:
    """As `uniforms`, for places within strata. One word each is fine enough there, and takes half the time."""
    blocks = pieces(start, stop, BLOCK)
    return join(
        [(words(stream(seed, name, "offset", block), part.stop)[part] + 0.5) * 2.0**-32 for block, part in blocks]
    )


def python_random(seed: int, samples: int) -> Array:
    """The numbers that Python's `random.random()` gives after `random.seed(seed)`, to reproduce published studies.

    Parameters
    ----------
    seed : int
        The published study's seed.
    samples : int
        How many numbers are wanted.

    Returns
    -------
    ndarray
        Numbers between 0 and 1.

    Examples
    --------
    >>> import random
    >>> from fireodds import samplers
    >>> print(samplers.python_random(1, 3)[0] == random.Random(1).random())
    True
    """
    seed = abs(int(seed))
    key = [(seed >> shift) & 0xFFFFFFFF for shift in range(0, max(seed.bit_length(), 1), 32)]
    return np.random.RandomState(key).random_sample(samples)
