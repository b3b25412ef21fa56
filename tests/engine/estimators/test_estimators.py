import tomllib

import numpy as np
import pytest
import xarray
from scipy import stats

import fireodds
from fireodds import InputError
from fireodds.examples import example_text
from fireodds.verification.reliability import ISHIGAMI_STUDY, ishigami
from tests import problems
from tests.helpers import changed, command, command_json, normal
from tests.problems import STANDARD

SUBSET = {"sampling": {"method": "subset", "samples": 20_000, "seed": 1}, "inputs": {"a": STANDARD, "b": STANDARD}}


def case_of(study, **options):
    return fireodds.summarize(fireodds.run(study, **options))["cases"][0]


@pytest.mark.parametrize(
    ("problem", "method"),
    [(problems.linear(2, 2), method) for method in ("monte-carlo", "lhs", "sobol")]
    + [(problem, "subset") for problem in (problems.linear(4.5, 5), problems.two_regions(), problems.jump())],
)
def test_intervals_hold_the_truth(problem, method):
    # An honest 95 % interval falls below this once in 300 times.
    assert problems.coverage(problem, method, 2048, seeds=40) >= 34 / 40


def test_sobol_intervals_hold_the_truth():
    assert problems.sobol_coverage(1024, seeds=40) >= 33 / 40


def test_a_slab_near_1e_7_with_default_settings():
    exact, case = (
        problems.slab_quadrature(53),
        case_of(problems.slab_study(53) | {"sampling": {"method": "subset", "seed": 1}}),
    )
    assert 3e-8 < exact < 3e-7 and case["evaluations"] <= 10**6
    assert case["failure_probability"]["estimate"] == pytest.approx(exact, rel=0.15)


def test_weighted_samples_are_summarised_by_their_weights(tmp_path):
    result = fireodds.run(SUBSET, tmp_path / "r.nc", model=lambda a, b: 4.5 - a)
    case = fireodds.summarize(result)["cases"][0]
    assert result.failed.mean() > 0.1 and result.weight.sum() == pytest.approx(1)
    assert (result.weight * result.failed).sum() == pytest.approx(case["failure_probability"]["estimate"])
    margin = case["outputs"]["safety_margin"]
    assert (margin["mean"], margin["sd"], margin["quantiles"]["0.05"]) == pytest.approx((4.5, 1, 4.5 - 1.645), abs=0.05)
    assert case["failure_inputs"]["inputs.a"]["mean"] == pytest.approx(stats.truncnorm(4.5, np.inf).mean(), abs=0.03)
    assert case["rank_correlations"]["safety_margin"] == pytest.approx({"inputs.a": -1, "inputs.b": 0}, abs=0.06)
    with pytest.raises(InputError, match="all together"):
        fireodds.summarize(result.isel(sample=slice(100)))


def test_subset_simulation_honours_correlation():
    study = changed(SUBSET, {"sampling.correlation": [["inputs.a", "inputs.b", 0.6]]})
    exact = stats.norm.sf(8 / np.sqrt(2 + 4 * np.sin(np.pi * 0.1)))
    assert case_of(study, model=lambda a, b: 8 - a - b)["failure_probability"]["estimate"] == pytest.approx(
        exact, rel=0.25
    )


@pytest.mark.parametrize(
    ("margin", "exact"),
    [
        (lambda a, b: np.minimum(4 - a, 2), stats.norm.sf(4)),
        (lambda a, b: np.where(a > 3, np.nan, 6 - a), stats.norm.sf(3)),
        (lambda a, b: -a, 0.5),
    ],
)
def test_subset_simulation_on_a_plateau_with_gaps_and_when_failure_is_common(margin, exact):
    assert case_of(SUBSET, model=margin)["failure_probability"]["estimate"] == pytest.approx(exact, rel=0.25)


@pytest.mark.parametrize("margin", [lambda a, b: 1 + a**2, lambda a, b: 1 + 0 * a])
def test_subset_simulation_that_finds_no_failure_gives_a_bound(margin):
    summary = fireodds.summarize(fireodds.run(SUBSET, model=margin, samples=1000))
    found = summary["cases"][0]["failure_probability"]
    assert found["estimate"] == 0 < found["upper"] < 0.01 and "no failure" in summary["warnings"][0]


@pytest.mark.parametrize(("cap", "met"), [(10**6, True), (5000, False)])
def test_a_target_cov_is_reached_or_the_cap_is_reported(tmp_path, cap, met):
    study = {
        "sampling": {"seed": 1, "samples": 500, "target_cov": 0.05, "max_samples": cap},
        "inputs": {"a": STANDARD, "limit": {"sweep": [1, 2.5]}},
    }
    result = fireodds.run(study, tmp_path / "r.nc", model=lambda a, limit: limit - a)
    xarray.testing.assert_identical(
        result, fireodds.run(study, model=lambda a, limit: limit - a).assign_attrs(kind=result.kind)
    )
    summary = fireodds.summarize(result)
    assert summary["precision"]["met"] == met == (summary["cases"][1]["cov"] <= 0.05) == (not summary["warnings"])
    assert summary["samples"] == summary["precision"]["rounds"][-1]["samples"] == result.sizes["sample"] <= cap


def test_rank_correlations_and_typical_failures_are_those_of_the_samples(hotel):
    result = fireodds.run(changed(hotel, {"failure.critical_temperature": 380}))
    case = fireodds.summarize(result)["cases"][0]
    for output in ("peak_steel_temperature", "time_of_peak_gas_temperature"):
        expected = stats.spearmanr(result.fire_opening_factor, result[output]).statistic
        assert case["rank_correlations"][output]["fire.opening_factor"] == pytest.approx(expected)
    assert case["failure_inputs"]["fire.opening_factor"]["mean"] == pytest.approx(
        result.fire_opening_factor[result.failed].mean().item()
    )


def test_sensitivity_from_the_command_line(hotel_file):
    indices = command_json("sensitivity", hotel_file, "--samples", 20_000)["cases"][0]["peak_gas_temperature"]
    assert indices["fire.enclosure_fire_load"]["total"] > 0.3 > 0.02 > indices["fire.thermal_inertia"]["total"]
    assert "first order" in command("sensitivity", hotel_file).stdout
    hotel_file.write_text(
        hotel_file.read_text(encoding="utf-8").replace("# correlation", "correlation"), encoding="utf-8"
    )
    assert "do not apply" in command("sensitivity", hotel_file, status=2).stderr


def test_sobol_indices_of_each_cell_of_a_sweep():
    study = {"inputs": {"a": normal(1e6, 1), "b": STANDARD, "weight_of_b": {"sweep": [1, 3]}}}
    cases = fireodds.sensitivity(
        study, model=lambda a, b, weight_of_b: {"y": a + weight_of_b * b}, samples=20_000, seed=0
    )["cases"]
    assert [case["y"]["inputs.b"]["first"] for case in cases] == pytest.approx([0.5, 0.9], abs=0.03)


def test_a_function_that_changes_is_another_study(tmp_path):
    fireodds.run(ISHIGAMI_STUDY, tmp_path / "r.nc", model=ishigami, samples=10)
    with pytest.raises(InputError, match="another study"):
        fireodds.run(ISHIGAMI_STUDY, tmp_path / "r.nc", model=lambda x, y, z: {"value": x}, samples=10)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a: a, "does not fit"),
        (lambda a, b: a.mean(), "one value each"),
        (lambda a, b: a > b, "margin"),
        (lambda a, b: {"y": a}, "limit state"),
        (lambda a, b: np.emath.sqrt(a), "complex"),
        (lambda a, b: {"safety_margin": a, "may_fail_later": b}, "another name"),
    ],
)
def test_a_function_that_cannot_serve_is_refused(function, message):
    with pytest.raises(InputError, match=message):
        fireodds.run(SUBSET, model=function)


def test_subset_simulation_finds_both_of_a_slabs_criteria():
    study = changed(
        tomllib.loads(example_text("office-slab")), {"output.time_equivalence": False, "member.axis_distance.mean": 20}
    )
    plain = case_of(study, samples=150_000)["shares"]["failure_criterion"]
    rare = case_of(changed(study, {"sampling.method": "subset"}), samples=20_000)["shares"]["failure_criterion"]
    # About a hundred plain samples fail by each, so three standard errors of the difference are 40 %.
    for criterion in ("bending", "insulation"):
        assert 0 < rare[criterion] == pytest.approx(plain[criterion], rel=0.4)
