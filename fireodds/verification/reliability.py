"""Reliability and sensitivity, on problems with exact answers."""

import math
from collections.abc import Mapping
from typing import cast

import numpy as np

import fireodds
from fireodds import models
from fireodds.base.arrays import Array
from fireodds.engine.estimators.sobol_indices import Indices
from fireodds.study.function import Function
from fireodds.verification.case import Source

MASLAK = Source("Maślak, Selected aspects of failure probability assessment for fire situation", "first-hand")
EXACT = Source("Normal and lognormal limit states", "closed form")
ISHIGAMI = Source("Ishigami's function with a = 7 and b = 0.1", "closed form")

_STANDARD = {"distribution": "normal", "mean": 0, "sd": 1}
_ANGLE = {"distribution": "uniform", "lower": -math.pi, "upper": math.pi}
_LOGNORMALS = {
    "resistance": {"distribution": "lognormal", "mean": 300, "cov": 0.1},
    "load": {"distribution": "lognormal", "mean": 100, "cov": 0.2},
}
_LOGNORMAL_INDEX = math.log(3 * math.sqrt(1.04 / 1.01)) / math.sqrt(math.log(1.01 * 1.04))

# The parts of the Ishigami function's variance: of x alone, of y alone, and of x and z together.
_X, _Y, _XZ = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
ISHIGAMI_INDICES = np.array([[_X, _Y, 0], [_X + _XZ, _Y, _XZ]]) / (_X + _Y + _XZ)
ISHIGAMI_STUDY = {"inputs": dict.fromkeys("xyz", _ANGLE)}


def ishigami(x: Array, y: Array, z: Array) -> dict[str, Array]:
    return {"value": np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2}


def _estimate(method: str, inputs: Mapping[str, object], margin: Function) -> float:
    result = fireodds.run({"sampling": {"method": method, "seed": 1}, "inputs": inputs}, model=margin)
    found = fireodds.summarize(result)["cases"][0]["failure_probability"]
    return found["estimate"] if found else math.nan


def _indices() -> list[list[float]]:
    found = cast(dict[str, Indices], fireodds.sensitivity(ISHIGAMI_STUDY, model=ishigami, seed=1)["cases"][0]["value"])
    return [[own["first"] for own in found.values()], [own["total"] for own in found.values()]]


# The tolerances of the sampled cases are about three standard errors.
CASES = [
    MASLAK.case(
        "EN 1990's yearly targets over 50 years",
        lambda: models.index_over([4.2, 4.7, 5.2], 50),
        [3.21, 3.83, 4.42],
        0.005,
    ),
    EXACT.relative(
        "Latin hypercube, linear limit state with β = 2",
        lambda: _estimate("lhs", {"a": _STANDARD, "b": _STANDARD}, lambda a, b: 2 - 0.6 * a - 0.8 * b),
        models.failure_probability(2),
        0.06,
    ),
    EXACT.relative(
        "Subset simulation, lognormal resistance and load",
        lambda: _estimate("subset", _LOGNORMALS, lambda resistance, load: resistance - load),
        models.failure_probability(_LOGNORMAL_INDEX),
        0.15,
    ),
    EXACT.relative(
        "Subset simulation, four separate failure regions",
        lambda: _estimate("subset", {"a": _STANDARD, "b": _STANDARD}, lambda a, b: 5 - np.maximum(abs(a), abs(b))),
        1 - (1 - 2 * models.failure_probability(5)) ** 2,
        0.15,
    ),
    ISHIGAMI.case("Sobol' first-order and total indices", _indices, ISHIGAMI_INDICES, 0.015),
]
