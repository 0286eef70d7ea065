"""Monitoring from each arm's counts or means, against SciPy and statsmodels."""

import pytest
from helpers import refusal, row
from scipy import optimize, stats
from statsmodels.stats.proportion import proportions_ztest

import workbench

SHARES = {"method": "two-proportions", "control_proportion": 0.25, "proportion": 0.15}
MEANS = {"method": "two-means", "difference": 0.5}
COUNTS = {"control": {"n": [150], "count": [72]}, "experimental": {"n": [152], "count": [61]}}
MEASURED = {
    "control": {"n": [60], "mean": [10.2], "sd": [1.4]},
    "experimental": {"n": [33], "mean": [10.9], "sd": [2.6]},
}
NONE_RESPOND = {"n": [50], "count": [0]}
TWO_LOOKS = {"looks": 2, "efficacy": "spend-obrien-fleming"}


def score_against(difference):
    """Mee's statistic, with the likeliest proportions found by search."""

    def deviance(p):
        return -stats.binom.logpmf([72, 61], [150, 152], [p, p + difference]).sum()

    first = optimize.minimize_scalar(deviance, bounds=(0.3, 0.7), options={"xatol": 1e-9}).x
    variance = first * (1 - first) / 150 + (first + difference) * (1 - first - difference) / 152
    return (61 / 152 - 72 / 150 - difference) / variance**0.5


def test_counts_give_the_score_test_and_its_interval_whatever_was_planned():
    found = row(design={"n": 302}, endpoint=SHARES, observed=COUNTS)["monitoring"]
    assert found["z"] == pytest.approx([proportions_ztest([61, 72], [152, 150])[0]])
    limits = [score_against(found["difference"][key]) for key in ("lower", "upper")]
    assert limits == pytest.approx([1.959964, -1.959964], abs=1e-4)
    assert found["estimate"] == pytest.approx(61 / 152)
    assert "assumed" not in found


@pytest.mark.parametrize("sds", [{}, {"experimental_sd": 2}])
def test_means_give_the_design_s_own_t_test_and_its_interval(sds):
    found = row(design={"n": 93}, endpoint=MEANS | sds, observed=MEASURED)["monitoring"]
    test = stats.ttest_ind_from_stats(10.9, 2.6, 33, 10.2, 1.4, 60, equal_var=not sds)
    first, second = 1.4**2 / 60, 2.6**2 / 33
    df = (first + second) ** 2 / (first**2 / 59 + second**2 / 32) if sds else 91
    assert found["nominal_p"] == pytest.approx([test.pvalue])
    margin = stats.t.isf(0.025, df) * 0.7 / test.statistic
    assert found["repeated"]["lower"] == pytest.approx([0.7 - margin])
    assert found["difference"]["upper"] == pytest.approx(0.7 + margin, abs=1e-5)


def test_each_look_has_its_own_figures():
    observed = {
        "control": {"n": [150, 300], "count": [72, 130]},
        "experimental": {"n": [152, 300], "count": [61, 99]},
    }
    found = row(design=TWO_LOOKS | {"n": 600}, endpoint=SHARES, observed=observed)["monitoring"]
    assert found["repeated"]["estimate"] == pytest.approx([61 / 152 - 72 / 150, -31 / 300])
    assert found["decision"] == "reject"


def test_a_hypothesis_and_a_promising_zone_take_figures_as_they_take_z():
    z = -proportions_ztest([61, 72], [152, 150])[0]
    design = TWO_LOOKS | {"n": 600, "sides": 1, "alpha": 0.025}
    for keys, name in (
        ({"design": design | {"reestimate": {"most": 2}}}, None),
        ({"hypotheses": {"a": {"alpha": 0.025}}}, "a"),
    ):
        found = [
            row(**{"design": design, "endpoint": SHARES, "observed": each} | keys)
            for each in (COUNTS, {"n": [302], "z": [z]})
        ]
        by_figures, by_z = (each["hypotheses"][name] if name else each for each in found)
        key = "sequential_p" if name else "next_n"
        assert by_figures["monitoring"][key] == pytest.approx(by_z["monitoring"][key])


def test_with_z_alone_the_table_says_what_it_assumed():
    scenario = {"design": TWO_LOOKS, "endpoint": SHARES, "observed": {"n": [200], "z": [1]}}
    text = " ".join(str(workbench.run(scenario)).split())
    assert "assume the planned control_proportion 0.25 and allocation 1" in text


@pytest.mark.parametrize(
    ("endpoint", "observed", "words"),
    [
        (MEANS, COUNTS, "control.count: is not used; give mean and sd"),
        (SHARES, COUNTS | {"z": [1]}, "observed.z: follows from"),
        (SHARES, {"control": COUNTS["control"]}, "observed.experimental: is needed"),
        (SHARES, COUNTS | {"control": {"n": [50], "count": [72]}}, "cannot be more than n"),
        (SHARES, COUNTS | {"control": {"n": [50, 99], "count": [9, 8]}}, "cannot fall"),
        (SHARES, COUNTS | {"control": {"n": [50, 99], "count": [9]}}, "but n has 2"),
        (SHARES | {"null_ratio": 1.5}, COUNTS | {"control": NONE_RESPOND}, "gives no ratio"),
        (SHARES | {"test": "wald"}, dict.fromkeys(COUNTS, NONE_RESPOND), "has no variance"),
        (MEANS | {"baseline_correlation": 0.5}, MEASURED, "with a baseline"),
        ({"method": "logrank", "hazard_ratio": 0.7}, COUNTS, "give z and n"),
    ],
)
def test_figures_that_cannot_serve_are_refused(endpoint, observed, words):
    assert words in refusal(
        {"design": TWO_LOOKS | {"sides": 1}, "endpoint": endpoint, "observed": observed}
    )
