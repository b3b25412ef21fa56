"""How often the 95 % intervals hold the truth, on test functions and on members, and subset simulation of a slab
against quadrature and Monte Carlo."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import fireodds
from benchmarks.harness import CORES, print_table, verdict
from tests import problems

SEEDS = 200
RARE, LESS_RARE = 53, 41


def coverages() -> Iterator[tuple[str, str, str]]:
    common = problems.linear(2.5, 3)
    found = {
        f"{method}, β = 2.5, 4,096 samples": problems.coverage(common, method, 4096, SEEDS)
        for method in ("monte-carlo", "lhs", "sobol")
    }
    found["monte-carlo with target_cov = 0.1"] = problems.coverage(common, "monte-carlo", 1000, SEEDS, target_cov=0.1)
    rare = {
        "β = 5, 10 inputs": problems.linear(5, 10),
        "two failure regions": problems.two_regions(),
        "a jump": problems.jump(),
        "a slope that leads away": problems.late_slope(),
        "two margins in different units, 10 inputs": problems.two_scales(8),
        "the same with the criteria named": problems.two_scales(8, named=True),
    }
    for name, problem in rare.items():
        for samples in (1000, 10_000):
            found[f"subset, {name}, {samples:,} a level"] = problems.coverage(problem, "subset", samples, SEEDS)
    found["Sobol' indices of Ishigami's function, 4,096 samples, the worst of six"] = problems.sobol_coverage(
        4096, SEEDS
    )
    for name, share in found.items():
        yield name, f"{100 * share:.1f} %", verdict(share >= 0.9)


def _interval(study: dict[str, Any], method: str, samples: int, seed: int) -> dict[str, float]:
    sampled = study | {"sampling": {"method": method, "samples": samples, "seed": seed}}
    return fireodds.summarize(fireodds.run(sampled, workers=1))["cases"][0]["failure_probability"]


def members() -> Iterator[tuple[str, str, str, str, str]]:
    """The truth is by importance sampling, to within about half a per cent."""
    for name, study in problems.MEMBERS.items():
        exact, _ = problems.by_importance_sampling(study)
        for samples in (2000, 10_000):
            with ProcessPoolExecutor(len(CORES)) as pool:
                found = list(pool.map(partial(_interval, study, "subset", samples), range(SEEDS)))
            share = np.mean([one["lower"] <= exact <= one["upper"] for one in found])
            width = np.median([one["upper"] / one["lower"] for one in found])
            yield (
                f"{name}, {samples:,} a level",
                f"{exact:.3g}",
                f"{100 * share:.1f} %",
                f"{width:.1f}",
                verdict(share >= 0.9),
            )


def _slab(axis_distance: float, **sampling: object) -> dict[str, Any]:
    return fireodds.summarize(fireodds.run(problems.slab_study(axis_distance) | {"sampling": sampling}))["cases"][0]


def slabs() -> Iterator[tuple[str, str, str]]:
    exact, cases = problems.slab_quadrature(RARE), [_slab(RARE, method="subset", seed=seed) for seed in range(40)]
    errors = np.abs([case["failure_probability"]["estimate"] / exact - 1 for case in cases])
    most = max(case["evaluations"] for case in cases)
    found = (
        f"error {100 * np.median(errors):.1f} % at the median and {100 * errors.max():.1f} % at most, in up to "
        f"{most:,} evaluations"
    )
    yield f"Quadrature gives {exact:.3g}; 40 seeds", found, verdict(errors.max() <= 0.15 and most <= 10**6)
    plain = _slab(LESS_RARE, method="monte-carlo", samples=20_000_000, seed=1)["failure_probability"]
    subset = _slab(LESS_RARE, method="subset", seed=1)["failure_probability"]
    text = "{estimate:.3g} ({lower:.3g} to {upper:.3g})".format_map
    yield (
        f"Monte Carlo gives {text(plain)}",
        text(subset),
        verdict(plain["lower"] <= subset["estimate"] <= plain["upper"]),
    )


if __name__ == "__main__":
    print_table([f"Interval, over {SEEDS} seeds", "Holds the truth", "90 %"], coverages())
    print_table(["Member with ten random inputs", "Truth", "Holds it", "Upper over lower end", "90 %"], members())
    print_table(["Slab", "Subset simulation with default settings", ""], slabs())
