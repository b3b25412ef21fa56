"""Problems on which an estimator can be sure and wrong."""

import numpy as np
import pytest
from scipy import stats

import fireodds
from fireodds.reports.rows import driver_rows
from tests import problems
from tests.helpers import changed, hard_case, normal, uniform
from tests.problems import STANDARD

PAIR = {"inputs": {"a": STANDARD, "b": STANDARD}}
SUBSET = {"sampling": {"method": "subset", "samples": 5000, "seed": 1}}


def summary_of(study, **options):
    return fireodds.summarize(fireodds.run(study, **options))


@pytest.mark.parametrize(
    ("name", "exact"), [("b-subset-steel", 1.8e-8), ("b-subset-flat", 1.6e-8), ("b-subset-slab", 1.66e-10)]
)
def test_the_cold_margin_does_not_mislead_subset_simulation(name, exact):
    """By quadrature over an independent solver's peaks."""
    found = [
        summary_of(hard_case(name), samples=2000, seed=seed)["cases"][0]["failure_probability"] for seed in range(8)
    ]
    # An honest 95 % interval misses three of eight once in 170 times.
    assert sum(one["lower"] <= exact <= one["upper"] for one in found) >= 6
    assert np.median([one["estimate"] for one in found]) == pytest.approx(exact, rel=0.5)


def test_a_failure_when_cold_is_found_although_the_fire_gives_no_lead_to_it():
    study = hard_case("b-subset-steel", {"failure.utilisation": normal(0.8, 0.045)})
    case = summary_of(study)["cases"][0]
    assert case["failure_probability"]["estimate"] == pytest.approx(stats.norm.sf(0.2 / 0.045), rel=0.3)
    assert driver_rows(summary_of(study), case)[1][0] == "failure.utilisation"


def test_the_fire_load_leads_the_drivers():
    """An independent ranking on critical less peak temperature gives −1.00 and −0.08."""
    ranks = summary_of(hard_case("b-drivers"), samples=10_000)["cases"][0]["rank_correlations"]["safety_margin"]
    assert ranks == pytest.approx({"fire.enclosure_fire_load": -1, "failure.utilisation": -0.08}, abs=0.04)


@pytest.mark.parametrize("problem", [problems.late_slope(), problems.two_scales(), problems.two_scales(3, named=True)])
def test_intervals_hold_the_truth_where_the_margin_leads_away_from_it(problem):
    # An honest 95 % interval falls below this once in 300 times.
    assert problems.coverage(problem, "subset", 2000, seeds=40) >= 34 / 40


def test_a_region_that_the_check_finds_is_in_the_samples_and_the_warnings():
    inputs, margin, exact = problems.two_scales()
    result = fireodds.run(SUBSET | {"inputs": inputs}, model=margin)
    summary = fireodds.summarize(result)
    assert (
        (result.weight * result.failed).sum()
        == pytest.approx(result.failure_probability.item())
        == pytest.approx(exact, rel=0.3)
    )
    assert summary["cases"][0]["failure_inputs"]["inputs.moment"][
        "mean"
    ] > 295 and result.weight.sum() == pytest.approx(1)
    assert "widened spreads" in summary["warnings"][0]


def test_a_function_may_name_its_criteria():
    inputs, margin, exact = problems.two_scales(named=True)
    result = fireodds.run(SUBSET | {"inputs": inputs}, model=margin)
    assert np.array_equal(result.safety_margin, np.minimum(result.safety_margin_bending, result.safety_margin_sag))
    assert (
        result.failure_probability.item() == pytest.approx(exact, rel=0.4)
        and not fireodds.summarize(result)["warnings"]
    )


def test_criteria_that_overlap_are_not_counted_twice():
    found = summary_of(
        SUBSET | PAIR, model=lambda a, b: {"safety_margin": {"x": 4 - a, "y": 400 - 100 * a}}, samples=20_000
    )
    assert found["cases"][0]["failure_probability"]["estimate"] == pytest.approx(stats.norm.sf(4), rel=0.2)


def test_a_margin_that_gives_no_lead_at_all():
    found = summary_of(SUBSET | PAIR, model=lambda a, b: np.where(a > 5, -1.0, 1.0))["cases"][0]["failure_probability"]
    assert found["estimate"] == pytest.approx(stats.norm.sf(5), rel=0.3)


def test_an_estimate_that_cannot_be_checked_says_so():
    def margin(a, b):
        if np.any(np.abs(b) > 7):
            raise ValueError("out of bounds")
        return 4.5 - a

    summary = summary_of(SUBSET | PAIR, model=margin)
    assert "could not confirm" in summary["warnings"][0] and "could not confirm" in summary["cases"][0]["qualifiers"][0]


def test_the_check_does_not_trip_a_range_that_must_not_be_left():
    study = hard_case("b-subset-flat", {"fire.out_of_range": "error", "fire.thermal_inertia": normal(1500, 100)})
    study = changed(study, {"fire.enclosure_fire_load.lower": 50, "sampling.samples": 1000})
    assert not fireodds.run(study).out_of_range.any()


def test_samples_that_are_not_computed_do_not_spoil_the_rank_correlations():
    found = summary_of(PAIR, model=lambda a, b: np.where(a > 0.3, np.nan, 3 - a), samples=2000, seed=1)["cases"][0]
    assert found["rank_correlations"]["safety_margin"] == pytest.approx({"inputs.a": -1, "inputs.b": 0}, abs=0.08)


@pytest.mark.parametrize(
    ("limit", "said"), [(4 * np.sqrt(2), "samples fail"), (-4 * np.sqrt(2), "samples survive"), (99, "0 of")]
)
def test_sobol_indices_of_a_few_failures_are_withheld(limit, said):
    found = fireodds.sensitivity(PAIR, model=lambda a, b: limit - a - b, seed=1)
    assert list(found["cases"][0]) == ["parameters", "safety_margin"] and said in found["warnings"][0]


@pytest.mark.parametrize("seed", [1, 3])
def test_sobol_indices_of_a_slabs_few_failures_are_withheld(seed):
    found = fireodds.sensitivity(hard_case("sobol-rare-slab"), seed=seed)
    assert "failed" not in found["cases"][0] and any(text.startswith("failed: ") for text in found["warnings"])


def held(study, model, output, exact, samples):
    cases = [fireodds.sensitivity(study, model=model, samples=samples, seed=seed)["cases"][0] for seed in range(40)]
    indices = [case[output]["inputs.a"] for case in cases if output in case]
    return [
        np.mean([one[f"{order}_lower"] <= exact[order] <= one[f"{order}_upper"] for one in indices]) for order in exact
    ]


def test_sobol_intervals_hold_the_truth_with_just_enough_failures():
    limit, p = 2.6 * np.sqrt(2), stats.norm.sf(2.6)
    first = (stats.norm.expect(lambda a: stats.norm.sf(limit - a) ** 2) - p**2) / (p * (1 - p))
    assert min(held(PAIR, lambda a, b: limit - a - b, "failed", {"first": first, "total": 1 - first}, 8000)) >= 0.85


def test_sobol_intervals_hold_the_truth_for_a_skewed_output():
    skewed = {"distribution": "lognormal", "mean": 1, "cov": 2}
    study, exact = {"inputs": {"a": skewed, "b": skewed}}, {"first": 1 / 6, "total": 5 / 6}
    assert min(held(study, lambda a, b: {"loss": a * b}, "loss", exact, 1000)) >= 0.9
    assert (
        "a few samples"
        in fireodds.sensitivity(study, model=lambda a, b: {"loss": a * b}, samples=1000, seed=1)["warnings"][0]
    )


@pytest.mark.parametrize(
    "constant",
    [lambda a, b: 420 * a * b / (a * b), lambda a, b: (a + b) - a - b, lambda a, b: np.float32(7 * a) / np.float32(a)],
)
def test_rounding_has_no_drivers(constant):
    study, options = {"inputs": {"a": uniform(4, 9), "b": uniform(3, 6)}}, {"samples": 2000, "seed": 1}
    found = fireodds.sensitivity(study, model=lambda a, b: {"y": constant(a, b), "tiny": 1e-20 * a}, **options)
    assert list(found["cases"][0]) == ["parameters", "tiny"] and "rounding" in found["warnings"][0]
    ranks = summary_of(study, model=lambda a, b: {"y": constant(a, b)}, **options)["cases"][0]["rank_correlations"]
    assert ranks["y"] == {"inputs.a": None, "inputs.b": None}


def test_sensitivity_names_a_duration_that_cuts_the_runs_short():
    assert any(
        "fire.duration" in text
        for text in fireodds.sensitivity(hard_case("a-duration-insulation"), samples=200)["warnings"]
    )


def test_a_rare_scenario_is_found_however_it_is_numbered():
    scenario = {"distribution": "discrete", "values": [1, 2, 3], "probabilities": [0.5, 0.001, 0.499]}
    problem = (
        PAIR["inputs"] | {"d": scenario},
        lambda a, b, d: np.minimum(5.5 - a, np.where(d == 2, 2.5 - b, 10)),
        stats.norm.sf(5.5) + 0.001 * stats.norm.sf(2.5),
    )
    assert problems.coverage(problem, "subset", 2000, seeds=40) >= 34 / 40


def test_a_tables_one_odd_row_is_found(tmp_path):
    rows = [f"{place},{2 if place == 700 else 6}" for place in range(2000)]
    (tmp_path / "t.csv").write_text("\n".join(["size,limit", *rows]), encoding="utf-8")
    columns = {name: {"distribution": "empirical", "file": str(tmp_path / "t.csv")} for name in ("size", "limit")}
    problem = columns | {"a": STANDARD}, lambda size, limit, a: limit - a, stats.norm.sf(2) / 2000
    assert problems.coverage(problem, "subset", 2000, seeds=20) >= 16 / 20
