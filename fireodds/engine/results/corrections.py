"""What an earlier release may have got wrong in a stored result. The page on upgrading lists the same."""

import json
from collections.abc import Iterator

from fireodds.base.errors import InputError
from fireodds.base.model import StudyWarning
from fireodds.engine.results.replay import recorded_study
from fireodds.engine.results.result import Result
from fireodds.study import trial_run

_FIRST_RELEASE = "0.1.0"


def is_of_first_release(result: Result) -> bool:
    return result.attrs.get("fireodds_version") == _FIRST_RELEASE


def study_warnings_of(result: Result) -> list[StudyWarning]:
    """The study's warnings that qualify its verdict, and for an older result also what may be wrong with it."""
    if is_of_first_release(result):
        return list(_of_first_release(result))
    return [StudyWarning(**warning) for warning in json.loads(result.attrs.get("qualifying", "[]"))]


def _of_first_release(result: Result) -> Iterator[StudyWarning]:
    faults = []
    if result.method == "subset" and result.attrs["samples"] > 1:
        faults.append("did not check subset simulation for a way of failing that it had missed")
    try:
        study = recorded_study(result)
    except InputError:
        study, faults = None, [*faults, "accepted this study, although it is now refused"]
    if study:
        yield from study.qualifying
        faults += trial_run.corrections(study)
        unmarked = [
            warning
            for warning in trial_run.expected_validity_warnings(study)
            if warning not in result.contents.validity_warnings
        ]
        faults += [f"did not mark {warning.key} as {warning.reason}" for warning in unmarked]
        if study.paired or any("drawn by row" in warning for warning in study.warnings):
            faults.append("drew the columns of one file independently, and not by row")
    for fault in faults:
        yield StudyWarning(
            f"this result is from fireodds {_FIRST_RELEASE}, which {fault}; run it again (see docs/upgrading.md)",
            f"it is from fireodds {_FIRST_RELEASE} and may need to be run again",
        )
