"""What the benchmarks share: timing the installed command on chosen cores, and printing tables. Linux only."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fireodds.examples import example_text

CORES = sorted(os.sched_getaffinity(0))


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(arguments: Sequence[object], cores: int = 1, env: dict[str, str] | None = None, first: int = 0) -> Cost:
    """Wall time, peak memory and standard output of Python with `arguments`, held to `cores` cores from `first` on."""
    command = ["taskset", "-c", ",".join(map(str, CORES[first:][:cores])), sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=os.environ | (env or {}))
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0), errors.seek(0)
        if status:
            raise RuntimeError(errors.read())
        return Cost(seconds, usage.ru_maxrss / 1e3, output.read())


def run(study: str, samples: int, cores: int = 1, repeats: int = 3, env: dict[str, str] | None = None) -> Cost:
    """The fastest of `repeats` whole `fireodds run` commands, after one that warms the compiler's cache."""
    with scratch() as folder:
        path = folder / "study.toml"
        path.write_text(study, encoding="utf-8")
        costs = []
        for count in [1] + [samples] * repeats:
            costs.append(measure(["-m", "fireodds", "run", path, "--samples", count, "--json"], cores, env))
            path.with_suffix(".nc").unlink()
        return min(costs[1:])


def fastest(work: Callable[[], object], repeats: int = 5) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def in_turn(*timers: Callable[[], float], repeats: int = 3) -> list[float]:
    """A shared machine's speed drifts, so neither side may have the quiet minutes to itself."""
    return np.min([[timer() for timer in timers] for _ in range(repeats)], axis=0).tolist()


def hotel_room(en1992: bool = False, **lines: str) -> str:
    """The example without histories, and with the given keys' values replaced."""
    study = re.sub(r"(?m)^times = .*", lines.pop("output", ""), example_text("hotel-room"))
    if en1992:
        study = re.sub(r'(?ms)^model = "constant".*?^density[^\n]*', 'model = "en1992"', study)
    for key, value in lines.items():
        study = re.sub(rf"(?m)^{key} = .*", f"{key} = {value}", study, count=1)
    return study


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def hardware() -> str:
    info = Path("/proc/cpuinfo").read_text()
    name, family, model = (re.search(rf"{key}\s*: (.*)", info) for key in ("model name", "cpu family", "model"))
    chip = f"{name[1]} (family {family[1]}, model {model[1]})" if name and family and model else platform.machine()
    return (
        f"{chip}, {'AVX-512' if 'avx512f' in info else 'no AVX-512'}, {len(CORES)} cores, Python "
        f"{platform.python_version()}"
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
