import tomllib

import numpy as np
import pytest

import fireodds
from fireodds.examples import example_text
from tests.helpers import changed, uniform

FACTORY = tomllib.loads(example_text("bus-factory"))


def test_the_papers_stage_risks_and_class():
    result = fireodds.run(FACTORY)
    assert result.stage_risk.values[0] == pytest.approx(
        [0.1585, 0.352, 0.55, 0.48, 0.632, 0.763, 0.366, 0.6, 0.877, 0.84], abs=0.008
    )
    assert fireodds.summarize(result)["cases"][0]["shares"]["risk_class"]["unacceptable"] == 1
    squared = fireodds.run(changed(FACTORY, {"brigade.deployment": None}))
    assert squared.stage_risk.sel(stage="deployment").item() == pytest.approx(0.188, abs=0.001)


@pytest.mark.parametrize(
    ("changes", "areas"),
    [
        (
            {"brigade.spread": "strip", "brigade.strip_width": 10, "brigade.strip_directions": 2},
            [20 * 0.7 * 22.86, 100],
        ),
        ({"brigade.spread": "open", "brigade.floor_area": 100 * np.pi}, [100 * np.pi, 75 * np.pi]),
        ({"brigade.spread_rate": 0.1}, [np.pi / 2 * 2.286**2] * 2),
        (
            {"brigade.travel.time": 0, "brigade.detection.time": 0, "brigade.notification.time": 0},
            [np.pi / 2 * (0.35 * 8.36) ** 2] * 2,
        ),
    ],
)
def test_fire_areas_by_hand(changes, areas):
    result = fireodds.run(changed(FACTORY, changes))
    assert [result.fire_area.item(), result.containment_area.item()] == pytest.approx(areas)


def test_loss_counts_the_crews_from_the_call():
    result = fireodds.run(changed(FACTORY, {"brigade.value": 1000, "brigade.crew_cost": 10}))
    assert result.loss.item() == pytest.approx(1000 * result.fire_area.item() + 20 * (result.total_time.item() - 7.5))


def test_the_probability_of_being_late_and_its_bottleneck():
    changes = {
        "brigade.travel.time": uniform(5, 15),
        "brigade.dispatch.time": uniform(1.9, 2.1),
        "brigade.limit_on": "free-burning",
    }
    case = fireodds.summarize(
        fireodds.run(changed(FACTORY, changes | {"brigade.time_limit": 27.86}), samples=5000, seed=1)
    )["cases"][0]
    assert case["failure_probability"]["estimate"] == pytest.approx(0.3, abs=0.003)
    assert len(case["bottlenecks"]) == 7 and case["bottlenecks"][0]["name"] == "travel_time"
    assert case["bottlenecks"][0]["excess_in_failures"] == pytest.approx(3.5, abs=0.03)
