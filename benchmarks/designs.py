"""The error of the three designs against their number of samples, on the hotel room. It draws the docs' figure."""

import tomllib
from pathlib import Path

import numpy as np

import fireodds
from benchmarks.harness import hotel_room
from fireodds.reports.figures import style

COUNTS, SEEDS = 2 ** np.arange(6, 15, 2), 40
DESIGNS = {"monte-carlo": "Monte Carlo", "lhs": "Latin hypercube", "sobol": "Sobol'"}


def estimates(method: str, samples: int, seed: int) -> tuple[float, float]:
    study = tomllib.loads(hotel_room()) | {"sampling": {"method": method, "samples": samples, "seed": seed}}
    peaks = fireodds.run(study).peak_steel_temperature.values.astype(float)
    return peaks.mean(), np.mean(peaks > 400)


if __name__ == "__main__":
    truth = np.mean([estimates("sobol", 2**20, seed) for seed in (100, 101)], axis=0)
    with style.styled():
        figure = style.new_figure(3.2)
        panels = figure.subplots(1, 2)
        for place, (method, label) in enumerate(DESIGNS.items()):
            found = np.array([[estimates(method, int(count), seed) for seed in range(SEEDS)] for count in COUNTS])
            for ax, errors in zip(panels, np.sqrt(np.mean((found - truth) ** 2, axis=1)).T, strict=True):
                ax.loglog(COUNTS, errors, label=label, **style.series(place, markers=True))
        for ax, label in zip(panels, ("Error of the bar's mean peak (K)", "Error of P(peak > 400 °C)"), strict=True):
            ax.set(xlabel="Number of samples", ylabel=label)
        panels[0].legend()
    style.save(figure, Path(__file__).parent.parent / "docs" / "figures" / "designs.png")
