"""The functions of the Python interface that run studies and read results."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fireodds.base.plain_json import strict
from fireodds.base.system.interruption import interruptible
from fireodds.engine.results.audit import USUAL_SAMPLES, Audit, audit_of
from fireodds.engine.results.building.summary import summarized
from fireodds.engine.results.partial_factors import Calibration, calibration_of
from fireodds.engine.results.result import Result
from fireodds.engine.results.summary_types import (
    Summary,
)
from fireodds.runs.runner import Runner
from fireodds.runs.storage import netcdf
from fireodds.runs.storage.netcdf_lock import NETCDF_LOCK
from fireodds.runs.workers import Threads, Workers
from fireodds.study import loading
from fireodds.study.function import Function
from fireodds.study.study import Study

if TYPE_CHECKING:
    import xarray

FilePath: TypeAlias = str | os.PathLike[str]

# A result up to this size is handed over in memory, so that its file is not left open.
_SMALL_BYTES = 10**8
_CHECKED_ON_OPENING = 10**9


def load_study(
    study: loading.Source, *, model: Function | None = None, samples: int | None = None, seed: int | None = None
) -> Study:
    """Read a study and check it.

    Parameters
    ----------
    study : path, dict or Study
        A TOML file, a dict of the same form, or a result file, whose recorded study is taken.
    model : callable, optional
        Your own function, for a study with `[inputs]`. It takes one array for each input, by name, and returns the
        safety margin, or a dict of outputs that may include `safety_margin`.
    samples, seed : int, optional
        They replace the study's own.

    Returns
    -------
    Study
        The checked study.

    Raises
    ------
    InputError
        It lists all the faults that were found.

    Examples
    --------
    >>> import fireodds
    >>> study = fireodds.load_study("hotel-room.toml", samples=1000)
    >>> print(study.samples, study.cells, study.to_dict()["member"]["thickness"])
    1000 1 200.0
    """
    if isinstance(study, str | os.PathLike) and Path(study).suffix.lower() == ".nc":
        with netcdf.reading(Path(study), checked_bytes=0) as result:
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
    """Run a study. It prints nothing, so read the `warnings` that `summarize` gives.

    Parameters
    ----------
    study : path, dict or Study
        A TOML file, a dict of the same form, or a result file, whose recorded study is taken.
    output : path, optional
        A NetCDF file, which is written as the work goes on. An interrupted run carries on when it is called again.
    model : callable, optional
        Your own function, for a study with `[inputs]`. It takes one array for each input, by name, and returns the
        safety margin, or a dict of outputs that may include `safety_margin`.
    samples, seed : int, optional
        They replace the study's own.
    workers : int, optional
        The number of threads, by default one for each processor.
    client : distributed.Client, optional
        A Dask cluster that does the work in their place.
    force : bool
        Whether another study's result in `output` may be replaced.

    Returns
    -------
    xarray.Dataset
        Each sample's inputs and outputs, with their units.

    Raises
    ------
    InputError
        If the study has faults.
    FireoddsError
        If the work or the file fails.

    Examples
    --------
    >>> import fireodds
    >>> result = fireodds.run({"fire": {"model": "standard", "duration": 60}})
    >>> print(f"{result.peak_gas_temperature.item():.0f}", result.peak_gas_temperature.units)
    945 °C
    """
    with interruptible():
        checked = load_study(study, model=model, samples=samples, seed=seed)
        runner = Runner(workers_of(workers, client))
        if output is None:
            return runner.in_memory(checked).to_dataset()
        runner.to_file(checked, Path(output), force)
    dataset = _dataset(Path(output))
    if dataset.nbytes <= _SMALL_BYTES:
        with NETCDF_LOCK:
            dataset.load().close()
    return dataset


def workers_of(workers: int | None, client: Any) -> Workers:
    if client is None:
        return Threads(workers)
    from fireodds.runs.clusters.cluster import Cluster

    return Cluster(client)


def open_result(path: FilePath) -> xarray.Dataset:
    """Open a result file. Values are read when they are asked for, so its size does not matter.

    A file of up to 1 GB is tested against its checksums at once, and a larger one as it is read.

    Parameters
    ----------
    path : path
        A NetCDF file that `run` wrote.

    Returns
    -------
    xarray.Dataset
        The result, as `run` returns it.

    Raises
    ------
    InputError
        If the file is missing, damaged or no result.

    Examples
    --------
    >>> import fireodds
    >>> _ = fireodds.run("hotel-room.toml", "hotel.nc", samples=1000)
    >>> with fireodds.open_result("hotel.nc") as result:
    ...     print(result.sizes["sample"])
    1000
    """
    with netcdf.reading(Path(path), _CHECKED_ON_OPENING):
        return _dataset(Path(path))


def _dataset(path: Path) -> xarray.Dataset:
    import xarray

    # xarray would read the file's layout without its lock.
    with NETCDF_LOCK:
        return xarray.open_dataset(
            path.resolve(), engine="netcdf4", cache=False, decode_timedelta=False, lock=NETCDF_LOCK
        )


def summarize(result: xarray.Dataset | FilePath) -> Summary:
    """A result's statistics, verdicts and warnings.

    Parameters
    ----------
    result : xarray.Dataset or path
        A result, a selection from one, or a result file.

    Returns
    -------
    dict
        What `fireodds summary --json` prints.

    Examples
    --------
    >>> import fireodds
    >>> load = {"distribution": "normal", "mean": 100, "sd": 20}
    >>> result = fireodds.run({"inputs": {"load": load}}, model=lambda load: 140 - load, seed=1)
    >>> print(f"{fireodds.summarize(result)['cases'][0]['reliability_index']['estimate']:.1f}")
    2.0
    """
    with opened(result) as found:
        return _summary(found)


def calibrate(result: xarray.Dataset | FilePath) -> Calibration:
    """The partial factors on the load effect and the resistance with which a check in fire would reach the target.

    Parameters
    ----------
    result : xarray.Dataset or path
        A result that keeps its samples, of a study with `[member.strength]` and a target under `[risk]`.

    Returns
    -------
    dict
        What `fireodds calibrate --json` prints.

    References
    ----------
    EN 1990, Annex C, as it is recalled.

    Examples
    --------
    >>> import fireodds
    >>> from fireodds.examples import example_path
    >>> found = fireodds.calibrate(fireodds.run(example_path("office-slab"), samples=5000))
    >>> print(f"{found['cases'][0]['reliability_index']:.1f}")
    1.8
    """
    with opened(result) as found:
        return strict(calibration_of(found))


def audit(result: xarray.Dataset | FilePath, *, samples: int | None = None) -> Audit:
    """Compute some of a result's samples again with plain solvers, and compare them with the stored values.

    The samples are the design case, those nearest to failure on either side, the worst, and some at random.

    Parameters
    ----------
    result : xarray.Dataset or path
        A result of a study with a member or a zone fire.
    samples : int, optional
        How many to compute again, design cases included. By default they are 24.

    Returns
    -------
    dict
        What `fireodds audit --json` prints.

    Raises
    ------
    InputError
        If the result has nothing that a plain solver can compute.

    Examples
    --------
    >>> import fireodds
    >>> found = fireodds.audit(fireodds.run("hotel-room.toml", samples=1000), samples=5)
    >>> print(found["agrees"], found["samples"], list(found["outputs"]))
    True 5 ['peak_steel_temperature']
    """
    with interruptible(), opened(result) as found:
        return strict(audit_of(found, USUAL_SAMPLES if samples is None else samples))


def summarize_new(path: Path) -> Summary:
    """For a file that this process has just written, and need not read through again."""
    with netcdf.reading(path, checked_bytes=0) as found:
        return _summary(found)


def _summary(result: Result) -> Summary:
    return summarized(result, Threads().map)


@contextmanager
def opened(result: xarray.Dataset | FilePath) -> Iterator[Result]:
    if isinstance(result, str | os.PathLike):
        with netcdf.reading(Path(result)) as stored:
            yield stored
    else:
        yield Result.from_dataset(result)
