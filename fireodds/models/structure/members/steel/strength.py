"""The load on a steel member, and the temperature at which it is too much."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import DEVIATES, STANDARD_NORMAL, Choice, Implied, Quantity, Range, Section, Variants
from fireodds.base.model import Evaluation, StudyWarning, Validity, nominal, random_keys
from fireodds.base.outputs import Output
from fireodds.models.structure.exemptions import Exemption
from fireodds.models.structure.heat_transfer import AMBIENT
from fireodds.models.structure.inputs import FireStudyInputs
from fireodds.models.structure.kernels.march import Heating
from fireodds.models.structure.materials.structural_steel import DENSITY
from fireodds.models.structure.members import loads, member_model
from fireodds.models.structure.members.criteria import Criterion
from fireodds.models.structure.members.steel.cross_section import shape_of
from fireodds.models.structure.resistance.local_buckling import SLENDER, section_class
from fireodds.models.structure.resistance.steel_members import Beam, Column, Steel, Tie, failure_temperature
from fireodds.models.structure.resistance.steel_shapes import CIRCULAR_HOLLOW

_LENGTH, _ECCENTRICITY = Range(0, 30), Range(0, 5000)
# In MPa: the strongest grade that EN 1993-1-2 covers, and a strength that hardly any sample of that grade reaches.
_STRONGEST_GRADE, _STRONGEST_SAMPLE = 460.0, 650.0
_CRITERIA = {"tie": "tension", "beam": "bending", "column": "compression"}

_MATERIAL = (
    Quantity(
        "steel_strength",
        "yield strength at 20 °C, f_y; if it is random, its 5 % fractile sets the section's class",
        "MPa",
        Range(100, 1100),
        nominal_fractile=0.05,
        role="strength",
    ),
    Quantity("elastic_modulus", "modulus of elasticity at 20 °C, E", "MPa", Range(1e5, 3e5), default=210_000.0),
    Choice(
        "strength_model",
        "the strength at temperature is that of table 3.1, or random by the model of Khorasani, Gardoni and Garlock",
        ("eurocode", "khorasani"),
        default="eurocode",
        sweepable=False,
    ),
    Quantity(
        "strength_deviate",
        "the ε of that model; give it in place of strength_model to use the model with your own value",
        "1",
        DEVIATES,
        optional=True,
        implied=Implied("strength_model", {"khorasani": STANDARD_NORMAL}, "Khorasani, Gardoni and Garlock (2015)"),
    ),
    *loads.MODEL_FACTORS,
)
_BEAM = (
    *loads.SPAN,
    *loads.LINE_LOADS,
    Quantity(
        "buckling_length",
        "distance between the restraints of the compressed flange; 0 if it is held all along",
        "m",
        _LENGTH,
        optional=True,
    ),
    Quantity(
        "moment_gradient_factor", "C1 of the critical moment; 1 is a uniform moment", "1", Range(0.3, 3), default=1.0
    ),
    Quantity(
        "adaptation_factor",
        "κ1 κ2 of a beam that is held all along, for a temperature that is not uniform",
        "1",
        Range(0.5, 1),
        default=1.0,
    ),
)
_COLUMN = (
    *loads.AXIAL_LOADS,
    Quantity("buckling_length", "buckling length in fire, l_fi", "m", _LENGTH, role="length"),
    Quantity(
        "lateral_buckling_length", "about the weak axis, z, if it differs", "m", _LENGTH, optional=True, role="length"
    ),
    Quantity(
        "eccentricity",
        "the moment about the strong axis over the force",
        "mm",
        _ECCENTRICITY,
        default=0.0,
        role="eccentricity",
    ),
    Quantity(
        "lateral_eccentricity", "the same about the weak axis", "mm", _ECCENTRICITY, default=0.0, role="eccentricity"
    ),
    Quantity("uniform_moment_factor", "β_M of the moments; 1.1 is a uniform one", "1", Range(1.1, 2.5), default=1.1),
)
STRENGTH = Variants(
    "strength",
    "way in which the member carries its load",
    (
        Section(
            "column",
            "Buckling of a column or a beam-column, EN 1993-1-2:2005, 4.2.3.2 and 4.2.3.5",
            (*_COLUMN, *_MATERIAL),
        ),
        Section("beam", "Bending about the strong axis, EN 1993-1-2:2005, 4.2.3.3 and 4.2.3.4", (*_BEAM, *_MATERIAL)),
        Section("tie", "Tension, EN 1993-1-2:2005, 4.2.3.1", (*loads.AXIAL_LOADS, *_MATERIAL)),
    ),
    selector="action",
    optional=True,
)
_CLASS = Output("section_class", "class of the section in fire", dtype="float32")


@dataclass(frozen=True)
class StrengthCheck:
    inputs: FireStudyInputs

    @cached_property
    def member(self) -> Tie | Beam | Column:
        given, shape = self.inputs["member"]["strength"], shape_of(self.inputs["member"])
        assert shape
        action, length = given["action"], 1000 * given.get("buckling_length", 0.0)
        own_class = 1 if action == "tie" else section_class(shape, _grade(self.inputs), action == "column")
        steel = Steel(
            shape, given["steel_strength"], given["elastic_modulus"], own_class, given.get("strength_deviate")
        )
        if action == "tie":
            return Tie(steel)
        if action == "beam":
            return Beam(steel, length, given["moment_gradient_factor"], given["adaptation_factor"])
        lateral = 1000 * given.get("lateral_buckling_length", given["buckling_length"])
        moments = given["eccentricity"], given["lateral_eccentricity"], given["uniform_moment_factor"]
        return Column(steel, length, lateral, *moments)

    @cached_property
    def cold_utilisation(self) -> Real:
        return self._load / self._cold

    @cached_property
    def hot_limit(self) -> Real:
        """The critical temperature or, of a member that fails cold, the one at which it begins to weaken."""
        return failure_temperature(self.member, np.minimum(self._load, 0.9999 * self._cold))

    @property
    def limit(self) -> Real:
        return np.where(self.cold_utilisation < 1, self.hot_limit, AMBIENT)

    def criterion(self, steel: Heating) -> Criterion:
        name = _CRITERIA[self.inputs["member"]["strength"]["action"]]
        return Criterion(name, self.limit, steel, 1 - self.cold_utilisation, self.hot_limit)

    @property
    def compared(self) -> tuple[Output, Output]:
        bends = isinstance(self.member, Beam)
        return (loads.MOMENT, loads.MOMENT_RESISTANCE) if bends else (loads.AXIAL_LOAD, loads.AXIAL_RESISTANCE)

    def outputs(self, steel: Heating) -> dict[Output, Real]:
        """Steel is taken to recover as it cools."""
        given, (effect, resistance) = self.inputs["member"]["strength"], self.compared

        def resistance_at(temperature: Real) -> Real:
            return given["resistance_model_factor"] * self.member.resistance(temperature.astype(float))

        outputs = {
            member_model.CRITICAL_TEMPERATURE: self.limit,
            effect: loads.load_effect(given),
            resistance: resistance_at(steel.peak),
        }
        if axis := member_model.time_axis(self.inputs):
            outputs[loads.history_of(resistance).along(axis)] = resistance_at(steel.history.T).T
        return outputs | ({} if isinstance(self.member, Tie) else {_CLASS: self.member.steel.section_class})

    def admit(self, validity: Validity) -> None:
        given, steel = self.inputs["member"]["strength"], self.member.steel
        own = validity.of("member.strength", {})
        own.mark(
            "steel_strength",
            f"that of a grade above S{_STRONGEST_GRADE:g}, which EN 1993-1-2 does not cover; it may weaken sooner",
            (_grade(self.inputs) > 1.1 * _STRONGEST_GRADE) | (steel.yield_strength > _STRONGEST_SAMPLE),
        )
        if steel.shape.kind == CIRCULAR_HOLLOW:
            reason = "those of a tube in class 4, whose local buckling is not modelled"
            validity.of("member", {}).mark("dimensions", reason, steel.section_class == SLENDER)
        if isinstance(self.member, Beam):
            # The shear at a cantilever's root is wL, and at most 5/8 of that at any other support.
            shear = np.where(given["moment_coefficient"] > 0.25, 1, 0.625) / steel.shear_resistance
            governs = shear > given["moment_coefficient"] * given["span"] / self._cold
            own.mark("span", "such that shear, which is not checked, can be more critical than bending", governs)
            weight = 9.81e-9 * DENSITY * steel.shape.area
            reason = "less than the beam's own weight, which it must include"
            own.mark("permanent_load", reason, nominal(self.inputs, "member.strength.permanent_load") < 0.95 * weight)

    @cached_property
    def _load(self) -> Real:
        given = self.inputs["member"]["strength"]
        return loads.load_effect(given) / given["resistance_model_factor"]

    @cached_property
    def _cold(self) -> Real:
        return self.member.resistance(AMBIENT)


def _grade(inputs: FireStudyInputs) -> Real:
    return nominal(inputs, "member.strength.steel_strength")


def review(inputs: FireStudyInputs) -> Iterator[StudyWarning]:
    member, given = inputs["member"], inputs["member"]["strength"]
    is_held = "buckling_length" in given or inputs.get("failure", {}).get("buckling_prevented")
    if given["action"] == "beam" and not is_held and (shape := shape_of(member)) and shape.is_open:
        yield StudyWarning(
            "member.strength.buckling_length: the beam is taken as held sideways all along; confirm that with 0, or "
            "give the distance between the restraints of its compressed flange",
            "lateral-torsional buckling is not checked",
        )
    if {"member.strength.steel_strength", "member.strength.strength_deviate"} <= {*random_keys(inputs)}:
        yield StudyWarning(
            "member.strength.steel_strength: the random strength at temperature already holds the scatter and the "
            "overstrength at 20 °C, so a random value here counts them twice; give the nominal one"
        )


def methods(inputs: FireStudyInputs) -> Iterator[str]:
    given = inputs["member"]["strength"]
    yield f"{STRENGTH[given['action']].meaning}; shear, connections and restraint to expansion are not checked"
    if "strength_deviate" in given:
        yield "Random strength at temperature by the logistic model of Khorasani, Gardoni and Garlock (2015)"


def _is_past_the_first_classes(inputs: FireStudyInputs, found: Evaluation) -> Real:
    return np.greater(found.values.get(_CLASS, 1), 2)


def _is_a_beam_column(inputs: FireStudyInputs, found: Evaluation) -> Real:
    given = inputs["member"].get("strength", {})
    return given.get("eccentricity", 0) + given.get("lateral_eccentricity", 0) > 0


EXEMPTIONS = (
    Exemption("strength", "A stronger steel can put a section into a higher class", _is_past_the_first_classes),
    Exemption(
        "length",
        "The factors on the moments in equations 4.21 can fall as a beam-column gets more slender",
        _is_a_beam_column,
    ),
    Exemption("jump", "A steel section changes its class", lambda inputs, found: found.values.get(_CLASS, 1)),
)
