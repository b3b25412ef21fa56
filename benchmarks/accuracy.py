"""The error of the default mesh in the bar's peak, over the range for which 1.5 K is promised."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import print_table, verdict
from fireodds.models import constant_concrete, en1992_concrete, parametric_fire, slab_temperature

CASES = 20_000


def errors() -> Iterator[tuple[str, ...]]:
    generator = np.random.default_rng(2)
    u = generator.random((6, CASES))
    # The worst errors are on the range's edges, so a third of the values are moved there.
    u = np.where(generator.random(u.shape) < 1 / 3, np.round(u), u)
    thickness, depth, moisture = 80 + 180 * u[3], 15 + 45 * u[4], 3 * u[5]
    materials = {
        "constant properties": constant_concrete(1.74, 1020, 2500),
        "EN 1992-1-2, lower limit": en1992_concrete("lower", moisture),
        "EN 1992-1-2, upper limit": en1992_concrete("upper", moisture),
    }
    for growth, (name, concrete) in zip(("fast", "medium", "slow"), materials.items(), strict=True):
        fire = parametric_fire(50 * 20 ** u[0], 0.02 * 10 ** u[1], 100 * 22 ** u[2], growth)
        default, fine = (slab_temperature(fire, thickness, depth, concrete, refine=r).peak for r in (1, 4))
        # The scheme is of second order, so the fine mesh still has a sixteenth of the error.
        error = np.abs(default - fine) * 16 / 15
        yield name, f"{error.mean():.2f} K", f"{error.max():.2f} K", verdict(error.max() <= 1.5)


if __name__ == "__main__":
    print_table([f"{CASES:,} cases each", "Mean error", "Largest error", "1.5 K"], errors())
