"""Each simulated test, on given data, against SciPy, statsmodels or R."""

import numpy as np
import pytest
from helpers import reference
from scipy import stats
from statsmodels.api import OLS, NegativeBinomial, Poisson
from statsmodels.miscmodels.ordinal_model import OrderedModel

from workbench.endpoints.means import visits
from workbench.endpoints.means.baseline import Adjusted, WithBaseline
from workbench.endpoints.means.crossover import Crossover
from workbench.endpoints.means.ranks import rank_sum_z
from workbench.endpoints.ordinal import fitting as proportional_odds
from workbench.endpoints.proportions.fisher import fisher_z
from workbench.endpoints.rates import fitting as count_regression


def sums(y, x=0.0):
    return np.array([[[y.sum(), y @ y, 0, 0, np.sum(x), np.sum(x * x), np.sum(x * y)]]])


def test_the_analysis_of_covariance_is_statsmodels_least_squares():
    rng, arm = np.random.default_rng(1), np.repeat([0, 1], [9, 14])
    x = rng.normal(size=23)
    y = 0.7 * x + 0.5 * arm + rng.normal(size=23)
    arms = [sums(y[arm == each], x[arm == each]) for each in (0, 1)]
    z = Adjusted(beyond=0, sd=1).compare(*arms, np.array([9]), np.array([14])).z[0, 0]
    fit = OLS(y, np.column_stack([arm, x, np.ones(23)])).fit()
    assert 2 * stats.norm.sf(abs(z)) == pytest.approx(fit.pvalues[0], rel=1e-9)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_a_baseline_is_drawn_with_the_moments_of_independent_normals(n):
    drawn = WithBaseline(False).sums(np.random.default_rng(1), np.full((200_000, 1), n))[:, 0, 4:]
    # Σx, Σx² and Σxy, by hand.
    assert drawn.mean(axis=0) == pytest.approx([0, n, 0], abs=0.03)
    assert drawn.var(axis=0) == pytest.approx([n, 2 * n, n], rel=0.03)


def test_the_crossover_test_is_statsmodels_model_with_patients_and_periods():
    rng, n1, n2 = np.random.default_rng(2), 6, 7
    treated = np.array([[1, 0]] * n1 + [[0, 1]] * n2)
    y = rng.normal(size=(13, 1)) + [0, 0.3] + 0.8 * treated + rng.normal(size=(13, 2))
    effects = [treated.ravel(), np.tile([0, 1], 13), *np.repeat(np.eye(13), 2, axis=1)]
    fit, halves = OLS(y.ravel(), np.array(effects).T).fit(), (y[:, 1] - y[:, 0]) / 2
    z = Crossover.of(0, 1).compare(
        sums(halves[:n1]), sums(halves[n1:]), np.array([6]), np.array([7])
    )
    assert 2 * stats.norm.sf(z.z[0, 0]) == pytest.approx(fit.pvalues[0], rel=1e-9)


@pytest.mark.parametrize(
    "n1, n2, method", [(4, 3, "exact"), (12, 50, "exact"), (51, 30, "asymptotic")]
)
def test_the_rank_test_is_scipys(n1, n2, method):
    rng = np.random.default_rng(3)
    first, second = rng.normal(size=(8, n1)), rng.normal(0.3, size=(8, n2))
    expected = stats.mannwhitneyu(second, first, method=method, axis=1)
    z = rank_sum_z(first, second)
    assert 2 * stats.norm.sf(abs(z)) == pytest.approx(expected.pvalue, rel=1e-7)
    assert (z * (expected.statistic - n1 * n2 / 2) >= 0).all()


@pytest.mark.parametrize("n1, n2", [(5, 5), (11, 4), (30, 45), (400, 150)])
@pytest.mark.parametrize("sides", [1, 2])
def test_fishers_test_is_scipys(n1, n2, sides):
    rng = np.random.default_rng(4)
    first, second = rng.binomial(n1, 0.3, 25), rng.binomial(n2, 0.4, 25)
    for a, b, z in zip(first, second, fisher_z(n1, n2, first, second, sides), strict=True):
        side = "two-sided" if sides == 2 else "greater" if b * n1 > a * n2 else "less"
        expected = stats.fisher_exact([[b, n2 - b], [a, n1 - a]], side).pvalue
        assert sides * stats.norm.sf(abs(z)) == pytest.approx(min(expected, sides / 2), rel=1e-7)
        assert z * (b * n1 - a * n2) >= 0


@pytest.mark.parametrize("model", ["plain", "adjusted"])
def test_the_mixed_model_is_that_of_rs_nlme(model):
    data = reference("visits")
    columns = np.array([[1] * 45, *(data[key] for key in ("baseline", "y1", "y2", "y3"))], float).T

    def products(arm):
        own = columns[np.array(data["arm"]) == arm]
        seen = [np.nan_to_num(own[~np.isnan(own[:, 2 + visit])]) for visit in range(3)]
        return np.array([each.T @ each for each in seen]).reshape(1, -1)

    found = []
    for weights in ([0, 0, 1.0], [1 / 3] * 3):
        fit = visits.fit(products(0), products(1), np.array(weights), model == "adjusted")
        found += [fit[0][0], np.sqrt(fit[1][0])]
    assert found == pytest.approx(data[model], rel=1e-4)


@pytest.mark.parametrize(
    "first, second",
    [([9, 0, 14, 6, 3], [3, 0, 9, 12, 11]), ([8, 2], [3, 9]), ([7, 1, 0], [1, 2, 6])],
)
def test_proportional_odds_are_fitted_as_by_statsmodels(first, second):
    outcome = np.concatenate([np.repeat(range(len(each)), each) for each in (first, second)])
    arm = np.repeat([0.0, 1.0], [sum(first), sum(second)])[:, None]
    fit = OrderedModel(outcome, arm, distr="logit").fit(method="newton", disp=False)
    estimate, variance = proportional_odds.fitted(np.array([[first]]), np.array([[second]])).ravel()
    assert [estimate, np.sqrt(variance)] == pytest.approx([fit.params[0], fit.bse[0]], rel=1e-4)


def test_arms_that_do_not_overlap_have_no_odds_ratio():
    assert np.isnan(
        proportional_odds.fitted(np.array([[[4, 2, 0]]]), np.array([[[0, 3, 5]]]))
    ).all()


@pytest.mark.parametrize("is_poisson", [False, True])
def test_counts_over_unequal_exposure_are_fitted_as_by_statsmodels(is_poisson):
    rng, times, arm = np.random.default_rng(5), np.array([0.3, 1.0, 2.5]), np.repeat([0, 1], 90)
    level = rng.integers(0, 3, 180)
    counts = rng.poisson(rng.gamma(1.2, 1.4 * 0.7**arm * times[level] / 1.2))
    model = (Poisson if is_poisson else NegativeBinomial)(
        counts, np.column_stack([arm, np.ones(180)]), exposure=times[level]
    )
    fit = model.fit(method="newton", disp=False)
    cells = [np.bincount((3 * counts + level)[arm == each])[None, None] for each in (0, 1)]
    estimate, variance, _ = count_regression.fitted(*cells, times, is_poisson).ravel()
    assert estimate == pytest.approx(fit.params[0], rel=1e-5)
    # statsmodels has the observed information, and R's glm.nb and the workbench the expected one.
    assert np.sqrt(variance) == pytest.approx(fit.bse[0], rel=0.02)
