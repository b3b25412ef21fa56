"""Results as NetCDF4 files. The library is not thread-safe, so only the thread that starts a run comes here."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from fireodds.base.errors import InputError
from fireodds.base.outputs import Axis
from fireodds.engine.execution.plan import Part
from fireodds.engine.results.result import Result, Variable, check_format

_STATISTICS = "statistics"


class _Written(Result):
    def __init__(self, file: netCDF4.Dataset, attrs: dict[str, Any]) -> None:
        super().__init__(attrs)
        self.file = file

    def create(self, name: str, sizes: Mapping[str, int], dtype: Any, attrs: dict[str, Any]) -> Variable:
        for dim, size in sizes.items():
            if dim not in self.file.dimensions:
                self.file.createDimension(dim, size)
        if np.dtype(dtype) == bool:
            dtype, attrs = "int8", attrs | {"dtype": "bool"}
        # Without a fill value the file is not written twice.
        data = self.file.createVariable(name, dtype, tuple(sizes), fill_value=False)
        data.setncatts(attrs)
        data.set_auto_maskandscale(False)
        self.variables[name] = Variable(tuple(sizes), data, attrs)
        return self.variables[name]

    def create_statistics(self) -> Result:
        self.statistics = _Written(self.file.createGroup(_STATISTICS), {})
        return self.statistics

    def add_axis(self, axis: Axis, **attrs: str) -> None:
        """Words are stored as characters: HDF5's own strings can crash a process that opens a file twice."""
        if axis.name in self or not isinstance(axis.values[0], str):
            return super().add_axis(axis, **attrs)
        encoded = np.array([str(label).encode() for label in axis.values])
        sizes = {axis.name: len(encoded), f"{axis.name}_characters": encoded.itemsize}
        labels = self.create(axis.name, sizes, "S1", attrs | {"units": axis.unit, "long_name": axis.meaning})
        labels.data[:] = encoded.view("S1").reshape(len(encoded), -1)
        labels.data.setncattr("_Encoding", "utf-8")
        self.variables[axis.name] = _variable(labels.data)
        return None


@contextmanager
def writing(path: Path, attrs: dict[str, Any]) -> Iterator[Result]:
    """A new file, which is on the disk and not merely in its cache when the block ends."""
    file = netCDF4.Dataset(path, "w")
    try:
        result = _Written(file, attrs)
        yield result
        file.setncatts(result.attrs)
    except BaseException:
        with suppress(RuntimeError, OSError):
            file.close()
        raise
    file.close()
    with path.open("r+b") as written:
        os.fsync(written.fileno())


def flushed_after_each(parts: Iterable[Part], path: Path) -> Iterator[Part]:
    """The parts. As each has been written to `path`, the system is advised to move it from its cache to the disk.

    The disk then works while the run does, instead of after it, and a large result does not fill the cache.
    """
    for part in parts:
        yield part
        if hasattr(os, "posix_fadvise"):
            with suppress(OSError), path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


@contextmanager
def reading(path: Path) -> Iterator[Result]:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    try:
        file = netCDF4.Dataset(path.resolve())
    except OSError as error:
        raise InputError(f"{path} is not a fireodds result, or is damaged ({error.strerror})") from None
    with file:
        file.set_auto_maskandscale(False)
        check_format(file.__dict__, str(path))
        yield _result(file)


def _result(group: Any) -> Result:
    statistics = _result(group[_STATISTICS]) if _STATISTICS in group.groups else None
    return Result(dict(group.__dict__), {name: _variable(data) for name, data in group.variables.items()}, statistics)


def _variable(data: Any) -> Variable:
    if data.dtype == "S1":
        return Variable(data.dimensions[:-1], data[...], dict(data.__dict__))
    return Variable(data.dimensions, data, dict(data.__dict__))
