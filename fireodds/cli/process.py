"""Settings of the whole process that make a run faster. A library may not impose them, but the command may."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

# glibc's names for the options of mallopt.
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3


def tune() -> None:
    # Importing makes a million lasting objects, and the collector would walk them again and again, and once at exit.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies large matrices, and starting BLAS's threads takes time on a machine with many cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """By default glibc returns each block's arrays to the system, and the next block pays a fault for every page."""
    with suppress(AttributeError, OSError):
        mallopt = ctypes.CDLL(None).mallopt
        for option, size in ((_M_MMAP_THRESHOLD, 2**25), (_M_TRIM_THRESHOLD, 2**28), (_M_TOP_PAD, 2**26)):
            mallopt(option, size)
