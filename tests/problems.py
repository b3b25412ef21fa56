"""Reliability problems whose answers are known, for the tests and the benchmarks."""

import numpy as np
from scipy import stats

import fireodds
from fireodds import models
from fireodds.engine.evaluation.rows import criteria_margins
from fireodds.verification.reliability import ISHIGAMI_INDICES, ISHIGAMI_STUDY, ishigami
from tests.helpers import normal, uniform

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


def late_slope():
    """The steepest descent at the origin leads to the farther region."""

    def margin(near, far):
        return np.minimum(np.minimum(1 - 0.02 * near, 4 * (4.5 - near)), np.maximum(2.5 - far, 0.1 * (6 - far)))

    return dict.fromkeys(("near", "far"), STANDARD), margin, sf(4.5) + sf(6) - sf(4.5) * sf(6)


def two_scales(idle=0, named=False):
    """One margin in kNm and one in m, among `idle` inputs that do nothing."""

    def margin(moment, deflection, **_):
        each = {"bending": 295 - moment, "sag": 0.16 - deflection}
        return {"safety_margin": each} if named else np.minimum(*each.values())

    inputs = {"moment": normal(200, 20), "deflection": normal(0.1, 0.01)} | {f"x{i}": STANDARD for i in range(idle)}
    return inputs, margin, sf(4.75) + sf(6) - sf(4.75) * sf(6)


def _lognormal(mean, cov, **bounds):
    return {"distribution": "lognormal", "mean": mean, "cov": cov, **bounds}


def _parametric(load):
    return {
        "model": "parametric",
        "growth": "medium",
        "enclosure_fire_load": {"distribution": "gumbel", "mean": load, "cov": 0.3},
        "opening_factor": _lognormal(0.06, 0.2),
        "thermal_inertia": _lognormal(1400, 0.1),
    }


def _protected(thickness, density):
    layer = {"thickness": _lognormal(thickness, 0.08), "conductivity": _lognormal(0.15, 0.1)}
    layer |= {"specific_heat": _lognormal(1400, 0.1), "density": _lognormal(density, 0.1)}
    return {"model": "protected-steel", "section_factor": _lognormal(150, 0.04), "protection": layer}


# Each has ten random inputs. The first fails by bending, hot and cold, and by insulation; the second hot and cold.
MEMBERS = {
    "Slab, bending and insulation": {
        "fire": _parametric(80),
        "member": {
            "model": "concrete-slab",
            "thickness": _lognormal(160, 0.03),
            "axis_distance": _lognormal(27, 0.1),
            "strength": {
                "span": 4,
                "permanent_load": normal(6, 0.5),
                "imposed_load": {"distribution": "gumbel", "mean": 2, "cov": 0.3},
                "combination_factor": 0.5,
                "bar_area": 470,
                "steel_strength": _lognormal(560, 0.055),
                "concrete_strength": _lognormal(38, 0.1),
                "load_model_factor": _lognormal(1, 0.1),
            },
        },
        "failure": {"unexposed_rise": 140},
    },
    "Steel in board, with a random utilisation": {
        "fire": _parametric(80) | {"convection": _lognormal(35, 0.1)},
        "member": _protected(42, 700),
        "failure": {"utilisation": _lognormal(0.6, 0.105), "buckling_prevented": True},
    },
    "Sprayed steel in a travelling fire": {
        "fire": {
            "model": "travelling",
            "length": 30,
            "width": 15,
            "height": 3.5,
            "heat_release_rate": 250,
            "fire_load": {"distribution": "gumbel", "mean": 350, "cov": 0.3},
            "spread_rate": uniform(3.5, 19),
            "position": uniform(15, 28),
            "near_field_temperature": normal(1000, 50),
        },
        "member": _protected(58, 300),
        "failure": {"critical_temperature": normal(620, 20)},
    },
}


def by_importance_sampling(study, samples=1_000_000):
    """The failure probability and its coefficient of variation, by a method of its own: normal densities are moved
    onto the failures of each criterion by the cross-entropy method, and a mixture of them is sampled."""
    loaded, generator = fireodds.load_study(study), np.random.default_rng(0)
    size = len(loaded.random)

    def margins(points):
        return criteria_margins(
            loaded, 0, dict(zip(loaded.random, stats.norm.cdf(points.clip(-8, 8).T), strict=True)), False
        )

    centres = []
    for criterion in range(len(margins(np.zeros((1, size))))):
        centre = np.zeros(size)
        for _ in range(12):
            points = centre + generator.normal(size=(20_000, size))
            own = margins(points)[criterion]
            worst = points[own <= max(np.quantile(own, 0.05), 0)]
            centre = np.average(worst, axis=0, weights=np.exp(-worst @ centre))
        centres.append(centre)
    points = np.array(centres)[generator.integers(len(centres), size=samples)] + 1.1 * generator.normal(
        size=(samples, size)
    )
    density = np.mean([stats.multivariate_normal(centre, 1.21).pdf(points) for centre in centres], axis=0)
    weights = (margins(points).min(axis=0) <= 0) * stats.multivariate_normal(np.zeros(size)).pdf(points) / density
    return weights.mean(), weights.std() / weights.mean() / np.sqrt(samples)
