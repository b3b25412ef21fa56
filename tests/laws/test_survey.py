"""A seeded slice of the survey. `python -m benchmarks.survey` runs all of it."""

import numpy as np
import pytest

from tests.laws import survey

SLICES = {"concrete-slab": range(60), "concrete-beam": range(24), "concrete-column": range(24)}
# Columns whose path has two summits, or whose curvature changes sharply along the height.
AWKWARD_COLUMNS = (68, 157, 270, 357, 578, 1012)
# Bars in wet concrete, read just as the heat reaches them.
WET = {"concrete-beam": (740, 3938), "concrete-column": (2313, 2925)}


@pytest.mark.parametrize(("member", "numbers"), [*SLICES.items(), *WET.items(), ("concrete-column", AWKWARD_COLUMNS)])
def test_the_kernels_agree_with_the_plain_solvers(member, numbers):
    ratios, bars = np.transpose([survey.compared(member, number) for number in numbers])
    assert np.abs(ratios - 1).max() <= survey.USUAL_SHARE
    assert np.abs(bars).max() <= survey.BAR_ERROR
