import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fireodds import InputError
from fireodds.samplers import designs, latin_hypercube, monte_carlo, python_random, sobol

DESIGNS = [monte_carlo, latin_hypercube, sobol]
PAIRS = [("a", "b", 0.7), ("b", "c", -0.4)]


def is_latin(points):
    return np.array_equal(np.sort(np.floor(points * len(points)), axis=0).T, [np.arange(len(points))] * points.shape[1])


@pytest.mark.parametrize("seed", [0, 1, 2**32, 2**70 + 5])
def test_python_random_is_pythons_stream(seed):
    theirs = random.Random(seed)
    assert python_random(seed, 700).tolist() == [theirs.random() for _ in range(700)]


@given(st.sampled_from(DESIGNS), st.integers(1, 70), st.integers(1, 4), st.integers(0, 3), st.floats(-1, 1))
def test_every_design_is_repeatable_and_inside_the_cube(design, samples, inputs, seed, rho):
    pairs = [(0, 1, rho)] if inputs > 1 else []
    points = design(samples, inputs, seed=seed, correlation=pairs)
    assert points.shape == (samples, inputs)
    assert np.all((points > 0) & (points < 1))
    assert np.array_equal(points, design(samples, inputs, seed=seed, correlation=pairs))
    assert not np.array_equal(points, design(samples, inputs, seed=seed + 1, correlation=pairs))
    assert design is not latin_hypercube or is_latin(points)


@pytest.mark.parametrize("design", DESIGNS)
def test_columns_are_uniform_and_independent(design):
    points = design(20_000, 3, seed=0)
    assert min(stats.kstest(column, "uniform").pvalue for column in points.T) > 0.001
    assert np.abs(np.corrcoef(points.T) - np.eye(3)).max() < 4 / np.sqrt(20_000)


def test_every_pairing_of_strata_is_equally_likely():
    orders = [tuple(np.argsort(latin_hypercube(3, 1, seed=seed)[:, 0])) for seed in range(600)]
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    assert len(counts) == 6 and stats.chisquare(counts).pvalue > 0.001


def test_centred_samples_lie_at_the_centres():
    assert np.sort(latin_hypercube(4, 1, seed=0, centred=True)[:, 0]).tolist() == [0.125, 0.375, 0.625, 0.875]


def test_scrambling_keeps_sobols_balance():
    points = sobol(256, 2, seed=3)
    assert is_latin(points)
    assert np.all(np.histogram2d(*points.T, bins=16, range=[(0, 1)] * 2)[0] == 1)


@pytest.mark.parametrize("design", [monte_carlo, latin_hypercube])
@pytest.mark.parametrize("pairs", [[], PAIRS])
def test_a_new_input_leaves_the_others_alone(design, pairs):
    before = design(1000, list("abcd"), seed=1, correlation=pairs)
    assert np.array_equal(design(1000, list("xabcd"), seed=1, correlation=pairs)[:, 1:], before)


def test_a_longer_monte_carlo_run_starts_with_the_shorter():
    short, long = (monte_carlo(samples, list("abc"), seed=1, correlation=PAIRS) for samples in (70_000, 140_000))
    assert np.array_equal(long[:70_000], short)


@pytest.mark.parametrize("method", ["monte-carlo", "lhs", "sobol"])
def test_any_range_can_be_drawn_alone_across_hypercubes(method):
    edge = designs.HYPERCUBE
    design = designs.Design(method, ("a",), edge + 64, seed=1)
    whole = design.uniforms(0, edge + 64)["a"]
    assert np.array_equal(design.uniforms(edge - 70_000, edge + 10)["a"], whole[edge - 70_000 : edge + 10])
    assert method == "monte-carlo" or (is_latin(whole[:edge, None]) and is_latin(whole[edge:, None]))


@pytest.mark.parametrize("seed", range(3))
def test_a_latin_hypercube_meets_its_correlations_by_permuting(seed):
    points = latin_hypercube(10_000, list("abcd"), seed=seed, correlation=PAIRS)
    target = [[1, 0.7, 0, 0], [0.7, 1, -0.4, 0], [0, -0.4, 1, 0], [0, 0, 0, 1]]
    assert np.abs(stats.spearmanr(points).statistic - target).max() < 0.005
    assert is_latin(points)


@pytest.mark.parametrize("design", [monte_carlo, sobol])
def test_the_copula_meets_its_correlations(design):
    reached = stats.spearmanr(design(2**16, list("abc"), seed=0, correlation=PAIRS)).statistic
    # Three standard errors.
    assert np.abs(reached - [[1, 0.7, 0], [0.7, 1, -0.4], [0, -0.4, 1]]).max() < 0.012


@pytest.mark.parametrize("design", DESIGNS)
def test_perfect_correlations_are_exact(design):
    points = design(1000, list("abc"), seed=0, correlation=[("a", "b", 1), ("b", "c", -1), ("a", "c", -1)])
    ranks = stats.rankdata(points, axis=0).T
    assert np.array_equal(ranks[0], ranks[1]) and np.array_equal(ranks[0], 1001 - ranks[2])


def test_an_impossible_matrix_names_only_the_culprits():
    pairs = [("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9), ("d", "e", 0.2)]
    with pytest.raises(InputError, match="among a, b, c cannot"):
        latin_hypercube(10, list("abcde"), seed=0, correlation=pairs)
