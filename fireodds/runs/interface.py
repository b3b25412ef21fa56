"""The functions of the Python interface that run studies and read results."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fireodds.engine.results.result import Result
from fireodds.engine.results.stored_statistics import statistics_of
from fireodds.engine.results.summary import summary_of
from fireodds.engine.results.summary_types import (
    Summary,
)
from fireodds.runs import netcdf
from fireodds.runs.runner import Runner
from fireodds.runs.workers import Threads, Workers
from fireodds.study import loading
from fireodds.study.function import Function
from fireodds.study.study import Study

if TYPE_CHECKING:
    import xarray

FilePath: TypeAlias = str | os.PathLike[str]

# A result up to this size is handed over in memory, so that its file is not left open.
_SMALL_BYTES = 10**8


def load_study(
    study: loading.Source, *, model: Function | None = None, samples: int | None = None, seed: int | None = None
) -> Study:
    """Read and check a study: a TOML file, a dict of the same form, or the study recorded in a result file.

    `model` is your own function, for a study with `[inputs]`: it takes one array for each input, by name, and returns
    the safety margin or a dict of outputs, which may include `safety_margin`. `samples` and `seed` replace the
    study's own. Raises `InputError`, listing all the faults found.
    """
    if isinstance(study, str | os.PathLike) and Path(study).suffix.lower() == ".nc":
        with netcdf.reading(Path(study)) as result:
            return replace(loading.load(result.study, model=model, samples=samples, seed=seed), source=str(study))
    return loading.load(study, model=model, samples=samples, seed=seed)


def run(
    study: loading.Source,
    output: FilePath | None = None,
    *,
    model: Function | None = None,
    samples: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    client: Any = None,
    force: bool = False,
) -> xarray.Dataset:
    """Run a study and return its result. `model`, `samples` and `seed` are as for `load_study`.

    With `output`, the result is written to that NetCDF file as it is computed, and an interrupted run carries on
    when called again; another study's result is replaced only with `force`. The work is done on `workers` threads,
    by default one for each processor, or by the Dask `client`'s cluster.
    """
    checked = load_study(study, model=model, samples=samples, seed=seed)
    runner = Runner(workers_of(workers, client))
    if output is None:
        return runner.in_memory(checked).to_dataset()
    runner.to_file(checked, Path(output), force)
    dataset = open_result(output)
    if dataset.nbytes <= _SMALL_BYTES:
        dataset.load().close()
    return dataset


def workers_of(workers: int | None, client: Any) -> Workers:
    if client is None:
        return Threads(workers)
    from fireodds.runs.cluster import Cluster

    return Cluster(client)


def open_result(path: FilePath) -> xarray.Dataset:
    """Open a result file. Values are read when they are asked for, so its size does not matter."""
    import xarray

    with netcdf.reading(Path(path)):
        pass
    return xarray.open_dataset(Path(path).resolve(), engine="netcdf4", cache=False, decode_timedelta=False)


def summarize(result: xarray.Dataset | FilePath) -> Summary:
    """What `fireodds summary --json` prints, for a result, a selection from one, or a result file."""
    with opened(result) as found:
        return summary_of(found, statistics_of(found, Threads().map))


@contextmanager
def opened(result: xarray.Dataset | FilePath) -> Iterator[Result]:
    if isinstance(result, str | os.PathLike):
        with netcdf.reading(Path(result)) as stored:
            yield stored
    else:
        yield Result.from_dataset(result)
