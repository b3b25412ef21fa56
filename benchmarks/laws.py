"""The long form of the laws suite. Its arguments are the first seed and the number of seeds."""

import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.harness import CORES, print_table, scratch, verdict
from tests.laws import cases, laws, study_laws
from tests.laws.findings import Findings, together

ROWS = 64


def findings_of(fire: str, member: str, seed: int) -> tuple[int, dict[str, Findings]]:
    """How many samples could not be computed, and what each law found."""
    case = cases.case_of(fire, member, seed, ROWS, most_effort=5)
    computed = case.only(case.computed)
    found = {law.__name__: law(computed) for law in laws.LAWS}
    with scratch() as folder:
        found |= study_laws.of_a_study(cases.case_of(fire, member, seed, ROWS, wild=False), folder)
    return case.rows - computed.rows, found


def rows(first: int, count: int) -> Iterator[tuple[str, ...]]:
    work = [(*pair, seed) for seed in range(first, first + count) for pair in cases.PAIRS]
    totals, lost = dict[str, Findings](), 0
    with ProcessPoolExecutor(len(CORES)) as pool:
        for not_computed, found in pool.map(findings_of, *zip(*work, strict=True)):
            lost += not_computed
            for name, findings in found.items():
                totals[name] = together([totals.get(name, Findings(0, [])), findings])
                print(*(f"{line}\n" for line in findings.broken), sep="", end="", file=sys.stderr, flush=True)
    for name, (tried, broken, upheld) in totals.items():
        yield name.replace("_", " "), f"{tried:,}", f"{upheld:,}", f"{len(broken):,}", verdict(not broken)
    yield "samples marked as not computed", f"{len(work) * ROWS:,}", "", f"{lost:,}", ""


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (1, 20))
    print_table(["Law", "Tried", "Upheld by the plain solvers", "Broken", ""], rows(first, count))
