"""The area of a prestressing strand, whose seven wires fill only about four fifths of its circle."""

import math
from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.model import StudyWarning
from fireodds.models.structure.data import DATA
from fireodds.models.structure.inputs import BarInputs, MemberInputs

# In mm. It allows for a size in inches.
_SAME_DIAMETER = 0.025
# A solid bar whose area is within this share of a strand's was meant to stand for that strand.
_SAME_AREA = 0.01
# In mm. A larger diameter is too like the nominal size of the commonest strands for that to be sure.
_LARGEST_STAND_IN = 14.5


def solid_area(diameter: Real) -> Real:
    return math.pi / 4 * diameter**2


def area_of(member: MemberInputs, row: BarInputs) -> Real:
    """Of one bar in mm²: as it is given, or that of a strand of this nominal size, or else that of a solid bar."""
    if "area" in row:
        return row["area"]
    area = solid_area(row["diameter"])
    if _has_strands(member):
        for strand in DATA.records("strands"):
            area = np.where(bool(strand["certain"]) & _is_size(row, strand["diameter"]), strand["area"], area)
    return area


def is_nominal(member: MemberInputs, row: BarInputs) -> Real:
    """Whether the row's area is taken from the table of strands."""
    return "area" not in row and area_of(member, row) != solid_area(row["diameter"])


def review(member: MemberInputs) -> Iterator[StudyWarning]:
    """Say how a strand's diameter was read, unless it is plainly that of a solid bar with a strand's area."""
    if not _has_strands(member):
        return
    strands = DATA.records("strands")
    for number, row in enumerate(member["bars"], 1):
        if "area" in row:
            continue
        key, solid = f"member.bars.{number}.diameter", solid_area(row["diameter"])
        is_tabled = is_nominal(member, row)
        stands_for_one = np.any([np.abs(solid / one["area"] - 1) < _SAME_AREA for one in strands], axis=0)
        stands_for_one &= row["diameter"] < _LARGEST_STAND_IN
        is_also_a_size = np.any([_is_size(row, one["diameter"]) for one in strands], axis=0)
        is_doubtful = ~is_tabled & (~stands_for_one | is_also_a_size)
        if np.any(is_doubtful):
            yield StudyWarning(
                f"{key}: it is taken as that of a solid wire. A seven-wire strand of that diameter has about a fifth "
                "less area, and so less strength; give the area of one strand or wire as area",
                "the strands are taken as solid",
            )
        elif np.any(is_tabled):
            areas = " or ".join(f"{area:g}" for area in np.unique(np.extract(is_tabled, area_of(member, row))))
            yield StudyWarning(
                f"{key}: it is taken as the nominal size of a seven-wire strand of {areas} mm²; give area to confirm "
                "or change that"
            )


def _has_strands(member: MemberInputs) -> bool:
    return member.get("strength", {}).get("steel") == "prestressing-strand"


def _is_size(row: BarInputs, diameter: float) -> Real:
    return np.abs(row["diameter"] - diameter) < _SAME_DIAMETER
