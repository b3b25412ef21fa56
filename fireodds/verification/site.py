"""Releases, dispersion, fires, blast and the sums of risk."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

import fireodds
from fireodds import models
from fireodds.verification.case import Source

YELLOW = Source("Yellow Book, worked example", "second-hand")
PURPLE = Source("Purple Book, appendix 6.B", "second-hand")
CCPS = Source("CCPS, worked example", "second-hand")
BURRO = Source("Britter and McQuaid's method applied to the Burro LNG trial", "second-hand")
LEES = Source("Lees's probit for chlorine", "second-hand")
KINNEY = Source("Kinney and Graham's blast curve", "second-hand")
SWISDAK = Source("Swisdak's fit for a charge on the ground", "computed")
HSE = Source("HSE's probit for death by blast", "second-hand")

_PSI = 6.894757
_POOL = math.sqrt(4 * 1415 / math.pi)


def _site(event: Mapping[str, object], outcome: Mapping[str, object], **site: Any) -> Any:
    source = {"name": "source", "events": [{"name": "event", **event, "outcomes": [{"name": "outcome", **outcome}]}]}
    return fireodds.run({"site": {"grid": {"x": [0, 1], "y": [0, 1]}, "sources": [source], **site}})


def _purple_book() -> float:
    """The wind blows towards the point for 0.0368 of the time, and the example's σ at 361 m are given."""
    cloud = {
        "model": "toxic",
        "dispersion": "plume",
        "height": 1,
        "sigma_y": [28.8 / 361, 1],
        "sigma_z": [10.3 / 361, 1],
    }
    return _site(
        {"frequency": 5e-7, "release": {"model": "rate", "rate": 100, "duration": 30}},
        cloud | {"harm": {"model": "purple-book", "substance": "carbon-monoxide"}},
        receptor_height=1,
        weather=[{"stability": "D", "wind_speed": 5}],
        # The book's sector average leaves out what the plume loses to its neighbours, so they get the same wind.
        wind_rose=[0.0368, 0.0368, 0, 0, 0, 0, 1 - 3 * 0.0368, 0, 0, 0, 0, 0.0368],
        points=[{"name": "point", "x": 0, "y": -361}],
    ).point_risk.item()


def _carbon_monoxide() -> list[float]:
    """The concentration and the lethality on the centre line, and the lethality's integral across the wind."""
    y, probit = np.linspace(-300, 300, 6001), models.toxic_constants("carbon-monoxide")
    milligrams = 1e6 * models.plume_concentration(100, 5, 28.8, 10.3, y, 1, 1)
    lethality = models.probit_probability(probit["a"], probit["b"], 30 * milligrams)
    return [milligrams.max(), lethality.max(), float(np.trapezoid(lethality, y))]


def _burro() -> float:
    """The molar mass is the one that gives the example's vapour density of 1.76 kg/m³."""
    cloud = {
        "model": "flash-fire",
        "dispersion": "dense",
        "temperature": -162,
        "molar_mass": 16.05,
        "lower_flammability_limit": 5,
    }
    release = {"model": "rate", "rate": 0.23 * 425.6, "duration": 3}
    weather = [{"stability": "D", "wind_speed": 10.9}]
    return _site(
        {"frequency": 1, "release": release}, cloud, weather=weather, concentrations=[5e4]
    ).distance_to_concentration.item()


def _chlorine_lc50() -> Any:
    probit = models.toxic_constants("chlorine", "lees")
    return (math.exp((5 - probit["a"]) / probit["b"]) / np.array([10, 30, 60])) ** (1 / probit["n"])


def _benzene_flame() -> Any:
    return models.pool_flame(_POOL, 0.085, 40.15, 5, air_density=1.2243, viscosity=7.5133e-6)


def _benzene_views() -> Any:
    flame = _benzene_flame()
    return models.cylinder_view_factors(flame.length, _POOL, 100, flame.tilt)


CASES = [
    YELLOW.relative(
        "Liquid discharge under its own head",
        lambda: models.liquid_discharge(100, 812.5, head=11.12),
        58.44,
        0.001,
        "kg/s",
    ),
    CCPS.relative(
        "Liquid discharge under pressure",
        lambda: models.liquid_discharge(10, 490, pressure=0.12093504, discharge_coefficient=0.63),
        0.216912,
        0.001,
        "kg/s",
    ),
    YELLOW.relative(
        "Choked discharge of hydrogen",
        lambda: models.gas_discharge(100, 5, 2.016, heat_capacity_ratio=1.405),
        15.31,
        0.002,
        "kg/s",
    ),
    CCPS.relative(
        "Puff at 500 m in class F",
        lambda: models.puff_concentration(1, *models.puff_spread(500, "F")),
        0.00225,
        0.003,
        "kg/m³",
    ),
    BURRO.relative("Dense gas: distance to the flammability limit", _burro, 354.56, 0.005, "m"),
    LEES.case("Chlorine: LC50 at 10, 30 and 60 min", _chlorine_lc50, [433, 250, 177], 0.5, "ppm"),
    PURPLE.relative(
        "Carbon monoxide: concentration, lethality and its integral", _carbon_monoxide, [21300, 0.835, 72], 0.01
    ),
    PURPLE.relative("Carbon monoxide: local risk, by a whole study", _purple_book, 7.0e-9, 0.02, "1/year"),
    YELLOW.relative(
        "Benzene pool: flame length, tilt and emissive power", _benzene_flame, [46.7725, 50.8286, 66], 0.008
    ),
    YELLOW.relative("Benzene pool: view factors at 100 m", _benzene_views, [0.091915, 0.029146], 0.005),
    YELLOW.relative(
        "Benzene pool: heat flux",
        lambda: _benzene_flame().emissive_power * np.hypot(*_benzene_views()) * 0.71474,
        4.581,
        0.01,
        "kW/m²",
    ),
    YELLOW.case(
        "View factors of upright flames",
        lambda: models.cylinder_view_factors([2, 5], 2, [2, 3]),
        [[0.236, 0.161], [0.126, 0.091]],
        0.001,
    ),
    YELLOW.relative(
        "Fireball of 8996 kg: radius and life", lambda: models.fireball(8996, "yellow-book")[::2], [62.5, 9.09], 0.002
    ),
    KINNEY.relative(
        "Overpressure in free air",
        lambda: models.overpressure([1, 0.5, 0.1, 0.1, 0.1], [5, 5, 5, 2, 1], "free-air"),
        [29.24, 19.63, 9.066, 38.71, 174.87],
        0.001,
        "kPa",
    ),
    SWISDAK.case("Overpressure on the ground at Z = 10", lambda: models.overpressure(1, 10), 14.9, 0.05, "kPa"),
    HSE.case(
        "Deaths at 2.4, 13.1 and 43.5 psi",
        lambda: models.named_probit("hse", _PSI * np.array([2.4, 13.1, 43.5])),
        [0.01, 0.5, 0.95],
        0.003,
    ),
]
