"""Figures that are recalled, and that no source at hand confirms. They check plausibility, and support no claim of
validation or of conformity with a standard."""

import math

import pytest

import fireodds

LOADS = {"imposed_load": 0, "combination_factor": 0, "steel_strength": 500, "concrete_strength": 20}
MOIST = {"moisture": 3, "conductivity_limit": "upper"}


def test_recalled_example_8_of_din_annex_cc():
    """356 mm² carry 32.6 kNm for 90 min, with the bars at 562 °C. The density is chosen to fit."""
    bars = [{"face": "bottom", "count": 2, "diameter": math.sqrt(2 * 356 / math.pi), "axis_distance": 45}]
    member = {
        "model": "concrete-beam",
        "width": 200,
        "depth": 380,
        "axis_distance": 55,
        "bars": bars,
        "concrete": MOIST,
    }
    member["strength"] = LOADS | {"span": 3, "permanent_load": 29}
    result = fireodds.run({"fire": {"model": "standard", "duration": 90}, "member": member})
    assert result.peak_steel_temperature.item() == pytest.approx(562, abs=5)
    assert result.moment_resistance.item() == pytest.approx(32.6, rel=0.03)


@pytest.mark.parametrize(
    ("concrete", "load", "measured", "computed"),
    [(36.9, 1333, 170, 169), (34.2, 800, 218, 216), (34.8, 1778, 146, 130)],
)
def test_recalled_column_tests_of_the_nrc(concrete, load, measured, computed, as_built):
    """Lie and Woollerton (1988), with an assumed buckling length, eccentricity and moisture. `computed` is by an
    independent solver with the same assumptions."""
    bars = [{"face": face, "count": 2, "diameter": 25.5} for face in ("bottom", "top")]
    member = {"model": "concrete-column", "width": 305, "depth": 305, "axis_distance": 60.5, "bars": bars}
    own = {"permanent_load": load, "buckling_length": 1.905, "eccentricity": 2.5, "steel_strength": 444}
    member |= {"concrete": {"moisture": 3}, "strength": LOADS | own | {"concrete_strength": concrete}}
    found = fireodds.run({"fire": {"model": "astm-e119", "duration": 240}, "member": member}).time_to_failure.item()
    assert found == pytest.approx(computed, rel=0.03) and found == pytest.approx(measured, rel=0.15)
