import tomllib

import numpy as np
import pytest

import fireodds
from fireodds.examples import example_text
from tests.helpers import changed

STORE = changed(tomllib.loads(example_text("chlorine-store")), {f"site.grid.{axis}.step": 50 for axis in "xy"})


def moved(study, quarters, east, north):
    """The site turned clockwise about the origin, with its wind rose, and then shifted."""
    site = changed(study, {})["site"]
    for place in (*site["sources"], *site["population"], *site["points"]):
        x, y = place.get("x", 0), place.get("y", 0)
        for _ in range(quarters):
            x, y = y, -x
        place |= {"x": x + east, "y": y + north}
        if "width" in place and quarters % 2:
            place |= {"width": place["depth"], "depth": place["width"]}
    for axis, shift in (("x", east), ("y", north)):
        site["grid"][axis] |= {end: site["grid"][axis][end] + shift for end in ("start", "stop")}
    return study | {"site": site | {"wind_rose": np.roll(site["wind_rose"], 3 * quarters)}}


@pytest.mark.parametrize(("quarters", "east", "north"), [(0, 35_000, -12_000), (1, 0, 0), (3, -400, 900)])
def test_a_site_that_is_shifted_or_turned_with_its_wind_rose_has_the_same_risk(quarters, east, north):
    before, after = fireodds.run(STORE), fireodds.run(moved(STORE, quarters, east, north))
    for name in ("point_risk", "expected_fatalities"):
        assert before[name].min() > 0
        np.testing.assert_allclose(after[name], before[name], rtol=1e-3)
