"""The kernels against lifelines, SciPy and plain loops, on data with ties and censoring."""

import numpy as np
import pandas as pd
import pytest
from helpers import COLUMNS
from lifelines import CoxPHFitter, KaplanMeierFitter
from lifelines.statistics import logrank_test
from lifelines.utils import restricted_mean_survival_time
from scipy import stats

import workbench
from workbench.endpoints.survival.statistics.maxcombo import exceedance
from workbench.trial_data.pseudo_values import pseudo_values


@pytest.fixture(params=range(6))
def data(request):
    rng = np.random.default_rng(request.param)
    n, decimals = (30, 80, 200)[request.param % 3], (0, 6)[request.param % 2]
    arm = rng.permutation(np.arange(n) % 2)
    failure, censoring = rng.exponential(8 + 4 * arm), rng.uniform(1, 30, n)
    time = np.minimum(failure, censoring).round(decimals)
    return pd.DataFrame({"time": time, "event": (failure < censoring) * 1, "arm": arm})


def figures(data, **options):
    return workbench.analyze(data, **COLUMNS, **options).to_dict()


def arms(data):
    return data[data.arm == 0], data[data.arm == 1]


def area_and_variance(arm, tau):
    """The textbook sum of (area beyond an event)² · d / (Y (Y − d))."""
    times = np.unique(arm.time[(arm.event == 1) & (arm.time <= tau)])
    at_risk = np.array([(arm.time >= each).sum() for each in times])
    events = np.array([arm.event[arm.time == each].sum() for each in times])
    strips = np.append(1, np.cumprod(1 - events / at_risk)) * np.diff([0, *times, tau])
    terms = [
        strips[i + 1 :].sum() ** 2 * d / (y * (y - d))
        for i, (y, d) in enumerate(zip(at_risk, events, strict=True))
        if y > d
    ]
    return strips.sum(), sum(terms)


def test_logrank_is_that_of_scipy(data):
    samples = [stats.CensoredData.right_censored(arm.time, arm.event == 0) for arm in arms(data)]
    assert figures(data)["logrank"]["z"] == pytest.approx(stats.logrank(*samples).statistic)
    assert figures(data, sides=1)["logrank"]["p"] == pytest.approx(
        stats.logrank(*samples, alternative="greater").pvalue
    )
    harm = figures(data, sides=1, direction="upper")
    assert harm["logrank"]["p"] == pytest.approx(stats.logrank(*samples, alternative="less").pvalue)


@pytest.mark.parametrize(("rho", "gamma"), [(0, 1), (1, 0), (1, 1), (0.5, 2)])
def test_weighted_logrank_is_that_of_lifelines(data, rho, gamma):
    a, b = arms(data.assign(time=data.time + 1))  # lifelines misplaces the weight of time 0
    theirs = logrank_test(
        a.time, b.time, a.event, b.event, weightings="fleming-harrington", p=rho, q=gamma
    )
    assert figures(data, rho=rho, gamma=gamma)["fleming_harrington"]["chi2"] == pytest.approx(
        theirs.test_statistic
    )


def test_cox_is_that_of_lifelines(data):
    theirs = CoxPHFitter().fit(
        data, "time", "event", fit_options={"precision": 1e-12, "r_precision": 1e-15}
    )
    ours = figures(data)["cox"]
    assert ours["hazard_ratio"] == pytest.approx(theirs.hazard_ratios_["arm"], rel=1e-5)
    assert ours["se"] == pytest.approx(theirs.standard_errors_["arm"], rel=1e-5)


def test_rmst_and_milestone(data):
    ours, control = figures(data, tau=7), arms(data)[0]
    curve = KaplanMeierFitter().fit(control.time, control.event)
    assert ours["rmst"]["control"] == pytest.approx(restricted_mean_survival_time(curve, 7))
    assert ours["rmst"]["control_se"] ** 2 == pytest.approx(area_and_variance(control, 7)[1])
    assert ours["milestone"]["control"] == pytest.approx(curve.predict(7))


def test_the_score_under_a_margin_vanishes_at_the_cox_estimate(data):
    estimate = figures(data)["cox"]["hazard_ratio"]
    assert figures(data, null_hazard_ratio=estimate)["logrank"]["z"] == pytest.approx(0, abs=1e-7)
    assert figures(data, null_hazard_ratio=1.2 * estimate)["logrank"]["z"] > 0


@pytest.mark.parametrize("sides", [1, 2])
def test_combined_test_follows_its_recipe(data, sides):
    events = data.time[data.event == 1]
    z = []
    for tau in np.linspace(np.quantile(events, 0.3, method="weibull"), events.max(), 10):
        (first, v0), (second, v1) = (area_and_variance(arm, tau) for arm in arms(data))
        z.append((second - first) / np.sqrt(v0 + v1))
    ours = figures(data, sides=sides)
    p_max = min(2 * stats.norm.sf(np.abs(z).max() if sides == 2 else max(z)), 0.85)
    p_rmst = 1.762 * p_max**0.885 - 0.802 * p_max**2.547
    p = 1 - (1 - min(ours["logrank"]["p"] * 2 / sides, p_rmst)) ** 1.5
    assert ours["combined"]["horizons"]["z"] == pytest.approx(z)
    assert ours["combined"]["p"] == pytest.approx(p * sides / 2)


def test_pseudo_values_are_those_of_refitting_without_each_patient(data):
    trial = workbench.analyze(data, **COLUMNS)._trial
    for tau in (3, data.time[data.event == 1].max(), data.time.max()):
        whole, n = area_and_variance(data, tau)[0], len(data)
        some = [*range(8), data.time.idxmax()]
        refitted = [n * whole - (n - 1) * area_and_variance(data.drop(i), tau)[0] for i in some]
        assert pseudo_values(trial, tau)[some] == pytest.approx(refitted)


@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("largest", [-0.7, 0.3, 1.2, 2.2, 3.5])
@pytest.mark.parametrize("lowest_survival", [0.05, 0.9])
def test_maxcombo_distribution_is_that_of_scipy(two_sided, largest, lowest_survival):
    largest = abs(largest) if two_sided else largest
    s = np.linspace(1, lowest_survival, 50)
    weights = np.array([np.ones(50), 1 - s, s, s * (1 - s)])
    covariance = weights @ weights.T
    scale = np.sqrt(np.diag(covariance))
    normal = stats.multivariate_normal(
        cov=covariance / np.outer(scale, scale), allow_singular=True, seed=1
    )
    inside = normal.cdf([largest] * 4, lower_limit=[-largest if two_sided else -40] * 4)
    assert exceedance(np.array([largest]), covariance[None], two_sided)[0] == pytest.approx(
        1 - inside, abs=5e-5
    )
