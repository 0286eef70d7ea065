"""Real trials: the figures, and the scenario that is captured from them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import COLUMNS, reference
from lifelines import WeibullFitter, datasets

import workbench
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.trial_data import spline

GBSG = {"time": "time", "event": "cens", "arm": "horTh"}


def two_groups(control, experimental, events=1):
    arm = [0] * len(control) + [1] * len(experimental)
    return pd.DataFrame({"time": [*control, *experimental], "event": events, "arm": arm})


def analysed(data, **options):
    return workbench.analyze(data, **COLUMNS | options).to_dict()


@pytest.mark.parametrize("case", reference("survival")["trials"], ids=lambda case: case["data"])
def test_public_trials_agree_with_r_to_six_digits(case):
    data = getattr(datasets, f"load_{case['data']}")()
    for expected, strata in ((case["plain"], None), (case["stratified"], case["stratum"])):
        ours = analysed(data, **case["columns"], tau=case["tau"], rho=1, gamma=0, strata=strata)
        for test, figures in expected.items():
            assert {key: ours[test][key] for key in figures} == pytest.approx(figures, rel=1e-7)
        assert ours["median"] == case["median"]
    at_margin = analysed(data, **case["columns"], null_hazard_ratio=1.3)["logrank"]
    assert at_margin["chi2"] == pytest.approx(case["chi2_at_margin_1.3"], rel=1e-7)


def test_figures_from_an_independent_calculation():
    rmst = analysed(datasets.load_waltons(), time="T", event="E", arm="group", tau=10)["rmst"]
    assert (rmst["experimental"], rmst["experimental_se"]) == pytest.approx(
        (9.794118, 0.123245), abs=6e-7
    )
    with_time_zero = analysed(two_groups([2, 6, 1, 9, 0], [3, 5, 4, 11]), rho=1, gamma=1)
    assert with_time_zero["fleming_harrington"]["chi2"] == pytest.approx(0.0022075, abs=6e-8)


def test_swapping_the_arms_mirrors_every_test():
    data = datasets.load_gbsg2()
    one, other = analysed(data, **GBSG), analysed(data, **GBSG, control="yes")
    for test in (
        "logrank",
        "cox",
        "rmst",
        "milestone",
        "fleming_harrington",
        "maxcombo",
        "combined",
    ):
        assert one[test]["z"] > 0
        assert (other[test]["z"], other[test]["p"]) == pytest.approx(
            (-one[test]["z"], one[test]["p"])
        )


@pytest.mark.parametrize("method", ["pseudo-values", "spline"])
def test_the_other_estimates_of_rmst_are_near_the_kaplan_meier_ones(method):
    data = datasets.load_gbsg2()
    usual, other = (
        analysed(data, **GBSG, rmst_method=each)["combined"]["horizons"]
        for each in ("kaplan-meier", method)
    )
    assert other["z"] != usual["z"]
    assert other["z"] == pytest.approx(usual["z"], abs=0.45)
    assert other["difference"][3:] == pytest.approx(usual["difference"][3:], rel=0.15)


def test_a_spline_with_one_degree_of_freedom_is_the_weibull_of_lifelines():
    data = datasets.load_gbsg2()
    fitted = spline.fit(spline.grouped(workbench.analyze(data, **GBSG)._trial), 1, 1)
    times = np.array([300.0, 2000.0])
    for arm, (_, own) in enumerate(data.groupby("horTh")):
        theirs = WeibullFitter().fit(own.time, own.cens).cumulative_hazard_at_times(times)
        assert fitted.cumulative_hazard(times, arm) == pytest.approx(theirs.to_numpy(), rel=1e-4)


def test_an_arm_with_no_events_has_a_logrank_test_but_no_hazard_ratio():
    found = analysed(two_groups([1, 2], [3, 4], events=[1, 1, 0, 0]))
    assert found["logrank"]["chi2"] == pytest.approx((1 / 2 + 2 / 3) ** 2 / (1 / 4 + 2 / 9))
    assert found["cox"]["hazard_ratio"] is None
    assert any("no hazard ratio" in each for each in found["warnings"])


@pytest.mark.parametrize("time", [0, 5])
def test_everyone_failing_at_once_gives_no_statistic_and_says_so(time):
    analysis = workbench.analyze(two_groups([time] * 2, [time] * 2), **COLUMNS)
    assert analysis.to_dict()["logrank"]["p"] is None
    assert "no variance" in str(analysis)


def test_a_horizon_past_follow_up_is_refused_with_the_largest_possible():
    with pytest.raises(
        workbench.ScenarioError, match="control arm's follow-up; the largest possible is 2563"
    ):
        analysed(datasets.load_gbsg2(), **GBSG, tau=2600)


@pytest.mark.parametrize("pattern", ["royston-1", "royston-2"])
def test_capture_recovers_the_curves_of_a_large_trial(pattern):
    rng, n = np.random.default_rng(1), 150_000
    survival, ratios = np.array(SURVIVAL_CURVES[pattern]), np.array(HAZARD_RATIOS[pattern])
    hazard = -np.diff(np.log(survival), prepend=0)
    failure = [
        np.interp(rng.exponential(size=n), np.append(0, np.cumsum(each)), range(11), right=99)
        for each in (hazard, hazard * ratios)
    ]
    data = two_groups(*np.minimum(failure, 10), events=np.ravel(failure) < 10)
    scenario = workbench.capture(data, **COLUMNS, period=1)
    assert scenario["endpoint"]["control_survival"] == pytest.approx(survival, abs=0.006)
    assert scenario["endpoint"]["hazard_ratio"] == pytest.approx(ratios, rel=0.15)
    assert workbench.run(scenario).to_dict()["rows"][0]["analytic"]["n"] > 100
    assert "Note" not in scenario["description"]
    in_whole_years = workbench.capture(data.assign(time=np.ceil(data.time)), **COLUMNS, period=1)
    assert "from the Kaplan–Meier curves" in in_whole_years["description"]


def test_the_interval_of_a_survival_difference_stays_within_one():
    data = two_groups(range(1, 21), [30] * 20, events=[1] * 19 + [0] * 21)
    milestone = analysed(data)["milestone"]
    assert (milestone["difference"], milestone["upper"]) == (pytest.approx(0.95), 1)


def test_an_analysis_prints_the_same_after_pickling():
    analysis = workbench.analyze(datasets.load_gbsg2(), **GBSG, modestly_weighted=400)
    printed = str(analysis)
    assert str(pickle.loads(pickle.dumps(analysis))) == printed


def test_an_analysis_from_before_there_were_medians_prints_without_them():
    analysis = workbench.analyze(datasets.load_gbsg2(), **GBSG)
    stored = analysis.to_dict()
    del stored["median"], stored["proportional_hazards"]
    printed = str(workbench.Analysis(analysis._trial, stored))
    assert "Hazard ratio (Cox)" in printed
    assert "Median" not in printed
