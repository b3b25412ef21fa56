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


def study(across: int) -> dict[str, Any]:
    outcomes = [outcome | {"name": str(number), "probability": 0.2} for number, outcome in enumerate(OUTCOMES)]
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


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    seconds = {across: fastest(partial(fireodds.run, study(across), workers=1), 3) for across in (400, 1200, 2000)}
    print_table(["Map", "One core"], [(f"{across} × {across}", f"{time:.1f} s") for across, time in seconds.items()])
    first, second = (1e6 * (seconds[b] - seconds[a]) / (b**2 - a**2) for a, b in ((400, 1200), (1200, 2000)))
    rows = [(f"{first:.2f} µs", f"{second:.2f} µs", verdict(second < 1.5 * first))]
    print_table(["Each further point, up to 1200²", "and up to 2000²", "Linear"], rows)
