"""Steel members, bare and protected, as a study meets them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from fireodds.base.arrays import Array, Real, per_row, select
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import OUT_OF_RANGE, Evaluation, Fault, Rechecked, StudyWarning, Validity
from fireodds.base.outputs import Output
from fireodds.models.structure.accuracy import rechecked_peak
from fireodds.models.structure.exemptions import Exemption, marked
from fireodds.models.structure.fires.every_fire import FIRES
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.heat_transfer import AMBIENT, EMISSIVITY
from fireodds.models.structure.inputs import (
    FireStudyInputs,
)
from fireodds.models.structure.kernels.bare_steel import heat_bare
from fireodds.models.structure.kernels.lumped_section import SteelSection
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.protected_steel import capacity_ratio, heat_protected, heaviness
from fireodds.models.structure.materials.protection import Protection
from fireodds.models.structure.materials.structural_steel import critical_temperature
from fireodds.models.structure.members import member_model
from fireodds.models.structure.members.criteria import Criterion
from fireodds.models.structure.members.equivalence import protected_steel_time, standard_time, time_when_bare
from fireodds.models.structure.members.member_model import Assessment, EquivalentTime, MemberModel
from fireodds.models.structure.members.steel import cross_section, recheck, strength
from fireodds.models.structure.members.steel import protection as protecting
from fireodds.models.structure.plain.exposure import Exposure

_LOWEST_HOT_LIMIT = float(critical_temperature(1))
# In K. A curve that heats up again by more than this in all lets equation 4.27 keep heat that the steel has lost.
_MOST_REHEATING = 100
# In °C. No protection keeps steel at ambient, where a member that fails cold would need it for its equivalent time.
_LOWEST_CRITICAL = 50.0

_COMMON = (
    *cross_section.KEYS,
    Quantity(
        "specific_heat",
        "a constant specific heat of the steel, in place of the law of 3.4.1.2",
        "J/kgK",
        Range(100, 5000),
        optional=True,
    ),
    OUT_OF_RANGE,
)
_BARE = Section(
    "bare-steel",
    "Unprotected steel section at one temperature, EN 1993-1-2:2005, 4.2.5.1",
    (*_COMMON, cross_section.SHADOW_FACTOR, EMISSIVITY, strength.STRENGTH),
)
_PROTECTED = Section(
    "protected-steel",
    "Protected steel section at one temperature, EN 1993-1-2:2005, 4.2.5.2",
    (*_COMMON, protecting.PROTECTION, strength.STRENGTH),
)


class _Steel(NamedTuple):
    """What is heated, the outputs that describe it, and the check of its strength."""

    section: SteelSection
    protection: Protection | None
    outputs: dict[Output, Real]
    check: strength.StrengthCheck | None


def admitted_steel(inputs: FireStudyInputs, validity: Validity) -> _Steel:
    given, validity = inputs["member"], validity.of("member", inputs["member"])
    is_nominal = FIRES[inputs["fire"]["model"]].is_nominal(inputs["fire"])
    factor, outputs = cross_section.heated_perimeter(given, is_nominal, validity)
    section = SteelSection(factor, given.get("emissivity", 0), given.get("specific_heat", 0.0))
    protection = protecting.protection_of(given["protection"]) if "protection" in given else None
    if protection and protection.method == "eurocode":
        reason = '"eurocode" for protection that is too heavy or too thick for equation 4.27; "auto" suits any'
        validity.mark("protection.method", reason, heaviness(section, protection) > 0)
    if check := strength.StrengthCheck(inputs) if "strength" in given else None:
        check.admit(validity)
    return _Steel(section, protection, outputs, check)


def _given_limit(inputs: FireStudyInputs) -> Real | None:
    failure = inputs.get("failure", {})
    return (
        critical_temperature(failure["utilisation"])
        if "utilisation" in failure
        else failure.get("critical_temperature")
    )


def _heat(inputs: FireStudyInputs, steel: _Steel, fire: Fire, limit: Real, rows: int) -> Heating:
    watched, refine = Watch([limit], inputs["output"].get("times", ()), 1), int(inputs["solver"]["refine"])
    if steel.protection is None:
        return heat_bare(fire, steel.section, watched, rows, refine)
    return heat_protected(fire, steel.section, steel.protection, watched, rows, refine)


def steel_history(inputs: FireStudyInputs, fire: Fire, times: Array) -> Array:
    """Of one row."""
    timed: FireStudyInputs = {**inputs, "output": {"times": tuple(times)}}
    return _heat(timed, admitted_steel(inputs, Validity()), fire, np.inf, 1).history


def _assess(inputs: FireStudyInputs, fire: Fire, rows: int, validity: Validity) -> Assessment:
    steel, limit = admitted_steel(inputs, validity), _given_limit(inputs)
    criteria, outputs = [], steel.outputs
    governing = [member_model.PEAK_STEEL.name, member_model.CRITICAL_TEMPERATURE.name, "failure_critical_temperature"]
    if limit is not None:
        heated = _heat(inputs, steel, fire, limit, rows)
        criteria.append(Criterion("temperature", limit, heated))
    if (utilisation := inputs.get("failure", {}).get("utilisation")) is not None:
        criteria = [Criterion("temperature", limit, heated, np.nextafter(1, 2) - utilisation, _LOWEST_HOT_LIMIT)]
        outputs = outputs | {member_model.CRITICAL_TEMPERATURE: limit}
    if steel.check:
        heated = _heat(inputs, steel, fire, steel.check.limit, rows)
        criteria.append(steel.check.criterion(heated))
        outputs = outputs | steel.check.outputs(heated)
        governing += [output.name for output in steel.check.compared]
    if steel.protection:
        _admit_heating(inputs, fire, heated, validity.of("member", inputs["member"]))
    return Assessment(heated, criteria, outputs, governing)


def _admit_heating(inputs: FireStudyInputs, fire: Fire, heated: Heating, validity: Validity) -> None:
    given = inputs["member"]["protection"]
    protecting.admit_temperatures(given, fire.counted().peak_temperature, heated, validity)
    if given["method"] == "eurocode":
        validity.mark(
            "protection.method",
            '"eurocode" under a fire in which equation 4.27 makes heat of its own; "auto" makes none',
            (fire.reheating > _MOST_REHEATING) | (heated.peak > np.maximum(fire.peak_temperature, AMBIENT) + 0.1),
        )


def _equivalent_time(inputs: FireStudyInputs, fire: Fire, assessment: Assessment) -> EquivalentTime:
    steel, refine, peak = admitted_steel(inputs, Validity()), int(inputs["solver"]["refine"]), assessment.steel.peak
    if steel.protection:
        critical = per_row(_lowest_limit(assessment), len(peak))
        return protected_steel_time(fire, steel.section, steel.protection, critical, refine)
    section = _in_the_standard_fire(inputs, steel.section)

    def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
        return heat_bare(exposure, select(section, at), watched, len(at), refine)

    return standard_time(heat, peak, time_when_bare(peak, section))


def _lowest_limit(assessment: Assessment) -> Real:
    """The temperature to which protection has to keep the steel."""
    limits = [np.maximum(one.limit, one.lowest_hot_limit) for one in assessment.criteria if isinstance(one, Criterion)]
    return np.maximum(reduce(np.minimum, limits), _LOWEST_CRITICAL)


def _in_the_standard_fire(inputs: FireStudyInputs, section: SteelSection) -> SteelSection:
    """There the same bare section has another shadow factor."""
    factor, _ = cross_section.heated_perimeter(inputs["member"], True, Validity().of("member", inputs["member"]))
    return replace(section, section_factor=factor)


def _recheck(inputs: FireStudyInputs, exposure: Exposure) -> dict[str, Rechecked]:
    steel = admitted_steel(inputs, Validity())
    peak = rechecked_peak(recheck.heated(exposure, steel.section, steel.protection).temperatures)
    if not inputs["output"]["time_equivalence"]:
        return {member_model.PEAK_STEEL.name: peak}
    if steel.protection is None:
        time = recheck.time_when_bare(peak, _in_the_standard_fire(inputs, steel.section))
    else:
        fire = FIRES[inputs["fire"]["model"]].fire(inputs, Validity())
        critical = np.asarray(_lowest_limit(_assess(inputs, fire, 1, Validity()))).item()
        time = recheck.time_when_protected(exposure, steel.section, steel.protection, critical)
    return {member_model.PEAK_STEEL.name: peak, member_model.EQUIVALENT_TIME.name: time}


def _review(inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
    member, failure = inputs["member"], inputs.get("failure", {})
    yield from cross_section.review(member)
    if "protection" in member:
        yield from protecting.review(member["protection"])
    if "strength" in member:
        yield from strength.review(inputs)
        if "utilisation" in failure:
            yield Fault("failure.utilisation", "it follows from [member.strength]; remove one of them")
    elif ("utilisation" in failure) == ("critical_temperature" in failure):
        yield Fault(
            "failure",
            "a steel member needs either critical_temperature or utilisation, and not both; or [member.strength]",
        )
    if "utilisation" in failure and not failure.get("buckling_prevented"):
        yield StudyWarning(
            "failure.utilisation: equation 4.22 does not hold for a column, an unrestrained beam or a class 4 section, "
            "which buckle at a lower temperature; give [member.strength] or critical_temperature for those, or confirm "
            "buckling_prevented = true",
            "buckling is not checked",
        )
    if "unexposed_rise" in failure:
        yield Fault("failure.unexposed_rise", "only a slab has an unexposed face")
    if "depths" in inputs["output"]:
        yield Fault("output.depths", "a steel section has one temperature throughout")


def _methods(inputs: FireStudyInputs) -> Iterator[str]:
    if "protection" in inputs["member"]:
        yield from protecting.methods(inputs["member"]["protection"])
    if "strength" in inputs["member"]:
        yield from strength.methods(inputs)
    if "utilisation" in inputs.get("failure", {}):
        yield "Critical temperature from the utilisation, EN 1993-1-2:2005, 4.2.4"
    if inputs["output"]["time_equivalence"] and "protection" in inputs["member"]:
        yield (
            "Equivalent time: when the standard fire brings the steel to its critical temperature, under the "
            "protection with which this fire just does so"
        )
    elif inputs["output"]["time_equivalence"]:
        yield "Equivalent time: when the standard fire brings the steel to this fire's peak"


def _is_barely_warmed(inputs: FireStudyInputs, found: Evaluation) -> Real:
    section, protection, *_ = admitted_steel(inputs, Validity())
    assert protection
    stored = np.expm1(np.minimum(capacity_ratio(section, protection), 1) / 7) * (protection.method != "conduction")
    gas = next(values for output, values in found.values.items() if output.name == "peak_gas_temperature")
    return found.values[member_model.PEAK_STEEL] - AMBIENT < 2 * stored * (gas - AMBIENT)


_EXEMPTIONS = (
    *(
        Exemption(
            law,
            "Equation 4.27 as written makes heat in heavy protection, and under a curve that goes up and down",
            marked("member.protection.method"),
        )
        for law in ("bounds", "fuel", "cover", "refine", "noise")
    ),
    Exemption(
        "cover",
        "Where the steel hardly warms, the last term of equation 4.27 outweighs the rest and grows with the thickness",
        _is_barely_warmed,
    ),
)

STEEL = tuple(
    MemberModel(
        section,
        _assess,
        _equivalent_time,
        _review,
        _methods,
        admitted_steel,
        _recheck,
        (*strength.EXEMPTIONS, *own),
    )
    for section, own in ((_BARE, ()), (_PROTECTED, _EXEMPTIONS))
)
