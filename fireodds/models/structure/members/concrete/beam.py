"""A rectangular beam of reinforced or prestressed concrete, as a study meets it."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.inputs import Section
from fireodds.base.model import Fault, StudyWarning, Validity
from fireodds.base.outputs import Output
from fireodds.models.structure.inputs import FireStudyInputs, MemberInputs
from fireodds.models.structure.kernels.rectangle_mesh import Rectangle
from fireodds.models.structure.materials.reinforcement import STEELS
from fireodds.models.structure.members import loads
from fireodds.models.structure.members.concrete import bars, followers, materials, rectangle, tabulated
from fireodds.models.structure.members.member_model import MemberModel

_STRENGTH = Section(
    "strength",
    "Makes bending a criterion: the beam fails when its moment resistance falls to the load effect",
    (
        *loads.SPAN,
        materials.BENDING,
        *loads.LINE_LOADS,
        *materials.STRENGTHS,
        rectangle.PRESTRESS,
        *loads.MODEL_FACTORS,
    ),
    optional=True,
)
SECTION = Section(
    "concrete-beam",
    "Rectangular concrete beam; conduction in its section by explicit finite differences",
    (*rectangle.section_keys("three-sides"), _STRENGTH),
)


def _admit(inputs: FireStudyInputs, validity: Validity) -> Rectangle:
    if "strength" in inputs["member"]:
        reason = "less than the beam's own weight (width × depth × density), which it must include"
        materials.admit_own_weight(inputs, validity.of("member.strength", {}), reason)
    return rectangle.rectangle_of(inputs, validity)


def _design_checks(inputs: FireStudyInputs, rows: int) -> dict[Output, Real]:
    member = inputs["member"]
    _, outputs = rectangle.ambient_check(inputs, rectangle.reinforced(inputs), rows)
    if member["strength"]["bending"] == "hogging" or member["exposed"] == "four-sides":
        return outputs | {tabulated.TABULATED: np.nan}
    return outputs | {tabulated.TABULATED: np.where(materials.strength_class(inputs) > 0, np.nan, _period(member))}


def _period(member: MemberInputs) -> Real:
    """Prestressing steel needs 0.1 mm more axis distance for each K by which its critical temperature is lower than
    that of bars, 5.2(5), and 0.8 mm more width for each K under 400 °C, 5.2(10)."""
    bottom = [tuple(bars.bars_in(member, one)) for one in bars.layers_of(member).values() if one[0]["face"] == "bottom"]
    layers = bottom or [bars.bars_of(member)]
    critical = STEELS[member["strength"]["steel"]].critical_temperature
    shift, widening = 0.1 * (materials.USUAL_CRITICAL_TEMPERATURE - critical), 0.8 * max(400 - critical, 0)
    every = [bar for layer in layers for bar in layer]
    mean = sum(bar.area * np.minimum(bar.x, bar.y) for bar in every) / sum(bar.area for bar in every)
    side = reduce(np.minimum, (bar.x for bar in every)) if len(layers) == 1 else np.inf
    return tabulated.beam_period(member["width"] - widening, mean - shift, side - shift)


def _review(inputs: FireStudyInputs) -> Iterator[Fault | StudyWarning]:
    member = inputs["member"]
    yield from rectangle.review(inputs, "beam")
    if "strength" in member:
        way = member["strength"]["bending"]
        face, other = ("bottom", "hogging") if way == "sagging" else ("top", "sagging")
        if not any(row["face"] == face for row in member["bars"]):
            yield Fault(
                "member.bars",
                f'{way} needs bars at the {face}; add them, or write bending = "{other}" under [member.strength]',
            )


_KIND = rectangle.Kind(_admit, rectangle.reinforced, _design_checks)

BEAM = MemberModel(
    SECTION,
    _KIND.assess,
    _KIND.equivalent_time,
    _review,
    rectangle.methods,
    _admit,
    _KIND.recheck,
    exemptions=rectangle.EXEMPTIONS,
    rows_at_once=rectangle.rows_at_once,
    followers=followers.of_a_beam,
)
