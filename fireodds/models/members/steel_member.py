"""Steel members, bare and protected, as a study meets them."""

from collections.abc import Iterator

from fireodds.base.arrays import Array, select
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import OUT_OF_RANGE, Evaluation, Fault, Inputs, Validity
from fireodds.models.fires.fire import Fire
from fireodds.models.heat_transfer import EMISSIVITY
from fireodds.models.kernels.march import Heating, Watch
from fireodds.models.members import member
from fireodds.models.members.equivalence import protected_steel_time, standard_time
from fireodds.models.members.steel import Protection, SteelSection, critical_temperature, heat_steel

# 4.2.5.1(5) does not let it be taken below 10.
_SECTION_FACTOR = Quantity(
    "section_factor", "heated perimeter over cross-section, A/V", "1/m", Range(1, 2000), valid=Range(10)
)
_COMMON = (
    _SECTION_FACTOR,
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
    (
        *_COMMON,
        Quantity("shadow_factor", "correction for the shadow effect, k_sh", "1", Range(0.1, 1), default=1.0),
        EMISSIVITY,
    ),
)
_PROTECTION = Section(
    "protection",
    "The fire protection",
    (
        Quantity("thickness", "thickness of the protection, d_p", "mm", Range(0.1, 300)),
        Quantity("conductivity", "thermal conductivity of the protection, λ_p", "W/mK", Range(0.001, 5)),
        Quantity("specific_heat", "specific heat of the protection, c_p", "J/kgK", Range(100, 1e4)),
        Quantity("density", "density of the protection, ρ_p; 0 leaves its heat capacity out", "kg/m³", Range(0, 3000)),
    ),
)
_PROTECTED = Section(
    "protected-steel", "Protected steel section at one temperature, EN 1993-1-2:2005, 4.2.5.2", (*_COMMON, _PROTECTION)
)


def _section(inputs: Inputs, validity: Validity) -> SteelSection:
    given, validity = inputs["member"], validity.of("member", inputs["member"])
    factor = validity.admit(_SECTION_FACTOR, given["section_factor"]) * given.get("shadow_factor", 1)
    protection = Protection(**given["protection"]) if "protection" in given else None
    return SteelSection(factor, protection, given.get("emissivity", 0), given.get("specific_heat", 0.0))


def _evaluate(inputs: Inputs, fire: Fire, rows: int, evaluation: Evaluation) -> None:
    section, failure, refine = (
        _section(inputs, Validity(doubts=evaluation.doubts)),
        inputs["failure"],
        int(inputs["solver"]["refine"]),
    )
    limit = (
        critical_temperature(failure["utilisation"]) if "utilisation" in failure else failure["critical_temperature"]
    )
    steel = heat_steel(fire, section, Watch([limit], inputs["output"].get("times", ()), 1), rows, refine)
    criterion = member.Criterion("temperature", member.temperature_margin(limit, steel.peak), steel.time_to_limit)
    evaluation.values |= member.steel_outputs(inputs, steel)
    evaluation.governing += [member.PEAK_STEEL.name, member.CRITICAL_TEMPERATURE.name, "failure_critical_temperature"]
    if "utilisation" in failure:
        evaluation.values[member.CRITICAL_TEMPERATURE] = limit
        criterion = criterion.with_cold_margin(1 + 1e-6 - failure["utilisation"])
    evaluation.values |= member.failure_outputs([criterion])

    def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
        return heat_steel(exposure, select(section, at), watched, len(at), refine)

    if inputs["output"]["time_equivalence"]:
        minutes = (
            protected_steel_time(fire, section, limit, rows, refine)
            if section.protection
            else standard_time(heat, steel.peak)
        )
        evaluation.values[member.EQUIVALENT_TIME] = minutes


def _review(inputs: Inputs) -> Iterator[Fault]:
    failure = inputs.get("failure", {})
    if ("utilisation" in failure) == ("critical_temperature" in failure):
        yield Fault("failure", "a steel member needs either critical_temperature or utilisation, and not both")
    if "unexposed_rise" in failure:
        yield Fault("failure.unexposed_rise", "only a slab has an unexposed face")
    if "depths" in inputs["output"]:
        yield Fault("output.depths", "a steel section has one temperature throughout")


def _methods(inputs: Inputs) -> Iterator[str]:
    if "utilisation" in inputs["failure"]:
        yield "Critical temperature from the utilisation, EN 1993-1-2:2005, 4.2.4"
    if inputs["output"]["time_equivalence"] and "protection" in inputs["member"]:
        yield (
            "Equivalent time: when the standard fire brings the steel to its critical temperature, under the "
            "protection "
            "with which this fire just does so"
        )
    elif inputs["output"]["time_equivalence"]:
        yield "Equivalent time: when the standard fire brings the steel to this fire's peak"


STEEL = tuple(member.MemberModel(section, _evaluate, _review, _methods, _section) for section in (_BARE, _PROTECTED))
