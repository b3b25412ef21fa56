"""Inputs that have to follow another, as a slab's load follows its thickness.

`size` knows the value that the study was written for, and so moves them itself. A sweep, a schedule or an option does
not say which of its values that was, so there they are named in a warning.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fireodds.base.arrays import per_row
from fireodds.base.inputs import with_unit
from fireodds.base.model import Follower, Keys, StudyWarning
from fireodds.study.study import Study


def following(study: Study, reference: Keys) -> Study:
    """The study with those inputs moved that have stayed as they were in the `reference` inputs."""
    with np.errstate(all="ignore"):
        before = {follower.key: follower for follower in study.model.followers(reference)}
        now = [follower for follower in study.model.followers(study.typical_inputs()) if follower.key in before]
    changes = {one.key: float(one.lead - before[one.key].lead) for one in now if one.value == before[one.key].value}
    falls_too = {follower.key for follower in now if follower.falls_too}
    moved = {key: change for key, change in changes.items() if change > 0 or (change < 0 and key in falls_too)}
    return replace(study, moved=moved)


def left_behind_by_sweeps(study: Study) -> list[StudyWarning]:
    """An input that is swept itself, or whose mean is, is meant to be as it is."""
    found = _left_behind([study])[0] if study.sweeps else []
    return [
        _warning(follower, gap, "over the sweep")
        for follower, gap in found
        if not {follower.key, f"{follower.key}.mean"} & study.sweeps.keys()
    ]


def with_parts_reviewed(study: Study) -> Study:
    """The rooms and options are held against each other, and those that are left behind get a warning."""
    parts = [
        _warned(part, [_warning(follower, gap, "among the rooms or options") for follower, gap in found])
        for part, found in zip(study.parts, _left_behind(study.parts), strict=True)
    ]
    return replace(study, parts=tuple(parts))


def _left_behind(studies: Sequence[Study]) -> list[list[tuple[Follower, float]]]:
    """For each study, the inputs that have the same value as in some case whose lead is less, and by how much it is.

    Of two cases with one load, it is the heavier member whose load may be too small.
    """
    cases = [list(_cases(study)) for study in studies]
    least: dict[tuple[str, float], float] = {}
    for follower, value, lead in (case for own in cases for case in own):
        least[follower.key, value] = min(lead, least.get((follower.key, value), lead))
    found = []
    for own in cases:
        widest: dict[str, tuple[Follower, float]] = {}
        for follower, value, lead in own:
            gap = lead - least[follower.key, value]
            if gap > follower.slack * value and gap > widest.get(follower.key, (follower, 0))[1]:
                widest[follower.key] = follower, gap
        found.append(list(widest.values()))
    return found


def _cases(study: Study) -> Iterator[tuple[Follower, float, float]]:
    """Each follower with each pair of its value and its lead that occurs in the study's cells."""
    cells = np.arange(study.cells)
    for rows, positions in study.groups(cells):
        with np.errstate(all="ignore"):
            followers = list(study.model.followers(study.inputs(positions, study.medians(positions))))
        for follower in followers:
            pairs = np.column_stack([per_row(one, len(cells[rows])) for one in (follower.value, follower.lead)])
            yield from ((follower, value, lead) for value, lead in np.unique(pairs, axis=0).tolist())


def _warned(study: Study, warnings: list[StudyWarning]) -> Study:
    new = [one for one in warnings if one.qualifier not in {known.qualifier for known in study.qualifying}]
    return replace(study, warnings=(*study.warnings, *(one.text for one in new)), qualifying=(*study.qualifying, *new))


def _warning(follower: Follower, gap: float, where: str) -> StudyWarning:
    change = with_unit(f"{gap:.3g}", follower.unit)
    return StudyWarning(
        f"{follower.key}: it stays the same, although {follower.leader} changes by {change} {where}; {follower.remedy}",
        f"{follower.key} does not follow {follower.leader}",
    )
