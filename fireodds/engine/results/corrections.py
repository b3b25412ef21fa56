"""The warnings that go with a stored result's study, and with the release that wrote it."""

import json

from fireodds.base.errors import InputError
from fireodds.base.model import StudyWarning
from fireodds.base.version import __version__, release_number
from fireodds.engine.estimators.lifetime import expected_fires
from fireodds.engine.results.replay import recorded_study
from fireodds.engine.results.result import Result
from fireodds.study.formulas.recorded import in_cell


def study_warnings_of(result: Result) -> list[StudyWarning]:
    """The study's warnings that qualify its verdict. An earlier release's result also gets those that its study would
    get today, and what may be wrong with it."""
    recorded = [StudyWarning(**warning) for warning in json.loads(result.attrs.get("qualifying", "[]"))]
    release = result.attrs["fireodds_version"]
    if release_number(release) >= release_number(__version__):
        return recorded
    return list(dict.fromkeys([*recorded, *_in_hindsight(result, release)]))


def _in_hindsight(result: Result, release: str) -> list[StudyWarning]:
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
    return [*(study.qualifying if study else ()), *warnings_for(release, stored)]
