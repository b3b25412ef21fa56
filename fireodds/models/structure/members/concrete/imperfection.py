"""Where a column's load acts, with its imperfection: EN 1992-1-1:2004, 5.2(7), 5.8.9 and 6.1(4).

These clauses have not been checked against the text of the standard.
"""

from collections.abc import Iterator

import numpy as np

from fireodds.base.arrays import Real
from fireodds.base.model import StudyWarning, as_designed, nominal
from fireodds.models.structure.inputs import FireStudyInputs, MemberInputs
from fireodds.models.structure.resistance.reinforced_section import LoadPosition, Strut

# A member is a wall if it is at least so many times as wide as it is thick, 9.6.1(1).
_WALL = 4


def imperfection(length: Real) -> Real:
    """e_i in mm, for a buckling length in mm, 5.2(7)."""
    return length / 400


def least_eccentricity(length: Real, size: Real) -> Real:
    """e_min in mm: the greatest of the imperfection, a thirtieth of the section's size and 20 mm, 6.1(4)."""
    return np.maximum(np.maximum(imperfection(length), size / 30), 20)


def strut_of(member: MemberInputs, length: Real, lateral_length: Real) -> Strut:
    """The column with these buckling lengths in mm.

    The imperfection acts in one direction at a time, 5.8.9(2). `eccentricity` includes it. So the load acts there or,
    with the imperfection turned sideways, at that much less and at e_min to one side. A lateral eccentricity that is
    given acts together with the whole of the other.
    """
    given = member["strength"]
    eccentricity = np.maximum(given["eccentricity"], imperfection(length))
    sideways = least_eccentricity(lateral_length, member["width"])
    if "lateral_eccentricity" in given:
        both = LoadPosition(eccentricity, np.maximum(given["lateral_eccentricity"], sideways))
        return Strut(length, lateral_length, (both,))
    remaining = np.maximum(eccentricity - least_eccentricity(length, member["depth"]), 0)
    turned = LoadPosition(remaining, sideways, np.logical_not(_is_wall(member)))
    return Strut(length, lateral_length, (LoadPosition(eccentricity, 0.0), turned))


def _is_wall(member: MemberInputs) -> Real:
    """A length of wall is held sideways by the rest of it, unless the study gives it a lateral buckling length."""
    is_held = member["exposed"] == "one-side" and "lateral_buckling_length" not in member["strength"]
    return is_held & (member["width"] >= _WALL * member["depth"])


def review(inputs: FireStudyInputs) -> Iterator[StudyWarning]:
    given = inputs["member"]["strength"]
    width, depth = nominal(inputs, "member.width"), nominal(inputs, "member.depth")
    eccentricity = as_designed(inputs, "member.strength.eccentricity")
    least = least_eccentricity(1000 * nominal(inputs, "member.strength.buckling_length"), depth)
    # The least eccentricity in the plane of the width covers a column that is no stronger in that plane.
    may_govern = (depth < width) | (eccentricity < 20) | ("lateral_buckling_length" in given)
    if np.any(may_govern & (eccentricity < 0.95 * least)):
        yield StudyWarning(
            "member.strength.eccentricity: it must include the imperfection, and is less than the greatest of l_0/400, "
            "h/30 and 20 mm (EN 1992-1-1, 5.2 and 6.1). It counts as at least l_0/400; increase it for a design",
            "the column's eccentricity is less than EN 1992-1-1 allows",
        )
