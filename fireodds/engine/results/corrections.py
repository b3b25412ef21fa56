"""The warnings that go with a stored result's study, and with the release that wrote it."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from fireodds.base.errors import InputError
from fireodds.base.model import StudyWarning
from fireodds.base.version import __version__, release_number
from fireodds.engine.estimators.lifetime import expected_fires
from fireodds.engine.results.replay import recorded_study
from fireodds.engine.results.result import Result
from fireodds.study import loading
from fireodds.study.formulas.recorded import in_cell
from fireodds.study.trees import Parameters


def study_warnings_of(result: Result) -> list[StudyWarning]:
    """The study's warnings that qualify its verdict. An earlier release's result also gets those that its study would
    get today, and what may be wrong with it."""
    recorded = [StudyWarning(**warning) for warning in json.loads(result.attrs.get("qualifying", "[]"))]
    if not _is_of_an_earlier_release(result):
        return recorded
    today, corrections = _in_hindsight(result)
    return list(dict.fromkeys([*recorded, *today, *corrections]))


def corrections_of(result: Result) -> list[StudyWarning]:
    """What the release that wrote a result may have got wrong in it."""
    return _in_hindsight(result)[1] if _is_of_an_earlier_release(result) else []


def review_parts(building: Result, parts: Sequence[tuple[Parameters, Result]]) -> None:
    """Give the parts of an earlier release's building the warnings that come from holding them against each other."""
    if not _is_of_an_earlier_release(building):
        return
    try:
        study = loading.load(building.study)
    except InputError:
        return
    labels = [study.parameters(number * part.cells) for number, part in enumerate(study.parts)]
    for own, part in parts:
        today = next(one for at, one in zip(labels, study.parts, strict=True) if own.items() <= at.items())
        recorded = json.loads(part.attrs.get("qualifying", "[]"))
        part.attrs["qualifying"] = json.dumps([*recorded, *map(asdict, today.qualifying)])


def _is_of_an_earlier_release(result: Result) -> bool:
    return release_number(result.attrs["fireodds_version"]) < release_number(__version__)


def _in_hindsight(result: Result) -> tuple[list[StudyWarning], list[StudyWarning]]:
    """The warnings that the study would get today, and the corrections."""
    # The conditions load every kind of study, which a current result has no need of.
    from fireodds.corrections.stored import Stored
    from fireodds.corrections.table import warnings_for

    try:
        study, is_refused = recorded_study(result), False
    except InputError:
        study, is_refused = None, True
    risks = [in_cell(result.study, "risk", cell) for cell in result.parameters()] if "risk" in result.study else []
    stored = Stored(
        study,
        is_refused,
        result.method == "subset" and result.attrs["samples"] > 1,
        result.contents.validity_warnings,
        max(map(expected_fires, risks), default=0),
    )
    return list(study.qualifying if study else ()), list(warnings_for(result.attrs["fireodds_version"], stored))
