"""A reinforced concrete slab, heated from below, as a study meets it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Array, Real, select
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import Fault, Rechecked, StudyWarning, Validity, values_of
from fireodds.base.outputs import Output
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.heat_transfer import AMBIENT, EMISSIVITY
from fireodds.models.structure.inputs import FireStudyInputs, MemberInputs, StrengthInputs
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.slab_mesh import UNEXPOSED, ProbedSlab, Slab, heat_far_side, heat_slab
from fireodds.models.structure.materials.concrete import CONCRETE, concrete_of
from fireodds.models.structure.materials.concrete_strength import strength_when_warm
from fireodds.models.structure.materials.protection import LAYER, Protection
from fireodds.models.structure.materials.reinforcement import full_strength_limit
from fireodds.models.structure.members import loads, member_model
from fireodds.models.structure.members.concrete import bending, fibre_check, followers, materials
from fireodds.models.structure.members.concrete.depths import depth_outputs
from fireodds.models.structure.members.concrete.recheck import PlainMember
from fireodds.models.structure.members.criteria import Criterion, ResistanceCriterion
from fireodds.models.structure.members.equivalence import latest, standard_time, time_at_depth, with_insulation
from fireodds.models.structure.members.member_model import PEAK_UNEXPOSED, Assessment, EquivalentTime
from fireodds.models.structure.plain import concrete_heat, concrete_record
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection, Reinforcement

# Ordinary concrete that is hotter than this does not count in a section, B.1.
_HOTTEST_IN_COMPRESSION = 500.0
# In mm. No top bar can lie nearer the top than this and still be covered.
_LEAST_TOP_DISTANCE = 10.0
_CRITERIA = ("temperature", "bending", "insulation")

SECTION = Section(
    "concrete-slab",
    "Concrete slab heated on one face; conduction through its thickness by explicit finite differences",
    (
        Quantity("thickness", "slab thickness, h", "mm", Range(20, 3000), nominal_fractile=0.5),
        Quantity(
            "axis_distance",
            "distance from the concrete's exposed face to the bar's axis, a; in hogging too",
            "mm",
            Range(1, 3000),
            role="cover",
        ),
        EMISSIVITY,
        UNEXPOSED,
        CONCRETE,
        Section("protection", "A layer of plaster or board under the slab, which stays in place", LAYER, optional=True),
        bending.STRENGTH,
    ),
)

LOAD_EFFECT = loads.MOMENT.but(unit="kNm/m")
RESISTANCE = loads.MOMENT_RESISTANCE.but(unit="kNm/m")


def _bends(inputs: FireStudyInputs, way: str) -> bool:
    return inputs["member"].get("strength", {}).get("bending") == way


def _slab(inputs: FireStudyInputs, validity: Validity) -> Slab:
    slab = inputs["member"]
    if "strength" in slab:
        _admit_strength(inputs, validity.of("member.strength", {}))
    if _bends(inputs, "hogging"):
        reason = f"within {_LEAST_TOP_DISTANCE:g} mm of the top, which leaves the bars bare"
        validity.of("member", {}).mark(
            "axis_distance", reason, slab["thickness"] - slab["axis_distance"] < _LEAST_TOP_DISTANCE
        )
    layer = Protection(**values_of(slab["protection"])) if "protection" in slab else None
    concrete = concrete_of(slab["concrete"], validity)
    return Slab(slab["thickness"], concrete, slab["emissivity"], slab["unexposed_convection"], layer)


def _admit_strength(inputs: FireStudyInputs, validity: Validity) -> None:
    if _bends(inputs, "sagging"):
        share = 100 * _compression_depth(when_warm(inputs)) / effective_depth(inputs["member"])
        validity.note("bar_area", share, Range(0, 45), "% of the depth in compression")
    materials.admit_materials(inputs, validity)
    reason = "less than the slab's own weight (thickness × density), which it must include"
    materials.admit_own_weight(inputs, validity, reason)


def effective_depth(slab: MemberInputs) -> Real:
    hogs = slab["strength"]["bending"] == "hogging"
    return slab["axis_distance"] if hogs else slab["thickness"] - slab["axis_distance"]


def when_warm(inputs: FireStudyInputs) -> StrengthInputs:
    """In sagging, ordinary concrete on the far side counts as cold. High-strength concrete weakens from 50 °C."""
    given = inputs["member"]["strength"]
    return given | {
        "concrete_strength": given["concrete_strength"] * strength_when_warm(materials.strength_class(inputs))
    }


def _compression_depth(strength: StrengthInputs) -> Real:
    return bending.neutral_axis(strength["bar_area"] * bending.bar_strength(strength), strength["concrete_strength"])


def _bar_limits(inputs: FireStudyInputs) -> dict[str, Real]:
    """The bar temperature at which each criterion that depends on it is reached."""
    limits = {} if (limit := materials.temperature_limit(inputs)) is None else {"temperature": limit}
    if _bends(inputs, "sagging"):
        limits["bending"] = bending.failure_temperature(when_warm(inputs), effective_depth(inputs["member"]))
    return limits


def _far_probes(inputs: FireStudyInputs) -> dict[str, tuple[Real, Real]]:
    """The depths and limits on the unexposed side: its face, and the lower edge of the concrete in compression."""
    slab, probes = inputs["member"], {}
    if (rise := inputs.get("failure", {}).get("unexposed_rise")) is not None:
        probes["insulation"] = (slab["thickness"], AMBIENT + rise)
    if _bends(inputs, "sagging"):
        lowest = np.maximum(slab["thickness"] - _compression_depth(when_warm(inputs)), 0)
        probes["compression"] = (lowest, _HOTTEST_IN_COMPRESSION)
    return probes


def _strip(inputs: FireStudyInputs) -> ReinforcedSection:
    given = inputs["member"]
    bars = (Reinforcement(bending.STRIP / 2, given["axis_distance"], given["strength"]["bar_area"]),)
    return fibre_check.section_of(inputs, bending.STRIP, given["thickness"], bars)


def _hogging(inputs: FireStudyInputs, slab: Slab, depths: tuple[Real, ...]) -> fibre_check.FibreCheck:
    return fibre_check.FibreCheck(inputs, ProbedSlab(slab, depths, int(inputs["solver"]["refine"])), _strip(inputs))


def _assess(inputs: FireStudyInputs, fire: Fire, rows: int, validity: Validity) -> Assessment:
    given, refine = inputs["member"], int(inputs["solver"]["refine"])
    slab, bar_limits, depths = _slab(inputs, validity), _bar_limits(inputs), inputs["output"].get("depths", ())
    # Each probe is a depth and a limit. The bar has one for each of its criteria.
    probes = {name: (given["axis_distance"], limit) for name, limit in (bar_limits or {"bar": np.inf}).items()}
    probes |= {f"depth {depth}": (depth, np.inf) for depth in depths}
    places, limits = zip(*probes.values(), strict=True)
    watch = Watch(limits, inputs["output"].get("times", ()), len(probes))
    check = _hogging(inputs, slab, places) if _bends(inputs, "hogging") else None
    near, weakening = (
        check.follow(fire, watch, rows) if check else (heat_slab(fire, slab, places, watch, rows, refine), None)
    )
    heated = dict(zip(probes, near, strict=True))
    if far := _far_probes(inputs):
        places, limits = zip(*far.values(), strict=True)
        watch = Watch(limits, (), int("insulation" in far))
        heated |= zip(far, heat_far_side(fire, slab, places, watch, rows, refine), strict=True)

    probes |= far
    criteria = {name: Criterion(name, probes[name][1], heated[name]) for name in _CRITERIA if name in probes}
    outputs, governing = depth_outputs(inputs, [heated[f"depth {depth}"] for depth in depths]), []
    if "temperature" in criteria:
        governing += [member_model.PEAK_STEEL.name, "failure_critical_temperature"]
    if "insulation" in criteria:
        outputs[PEAK_UNEXPOSED] = heated["insulation"].peak
        governing += [PEAK_UNEXPOSED.name, "failure_unexposed_rise"]
    if "bending" in criteria:
        criteria["bending"], found = _sagging(inputs, criteria["bending"], heated["compression"], validity)
        outputs |= found
    hogging = []
    if check and weakening:
        hogging = [ResistanceCriterion("bending", check.load, weakening)]
        outputs |= check.outputs(weakening, LOAD_EFFECT, RESISTANCE)
    if "strength" in given:
        outputs |= bending.ambient_check(given["strength"], given["thickness"], effective_depth(given))
        governing += [LOAD_EFFECT.name, RESISTANCE.name]
    return Assessment(near[0], [*criteria.values(), *hogging], outputs, governing)


def _sagging(
    inputs: FireStudyInputs, criterion: Criterion, compressed: Heating, validity: Validity
) -> tuple[Criterion, dict[Output, Real]]:
    strength, depth = when_warm(inputs), effective_depth(inputs["member"])
    effect, cold = loads.load_effect(strength), bending.resistance_at(AMBIENT, strength, depth)
    outputs = {
        member_model.CRITICAL_TEMPERATURE: criterion.limit,
        LOAD_EFFECT: effect,
        RESISTANCE: bending.resistance_at(criterion.heating.peak, strength, depth),
    }
    if axis := member_model.time_axis(inputs):
        history = criterion.heating.history
        # Only hot-rolled bars recover as they cool.
        felt = history if strength["steel"] == "hot-rolled" else np.maximum.accumulate(history, axis=-1)
        outputs[loads.history_of(RESISTANCE).along(axis)] = bending.resistance_at(felt.T, strength, depth).T
    validity.of("member", {}).mark(
        "thickness",
        f"such that the concrete in compression passes {_HOTTEST_IN_COMPRESSION:g} °C, although it is taken as cold",
        compressed.peak >= _HOTTEST_IN_COMPRESSION,
    )
    # Bars that cannot reach their strength can fail while they are cooler than those that can.
    full_strength = np.where(criterion.limit > AMBIENT, AMBIENT, full_strength_limit(strength["steel"]))
    return replace(criterion, cold_margin=1 - effect / cold, lowest_hot_limit=full_strength), outputs


def _equivalent_time(inputs: FireStudyInputs, fire: Fire, assessment: Assessment) -> EquivalentTime:
    """The longest of the times that the study's criteria give."""
    slab, depth, refine = _slab(inputs, Validity()), inputs["member"]["axis_distance"], int(inputs["solver"]["refine"])

    def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
        return heat_slab(exposure, select(slab, at), [select(depth, at)], watched, len(at), refine)[0]

    bar, last = assessment.steel.peak, assessment.criteria[-1]
    times = [standard_time(heat, bar, time_at_depth(bar, depth))] if _bar_limits(inputs) else []
    if isinstance(last, ResistanceCriterion):
        times.append(_hogging(inputs, slab, (depth,)).equivalent_time(last.resistance.least, 90.0, 1))
    for criterion in assessment.criteria:
        if isinstance(criterion, Criterion) and criterion.name == "insulation":
            return with_insulation(times, slab, criterion, refine)
    return latest(times)


def _recheck(inputs: FireStudyInputs, exposure: Exposure) -> dict[str, Rechecked]:
    """A slab in sagging is checked with fibres too, in place of the stress block."""
    slab, insulates = _slab(inputs, Validity()), "unexposed_rise" in inputs.get("failure", {})
    depths = [float(inputs["member"]["axis_distance"]), *([float(slab.thickness)] if insulates else [])]
    faces = float(slab.emissivity), float(slab.unexposed_convection)

    def heat(fire: Exposure, until_cold: bool) -> concrete_record.Heating:
        return concrete_heat.heat_slab(
            fire, float(slab.thickness), slab.concrete, *faces, slab.layer, depths, until_cold
        )

    def telling(least: float, cold: float, load: float) -> float:
        return least if _bends(inputs, "hogging") else np.nan

    section = _strip(inputs) if "strength" in inputs["member"] else None
    return PlainMember(inputs, heat, section, bool(_bar_limits(inputs)), telling, insulates).rechecked(exposure)


def _review(inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
    slab = inputs["member"]
    outside = slab["axis_distance"] >= slab["thickness"]
    yield Fault("member.axis_distance", "the bar is outside the slab; it must be less than member.thickness", outside)
    yield Fault(
        "output.depths", "a depth is beyond the slab", max(inputs["output"].get("depths", [0])) > slab["thickness"]
    )
    if _bends(inputs, "hogging"):
        yield Fault(
            "member.axis_distance",
            "in hogging the bars lie near the top, and this is measured from the heated bottom; write the thickness "
            "less their distance from the top",
            slab["axis_distance"] < 0.4 * slab["thickness"],
        )
    yield from materials.review(inputs, "slab")
    if list(inputs.get("failure", {})) == ["unexposed_rise"] and "strength" not in slab:
        yield StudyWarning(
            "failure: only insulation is checked; for collapse, add critical_temperature or [member.strength]",
            "only insulation is checked",
        )


def _methods(inputs: FireStudyInputs) -> Iterator[str]:
    yield CONCRETE[inputs["member"]["concrete"]["model"]].meaning
    if "protection" in inputs["member"]:
        yield "Conduction through the layer under the slab, which stays in place and has constant properties"
    if _bends(inputs, "sagging"):
        table = "3.3" if inputs["member"]["strength"]["steel"].startswith("prestressing") else "3.2a"
        yield (
            "Bending with a rectangular stress block, EN 1992-1-1:2004, 3.1.7, and bars weakened by EN "
            f"1992-1-2:2004, table {table}"
        )
    if _bends(inputs, "hogging"):
        yield fibre_check.METHOD
    if "unexposed_rise" in inputs.get("failure", {}):
        yield "Insulation by the rise in temperature of the unexposed face, EN 1992-1-2:2004, 2.1.3"
    if inputs["output"]["time_equivalence"]:
        yield from _methods_of_equivalence(inputs)


def _methods_of_equivalence(inputs: FireStudyInputs) -> Iterator[str]:
    if _bar_limits(inputs):
        yield "Equivalent time: when the standard fire brings the bar to this fire's peak"
    if _bends(inputs, "hogging"):
        yield fibre_check.EQUIVALENCE
    if "unexposed_rise" in inputs.get("failure", {}):
        yield (
            "Equivalent time for insulation, which counts if it is the longest: when the standard fire brings the "
            "unexposed face to this fire's peak"
        )


def _rows_at_once(inputs: FireStudyInputs) -> int:
    return 4 * fibre_check.ROWS_AT_ONCE if _bends(inputs, "hogging") else 2**18


_EXEMPTIONS = (
    *materials.EXEMPTIONS,
    *(
        Exemption("plain", "The stress block is for a shallow zone of compression that stays cool", marked(key))
        for key in ("member.strength.bar_area", "member.thickness")
    ),
)

SLAB = member_model.MemberModel(
    SECTION,
    _assess,
    _equivalent_time,
    _review,
    _methods,
    _slab,
    _recheck,
    _EXEMPTIONS,
    _rows_at_once,
    followers.of_a_slab,
)
