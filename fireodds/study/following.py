"""Inputs that have to follow another, as a slab's load follows its thickness.

`size` knows the value that the study was written for, and so moves them itself. A sweep, a schedule or an option does
not say which of its values that was, so there they are named in a warning.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fireodds.base.inputs import with_unit
from fireodds.base.model import Follower, Keys, StudyWarning
from fireodds.study.study import Study


def following(study: Study, reference: Keys) -> Study:
    """The study with those inputs moved that have stayed as they were in the `reference` inputs."""
    with np.errstate(all="ignore"):
        return replace(study, followers=tuple(study.model.followers(reference, study.typical_inputs())))


def left_behind_by_sweeps(study: Study) -> Iterator[StudyWarning]:
    """Each sweep's least value is held against its greatest. An input that is swept itself is meant to be as it is."""
    for axis, (key, sweep) in enumerate(study.sweeps.items()):
        stride = int(np.prod(study.shape[axis + 1 :]))
        least, most = (study.typical_inputs(stride * int(pick(sweep.values))) for pick in (np.argmin, np.argmax))
        for follower in _between(study, least, most) or _between(study, most, least):
            if not any(f"{other}.".startswith(f"{follower.key}.") for other in study.sweeps):
                yield _warning(follower, f"the sweep of {key}")


def with_parts_reviewed(study: Study) -> Study:
    """Each room and option is held against the first, and the one that is left behind gets the warning."""
    inputs = [part.typical_inputs() for part in study.parts]
    parts = list(study.parts)
    for number in range(1, len(parts)):
        for before, after in ((0, number), (number, 0)):
            if left := _between(study, inputs[before], inputs[after]):
                warnings = [_warning(follower, "the rooms or options") for follower in left]
                parts[after] = _warned(parts[after], warnings)
                break
    return replace(study, parts=tuple(parts))


def _between(study: Study, before: Keys, after: Keys) -> list[Follower]:
    with np.errstate(all="ignore"):
        return [follower for follower in study.model.followers(before, after) if follower.matters]


def _warned(study: Study, warnings: list[StudyWarning]) -> Study:
    new = [one for one in warnings if one.qualifier not in {known.qualifier for known in study.qualifying}]
    return replace(study, warnings=(*study.warnings, *(one.text for one in new)), qualifying=(*study.qualifying, *new))


def _warning(follower: Follower, cause: str) -> StudyWarning:
    change = with_unit(f"{abs(follower.change):.3g}", follower.unit)
    return StudyWarning(
        f"{follower.key}: it stays the same, although {follower.leader} changes by {change} with {cause}; "
        f"{follower.remedy}",
        f"{follower.key} does not follow {follower.leader}",
    )
