"""A rectangular column of reinforced concrete, as a study meets it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Quantity, Range, Section
from fireodds.base.model import Fault, StudyWarning
from fireodds.base.outputs import Output
from fireodds.models.structure.inputs import FireStudyInputs, MemberInputs
from fireodds.models.structure.materials.reinforcement import STEELS
from fireodds.models.structure.members import loads
from fireodds.models.structure.members.concrete import bars, imperfection, materials, rectangle, tabulated
from fireodds.models.structure.members.member_model import MemberModel
from fireodds.models.structure.resistance.reinforced_section import ReinforcedSection

_LENGTH, _ECCENTRICITY = Range(0, 30), Range(0, 5000)

_STRENGTH = Section(
    "strength",
    "Makes compression a criterion: the column fails when its axial resistance falls to the load effect",
    (
        *loads.AXIAL_LOADS,
        Quantity(
            "buckling_length", "buckling length in fire, l_0,fi", "m", _LENGTH, nominal_fractile=0.5, role="length"
        ),
        Quantity(
            "eccentricity",
            "first-order eccentricity in the plane of the depth, with the imperfection; it counts as at least l_0/400, "
            "and the worse side is taken",
            "mm",
            _ECCENTRICITY,
            nominal_fractile=0.5,
            role="eccentricity",
        ),
        Quantity(
            "lateral_buckling_length",
            "in the plane of the width, if it differs",
            "m",
            _LENGTH,
            optional=True,
            role="length",
        ),
        Quantity(
            "lateral_eccentricity",
            "the same in the plane of the width, acting at the same time; it counts as at least l_0/400, b/30 and 20 "
            "mm, and without it the imperfection is tried in each plane in turn",
            "mm",
            _ECCENTRICITY,
            optional=True,
            role="eccentricity",
        ),
        Quantity(
            "ambient_buckling_length",
            "for the check at 20 °C, Method A and the tables, if it differs; a longer lateral length grows with it",
            "m",
            _LENGTH,
            optional=True,
        ),
        *materials.STRENGTHS,
        rectangle.PRESTRESS,
        *loads.MODEL_FACTORS,
    ),
    optional=True,
)
SECTION = Section(
    "concrete-column",
    "Rectangular concrete column; conduction in its section by explicit finite differences",
    (*rectangle.section_keys("four-sides"), _STRENGTH),
)


def _section(inputs: FireStudyInputs) -> ReinforcedSection:
    member = inputs["member"]
    return replace(rectangle.reinforced(inputs), strut=imperfection.strut_of(member, *_lengths(member)))


def _lengths(member: MemberInputs) -> tuple[Real, Real]:
    """The buckling lengths in fire, in mm: in the plane of the depth, and in the plane of the width."""
    given = member["strength"]
    return 1000 * given["buckling_length"], 1000 * given.get("lateral_buckling_length", given["buckling_length"])


def _ambient_lengths(member: MemberInputs) -> tuple[Real, Real]:
    """The same at 20 °C. A lateral length that is the longer in fire is longer in the same ratio, and no shorter."""
    (length, lateral), ambient = _lengths(member), 1000 * member["strength"]["ambient_buckling_length"]
    in_proportion = lateral * np.where(length > 0, np.maximum(ambient / length, 1), 1)
    return ambient, np.where(lateral > length, np.maximum(in_proportion, ambient), ambient)


def _design_checks(inputs: FireStudyInputs, rows: int) -> dict[Output, Real]:
    """Method A and its table hold for braced columns of ordinary concrete and bars, 5.3.2."""
    member, section = inputs["member"], _section(inputs)
    cold, given = section, member["strength"]
    if "ambient_buckling_length" in given:
        cold = replace(section, strut=imperfection.strut_of(member, *_ambient_lengths(member)))
    resistance, outputs = rectangle.ambient_check(inputs, cold, rows)
    width, depth, count = member["width"], member["depth"], bars.bar_count(member)
    area, length = sum(bar.area for bar in section.bars), np.maximum(*_lengths(member))
    distance = sum(bar.area * np.minimum(bar.x, np.minimum(bar.y, depth - bar.y)) for bar in section.bars) / area
    utilisation = loads.load_effect(member["strength"]) / resistance
    in_the_bars = area * section.steel_strength / materials.STEEL_FACTOR
    ratio = in_the_bars / (width * depth * section.concrete_strength / materials.CONCRETE_FACTOR)
    narrow, mean_width = np.minimum(width, depth), 2 * width * depth / (width + depth)
    is_usual = member["exposed"] != "one-side" and count >= 4 and not STEELS[section.steel].is_prestressing
    in_scope = (area <= 0.04 * width * depth) & (section.strength_class == 0) & is_usual
    in_scope = (
        in_scope & (given["eccentricity"] <= 0.15 * depth) & (given.get("lateral_eccentricity", 0) <= 0.15 * width)
    )
    by_equation = in_scope & Range(25, 80).holds(distance) & Range(200, 450).holds(mean_width) & (length <= 6000)
    by_equation = by_equation & (np.maximum(width, depth) <= 1.5 * narrow)
    by_table = in_scope & (length <= 3000) & (utilisation <= 0.7)
    return outputs | {
        tabulated.METHOD_A: np.where(
            by_equation, tabulated.method_a(utilisation, ratio, distance, length, mean_width, count), np.nan
        ),
        tabulated.TABULATED: np.where(by_table, tabulated.column_period(utilisation, narrow, distance, count), np.nan),
    }


def _review(inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
    yield from rectangle.review(inputs, "column")
    if (strength := inputs["member"].get("strength")) is None:
        yield StudyWarning(
            "member.strength: a column can fail while its bars are still cool, and as it cools; give its load there",
            "only the bars' temperature is checked, and not the column's strength",
        )
        return
    yield from imperfection.review(inputs)
    if STEELS[strength["steel"]].is_prestressing and "prestress" not in strength:
        yield Fault("member.strength.prestress", rectangle.PRESTRESS.request() + ", since it weakens a column")


def _methods(inputs: FireStudyInputs) -> Iterator[str]:
    yield from rectangle.methods(inputs)
    if "strength" in inputs["member"]:
        yield (
            "Second-order effects in a pinned column that is free to expand, in both planes at once, with the "
            "imperfection in one direction at a time, EN 1992-1-1:2004, 5.8.9"
        )


_KIND = rectangle.Kind(rectangle.rectangle_of, _section, _design_checks)

COLUMN = MemberModel(
    SECTION,
    _KIND.assess,
    _KIND.equivalent_time,
    _review,
    _methods,
    rectangle.rectangle_of,
    _KIND.recheck,
    exemptions=rectangle.EXEMPTIONS,
    rows_at_once=rectangle.rows_at_once,
)
