import warnings

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from fireodds import InputError
from fireodds.samplers import distribution, fit_distributions, fit_probit
from fireodds.verification.statistics import BEETLES, ROTENONE

VALUES = stats.gumbel_r(400, 120).rvs(80, random_state=np.random.RandomState(3))
FITS = {(fit.distribution, fit.method): fit for fit in fit_distributions(VALUES)}


@pytest.mark.parametrize(
    ("name", "peer", "fixed"),
    [
        ("normal", stats.norm, {}),
        ("gumbel", stats.gumbel_r, {}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
    ],
)
def test_fits_against_scipy(name, peer, fixed):
    theirs, ours = peer(*peer.fit(VALUES, **fixed)), FITS[name, "maximum-likelihood"]
    assert (ours.mean, ours.sd, ours.ks_distance) == pytest.approx(
        (theirs.mean(), theirs.std(), stats.kstest(VALUES, theirs.cdf).statistic), rel=1e-4
    )
    assert (FITS[name, "moments"].mean, FITS[name, "moments"].sd) == pytest.approx((VALUES.mean(), VALUES.std(ddof=1)))


@pytest.mark.parametrize("name", ["normal", "gumbel", "lognormal", "weibull"])
def test_points_on_a_straight_line_on_probability_paper_give_their_law_back(name):
    on_line = distribution(name, mean=500, sd=120).ppf(np.arange(1, 31) / 31)
    best = fit_distributions(on_line)
    ours = next(fit for fit in best if (fit.distribution, fit.method) == (name, "probability-paper"))
    assert (ours.mean, ours.sd) == pytest.approx((500, 120))


def test_the_p_value_allows_for_the_fitting():
    values = np.random.RandomState(1).normal(size=60)
    ours = next(fit for fit in fit_distributions(values) if (fit.distribution, fit.method) == ("normal", "moments"))
    theirs = stats.goodness_of_fit(stats.norm, values, statistic="ks", rng=1).pvalue
    # Three standard errors of the two bootstraps.
    assert ours.p_value == pytest.approx(theirs, abs=0.04)


@pytest.mark.parametrize("trial", [BEETLES, ROTENONE, ([1, 2, 4, 8, 16], [50] * 5, [5, 25, 15, 45, 40])])
def test_probit_against_statsmodels(trial):
    dose, total, dead = map(np.array, trial)
    with warnings.catch_warnings(action="ignore"):
        family = sm.families.Binomial(sm.families.links.Probit())
        theirs = sm.GLM(np.c_[dead, total - dead], sm.add_constant(np.log10(dose)), family).fit(tol=1e-12)
    ours, scattered = fit_probit(*trial), stats.chi2.sf(theirs.pearson_chi2, len(dose) - 2) < 0.15
    assert (ours.intercept, ours.slope, ours.chi_square) == pytest.approx(
        (*theirs.params, theirs.pearson_chi2), rel=1e-5
    )
    np.testing.assert_allclose(
        ours.covariance, theirs.cov_params() * (theirs.pearson_chi2 / (len(dose) - 2) if scattered else 1), rtol=1e-4
    )


def test_a_control_corrects_the_other_groups():
    plain, with_control = fit_probit([1, 2, 4], 100, [20, 50, 90]), fit_probit([0, 1, 2, 4], 100, [10, 28, 55, 91])
    assert with_control.lethal_dose(0.5)[0] == pytest.approx(plain.lethal_dose(0.5)[0])


def test_the_limits_hold_the_truth_when_controls_die():
    dose, generator = np.array([0, 2.5, 4, 5, 7, 10]), np.random.RandomState(0)
    dying = 0.25 + 0.75 * np.append(0, stats.norm.cdf(4 * np.log10(dose[1:] / 5)))
    limits = [fit_probit(dose, 50, generator.binomial(50, dying)).lethal_dose(0.5)[1:] for _ in range(400)]
    assert np.mean([not (lower > 5 or upper < 5) for lower, upper in limits]) > 0.92


def test_the_constants_for_a_study_give_the_same_curve():
    fit = fit_probit(*ROTENONE)
    a, b = fit.constants(minutes=30, exponent=2)
    assert stats.norm.cdf(a + b * np.log(fit.lethal_dose(0.9)[0] ** 2 * 30) - 5) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("dead", "message"),
    [
        ([0, 0, 0], "none died"),
        ([9, 9, 9], "all died"),
        ([0, 4, 9], "jumps"),
        ([7, 5, 2], "do not rise"),
        ([1, 2, 10], "no more dead"),
    ],
)
def test_trials_that_cannot_give_a_fit(dead, message):
    with pytest.raises(InputError, match=message):
        fit_probit([1, 2, 4], 9, dead)
