"""The laws that take a whole study: each gets one row of a `Case`, and runs it through the public interface."""

import math

import numpy as np
import xarray

import fireodds
from fireodds.models.structure.compartment import Compartment
from tests.helpers import changed
from tests.laws.findings import PEAK, Findings


def _case(study, **options):
    return fireodds.summarize(fireodds.run(study, **options))["cases"][0]


def _found(holds, what, study):
    return Findings(1, [] if holds else [f"{what} in {study}"])


def uncertain(case, row, failing):
    """The row with its first numbers made random, and a critical temperature that about the share `failing` reach. None
    if the steel's peak does not vary."""
    study, corners = case.study(row), {}
    keys = dict.fromkeys([*case.keys_with_role("fuel"), *case.keys_with_role("cover"), *case.declared])
    for key in [key for key in keys if case[key][row] > 0 and not key.startswith(("failure", "member.strength"))][:4]:
        value, limits = float(case[key][row]), case.declared[key].limits
        bounds = {"lower": max(0.7 * value, limits.lower), "upper": min(1.4 * value, limits.upper)}
        try:
            fireodds.load_study(changed(case.study(row), corners | {key: {"sweep": list(bounds.values())}}))
        except fireodds.InputError:
            continue
        corners[key] = {"sweep": list(bounds.values())}
        study = changed(study, {key: {"distribution": "lognormal", "mean": value, "cov": 0.1, **bounds}})
    study["member"].pop("strength", None)
    study |= {"sampling": {"samples": 2000, "seed": 1}, "failure": {"critical_temperature": 500}}
    peaks = fireodds.run(study)[PEAK].values
    limit = float(np.quantile(peaks, 1 - failing))
    varies = peaks.max() > limit + 0.1 > np.median(peaks) + 0.2
    return changed(study, {"failure.critical_temperature": limit}) if varies and 50 < limit < 1200 else None


def other_workers(study):
    """No figure moves."""
    study = changed(study, {"sampling.samples": 9000 if "bars" in study["member"] else 70_000})
    one, several = (fireodds.run(study, workers=count) for count in (1, 3))
    return _found(xarray.Dataset.identical(one, several), "moved by the number of workers", study)


def subset_simulation(study):
    """It agrees with Monte Carlo. Each interval is stretched to 99.9 %, since hundreds of pairs are compared."""
    ends = []
    for sampling in ({"method": "monte-carlo", "samples": 10_000}, {"method": "subset", "samples": 2000}):
        found = _case(study | {"sampling": sampling | {"seed": 2}})["failure_probability"]
        ends.append([found["estimate"] + 1.7 * (found[end] - found["estimate"]) for end in ("lower", "upper")])
    return _found(ends[0][0] <= ends[1][1] and ends[1][0] <= ends[0][1], f"intervals {ends} apart", study)


def poisson(study):
    """Twice the area, the years or the frequency squares the probability of surviving."""
    risk = {
        "fire_frequency": {"sweep": [1e-4, 2e-4]},
        "floor_area": {"sweep": [3000, 6000]},
        "years": {"sweep": [50, 100]},
    }
    cases = fireodds.summarize(fireodds.run(study | {"risk": risk}, samples=500))["cases"]
    expected = [
        -math.expm1(-math.prod(case["parameters"].values()) * case["failure_probability"]["estimate"]) for case in cases
    ]
    found = [case["risk"]["failure_probability"] for case in cases]
    return _found(expected[0] > 0 and np.allclose(found, expected, rtol=1e-9, atol=0), "not Poisson's law", study)


def from_a_compartment(case, row):
    """A fire's inputs give the same result whether they are written down or follow from a room."""
    room = {"length": 12.0, "width": 7.0, "height": 3.2, "fire_load": 450.0, "thermal_inertia": 1400.0}
    room["windows"] = [{"width": 4.0, "height": 1.8, "count": 2}]
    shared = [key.name for key in case.fire.needed(case.inputs) if key.name in Compartment(room).offers()]
    if not shared:
        return Findings(0, [])
    enclosure, openings = 2 * 84 + 38 * 3.2, 14.4
    by_hand = room | {"floor_area": 84, "enclosure_area": enclosure, "opening_area": openings, "opening_height": 1.8}
    by_hand |= {"enclosure_fire_load": 450 * 84 / enclosure, "opening_factor": openings * 1.8**0.5 / enclosure}
    study = case.study(row)
    inside = {"position": 5, "member_height": 3}
    study["fire"] |= {name: value for name, value in inside.items() if name in study["fire"]}
    written = changed(study, {f"fire.{name}": by_hand[name] for name in shared})
    derived = changed(study, {f"fire.{name}": None for name in shared}) | {"compartment": room}
    peaks = [fireodds.run(one)[PEAK].item() for one in (written, derived)]
    return _found(np.isclose(*peaks, atol=0.01, rtol=0, equal_nan=True), f"peaks {peaks}", derived)


def in_other_units(case, row, folder):
    """A table gives the same result in seconds and °F as in minutes and °C."""
    if "temperature" not in case.inputs["fire"].get("file", {}):
        return Findings(0, [])
    study, peaks = case.study(row), []
    times, temperatures = study["tables"].pop("fire.file")["columns"].values()
    for heading, scale, factor, offset in (
        ("time (min),temperature (°C)", 1, 1, 0),
        ("time (s),temperature (°F)", 60, 1.8, 32),
    ):
        rows = [
            f"{time * scale!r},{value * factor + offset!r}" for time, value in zip(times, temperatures, strict=True)
        ]
        (folder / "fire.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        peaks.append(fireodds.run(changed(study, {"fire.file": str(folder / "fire.csv")}))[PEAK].item())
    return _found(np.isclose(*peaks, atol=0.05, rtol=0, equal_nan=True), f"peaks {peaks}", study)


def of_a_study(case, folder, laws=(other_workers, subset_simulation, poisson)):
    """The findings by the name of the law, for the first row that the laws can be tried on."""
    rows = np.flatnonzero(case.computed)
    found = {
        "from_a_compartment": from_a_compartment(case, rows[0]),
        "in_other_units": in_other_units(case, rows[0], folder),
    }
    lively = rows[(case.outputs[PEAK][rows] > 80) & (case.outputs["time_of_peak_steel_temperature"][rows] < 300)]
    study = next(filter(None, (uncertain(case, row, 0.01) for row in lively)), None)
    return found | {law.__name__: law(study) if study else Findings(0, []) for law in laws}
