"""The yardstick: the hotel room as a good scalar Numba loop. Run alone, it prints its samples a second.

One sample at a time in float64, on 41 nodes, for 180 minutes in steps of 5 s, with constant properties.
"""

import numba
import numpy as np

from benchmarks.harness import fastest
from fireodds.base.arrays import Array
from fireodds.samplers import distribution, monte_carlo

NODES, STEPS, STEP, CELL = 41, 2160, 5.0, 0.005
CONDUCTIVITY, CAPACITY = 1.74, 2500 * 1020.0
FOURIER, FACE = CONDUCTIVITY / CAPACITY * STEP / CELL**2, STEP / CAPACITY / CELL
LAWS = [(67.036, 134.072, 25), (0.089, 0.02, 0.03), (2106.419, 1831.606, 150)]


def hotel_fires(count: int) -> list[Array]:
    """Fire loads, opening factors and thermal inertias."""
    laws = [distribution("truncated-exponential", mode=m, limit=end, scale=s) for m, end, s in LAWS]
    return [law.ppf(u) for law, u in zip(laws, monte_carlo(count, 3, seed=1).T, strict=True)]


@numba.njit(fastmath=True)
def _heating(star: float) -> float:
    return 20 + 1325 * (1 - 0.324 * np.exp(-0.2 * star) - 0.204 * np.exp(-1.7 * star) - 0.472 * np.exp(-19 * star))


@numba.njit(fastmath=True)
def scalar_loop(loads: Array, openings: Array, inertias: Array) -> Array:
    peaks = np.full(len(loads), 20.0)
    for sample in range(len(loads)):
        gamma = (29000 * openings[sample] / inertias[sample]) ** 2
        ventilated = 0.2e-3 * loads[sample] / openings[sample]
        turn = max(ventilated, 1 / 3)
        pace = gamma if ventilated > 1 / 3 else (29000 * 0.3e-3 * loads[sample] / inertias[sample]) ** 2
        top, cooling = _heating(pace * turn), 250 * gamma * min(2.5, max(1.0, 3 - gamma * ventilated))
        now, after = np.full(NODES, 20.0), np.empty(NODES)
        for step in range(STEPS):
            hours = (step + 0.5) * STEP / 3600
            gas = _heating(pace * hours) if hours <= turn else max(20.0, top - cooling * (hours - turn))
            flux = 35 * (gas - now[0]) + 0.7 * 5.67e-8 * ((gas + 273) ** 4 - (now[0] + 273) ** 4)
            after[0] = now[0] + 2 * (FOURIER * (now[1] - now[0]) + FACE * flux)
            for node in range(1, NODES - 1):
                after[node] = now[node] + FOURIER * (now[node - 1] - 2 * now[node] + now[node + 1])
            back = NODES - 1
            after[back] = now[back] + 2 * (FOURIER * (now[back - 1] - now[back]) + FACE * 9 * (20 - now[back]))
            now, after = after, now
            peaks[sample] = max(peaks[sample], now[4])
    return peaks


def samples_per_second() -> float:
    fires = hotel_fires(8192)
    return 8192 / fastest(lambda: scalar_loop(*fires), repeats=8)


if __name__ == "__main__":
    print(samples_per_second())
