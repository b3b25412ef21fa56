"""Where blocks are computed: the interface, and Dask's threads on this machine."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Protocol, TypeVar

from fireodds.base.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# What says how a study is cut into blocks.
Plan = TypeVar("Plan")

MOST_WORKERS = 1024
_WAVES_IN_FLIGHT = 3
# The processors that Slurm, PBS, Grid Engine and LSF say a job was given.
_ALLOCATIONS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC")


class Workers(Protocol):
    def compute(
        self,
        task: Callable[[Plan, int], Outcome],
        plan: Plan,
        indices: Sequence[int],
        keep: Callable[[int, Outcome], None] | None = None,
    ) -> Generator[Outcome, None, None]:
        """`task(plan, index)` for each index, in order. `keep` gets each outcome as soon as it is on this machine."""


@dataclass(frozen=True)
class Threads:
    """`count` threads, or one for each processor that this process may use."""

    count: int | None = None

    def __post_init__(self) -> None:
        if self.count is not None and not 1 <= self.count <= MOST_WORKERS:
            raise InputError(f"workers = {self.count}: must be 1 to {MOST_WORKERS}")

    def compute(
        self,
        task: Callable[[Plan, int], Outcome],
        plan: Plan,
        indices: Sequence[int],
        keep: Callable[[int, Outcome], None] | None = None,
    ) -> Generator[Outcome, None, None]:
        def compute_one(index: int) -> Outcome:
            outcome = task(plan, index)
            if keep:
                keep(index, outcome)
            return outcome

        # One block is not worth importing Dask for.
        yield from (self.map if len(indices) > 1 else map)(compute_one, indices)

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Like `map`, working a bounded way ahead.

        Dask returns nothing until a whole graph is done, so the items go in waves. A few waves share the threads,
        which keeps those busy while the caller deals with what has come back.
        """
        import dask.threaded

        count, items, stopping = self.count or usable_processors(), iter(items), threading.Event()

        def unless_stopping(item: Item) -> Any:
            return None if stopping.is_set() else function(item)

        with ThreadPoolExecutor(count) as pool, ThreadPoolExecutor(_WAVES_IN_FLIGHT) as schedulers:
            waves: deque[Future[Any]] = deque()
            try:
                while wave := list(islice(items, count)):
                    graph = {f"block-{place}": (partial(unless_stopping, item),) for place, item in enumerate(wave)}
                    waves.append(schedulers.submit(dask.threaded.get, graph, list(graph), pool=pool))
                    if len(waves) == _WAVES_IN_FLIGHT:
                        yield from waves.popleft().result()
                while waves:
                    yield from waves.popleft().result()
            finally:
                stopping.set()


def usable_processors() -> int:
    """The fewest that affinity, a container's quota and a batch job's allocation allow."""
    from dask.system import cpu_count

    affinity = [len(os.sched_getaffinity(0))] if hasattr(os, "sched_getaffinity") else []
    allocated = [int(value) for name in _ALLOCATIONS if (value := os.environ.get(name, "")).isdecimal()]
    return max(min(cpu_count(), *affinity, *allocated[:1], MOST_WORKERS), 1)
