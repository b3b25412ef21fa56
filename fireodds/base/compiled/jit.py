"""The one JIT policy: how kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numba
from numba.core import ccallback, codegen, event, sigutils
from numba.extending import overload

from fireodds.base.compiled.cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it makes NaN tests false, and lets rounding depend on how the compiler orders a sum.
# NumPy's error model, because Python's puts a branch before every division.
# Kernels allocate nothing, so they do without reference counts, which cost an atomic operation at every call.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def processor_features() -> list[str]:
    """The instruction sets that kernels are compiled for, such as "+avx2"."""
    chosen = numba.config.CPU_FEATURES
    return (codegen.get_host_cpu_features() if chosen is None else chosen).split(",")


def kernel(function: Function) -> Function:
    """Compile on first use, serial and without the GIL, so that Dask's threads can run it side by side."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    compiled._cache = cache_for(function)
    return compiled


def plain_loop(function: Function) -> Function:
    """Compile a loop of a plain solver: ordinary float64 code, which may make arrays and call other such loops."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function)
    compiled._cache = cache_for(function)
    return compiled


def inlined(function: Function) -> Function:
    """Leave `function` as plain Python, and let kernels call it at no cost."""
    inlined_as(function, function)
    return function


def subroutine(function: Function) -> Function:
    """As `inlined`, for a long function with many callers, which would otherwise be compiled again in each."""
    inlined_as(function, function, always=False)
    return function


def inlined_as(function: Callable[..., Any], body: Callable[..., Any], always: bool = True) -> None:
    """Let kernels run `body` wherever they call `function`."""
    options = {"forceinline": always, "no_cfunc_wrapper": True, **_OPTIONS}
    overload(function, jit_options=options, strict=False)(lambda *arguments: body)


@cache
def callback(function: Callable[..., None], signature: Any) -> Any:
    """Compile `function` so that a kernel can call it by its `address`.

    A kernel that took a jitted function as an argument could not be cached, and one that chose among
    functions would have to compile them all.
    """
    compiled: Any = ccallback.CFunc(function, sigutils.normalize_signature(signature), locals={}, options=_OPTIONS)
    compiled._cache = cache_for(function)
    compiled.compile()
    return compiled


@contextmanager
def on_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if anything has to be compiled inside the block."""

    class FirstCompilation(event.Listener):
        def __init__(self) -> None:
            self.announced = False

        def on_start(self, _: Any) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:run_pass", FirstCompilation()):
        yield
