import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fireodds import InputError
from fireodds.samplers import distribution

GUMBEL_SCALE = 126 * math.sqrt(6) / math.pi
WEIBULL = stats.weibull_min(2.5, scale=7)
PEERS = [
    ("uniform", {"lower": 2, "upper": 5}, stats.uniform(2, 3)),
    ("truncated-exponential", {"mode": 67, "limit": 134, "scale": 25}, stats.truncexpon(67 / 25, 67, 25)),
    ("normal", {"mean": 10, "cov": 0.2}, stats.norm(10, 2)),
    ("lognormal", {"mean": math.exp(1.125), "cov": math.sqrt(math.expm1(0.25))}, stats.lognorm(0.5, scale=math.e)),
    ("gumbel", {"mean": 420, "sd": 126}, stats.gumbel_r(420 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
    ("weibull", {"mean": WEIBULL.mean(), "sd": WEIBULL.std()}, WEIBULL),
    ("gamma", {"mean": 8, "sd": 4}, stats.gamma(4, scale=2)),
    ("exponential", {"mean": 3}, stats.expon(scale=3)),
    ("beta", {"mean": 5, "sd": 2, "lower": 1, "upper": 11}, stats.beta(2, 3, 1, 10)),
    ("triangular", {"lower": 1, "mode": 2, "upper": 5}, stats.triang(0.25, 1, 4)),
]
LEVELS = np.array([1e-15, 1e-9, 1e-3, 0.3, 0.5, 0.9, 1 - 2.0**-30, 1 - 2.0**-50])


@pytest.mark.parametrize(("name", "parameters", "peer"), PEERS)
def test_agrees_with_scipy_far_into_both_tails(name, parameters, peer):
    law = distribution(name, **parameters)
    expected = np.where(LEVELS < 0.5, peer.ppf(LEVELS), peer.isf(1 - LEVELS))
    np.testing.assert_allclose(law.ppf(LEVELS), expected, rtol=1e-8)
    np.testing.assert_allclose(law.cdf(expected[2:6]), LEVELS[2:6], rtol=1e-8)
    np.testing.assert_allclose(law.sf(expected[2:6]), 1 - LEVELS[2:6], rtol=1e-8)


@pytest.mark.parametrize(("lower", "upper"), [(-1, 2), (10, np.inf), (-30, -29), (0, np.inf)])
def test_truncation_goes_through_the_cdf_even_far_out(lower, upper):
    law, peer = distribution("normal", mean=0, sd=1, lower=lower, upper=upper), stats.truncnorm(lower, upper)
    np.testing.assert_allclose(law.ppf(LEVELS[2:6]), peer.ppf(LEVELS[2:6]), rtol=1e-9)


def test_the_far_upper_tail_of_a_truncated_law_keeps_its_digits():
    half_normal = distribution("normal", mean=0, sd=1, lower=0)
    assert half_normal.ppf(1 - 2.0**-53) == pytest.approx(stats.norm.isf(2.0**-54), rel=1e-12)


def test_a_mode_at_the_upper_end_is_the_mirror_image():
    r = np.linspace(0.01, 0.99, 9)
    mirrored = 0.089 + 0.03 * np.log(1 - (1 - r) + (1 - r) * np.exp(-0.069 / 0.03))
    np.testing.assert_allclose(
        distribution("truncated-exponential", mode=0.089, limit=0.02, scale=0.03).ppf(r), mirrored
    )
    both = distribution("truncated-exponential", mode=0, limit=[-1, 1], scale=1).ppf([0.3, 0.7])
    assert both[0] == pytest.approx(-both[1])


def test_discrete_values_come_in_their_shares_and_bounds_include_their_ends():
    u = (np.arange(1000) + 0.5) / 1000
    given = {"values": [3, 1, 2], "probabilities": [0.5, 0.2, 0.3]}
    assert np.unique(distribution("discrete", **given).ppf(u), return_counts=True)[1].tolist() == [200, 300, 500]
    values, counts = np.unique(distribution("discrete", **given, lower=2).ppf(u), return_counts=True)
    assert (values.tolist(), counts.tolist()) == ([2, 3], [375, 625])


@given(
    st.sampled_from(["normal", "lognormal", "gumbel", "weibull", "gamma"]),
    st.floats(0.01, 1e4),
    st.floats(0.02, 1.5),
    st.floats(0.5, 0.99),
)
def test_a_truncated_inverse_cdf_rises_within_its_bounds(name, mean, cov, share):
    law = distribution(name, mean=mean, cov=cov, lower=share * mean, upper=mean / share)
    draws = law.ppf(LEVELS)
    assert share * mean <= draws[0] and draws[-1] <= mean / share
    assert np.all(np.diff(draws) >= -1e-12 * mean)
    np.testing.assert_allclose(law.cdf(draws[2:6]), LEVELS[2:6], atol=1e-9)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("normal", {"mean": 1}, "sd or cov"),
        ("normal", {"mean": 1, "sd": 1, "cov": 1}, "sd or cov"),
        ("normal", {"mean": 1, "sd": 0}, "above 0"),
        ("normal", {"mean": 0, "sd": 1, "lower": 50}, "nothing"),
        ("uniform", {"lower": 2, "upper": 1}, "less than upper"),
        ("beta", {"mean": 0.5, "sd": 0.6}, "too large"),
        ("discrete", {"values": [1, 2], "probabilities": [0.5, 0.6]}, "add up to 1.1"),
        ("gumble", {}, "gumbel"),
    ],
)
def test_impossible_parameters_are_refused(name, parameters, message):
    with pytest.raises(InputError, match=message):
        distribution(name, **parameters)
