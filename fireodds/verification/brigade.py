"""Firefighting."""

import fireodds
from fireodds.examples import example_path
from fireodds.verification.case import Source

PAPER = Source("Mathematical model and risk evaluation for firefighting, BiTP 41(1), 2016", "first-hand")


def _bus_factory(*names: str) -> list[float]:
    result = fireodds.run(example_path("bus-factory"))
    return [result[name].item() for name in names]


# The paper rounds the time of free burning from 27.86 to 28 minutes, which is worth up to 2 %.
CASES = [
    PAPER.relative("Bus factory: risk index", lambda: _bus_factory("risk_index"), 11.49e-4, 0.02),
    PAPER.relative(
        "Bus factory: areas on fire and to contain",
        lambda: _bus_factory("fire_area", "containment_area"),
        [407, 214],
        0.02,
        "m²",
    ),
    PAPER.relative(
        "Bus factory: the four computed stages",
        lambda: _bus_factory("deployment_time", "containment_time", "extinguishing_time", "damping_down_time"),
        [4.56, 96.3, 87, 91.65],
        0.02,
        "min",
    ),
]
