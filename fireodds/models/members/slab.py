"""A reinforced concrete slab, heated from below, as a study meets it."""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Array, Real, select
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import Caution, Evaluation, Fault, Inputs, Validity
from fireodds.base.outputs import Axis, Output
from fireodds.models.fires.fire import Fire
from fireodds.models.heat_transfer import AMBIENT, EMISSIVITY
from fireodds.models.kernels.march import Heating, Watch
from fireodds.models.members import bending, member
from fireodds.models.members.concrete import CONCRETE, concrete_of
from fireodds.models.members.conduction import UNEXPOSED_CONVECTION, Slab, heat_slab
from fireodds.models.members.equivalence import standard_time
from fireodds.models.members.member import Criterion, temperature_margin

# EN 1992-1-2:2004, 5.2(4).
USUAL_CRITICAL_TEMPERATURE = 500.0

SECTION = Section(
    "concrete-slab",
    "Concrete slab heated on one face; conduction through its thickness by explicit finite differences",
    (
        Quantity("thickness", "slab thickness, h", "mm", Range(20, 3000)),
        Quantity("axis_distance", "distance from the exposed face to the bar's axis, a", "mm", Range(1, 3000)),
        EMISSIVITY,
        Quantity(
            "unexposed_convection",
            "heat transfer coefficient of the unexposed face, radiation included",
            "W/m²K",
            Range(0, 100),
            default=UNEXPOSED_CONVECTION,
        ),
        CONCRETE,
        bending.STRENGTH,
    ),
)

PEAK_UNEXPOSED = member.temperature("peak_unexposed_temperature", "highest temperature of the unexposed face")
PEAK_CONCRETE = member.temperature("peak_concrete_temperature", "highest temperature at each depth")
CONCRETE_HISTORY = member.temperature("concrete_temperature", "temperature at each depth")
LOAD_EFFECT = Output("load_effect", "bending moment in fire", "kNm/m", dtype="float32", worse="higher")
RESISTANCE = Output(
    "moment_resistance", "moment resistance at the bars' peak temperature", "kNm/m", dtype="float32", worse="lower"
)


def _slab(inputs: Inputs, validity: Validity) -> Slab:
    slab = inputs["member"]
    if strength := slab.get("strength"):
        share = 100 * _compression_depth(strength) / (slab["thickness"] - slab["axis_distance"])
        validity.of("member.strength", {}).note("bar_area", share, Range(0, 45), "% of the depth in compression")
    return Slab(
        slab["thickness"], concrete_of(slab["concrete"], validity), slab["emissivity"], slab["unexposed_convection"]
    )


def _compression_depth(strength: Inputs) -> Real:
    return bending.neutral_axis(strength["bar_area"] * strength["steel_strength"], strength["concrete_strength"])


def _bar_limits(inputs: Inputs) -> dict[str, Real]:
    """The bar temperature at which each criterion that depends on it is reached."""
    slab, failure, limits = inputs["member"], inputs.get("failure", {}), {}
    if "critical_temperature" in failure or not (failure or "strength" in slab):
        limits["temperature"] = failure.get("critical_temperature", USUAL_CRITICAL_TEMPERATURE)
    if "strength" in slab:
        limits["bending"] = bending.failure_temperature(slab["strength"], slab["thickness"] - slab["axis_distance"])
    return limits


def _evaluate(inputs: Inputs, fire: Fire, rows: int, evaluation: Evaluation) -> None:
    given, refine, validity = inputs["member"], int(inputs["solver"]["refine"]), Validity(doubts=evaluation.doubts)
    slab, bar_limits, depths = _slab(inputs, validity), _bar_limits(inputs), inputs["output"].get("depths", ())
    # Each probe is a depth and a limit. The bar has one for each of its criteria.
    probes = {name: (given["axis_distance"], limit) for name, limit in (bar_limits or {"bar": np.inf}).items()}
    if (rise := inputs.get("failure", {}).get("unexposed_rise")) is not None:
        probes["insulation"] = (slab.thickness, AMBIENT + rise)
    probes |= {f"depth {depth}": (depth, np.inf) for depth in depths}
    awaited = len(probes)
    if "strength" in given:
        probes["compression"] = (np.maximum(slab.thickness - _compression_depth(given["strength"]), 0), np.inf)
    places, limits = zip(*probes.values(), strict=True)
    watch = Watch(limits, inputs["output"].get("times", ()), awaited)
    heated = dict(zip(probes, heat_slab(fire, slab, places, watch, rows, refine), strict=True))

    bar = next(iter(heated.values()))
    evaluation.values |= member.steel_outputs(inputs, bar) | _depth_outputs(
        inputs, [heated[f"depth {d}"] for d in depths]
    )
    criteria = {
        name: Criterion(name, temperature_margin(probes[name][1], heated[name].peak), heated[name].time_to_limit)
        for name in ("temperature", "bending", "insulation")
        if name in probes
    }
    if "temperature" in criteria:
        evaluation.governing += [member.PEAK_STEEL.name, "failure_critical_temperature"]
    if "insulation" in criteria:
        evaluation.values[PEAK_UNEXPOSED] = heated["insulation"].peak
        evaluation.governing += [PEAK_UNEXPOSED.name, "failure_unexposed_rise"]
    if "bending" in criteria:
        criteria["bending"] = _bending(given, bar, bar_limits["bending"], criteria["bending"], evaluation)
        reason = "such that the concrete in compression passes 500 °C, although it is taken as cold"
        validity.of("member", {}).mark("thickness", reason, heated["compression"].peak > 500)
    evaluation.values |= member.failure_outputs(list(criteria.values()))

    if inputs["output"]["time_equivalence"]:

        def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
            return heat_slab(
                exposure, select(slab, at), [select(given["axis_distance"], at)], watched, len(at), refine
            )[0]

        evaluation.values[member.EQUIVALENT_TIME] = standard_time(heat, bar.peak)


def _bending(given: Inputs, bar: Heating, limit: Real, criterion: Criterion, evaluation: Evaluation) -> Criterion:
    strength, depth = given["strength"], given["thickness"] - given["axis_distance"]
    effect, cold = bending.load_effect(strength), bending.resistance_at(AMBIENT, strength, depth)
    evaluation.values |= {
        member.CRITICAL_TEMPERATURE: limit,
        LOAD_EFFECT: effect,
        RESISTANCE: bending.resistance_at(bar.peak, strength, depth),
        **bending.ambient_check(strength, given["thickness"], depth),
    }
    evaluation.governing += [LOAD_EFFECT.name, RESISTANCE.name]
    return criterion.with_cold_margin(1 - effect / cold)


def _depth_outputs(inputs: Inputs, heated: list[Heating]) -> dict[Output, Real]:
    if not heated:
        return {}
    depth = Axis("depth", "distance from the exposed face", "mm", inputs["output"]["depths"])
    outputs = {PEAK_CONCRETE.along(depth): np.stack([place.peak for place in heated], axis=-1)}
    if time := member.time_axis(inputs):
        outputs[CONCRETE_HISTORY.along(time, depth)] = np.stack([place.history for place in heated], axis=-1)
    return outputs


def _review(inputs: Inputs) -> Iterator[Fault | Caution]:
    slab, failure = inputs["member"], inputs.get("failure", {})
    outside = slab["axis_distance"] >= slab["thickness"]
    yield Fault("member.axis_distance", "the bar is outside the slab; it must be less than member.thickness", outside)
    yield Fault(
        "output.depths", "a depth is beyond the slab", max(inputs["output"].get("depths", [0])) > slab["thickness"]
    )
    if "utilisation" in failure:
        yield Fault("failure.utilisation", "this is for steel members; for a slab, describe [member.strength]")
    if list(failure) == ["unexposed_rise"] and "strength" not in slab:
        yield Caution(
            "failure: only insulation is checked; for collapse, add critical_temperature or [member.strength]"
        )
    if not failure and "strength" not in slab:
        yield Caution(
            f"failure: no criterion is given, so the bar's critical temperature is taken as "
            f"{USUAL_CRITICAL_TEMPERATURE:g} °C"
        )


def _methods(inputs: Inputs) -> Iterator[str]:
    yield CONCRETE[inputs["member"]["concrete"]["model"]].meaning
    if "strength" in inputs["member"]:
        yield (
            "Bending with a rectangular stress block, EN 1992-1-1:2004, 3.1.7, and bars weakened by EN "
            "1992-1-2:2004, table 3.2a"
        )
    if "unexposed_rise" in inputs.get("failure", {}):
        yield "Insulation by the rise in temperature of the unexposed face, EN 1992-1-2:2004, 2.1.3"
    if inputs["output"]["time_equivalence"]:
        yield "Equivalent time: when the standard fire brings the bar to this fire's peak"


SLAB = member.MemberModel(SECTION, _evaluate, _review, _methods, _slab)
