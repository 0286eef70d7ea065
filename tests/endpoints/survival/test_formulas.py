"""The analytic side of the survival method."""

import math

import pytest
from helpers import ONE_SIDED, OVARIAN, analytic, near, row, without
from scipy.stats import norm

EXPONENTIAL = {"method": "survival", "control_median": 9, "hazard_ratio": 0.7}


def test_events_have_their_closed_form():
    def probability(hazard, lost=0.01):
        total = hazard + lost
        return hazard / total * (1 - (math.exp(-total * 18) - math.exp(-total * 30)) / (total * 12))

    endpoint = EXPONENTIAL | {"accrual_duration": 12, "follow_up": 18, "dropout_hazard": 0.01}
    found = analytic({"n": 300, "allocation": 2, "rounding": "none"}, endpoint)
    hazard = math.log(2) / 9
    assert found["events"] == pytest.approx(
        100 * probability(hazard) + 200 * probability(0.7 * hazard)
    )


def test_a_hazard_that_falls_to_zero():
    """The figures are from an independent calculation."""
    endpoint = {
        "method": "survival",
        "control_hazard": {0: 0.001, 6: 0.05, 30: 0},
        "hazard_ratio": 1,
        "accrual_rate": {0: 5, 2: 20},
        "accrual_duration": 12,
        "dropout_hazard": 0.0001,
        "duration": 40,
    }
    found = analytic({"rounding": "none"}, endpoint)
    assert (found["n"], found["events"]) == pytest.approx((210, 146.28), abs=0.006)


@pytest.mark.parametrize(
    ("rate", "duration", "n"), [([50, 0, 150], 3, 200), ({0: 2, 1: 10.8, 2: 30.2}, 8, 194)]
)
def test_an_accrual_rate_fixes_the_size(rate, duration, n):
    """A pause in accrual, and a sum that floating point would round up. Both are exact."""
    assert (
        analytic(
            {}, EXPONENTIAL | {"accrual_rate": rate, "accrual_duration": duration, "duration": 30}
        )["n"]
        == n
    )


@pytest.mark.parametrize(
    "control",
    [
        {"control_hazard": math.log(2) / 9},
        {"control_survival": {18: 0.25}},
        {"control_survival": [0.5, 0.25], "period": 9},
    ],
)
def test_the_forms_of_the_control_curve_agree(control):
    endpoint = EXPONENTIAL | {"accrual_duration": 12, "duration": 30}
    other = without(endpoint, "control_median") | control
    assert analytic({"n": 300}, other)["power"] == pytest.approx(
        analytic({"n": 300}, endpoint)["power"]
    )


@pytest.mark.parametrize("looks", [1, 3])
def test_each_unknown_comes_back(looks):
    design = {"power": 0.9, "looks": looks, "rounding": "none"}
    n = analytic(design, OVARIAN)["n"]
    given = design | {"n": n}
    assert analytic(given | {"power": None}, OVARIAN)["power"] == pytest.approx(0.9, abs=1e-6)
    assert analytic(given, without(OVARIAN, "hazard_ratio"))["effect"] == pytest.approx(0.75)
    assert analytic(given, without(OVARIAN, "duration"))["duration"] == pytest.approx(10)
    by_rate = without(OVARIAN, "accrual_duration", "duration") | {
        "accrual_rate": n / 5,
        "follow_up": 5,
    }
    assert analytic(design, by_rate)["accrual_duration"] == pytest.approx(5)


def test_a_tiny_effect_meets_no_upper_limit_and_approaches_schoenfeld():
    found = analytic({}, OVARIAN | {"hazard_ratio": 0.9995})
    assert found["events"] == pytest.approx(
        4 * (norm.isf(0.025) + norm.ppf(0.8)) ** 2 / math.log(0.9995) ** 2, rel=1e-3
    )


def test_a_one_sided_test_respects_the_sign_of_the_effect():
    assert (
        analytic({"n": 600, "sides": 1, "direction": "lower"}, OVARIAN | {"hazard_ratio": 1.3})[
            "power"
        ]
        < 1e-4
    )


def test_milestone_power_without_censoring_is_that_of_two_binomials():
    endpoint = EXPONENTIAL | {"accrual_duration": 0, "duration": 20, "tests": ["milestone(9)"]}
    control, experimental = 0.5, 0.5**0.7
    se = math.sqrt((control * (1 - control) + experimental * (1 - experimental)) / 200)
    assert analytic({"n": 400}, endpoint)["power"] == pytest.approx(
        norm.cdf((experimental - control) / se - norm.isf(0.025))
    )


def test_every_formula_meets_its_simulation_under_a_delayed_effect():
    tests = [
        "logrank",
        "fleming-harrington(0, 1)",
        "fleming-harrington(1, 0)",
        "rmst(24)",
        "milestone(18)",
    ]
    endpoint = EXPONENTIAL | {
        "hazard_ratio": {0: 1, 3: 0.7},
        "accrual_duration": 12,
        "duration": 30,
        "tests": tests,
    }
    endpoint |= {
        "dropout_hazard": 0.01,
        "experimental_dropout_hazard": 0.02,
        "accrual_at_start": 0.1,
    }
    found = row(
        design=ONE_SIDED | {"n": 900, "allocation": 2},
        endpoint=endpoint,
        simulation={"seed": 1, "replicates": 10_000},
    )
    assert list(found["analytic"]["tests"]) == [
        "logrank",
        "fleming_harrington",
        "fleming_harrington_2",
        "rmst",
        "milestone",
    ]
    for key, test in found["analytic"]["tests"].items():
        assert near(found["simulated"]["h1"][key]["reject"], test["power"], 4), key


def test_a_trial_in_which_everyone_fails_is_timed_at_any_size():
    endpoint = EXPONENTIAL | {"control_median": 0.001, "accrual_duration": 12, "duration": 30}
    times = analytic({"n": 1e12, "looks": 2}, endpoint)["looks"]["time"]
    assert times == pytest.approx([6, 12], abs=0.05)  # events all but coincide with entry


@pytest.mark.parametrize(
    "timing",
    [
        {"accrual_rate": 10, "follow_up": 6},
        {"accrual_rate": 20, "duration": 40},
        {"accrual_duration": 9, "duration": 40},
    ],
)
def test_the_fixed_size_is_that_of_the_same_scenario_with_one_look(timing):
    sequential = analytic({"efficacy": "pocock", "looks": 4}, EXPONENTIAL | timing)
    fixed = analytic({}, EXPONENTIAL | timing)
    assert (sequential["n_fixed"], sequential["events_fixed"]) == (fixed["n"], fixed["events"])


def test_only_spending_bounds_let_an_early_calendar_look_be_the_last():
    endpoint = EXPONENTIAL | {
        "hazard_ratio": 0.6,
        "accrual_duration": 12,
        "analysis_times": [12, 26, 30],
    }
    stated = analytic(ONE_SIDED | {"efficacy": {"z": [3, None]}}, endpoint)
    assert stated["stopping"]["h0"]["efficacy"][1] == 0
    assert stated["expected_duration"]["h0"] == pytest.approx(30 - 18 * norm.sf(3))
    spending = row(design=ONE_SIDED | {"efficacy": "spend-pocock"}, endpoint=endpoint)
    assert "look 2 is expected to have all" in spending["warnings"][0]


def test_a_futility_rule_that_two_sides_cannot_have_is_not_dropped_in_silence():
    assert (
        "no futility stop"
        in row(design={"futility": {"hazard_ratio": [1]}}, endpoint=OVARIAN)["warnings"][0]
    )
