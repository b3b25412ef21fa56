"""Fire curves and compartments."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import fireodds
from fireodds import models, samplers
from fireodds.base.arrays import Array
from fireodds.verification.case import Source

THESIS = Source("Boušová, master's thesis, Czech Technical University in Prague, 2021", "first-hand")
SX042 = Source("Access Steel, worked example SX042", "second-hand")
ZEHFUSS = Source("Zehfuss and Hosser's example of the German natural fire", "second-hand")
ARUP = Source("Arup's test case of the travelling fire", "second-hand")
E119 = Source("ASTM E119", "second-hand")
ANNEX_A = Source("EN 1991-1-2:2002, Annex A, by hand", "computed")
EUROCODE = Source("EN 1991-1-2:2002, by hand", "computed")

HOTEL = {
    "model": "parametric",
    "enclosure_fire_load": 67.036,
    "opening_factor": 0.089,
    "thermal_inertia": 2106.419,
    "growth": "medium",
}
_GERMAN = {
    "model": "german",
    "fire_load": 511,
    "growth": "medium",
    "heat_release_rate": 250,
    "thermal_inertia": 1500,
    "floor_area": 16,
    "enclosure_area": 80,
    "opening_area": 8,
    "opening_height": 2.5,
}
_HALL = {"fire_load": 600, "floor_area": 300, "enclosure_area": 810, "opening_area": 45, "opening_height": 2}
_TRAVELLING = {
    "model": "travelling",
    "length": 25,
    "width": 20,
    "height": 4,
    "fire_load": 570,
    "heat_release_rate": 290,
    "spread_rate": 2.544,
    "flapping_angle": 6.5,
    "position": {"sweep": [2.5, 22.5]},
}
_HYPERCUBE = [
    (68.150, 0.053, 1994.893),
    (72.948, 0.078, 2096.488),
    (77.802, 0.087, 2057.183),
    (83.008, 0.030, 2026.160),
    (91.315, 0.071, 1864.416),
    (116.299, 0.064, 1948.874),
]
# The thesis reads its maxima off this grid.
_HALF_MINUTES = np.arange(0, 240, 0.5)


def _gas(fire: Mapping[str, object], times: Any) -> Array:
    return fireodds.run({"fire": fire, "output": {"times": times}}).gas_temperature.values


def _outputs(fire: Mapping[str, object], *names: str) -> list[Array]:
    result = fireodds.run({"fire": fire})
    return [result[name].values.ravel()[0] for name in names]


def _hotel_peaks(**values: list[Any]) -> Array:
    return _gas(HOTEL | {name: {"sweep": swept} for name, swept in values.items()}, _HALF_MINUTES).max(axis=-1)


def _monte_carlo_maxima() -> Array:
    """The thesis feeds all three inputs from one uniform number."""
    r, laws = samplers.python_random(1, 1000), [(67.04, 134.07, 25), (0.089, 0.02, 0.03), (2106.4, 1831.6, 150)]
    drawn = [samplers.distribution("truncated-exponential", mode=m, limit=end, scale=s).ppf(r) for m, end, s in laws]
    return np.maximum.accumulate(models.parametric_fire(*drawn).temperature(_HALF_MINUTES).max(axis=-1))[
        [49, 99, 499, 999]
    ]


def _nominal(name: str, times: list[float]) -> Array:
    return _gas({"model": name, "duration": times[-1]}, times)


def _parametric(load: Any, opening: float, inertia: float) -> Mapping[str, object]:
    return HOTEL | {"enclosure_fire_load": load, "opening_factor": opening, "thermal_inertia": inertia}


_SX042 = _parametric(181.8, 0.1024, 1234)
_PEAK, _WHEN = "peak_gas_temperature", "time_of_peak_gas_temperature"

CASES = [
    THESIS.case("Hotel room: peak gas temperature", lambda: _outputs(HOTEL, _PEAK), 274.2, 0.05, "°C"),
    THESIS.case(
        "Hotel room: slow and fast growth", lambda: _hotel_peaks(growth=["slow", "fast"]), [232.3, 336.2], 0.051, "°C"
    ),
    THESIS.case(
        "Hotel room: fire load 50 and 1000",
        lambda: _hotel_peaks(enclosure_fire_load=[50, 1000]),
        [175.7, 1125.1],
        0.051,
        "°C",
    ),
    THESIS.case(
        "Hotel room: opening factor 0.02 to 0.2",
        lambda: _hotel_peaks(opening_factor=[0.02, 0.04, 0.06, 0.2]),
        [433.8, 605.1, 274.2, 274.2],
        0.051,
        "°C",
    ),
    THESIS.case(
        "Hotel room: thermal inertia 100 and 2200",
        lambda: _hotel_peaks(thermal_inertia=[100, 2200]),
        [1286.8, 257.2],
        0.051,
        "°C",
    ),
    THESIS.case("Hotel room: Monte Carlo maxima", _monte_carlo_maxima, [648.37, 648.37, 664.41, 665.3], 0.05, "°C"),
    THESIS.case(
        "Hotel room: Latin hypercube peaks",
        lambda: [_gas(_parametric(*row), _HALF_MINUTES).max() for row in _HYPERCUBE],
        [303.688, 311.665, 349.520, 606.539, 478.953, 785.853],
        0.005,
        "°C",
    ),
    SX042.case("SX042: peak gas temperature", lambda: _outputs(_SX042, _PEAK), 1052, 0.5, "°C"),
    SX042.case("SX042: length of the heating phase", lambda: _outputs(_SX042, _WHEN), 60 * 0.355, 0.03, "min"),
    ANNEX_A.case(
        "Cooling of a fuel-controlled fire",
        lambda: _gas(_parametric(125, 0.1, 1450), [20, 25, 30]),
        [717.2, 550.6, 383.9],
        0.06,
        "°C",
    ),
    ANNEX_A.case(
        "Jump of the peak between regimes",
        lambda: [_outputs(_parametric(load, 0.04, 1160), _PEAK) for load in (66.6, 66.7)],
        [559, 789],
        0.6,
        "°C",
    ),
    EUROCODE.case(
        "Standard fire at 30 to 120 min",
        lambda: _nominal("standard", [30, 60, 120]),
        [841.8, 945.3, 1049.0],
        0.06,
        "°C",
    ),
    EUROCODE.case("External fire at 5 and 60 min", lambda: _nominal("external", [5, 60]), [588.5, 680.0], 0.06, "°C"),
    EUROCODE.case(
        "Hydrocarbon fire at 5 and 30 min", lambda: _nominal("hydrocarbon", [5, 30]), [947.7, 1097.7], 0.06, "°C"
    ),
    Source("EN 1363-2, by hand", "computed").case(
        "Slow heating at 16 and 50 min", lambda: _nominal("slow-heating", [16, 50]), [328.0, 841.8], 0.06, "°C"
    ),
    E119.case(
        "ASTM E119 at 5 min to 8 h", lambda: _nominal("astm-e119", [5, 60, 240, 480]), [538, 927, 1093, 1260], 0.5, "°C"
    ),
    ZEHFUSS.case(
        "German fire: its three temperatures",
        lambda: np.append(_gas(_GERMAN, [10, 3057 / 60]), _outputs(_GERMAN, _PEAK)),
        [565, 316, 689],
        2,
        "°C",
    ),
    ZEHFUSS.case("German fire: start of decay", lambda: _outputs(_GERMAN, _WHEN), 1831 / 60, 1 / 60, "min"),
    Source("DIN EN 1991-1-2/NA:2010-12, Annex AA, by hand from public transcriptions of it", "computed").case(
        "German fire: flashover in 300 m², at 20 to 40 min",
        lambda: _gas(_GERMAN | _HALL, [20, 30, 40]),
        [526, 1036, 1107],
        1,
        "°C",
    ),
    ARUP.case("Travelling fire: flapping near field", lambda: _outputs(_TRAVELLING, _PEAK), 1118.458, 0.01, "°C"),
    ARUP.case(
        "Travelling fire: far field at 100 min", lambda: _gas(_TRAVELLING, [100]), [288.821, 298.449], 0.01, "°C"
    ),
    # 0.25 (0.8 · 1570796)^(2/3) (5 + 2.04 − 0.00524 · 1570796^0.4)^(−5/3) + 20
    EUROCODE.case(
        "Localised fire: plume of 1.57 MW at 5 m",
        lambda: _outputs(
            {
                "model": "localised",
                "diameter": 2,
                "height": 5,
                "fire_load": 2000,
                "growth": "fast",
                "heat_release_rate": 500,
            },
            _PEAK,
        ),
        191.8,
        0.06,
        "°C",
    ),
    # 511 · 0.8 · 1.5 · 0.61 · 0.73
    EUROCODE.case(
        "Annex E: design fire load of an office",
        lambda: models.design_fire_load(511, 250, measures=["sprinklers", "smoke-detection"]),
        273.06,
        0.01,
        "MJ/m²",
    ),
    # 500 · 0.055 · 2^0.3 · (0.62 + 90 · 0.3⁴)
    EUROCODE.case("Annex F: equivalent time", lambda: models.annex_f_time(500, 3, 0.1, 1500), 45.67, 0.01, "min"),
]
