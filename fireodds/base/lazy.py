"""Public names that are imported when first used, so that `fireodds --help` need not wait for Numba."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_getattr(package: str, names_by_module: Mapping[str, str], *subpackages: str) -> Callable[[str], Any]:
    """A module's `__getattr__` that finds each name in the submodule that lists it, or after a dot in a sibling."""
    modules = {name: module for module, names in names_by_module.items() for name in names.split()}

    def find(name: str) -> Any:
        if name in subpackages:
            return import_module(f"{package}.{name}")
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f".{modules[name]}", package), name)

    return find
