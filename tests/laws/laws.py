"""What must hold for every fire and every member, whatever the inputs.

Each law takes a `Case` and gives its `Findings`. A model that cannot obey one declares an exemption, with its reason.
"""

import numpy as np

from fireodds.base.model import Validity
from fireodds.models.structure.accuracy import temperature_accuracy
from fireodds.models.structure.heat_transfer import AMBIENT
from tests.laws.findings import MARGIN, PEAK, Findings, held, together
from tests.laws.solver_laws import no_jumps, plain_solvers

HISTORY = "steel_temperature"
AXIAL = "axial_resistance"
_TIMES = tuple(np.geomspace(0.5, 600, 40).tolist())


def accuracy(case):
    """What the theory page states for the steel's peak over the whole accepted range, in K."""
    return temperature_accuracy(case.outputs[PEAK])


def _scaled(case, key, lower, upper):
    limits, factors = case.declared[key].limits, np.geomspace(lower, upper, 7)[np.arange(case.rows) % 7]
    return case.but({key: np.clip(case[key] * factors, np.minimum(case[key], limits.lower), limits.upper)})


def _fire(case):
    with np.errstate(all="ignore"):
        return case.fire.fire(case.inputs, Validity())


def bounds(case):
    """The member stays between the lowest and highest of its own first temperature and the gas's, and never above what
    is called its peak. So the run was not stopped too soon."""
    timed = case.but({"output.times": _TIMES})
    peak, history, gas = (timed.outputs[name] for name in (PEAK, HISTORY, "gas_temperature"))
    lowest = min(AMBIENT, np.min(case.inputs["fire"].get("file", {}).get("temperature", AMBIENT)))
    highest = np.maximum(case.outputs["peak_gas_temperature"], AMBIENT)
    # A depth between nodes is read from a cubic, which can overshoot a little.
    inside = (peak <= highest + 0.5) & (peak >= AMBIENT) & ~np.any(history < lowest - 0.5, axis=1)
    return together(
        [
            held("bounds", case, timed, inside, "outside the gas's range"),
            held("", case, timed, ~np.any(history > peak[:, None] + 0.05, axis=1), "hotter than its peak"),
            held("bounds", case, timed, ~np.any(gas > highest[:, None] + 0.01, axis=1), "gas over its peak"),
        ]
    )


def nothing_is_nan(case):
    """A sample is computed whole or not at all, and an ordinary one always is, unless a mark says why not."""
    numbers = [out.name for out in case.evaluation.values if out.dtype.startswith("float") and not out.sparse]
    whole = np.all([np.isfinite(case.outputs[name]) for name in numbers], axis=0)
    fails_in_time = np.isnan(case.outputs["time_to_failure"]) == (case.outputs[MARGIN] > 0)
    least = np.min([np.broadcast_to(margin, case.rows) for margin in case.evaluation.criteria.values()], axis=0)
    agree = fails_in_time & ((least > 0) == (case.outputs[MARGIN] > 0))
    return held("", case, case, whole & agree, "not a number, or its outputs disagree on failure")


def more_fuel(case):
    """The member's peak does not fall."""
    others = [_scaled(case, key, 1.02, 3) for key in case.keys_with_role("fuel")]
    return together(
        held("fuel", case, other, other.outputs[PEAK] >= case.outputs[PEAK] - accuracy(case), "cooler with more fuel")
        for other in others
    )


def more_cover(case):
    """The steel's peak does not rise."""
    others = [_scaled(case, key, 1.02, 3) for key in case.keys_with_role("cover")]
    return together(
        held("cover", case, other, other.outputs[PEAK] <= case.outputs[PEAK] + accuracy(case), "hotter with more cover")
        for other in others
    )


def less_load_or_more_strength(case):
    """The margin does not fall."""
    changes = [("load", key, 0.3, 0.98) for key in case.keys_with_role("load")]
    changes += [("strength", key, 1.02, 3) for key in case.keys_with_role("strength")]
    findings = []
    for law, key, lower, upper in changes:
        other = _scaled(case, key, lower, upper)
        holds = other.outputs[MARGIN] >= case.outputs[MARGIN] - 1e-6
        findings.append(held(law, case, other, holds, f"less margin for a better {key}", MARGIN, law == "strength"))
    return together(findings)


def more_eccentricity_or_length(case):
    """A column's resistance does not rise."""
    findings = []
    for law in ("eccentricity", "length"):
        for key in case.keys_with_role(law):
            other = _scaled(case, key, 1.02, 3)
            holds = other.outputs[AXIAL] <= case.outputs[AXIAL] + 1e-6 * np.maximum(
                case.outputs[AXIAL], case.outputs["load_effect"]
            )
            findings.append(held(law, case, other, holds, f"stronger with more {key}", AXIAL, may_appeal=True))
    return together(findings)


def margin_follows_the_fire(case):
    """Where one criterion's temperature decides, a hotter steel has less margin: no cold state or cap hides the
    fire."""
    if "unexposed_rise" in case.inputs["failure"]:
        return Findings(0, [])
    others = [_scaled(case, key, 1.5, 3) for key in case.keys_with_role("fuel")]
    return together(
        held(
            "fuel",
            case,
            other,
            (other.outputs[PEAK] < case.outputs[PEAK] + 1) | (other.outputs[MARGIN] < case.outputs[MARGIN]),
            "as much margin though hotter",
            MARGIN,
            _is_no_weaker(case, other),
        )
        for other in others
    )


def _is_no_weaker(case, other):
    name = case.resistance
    return bool(name) and other.outputs[name] >= (1 - 1e-4) * case.outputs[name]


def longer_duration(case):
    """No fewer failures; without `duration`, as many as with the longest; and what is cut off is marked."""
    end = case["fire.file.time"][-1] if case.inputs["fire"]["model"] == "table" else 2880
    longer = case["fire.duration"] if case.is_nominal and "file" not in case.inputs["fire"] else None
    spread = np.geomspace(0.05, 2, 11)[np.arange(case.rows) % 11]
    shorter = np.clip(np.nan_to_num(case.outputs["time_of_peak_steel_temperature"]) * spread, 0.01, end)
    cut = case.but({"fire.duration": shorter if longer is None else np.minimum(shorter, longer)})
    if case.is_nominal:
        return held("", cut, case, cut.outputs[PEAK] <= case.outputs[PEAK] + accuracy(case), "hotter in less time")
    marked = cut.evaluation.validity_warnings[cut.fire.cut_short(cut.inputs["fire"])]
    same = (cut.outputs[PEAK] >= case.outputs[PEAK] - 0.5) & ((cut.outputs[MARGIN] > 0) == (case.outputs[MARGIN] > 0))
    final = np.min([np.broadcast_to(margin, cut.rows) for margin in cut.evaluation.final_criteria.values()], axis=0)
    return together(
        [
            held("", cut, case, cut.outputs[MARGIN] >= case.outputs[MARGIN] - 1e-4, "less margin in less time", MARGIN),
            held("", cut, case, marked | same, "cut short without a mark"),
            held("", cut, case, (final <= 0) | (case.outputs[MARGIN] > 0), "a later failure not foreseen", MARGIN),
        ]
    )


def other_outputs(case):
    """Asking for more, or for other rows beside it, moves no figure and no mark, to the last bit."""
    asked = {"output.times": (7.0, 300.0), "output.time_equivalence": True}
    with_depths = case.but(asked | {"output.depths": (0.0, 15.0)})
    more = (with_depths if with_depths.possible.all() else case.but(asked)).only(slice(None, None, -3))
    rows = np.arange(case.rows)[::-3]
    same = np.isfinite(more.outputs["equivalent_time"])
    for name, values in case.outputs.items():
        same &= (values[rows] == more.outputs[name]) | (np.isnan(values[rows]) & np.isnan(more.outputs[name]))
    for warning, marked in case.evaluation.validity_warnings.items():
        same &= np.broadcast_to(marked, case.rows)[rows] == more.evaluation.validity_warnings[warning]
    return held("", more, more, same, "moved by another output, or no equivalent time", "equivalent_time")


def refine(case):
    """The peak moves by less than the stated accuracy."""
    fine = case.but({"solver.refine": 2})
    # The error falls at least in proportion to the step, so half of it is left.
    holds = 2 * np.abs(fine.outputs[PEAK] - case.outputs[PEAK]) <= accuracy(case)
    return held("refine", case, fine, holds, "moved by refine")


def noise_and_rows(case):
    """With any fire written down as a table, twice the rows change nothing, and noise on them moves the peak by less
    than the noise."""
    fire, noise, findings = _fire(case), 15.0, []
    ends = np.broadcast_to(np.minimum(fire.burning_time, fire.duration), case.rows)
    for row in np.flatnonzero(case.computed & (ends > 10) & (ends < 600))[:1]:
        times = np.linspace(0, ends[row], 4 * round(ends[row]) + 1)
        gas = np.broadcast_to(fire.temperature(times), (case.rows, len(times)))[row]
        fine = np.linspace(0, ends[row], 2 * len(times) - 1)
        scatter = np.random.default_rng(row).uniform(-noise, noise, len(times))
        own = {key: quantity for key, quantity in case.declared.items() if not key.startswith("fire.")}

        def tabled(times, gas, own=own):
            table = {"model": "table", "file": {"time": times, "temperature": gas}, "convection": 35.0, "nominal": True}
            return type(case)(case.inputs | {"fire": table}, case.rows, own)

        smooth, doubled, noisy = (
            tabled(times, gas),
            tabled(fine, np.interp(fine, times, gas)),
            tabled(times, gas + scatter),
        )
        moved = [np.abs(other.outputs[PEAK] - smooth.outputs[PEAK]) for other in (doubled, noisy)]
        findings += [
            held("noise", smooth, doubled, moved[0] <= accuracy(smooth), "moved by twice the rows"),
            held("noise", smooth, noisy, moved[1] <= noise, "moved by more than the noise"),
        ]
    return together(findings)


LAWS = (
    bounds,
    nothing_is_nan,
    more_fuel,
    more_cover,
    less_load_or_more_strength,
    more_eccentricity_or_length,
    margin_follows_the_fire,
    longer_duration,
    other_outputs,
    refine,
    noise_and_rows,
    plain_solvers,
    no_jumps,
)
