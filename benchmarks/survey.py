"""The kernels against the plain solvers, on designs such as engineers build. Its argument is the number of designs of
each concrete member. It exits with 1 if a target is missed.

The plain solvers take most of the time, about a second for a column.
"""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.harness import CORES, print_table, verdict
from fireodds.base.arrays import Array
from tests.laws import designs, survey

DESIGNS = 5000
HEADER = ["Member", "Designs", "Resistance within 5 %", "Lowest", "Median", "Highest", "Bar, K", "Targets"]


def compared(member: str, count: int) -> Array:
    with ProcessPoolExecutor(len(CORES)) as pool:
        return np.array(list(pool.map(partial(survey.compared, member), range(count), chunksize=20)))


def rows(member: str, found: Array) -> Iterator[tuple[str, ...]]:
    """One for all designs of a member, and one for each way of heating it."""
    exposed = np.array([designs.design(member, number)["member"].get("exposed", "") for number in range(len(found))])
    yield _row(member, found)
    for way in sorted(set(exposed) - {""}):
        yield _row(f"of those, {way}", found[exposed == way])


def _row(name: str, found: Array) -> tuple[str, ...]:
    ratios, bars = found.T
    within = np.mean(np.abs(ratios - 1) <= survey.USUAL_SHARE)
    is_bounded = ratios.min() >= survey.LOWEST_RATIO and ratios.max() <= survey.HIGHEST_RATIO
    is_met = within >= survey.NEARLY_ALL and is_bounded and np.abs(bars).max() <= survey.BAR_ERROR
    errors = (f"{100 * (ratio - 1):+.1f} %" for ratio in (ratios.min(), np.median(ratios), ratios.max()))
    bar_errors = f"{bars.min():+.1f} to {bars.max():+.1f}"
    return name, f"{len(found):,}", f"{100 * within:.2f} %", *errors, bar_errors, verdict(is_met)


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else DESIGNS
    table = [row for member in designs.MEMBERS for row in rows(member, compared(member, count))]
    print_table(HEADER, table)
    sys.exit(any(row[-1] != verdict(True) for row in table))
