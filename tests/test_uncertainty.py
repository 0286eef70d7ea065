"""Other truths, priors and Bayesian rules, each against a closed form or a direct integral."""

import math

import numpy as np
import pytest
from helpers import near, protocol_text, refusal, row, seeded
from scipy import integrate, stats

import workbench

ONE_SIDED = {"alpha": 0.025, "sides": 1}
MEANS = {"method": "two-means", "difference": 5, "sd": 15, "known_sd": True}
SURVIVAL = {"method": "survival", "control_median": 12, "accrual_duration": 18, "follow_up": 12}
TRIAL = {"design": ONE_SIDED | {"n": 400}, "endpoint": MEANS}
SE, CRITICAL = 15 * math.sqrt(4 / 400), stats.norm.isf(0.025)


def by_formula(scenario):
    return row(**scenario)["analytic"]


def power(difference, sd=15):
    return stats.norm.cdf(difference / (SE * sd / 15) - CRITICAL)


def test_another_truth_keeps_the_size():
    found = row(**TRIAL | {"what_if": {"noisy": {"sd": 20, "difference": 4}}})["what_if"]["noisy"]
    assert found["analytic"]["power"] == pytest.approx(power(4, 20))
    assert found["analytic"]["expected_n"] == 400


def test_slow_accrual_keeps_the_events_and_takes_longer():
    found = row(
        design=ONE_SIDED | {"looks": 2},
        endpoint=SURVIVAL | {"hazard_ratio": 0.7},
        what_if={"slow": {"accrual_duration": 27}},
    )
    slow, planned = found["what_if"]["slow"]["analytic"], found["analytic"]
    assert slow["expected_events"] == pytest.approx(planned["expected_events"]["h1"], rel=0.01)
    assert slow["expected_duration"] > planned["expected_duration"]["h1"] + 3


def test_assurance_is_that_of_o_hagan_s_closed_form():
    found = by_formula(TRIAL | {"prior": {"difference": {"mean": 4, "sd": 3}}})
    assert found["assurance"] == pytest.approx(
        stats.norm.cdf((4 - CRITICAL * SE) / math.hypot(SE, 3)), abs=1e-5
    )
    assert found["assurance_most"] == pytest.approx(stats.norm.cdf(4 / 3), abs=2e-5)


def test_two_uncertain_keys_give_the_double_integral():
    prior = {"difference": {"values": [0, 5], "weights": [1, 3]}, "sd": {"median": 15, "sd": 0.3}}
    over_sd, _ = integrate.quad(lambda x: power(5, 15 * np.exp(0.3 * x)) * stats.norm.pdf(x), -8, 8)
    expected = 0.25 * 0.025 + 0.75 * over_sd
    assert by_formula(TRIAL | {"prior": prior})["assurance"] == pytest.approx(expected, abs=1e-4)


def test_the_size_for_an_assurance_is_the_least():
    prior = {"prior": {"difference": {"mean": 5, "sd": 2}}}
    n = by_formula(TRIAL | prior | {"design": ONE_SIDED | {"assurance": 0.8}})["n"]
    se = 30 / np.sqrt([n - 2, n])
    short, enough = stats.norm.cdf((5 - CRITICAL * se) / np.hypot(se, 2))
    assert short < 0.8 <= enough


def test_trials_that_draw_their_truths_have_the_assurance():
    found = row(
        **TRIAL | {"prior": {"difference": {"mean": 4, "sd": 3}}}, simulation=seeded(20_000)
    )
    assert near(found["simulated"]["prior"]["reject"], found["analytic"]["assurance"])


def test_stopping_early_biases_the_estimate_by_the_truncated_normal_s_amount():
    design = ONE_SIDED | {"n": 400, "looks": 2, "efficacy": "pocock"}
    found = row(**TRIAL | {"design": design}, simulation=seeded(40_000))
    bound, first = found["analytic"]["looks"]["efficacy"][0], SE * math.sqrt(2)
    # Those who stop are too high by first·φ; those who go on keep half of the opposite error.
    assert near(found["simulated"]["h1"]["bias"], first * stats.norm.pdf(bound - 5 / first) / 2)
    assert near(found["simulated"]["h1"]["adjusted"]["coverage"], 0.95)


@pytest.mark.parametrize(
    "effect", [{"hazard_ratio": 0.7}, {"hazard_ratio": 1, "null_hazard_ratio": 1.4}]
)
def test_cox_s_estimate_is_unbiased_under_the_null_too(effect):
    found = row(design=ONE_SIDED, endpoint=SURVIVAL | effect, simulation=seeded(4000))["simulated"]
    for case in ("h0", "h1"):
        assert near(found[case]["bias"], 0)
        assert near(found[case]["coverage"], 0.95)


def test_predictive_power_under_a_flat_prior_is_spiegelhalter_s():
    design = ONE_SIDED | {"n": 400, "looks": 2, "efficacy": "spend-obrien-fleming"}
    found = row(**TRIAL | {"design": design, "observed": {"n": [200], "z": [1.2]}})["monitoring"]
    [last], t = found["ahead"]["efficacy"], 0.5
    expected = stats.norm.cdf((1.2 - last * math.sqrt(t)) / math.sqrt(1 - t))
    assert found["predictive_power"] == pytest.approx(expected, abs=1e-5)


def test_at_a_posterior_bound_the_conjugate_posterior_has_that_chance():
    rule = {"posterior": [0.995, 0.98], "prior": {"mean": 1, "sd": 2}}
    found = by_formula(TRIAL | {"design": ONE_SIDED | {"n": 400, "looks": 2, "efficacy": rule}})
    se = SE * np.sqrt([2, 1])
    precision = 1 / se**2 + 1 / 4
    mean = (np.array(found["looks"]["efficacy"]) / se + 1 / 4) / precision
    assert stats.norm.cdf(mean * np.sqrt(precision)) == pytest.approx([0.995, 0.98])


def test_a_lax_posterior_rule_says_what_its_alpha_is():
    found = row(**TRIAL | {"design": ONE_SIDED | {"looks": 2, "efficacy": {"posterior": 0.975}}})
    both_below = stats.multivariate_normal(cov=[[1, 0.5**0.5], [0.5**0.5, 1]]).cdf([CRITICAL] * 2)
    assert found["analytic"]["alpha"] == pytest.approx(1 - both_below, abs=1e-5)
    assert any("alpha" in each for each in found["warnings"])


def test_a_calibrated_threshold_under_a_flat_prior_is_pocock_s():
    design = ONE_SIDED | {"looks": 3, "efficacy": {"posterior": "calibrated"}}
    threshold = by_formula(TRIAL | {"design": design})["posterior_threshold"]
    assert stats.norm.ppf(threshold) == pytest.approx(2.289, abs=6e-4)  # Jennison and Turnbull


def test_the_protocol_names_the_truths_and_the_prior_s_scale(tmp_path):
    text = protocol_text(
        TRIAL | {"what_if": {"a": {"difference": 4}}, "prior": {"sd": {"between": [12, 19]}}},
        tmp_path,
    )
    assert f"the power is {100 * power(4):.3g}%" in text
    assert "normal on the log scale, with 95% of its weight between 12 and 19" in text


SHARES = {"method": "two-proportions", "control_proportion": 0.3, "difference": 0.1}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"prior": {"hazard_ratio": {"median": 1, "sd": 1}}}, "prior.hazard_ratio"),
        ({"prior": {"sd": {"values": [-1, 15]}}}, "prior.sd"),
        ({"prior": {"sd": {"beta": [1, 2]}}}, "prior.sd"),
        ({"endpoint": SHARES, "prior": {"difference": {"mean": 0.1, "sd": 0.5}}}, "prior"),
        ({"what_if": {"a": {"null_difference": 1}}}, "what_if.a.null_difference"),
        ({"what_if": {"a": {"sd": -1}}}, "what_if.a.sd"),
        ({"design": ONE_SIDED | {"assurance": 0.8}}, "prior"),
        (
            {
                "design": ONE_SIDED | {"assurance": 0.9},
                "prior": {"difference": {"mean": 5, "sd": 5}},
            },
            "0.841",
        ),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(keys, words):
    assert words in refusal(TRIAL | keys)


def test_an_assurance_with_hypotheses_says_what_counts_as_success():
    scenario = {
        "design": {"alpha": 0.025, "n": 200},
        "endpoint": {"method": "two-means", "difference": 0.4},
        "hypotheses": {"a": {"alpha": 0.0125}, "b": {"alpha": 0.0125}},
        "prior": {"sd": {"between": [0.8, 1.2]}},
    }
    assert "the chance of rejecting any hypothesis" in str(workbench.run(scenario))
