import json

import numpy as np
import pytest
from scipy import stats

import fireodds
from fireodds.models import constant_concrete, parametric_fire, slab_temperature
from tests.helpers import changed, normal, uniform

BASE = {"fire.enclosure_fire_load": 67.036, "fire.opening_factor": 0.089, "fire.thermal_inertia": 2106.419}


def test_hotel_room_statistics(hotel):
    """Against an independent float64 calculation with independent inputs."""
    result = fireodds.run(hotel, samples=100_000)
    case = fireodds.summarize(result)["cases"][0]
    gas = case["outputs"]["peak_gas_temperature"]
    assert (gas["mean"], gas["sd"], gas["quantiles"]["0.95"]) == pytest.approx((463.2, 146, 752), abs=1)
    assert (result.peak_gas_temperature > 665.3).mean() == pytest.approx(0.14, abs=0.006)
    assert case["failure_probability"] == {"estimate": 0, "lower": 0, "upper": pytest.approx(1 - 0.025**1e-5)}
    assert case["reliability_index"] == {"estimate": None, "lower": pytest.approx(3.96, abs=0.005), "upper": None}


def test_every_row_is_what_the_array_functions_give_for_its_inputs(hotel):
    changes = {"member.thickness": uniform(80, 260), "member.axis_distance": uniform(15, 60)}
    result = fireodds.run(changed(hotel, changes | {"failure.critical_temperature": normal(300, 20)}))
    fire = parametric_fire(result.fire_enclosure_fire_load, result.fire_opening_factor, result.fire_thermal_inertia)
    bar = slab_temperature(
        fire,
        result.member_thickness,
        result.member_axis_distance,
        constant_concrete(1.74, 1020, 2500),
        times=result.time.values,
    )
    np.testing.assert_allclose(result.peak_steel_temperature, bar.peak, atol=1e-3)
    np.testing.assert_allclose(result.steel_temperature, bar.history, atol=1e-3)
    assert np.array_equal(result.failed, result.peak_steel_temperature >= result.failure_critical_temperature)
    assert np.array_equal(result.failed, result.time_to_failure.notnull())
    expected = stats.binomtest(int(result.failed.sum()), 500).proportion_ci()
    found = fireodds.summarize(result)["cases"][0]["failure_probability"]
    assert 0 < found["lower"] == pytest.approx(expected.low) and found["upper"] == pytest.approx(expected.high)


def test_with_nothing_random_there_is_one_sample_and_with_no_member_a_fire_alone(hotel):
    result = fireodds.run(changed(hotel, BASE | {"member": None, "failure": None, "output": None}))
    assert dict(result.sizes) == {"sample": 1} and "failed" not in result
    assert result.peak_gas_temperature.item() == pytest.approx(274.2, abs=0.05)
    assert fireodds.summarize(result)["cases"][0]["failure_probability"] is None


def test_outside_the_validity_range_samples_are_marked_and_counted_or_clipped(hotel):
    study = changed(hotel, {"fire.opening_factor": uniform(0.01, 0.03)})
    marked, clipped = fireodds.run(study), fireodds.run(changed(study, {"fire.out_of_range": "clip"}))
    for result, opening in ((marked, marked.fire_opening_factor), (clipped, clipped.fire_opening_factor.clip(0.02))):
        assert np.array_equal(result.out_of_range, result.fire_opening_factor < 0.02)
        fire = parametric_fire(result.fire_enclosure_fire_load, opening, result.fire_thermal_inertia)
        np.testing.assert_allclose(result.peak_gas_temperature, fire.peak_temperature, rtol=1e-6)
        summary = fireodds.summarize(result)
        assert summary["cases"][0]["out_of_range"] == {"samples": 250, "by_input": {"fire.opening_factor": 250}}
        assert "250 of 500" in summary["warnings"][0]


def test_a_factor_k_that_is_not_positive_is_left_out_and_marked(hotel):
    result = fireodds.run(changed(hotel, dict(zip(BASE, (50, 0.2, 100), strict=True))))
    star = (0.1e-3 * 50 * 3 / 100 * 1160 / 0.04) ** 2 / 3
    without_k = 20 + 1325 * (1 - 0.324 * np.exp(-0.2 * star) - 0.204 * np.exp(-1.7 * star))
    assert result.out_of_range.item() and result.peak_gas_temperature.item() == pytest.approx(without_k, abs=0.01)


def test_a_sample_that_cannot_be_computed_is_not_safe(hotel):
    """This fire burns for years, which is longer than the kernel will follow it."""
    result = fireodds.run(changed(hotel, dict(zip(BASE, (10_000, 1e-4, 20_000), strict=True))))
    assert result.failed.item() and result.not_computed.item() and np.isnan(result.peak_steel_temperature.item())
    assert "could not be computed and count as failures" in fireodds.summarize(result)["warnings"][0]


def test_a_drawn_seed_is_recorded_and_the_stored_study_reruns(hotel):
    first, second = (fireodds.run(changed(hotel, {"sampling.seed": None})) for _ in range(2))
    assert first.attrs["seed"] != second.attrs["seed"]
    assert fireodds.run(json.loads(first.attrs["study"])).identical(first)


def test_a_selection_is_summarised_as_it_is(hotel):
    part = fireodds.run(hotel).isel(sample=slice(100))
    summary, peaks = fireodds.summarize(part), part.peak_steel_temperature.values.astype(float)
    found = summary["cases"][0]["outputs"]["peak_steel_temperature"]
    assert summary["samples"] == 100
    assert (found["mean"], found["sd"], found["quantiles"]["0.8"]) == pytest.approx(
        (peaks.mean(), peaks.std(ddof=1), np.quantile(peaks, 0.8))
    )
