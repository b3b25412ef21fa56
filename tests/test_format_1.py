"""Files of the first release keep working."""

import json
from pathlib import Path

import numpy as np
import pytest

import fireodds
from fireodds.reports.figures.gallery import exhibits
from fireodds.reports.page import page
from fireodds.reports.view import View

STUDIES = sorted((Path(__file__).parent / "fixtures" / "format-1").glob("*.toml"))


def assert_contains(now, then):
    """A later summary may say more, but not less or otherwise."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_contains(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_contains(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-9, abs=1e-12) if isinstance(then, float) else then)


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_a_stored_result_opens_whole(study):
    then = json.loads(study.with_suffix(".json").read_text(encoding="utf-8"))
    then.pop("warnings")
    assert_contains(fireodds.summarize(study.with_suffix(".nc")), then)
    with fireodds.open_result(study.with_suffix(".nc")) as result:
        view = View.of(result)
        assert "<figure" in page(view, exhibits(view), "result.nc")


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_a_study_draws_the_same_inputs_and_keeps_its_variables(study):
    with fireodds.open_result(study.with_suffix(".nc")) as then:
        for now in (fireodds.run(study), fireodds.run(study.with_suffix(".nc"))):
            assert set(then.variables) <= set(now.variables)
            drawn = [name for name, variable in then.items() if "study_key" in variable.attrs and "weight" not in then]
            for name in drawn:
                np.testing.assert_allclose(now[name], then[name], rtol=1e-12)
