"""A risk map with 20 outcomes, 6 weather classes and 12 sectors, against its number of points."""

from functools import partial
from typing import Any

import fireodds
from benchmarks.harness import fastest, hardware, print_table, verdict

OUTCOMES = [
    {"model": "toxic", "harm": {"model": "purple-book", "substance": "ammonia"}},
    {"model": "toxic", "dispersion": "dense", "harm": {"model": "lees", "substance": "chlorine"}},
    {"model": "flash-fire", "molar_mass": 44, "lower_flammability_limit": 2.1},
    {"model": "pool-fire", "fuel": "gasoline", "heat_of_combustion": 44},
    {"model": "vapour-cloud-explosion", "heat_of_combustion": 46},
]
WEATHER = [("B", 3), ("D", 1.5), ("D", 5), ("D", 9), ("E", 5), ("F", 1.5)]


def study(across: int, kinds: list[dict[str, Any]]) -> dict[str, Any]:
    outcomes = [outcome | {"name": str(number), "probability": 0.2} for number, outcome in enumerate(kinds)]
    event = {
        "name": "leak",
        "frequency": 1e-5,
        "release": {"model": "rate", "rate": 10, "duration": 10},
        "outcomes": outcomes,
    }
    axis = {"start": -1000, "stop": 1000, "step": 2000 / (across - 1)}
    site = {
        "grid": {"x": axis, "y": axis},
        "wind_rose": list(range(1, 13)),
        "weather": [
            {"stability": stability, "wind_speed": speed, "probability": 1 / 6} for stability, speed in WEATHER
        ],
        "sources": [{"name": str(x), "x": x, "events": [event]} for x in (-150, -50, 50, 150)],
        "population": [{"x": 500, "y": 0, "width": 400, "depth": 400, "people": 1000}],
    }
    return {"site": site}


def seconds(across: int, kinds: list[dict[str, Any]]) -> float:
    return fastest(partial(fireodds.run, study(across, kinds), workers=1))


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    rows = [(f"{across} × {across}", f"{seconds(across, OUTCOMES):.1f} s") for across in (400, 2000)]
    print_table(["Map with 20 outcomes", "One core"], rows)
    # A point costs the same whatever the outcomes, but their own seconds would drown it in noise; so one cheap kind.
    small, medium, large = (seconds(across, OUTCOMES[-1:]) for across in (400, 1200, 2000))
    first, second = 1e6 * (medium - small) / (1200**2 - 400**2), 1e6 * (large - medium) / (2000**2 - 1200**2)
    rows = [(f"{first:.2f} µs", f"{second:.2f} µs", verdict(second < 1.5 * first))]
    print_table(["Each further point, up to 1200²", "and up to 2000²", "Linear"], rows)
