"""The speed and the accuracy of beams and columns. It needs the extra `benchmark`."""

import tomllib
from collections.abc import Iterator
from functools import partial

import numpy as np

import fireodds
from benchmarks import section_yardstick as others
from benchmarks.harness import fastest, hardware, in_turn, print_table, run, verdict
from fireodds.base.arrays import Array, select
from fireodds.models import en1992_concrete, parametric_fire, section_temperature

CASES = 300
_RANGES = {"enclosure_fire_load": (80, 250), "opening_factor": (0.03, 0.08), "thermal_inertia": (1200, 2000)}
_COLUMN = """
[fire]
model = "parametric"
growth = "medium"
{fire}

[member]
model = "concrete-column"
width = 300
depth = 300
axis_distance = 40
bars = [{{ face = "bottom", count = 2, diameter = 20 }}, {{ face = "top", count = 2, diameter = 20 }}]

[member.strength]
permanent_load = 400
imposed_load = 200
combination_factor = 0.5
buckling_length = 4
eccentricity = 20
steel_strength = 500
concrete_strength = 30
""".format(
    fire="\n".join(f'{k} = {{ distribution = "uniform", lower = {a}, upper = {b} }}' for k, (a, b) in _RANGES.items())
)


def speeds() -> Iterator[tuple[str, ...]]:
    generator, count = np.random.default_rng(1), 8192
    fires = parametric_fire(*(generator.uniform(*ends, count) for ends in _RANGES.values())).but(
        duration=others.MINUTES
    )
    few = select(fires, np.arange(32))
    gases = few.temperature(np.arange(others.STEP / 2, 60 * others.MINUTES, others.STEP) / 60).astype(float)
    study = fireodds.load_study(tomllib.loads(_COLUMN), samples=count, seed=1)
    in_both = _COLUMN.replace("eccentricity = 20", "eccentricity = 60\nlateral_eccentricity = 40")
    skew = fireodds.load_study(tomllib.loads(in_both), samples=count, seed=1)

    def bar(fire: object, refine: int = 1) -> Array:
        return section_temperature(fire, 300, 300, 40, 40, en1992_concrete(), refine=refine).peak

    works = {
        "Scalar loop, 5 mm mesh": (lambda: others.scalar_loop(gases), len(gases), 0),
        "scikit-fem, 10 mm elements": (lambda: [others.finite_elements(gas) for gas in gases[:3]], 3, 0),
        "fireodds, temperatures for 120 min": (lambda: bar(fires), count, 100),
        "fireodds, a study with strength until cold again": (lambda: fireodds.run(study, workers=1), count, 10),
        "The same, with large moments in both planes": (lambda: fireodds.run(skew, workers=1), count, 10),
    }
    seconds = in_turn(*(partial(fastest, work, 2) for work, _, _ in works.values()))
    converged, loop = bar(few, 6), len(gases) / seconds[0]
    for (name, (work, rows, target)), time in zip(works.items(), seconds, strict=True):
        error = "" if target == 10 else f"{np.abs(np.asarray(work())[:32] - converged[:rows]).max():.1f} K"
        met = f"{target} times: {verdict(rows / time >= target * loop)}" if target else ""
        yield name, f"{rows / time:,.1f}", f"{rows / time / loop:.3g}", error, met
    whole = run(_COLUMN, 100_000, cores=2, repeats=1).seconds
    yield (
        f"100,000 of those on two cores, in {whole:.0f} s",
        f"{1e5 / whole:,.1f}",
        "",
        "",
        f"60 s: {verdict(whole < 60)}",
    )


def errors() -> Iterator[tuple[str, ...]]:
    """Bars at a corner and at the middle of a face, in fires from all of Annex A's range."""
    generator = np.random.default_rng(2)
    for exposed, limit in (("four-sides", "lower"), ("four-sides", "upper"), ("three-sides", "lower")):
        u = generator.random((8, CASES))
        u = np.where(generator.random(u.shape) < 1 / 3, np.round(u), u)
        fire = parametric_fire(50 * 20 ** u[0], 0.02 * 10 ** u[1], 100 * 22 ** u[2])
        width, depth, cover = 150 * 4 ** u[3], 200 * 4 ** u[4], 20 + 50 * u[5]
        heat = partial(
            section_temperature,
            *(fire, width, depth, np.where(u[7] < 0.6, cover, width / 2), cover, en1992_concrete(limit, 3 * u[6])),
            exposed=exposed,
        )
        # The scheme is of second order, so the fine mesh still has a ninth of the error.
        error = np.abs(heat().peak - heat(refine=3).peak) * 9 / 8
        yield f"{exposed}, {limit} limit", f"{error.mean():.2f} K", f"{error.max():.2f} K", verdict(error.max() <= 3)


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    print_table(["One core", "Fires a second", "Times the loop", "Largest error", "Target"], speeds())
    print_table([f"{CASES:,} bars each", "Mean error", "Largest error", "3 K"], errors())
