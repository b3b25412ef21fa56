"""What a concrete beam and a concrete column have in common, as a study meets them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fireodds.base.arrays import Array, Real, select
from fireodds.base.inputs import Choice, Declaration, Quantity, Range
from fireodds.base.model import Evaluation, Fault, Rechecked, StudyWarning, Validity, wants_design_checks
from fireodds.base.outputs import Output
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.fires.fire import Fire
from fireodds.models.structure.heat_transfer import EMISSIVITY
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.kernels.march import Heating, Watch
from fireodds.models.structure.kernels.rectangle_mesh import EXPOSURES, Place, Rectangle, heat_rectangle
from fireodds.models.structure.kernels.slab_mesh import UNEXPOSED
from fireodds.models.structure.materials.concrete import CONCRETE, concrete_of
from fireodds.models.structure.materials.reinforcement import STEELS, full_strength_limit
from fireodds.models.structure.members import loads, member_model
from fireodds.models.structure.members.concrete import bars, fibre_check, materials, strands
from fireodds.models.structure.members.concrete.depths import depth_outputs
from fireodds.models.structure.members.concrete.recheck import PlainMember
from fireodds.models.structure.members.criteria import Criterion, ResistanceCriterion
from fireodds.models.structure.members.equivalence import latest, standard_time, time_at_depth
from fireodds.models.structure.members.member_model import Assessment, EquivalentTime
from fireodds.models.structure.plain import concrete_heat, concrete_record
from fireodds.models.structure.plain.exposure import Exposure
from fireodds.models.structure.resistance.least_resistance import cold_resistance
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection

PRESTRESS = Quantity(
    "prestress", "stress in the bonded prestressing steel after all losses", "MPa", Range(0, 1600), optional=True
)

_SIZE = Range(80, 3000)
# Above this share of its cold resistance, a beam's hardly changes with time, and so cannot tell one.
_WEAKENED = 0.9
# A section is followed until it has cooled, which would take too long for a material that is nothing like concrete.
_LIKE_CONCRETE = {"conductivity": Range(0.2, 5), "specific_heat": Range(500, 3000), "density": Range(500, 5000)}
_CONCRETE = CONCRETE.but(
    options=tuple(
        option.but(
            keys=tuple(
                key.but(limits=_LIKE_CONCRETE[key.name]) if key.name in _LIKE_CONCRETE else key for key in option.keys
            )
        )
        for option in CONCRETE.options
    )
)


def section_keys(exposed: str) -> tuple[Declaration, ...]:
    return (
        Quantity("width", "width of the section, b", "mm", _SIZE, nominal_fractile=0.5),
        Quantity("depth", "depth of the section in the plane of bending, h", "mm", _SIZE, nominal_fractile=0.5),
        bars.AXIS_DISTANCE,
        Choice(
            "exposed", "the faces in the fire: all, all but the top, or the bottom alone", EXPOSURES, default=exposed
        ),
        bars.BARS,
        EMISSIVITY,
        UNEXPOSED,
        _CONCRETE,
    )


def rectangle_of(inputs: FireStudyInputs, validity: Validity) -> Rectangle:
    member = inputs["member"]
    bars.admit_bars(member, validity.of("member", {}))
    if "strength" in member:
        materials.admit_materials(inputs, validity.of("member.strength", {}))
    return Rectangle(
        member["width"],
        member["depth"],
        member["exposed"],
        concrete_of(member["concrete"], validity),
        tuple(Place(bar.x, bar.y) for bar in bars.bars_of(member)),
        tuple(Place(member["width"] / 2, depth) for depth in inputs["output"].get("depths", ())),
        member["emissivity"],
        member["unexposed_convection"],
        int(inputs["solver"]["refine"]),
    )


def reinforced(inputs: FireStudyInputs) -> ReinforcedSection:
    member = inputs["member"]
    return fibre_check.section_of(inputs, member["width"], member["depth"], bars.bars_of(member))


def ambient_check(inputs: FireStudyInputs, section: ReinforcedSection, rows: int) -> tuple[Real, dict[Output, Real]]:
    """The design resistance at 20 °C and its outputs, with the inputs as characteristic values and the recommended
    partial factors."""
    design = replace(
        section,
        concrete_strength=section.concrete_strength / materials.CONCRETE_FACTOR,
        steel_strength=section.steel_strength / materials.STEEL_FACTOR,
    )
    effect, resistance = loads.ambient_load_effect(inputs["member"]["strength"]), cold_resistance(design, rows)
    kind, symbol, unit = ("axial", "N", "kN") if section.strut else ("moment", "M", "kNm")
    values = {
        Output("bar_area", "area of all the bars, A_s", "mm²"): sum(bar.area for bar in section.bars),
        Output("ambient_load_effect", f"design load effect at 20 °C, {symbol}_Ed", unit): effect,
        Output(f"ambient_{kind}_resistance", f"design resistance at 20 °C, {symbol}_Rd", unit): resistance,
        Output("ambient_utilisation", f"{symbol}_Ed/{symbol}_Rd at 20 °C", at_most=1): effect
        / np.maximum(resistance, 1e-6),
    }
    return resistance, {output.but(design_only=True): value for output, value in values.items()}


@dataclass(frozen=True)
class Kind:
    """A beam or a column: how it holds its inputs against their range, its section under load, and the checks that
    stand beside its design case."""

    admit: Callable[[FireStudyInputs, Validity], Rectangle]
    section: Callable[[FireStudyInputs], ReinforcedSection]
    design_checks: Callable[[FireStudyInputs, int], dict[Output, Real]]

    def assess(self, inputs: FireStudyInputs, fire: Fire, rows: int, validity: Validity) -> Assessment:
        rectangle, limit = self.admit(inputs, validity), materials.temperature_limit(inputs)
        limits = [np.inf if limit is None else limit, *(np.inf for _ in rectangle.places)]
        watch = Watch(limits, inputs["output"].get("times", ()), len(limits))
        criteria: list[Criterion | ResistanceCriterion] = []
        if "strength" in inputs["member"]:
            check = fibre_check.FibreCheck(inputs, rectangle, self.section(inputs))
            (hottest, *at_depths), weakening = check.follow(fire, watch, rows)
            if check.section.strut:
                compared = loads.AXIAL_LOAD, loads.AXIAL_RESISTANCE
                criteria.append(ResistanceCriterion("compression", check.load, weakening))
            else:
                compared, plateau = (loads.MOMENT, loads.MOMENT_RESISTANCE), full_strength_limit(check.section.steel)
                criteria.append(ResistanceCriterion("bending", check.load, weakening, hottest, plateau))
            outputs = check.outputs(weakening, *compared)
            if wants_design_checks(inputs):
                outputs |= self.design_checks(inputs, rows)
            governing = [output.name for output in compared]
        else:
            (hottest, *at_depths), outputs, governing = heat_rectangle(fire, rectangle, watch, rows), {}, []
        if limit is not None:
            criteria.insert(0, Criterion("temperature", limit, hottest))
            governing += [member_model.PEAK_STEEL.name, "failure_critical_temperature"]
        return Assessment(hottest, criteria, outputs | depth_outputs(inputs, at_depths), governing)

    def equivalent_time(self, inputs: FireStudyInputs, fire: Fire, assessment: Assessment) -> EquivalentTime:
        """The longest of the times that the study's criteria give."""
        rectangle, peak = replace(self.admit(inputs, Validity()), places=()), assessment.steel.peak
        guess, last = time_at_depth(peak, 0.7 * inputs["member"]["axis_distance"]), assessment.criteria[-1]

        def heat(exposure: Fire, watched: Watch, at: Array) -> Heating:
            return heat_rectangle(exposure, select(rectangle, at), watched, len(at))[0]

        times = [standard_time(heat, peak, guess)] if turns_on_the_bars(inputs) else []
        if isinstance(last, ResistanceCriterion):
            check = fibre_check.FibreCheck(inputs, rectangle, self.section(inputs))
            least = telling_resistance(inputs, last.resistance.least, last.resistance.cold, last.load)
            times.append(check.equivalent_time(least, guess + 15, 1))
        return latest(times)

    def recheck(self, inputs: FireStudyInputs, exposure: Exposure) -> dict[str, Rechecked]:
        body = self.admit(inputs, Validity())
        sizes, faces = (
            (float(body.width), float(body.depth)),
            (float(body.emissivity), float(body.unexposed_convection)),
        )
        places = [(float(bar.x), float(bar.y)) for bar in body.bars]

        def heat(fire: Exposure, until_cold: bool) -> concrete_record.Heating:
            return concrete_heat.heat_rectangle(fire, *sizes, body.exposed, body.concrete, *faces, places, until_cold)

        section = self.section(inputs) if "strength" in inputs["member"] else None
        telling, is_even = partial(telling_resistance, inputs), body.exposed == "four-sides"
        member = PlainMember(inputs, heat, section, turns_on_the_bars(inputs), telling, is_evenly_heated=is_even)
        return member.rechecked(exposure)


def turns_on_the_bars(inputs: FireStudyInputs) -> bool:
    """Whether the hottest bar's temperature is a criterion, or stands for one as it does in sagging."""
    return materials.temperature_limit(inputs) is not None or _sags(inputs)


def telling_resistance(inputs: FireStudyInputs, least: Real, cold: Real, load: Real) -> Real:
    """The least resistance, or NaN where that cannot tell a time: in a sagging beam that holds and has lost little.

    Deeper bars heat up later, so a natural fire can cost a beam more than its hottest bar shows.
    """
    tells = (least < _WEAKENED * cold) | ((least <= load) & (load < cold))
    return np.where(tells, least, np.nan) if _sags(inputs) else least


def _sags(inputs: FireStudyInputs) -> bool:
    return inputs["member"].get("strength", {}).get("bending") == "sagging"


def review(inputs: FireStudyInputs, name: str) -> Iterator[Fault | StudyWarning]:
    member = inputs["member"]
    yield from bars.review_bars(inputs)
    yield from strands.review(member)
    yield from materials.review(inputs, name)
    yield Fault(
        "output.depths", "a depth is beyond the section", max(inputs["output"].get("depths", [0])) > member["depth"]
    )
    if "unexposed_rise" in inputs.get("failure", {}):
        yield Fault("failure.unexposed_rise", "only a slab has an unexposed face")
    if "prestress" in (strength := member.get("strength", {})):
        if not STEELS[strength["steel"]].is_prestressing:
            yield Fault("member.strength.prestress", 'this needs steel = "prestressing-strand" or "prestressing-bar"')
        too_high = strength["prestress"] > 0.9 * strength["steel_strength"]
        yield Fault("member.strength.prestress", "it is over 90 % of steel_strength", too_high)


def methods(inputs: FireStudyInputs) -> Iterator[str]:
    yield CONCRETE[inputs["member"]["concrete"]["model"]].meaning
    if "strength" in inputs["member"]:
        yield fibre_check.METHOD
    if inputs["output"]["time_equivalence"]:
        by_the_bar = "Equivalent time: when the standard fire brings the hottest bar to this fire's peak"
        yield from [by_the_bar] if turns_on_the_bars(inputs) else []
        yield from [fibre_check.EQUIVALENCE] if "strength" in inputs["member"] else []


def rows_at_once(inputs: FireStudyInputs) -> int:
    return fibre_check.ROWS_AT_ONCE * (1 if "strength" in inputs["member"] else 4)


def _has_bars_at_a_cool_top(inputs: FireStudyInputs, found: Evaluation) -> bool:
    member = inputs["member"]
    return member["exposed"] != "four-sides" and any(row["face"] != "bottom" for row in member["bars"])


def _has_central_bars(inputs: FireStudyInputs, found: Evaluation) -> Real:
    return 2 * inputs["member"]["axis_distance"] >= inputs["member"]["depth"]


def _has_nominal_strands(inputs: FireStudyInputs, found: Evaluation) -> Real:
    return sum(
        2**number * strands.is_nominal(inputs["member"], row) for number, row in enumerate(inputs["member"]["bars"])
    )


EXEMPTIONS = (
    *materials.EXEMPTIONS,
    Exemption(
        "cover", "More cover at a top that is not heated brings its bars nearer the fire", _has_bars_at_a_cool_top
    ),
    Exemption("cover", "More cover brings a central layer of bars nearer the opposite face", _has_central_bars),
    Exemption("jump", "A strand of a nominal size has the area of the tables", _has_nominal_strands),
)


def temperature_field(inputs: FireStudyInputs, fire: Fire, time: float, x: Array, y: Array) -> Array:
    """Of one row at one time, shaped (y, x)."""
    places = tuple(Place(across, up) for up in y for across in x)
    watch = Watch([np.inf] * (len(places) + 1), (time,), 0)
    _, *found = heat_rectangle(fire, replace(rectangle_of(inputs, Validity()), places=places), watch, 1)
    return np.reshape([one.history for one in found], (len(y), len(x)))
