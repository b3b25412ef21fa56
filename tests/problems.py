"""Reliability problems whose answers are known, for the tests and the benchmarks."""

import numpy as np
from scipy import stats

import fireodds
from fireodds import models
from fireodds.verification.reliability import ISHIGAMI_INDICES, ISHIGAMI_STUDY, ishigami

STANDARD = {"distribution": "normal", "mean": 0, "sd": 1}
sf = stats.norm.sf


def linear(beta, inputs):
    names = [f"x{i}" for i in range(inputs)]
    return dict.fromkeys(names, STANDARD), lambda **x: beta - sum(x.values()) / np.sqrt(inputs), sf(beta)


def two_regions():
    return (
        dict.fromkeys("ab", STANDARD),
        lambda a, b: np.minimum(4.5 - a, 4.3 + b),
        sf(4.5) + sf(4.3) - sf(4.5) * sf(4.3),
    )


def jump():
    """The margin drops by 1 where b passes 1.5."""
    return dict.fromkeys("ab", STANDARD), lambda a, b: 5 - a - (b > 1.5), sf(5) * sf(-1.5) + sf(4) * sf(1.5)


def probability(problem, method, samples, seed, **sampling):
    study = {"sampling": {"method": method, "samples": samples, "seed": seed, **sampling}, "inputs": problem[0]}
    return fireodds.summarize(fireodds.run(study, model=problem[1], workers=1))["cases"][0]["failure_probability"]


def coverage(problem, method, samples, seeds, **sampling):
    found = [probability(problem, method, samples, seed, **sampling) for seed in range(seeds)]
    return np.mean([one["lower"] <= problem[2] <= one["upper"] for one in found])


def sobol_coverage(samples, seeds):
    """The least of the six indices' coverages."""
    study, covered = ISHIGAMI_STUDY | {"sampling": {"method": "monte-carlo", "samples": samples}}, []
    for seed in range(seeds):
        found = fireodds.sensitivity(study, model=ishigami, seed=seed)["cases"][0]["value"].values()
        bounds = [
            [[index[f"{order}_{end}"] for index in found] for order in ("first", "total")] for end in ("lower", "upper")
        ]
        covered.append((bounds[0] <= ISHIGAMI_INDICES) & (bounds[1] >= ISHIGAMI_INDICES))
    return np.mean(covered, axis=0).min()


def slab_study(axis_distance):
    """The opening factor's range spans Annex A's jump."""
    fire = {"model": "parametric", "growth": "medium", "thermal_inertia": 1500}
    fire["enclosure_fire_load"] = {"distribution": "gumbel", "mean": 80, "sd": 24}
    fire["opening_factor"] = {"distribution": "uniform", "lower": 0.03, "upper": 0.12}
    concrete = {"model": "constant", "conductivity": 1.74, "specific_heat": 1020, "density": 2500}
    member = {"model": "concrete-slab", "thickness": 200, "axis_distance": axis_distance, "concrete": concrete}
    return {"fire": fire, "member": member, "failure": {"critical_temperature": 500}, "output": {"keep": "summary"}}


def slab_quadrature(axis_distance):
    """For each opening factor the bar's peak rises with the fire load, so bisection finds the load that fails it."""
    openings = 0.03 + 0.09 * (np.arange(400) + 0.5) / 400
    safe, failing = np.full(400, 20.0), np.full(400, 3000.0)
    for _ in range(25):
        load = (safe + failing) / 2
        fire = models.parametric_fire(load, openings, 1500)
        hot = models.slab_temperature(fire, 200, axis_distance, models.constant_concrete(1.74, 1020, 2500)).peak >= 500
        safe, failing = np.where(hot, safe, load), np.where(hot, load, failing)
    scale = 24 * np.sqrt(6) / np.pi
    return stats.gumbel_r(80 - np.euler_gamma * scale, scale).sf(failing).mean()
