"""Looks at event counts, no sooner and no later than given times."""

import math

import pandas as pd
import pytest
from helpers import ONE_SIDED, analytic, near, refusal, row, seeded
from scipy.stats import norm

import workbench

TRIAL = {
    "method": "survival",
    "control_median": 12,
    "hazard_ratio": 0.7,
    "accrual_duration": 16,
    "events": 320,
}
DESIGN = ONE_SIDED | {
    "n": 440,
    "looks": [0.5, 1],
    "efficacy": "spend-obrien-fleming",
    "futility": "kim-demets(3)",
}
WINDOWS = {"earliest_times": [18, None], "latest_times": [19, 35]}


def test_windows_that_never_bind_change_nothing():
    plain = analytic(DESIGN, TRIAL)
    found = analytic(DESIGN, TRIAL | {"earliest_times": [1, 2], "latest_times": [None, 500]})
    assert (found["power"], found["alpha"]) == pytest.approx((plain["power"], plain["alpha"]))
    for key in ("efficacy", "futility", "time", "events"):
        assert found["looks"][key] == pytest.approx(plain["looks"][key])


@pytest.mark.parametrize("test", ["logrank", "modestly-weighted(6)"])
def test_each_trial_keeps_to_its_windows_and_alpha_holds(tmp_path, test):
    scenario = {
        "design": DESIGN,
        "endpoint": TRIAL | WINDOWS | {"tests": test},
        "simulation": seeded(15_000, save=True),
    }
    [found] = workbench.run(scenario, out=tmp_path).to_dict()["rows"]
    trials = pd.read_csv(tmp_path / "result-trials.csv")
    first, last = trials[trials.look == 1], trials[trials.look == 2]
    assert (first.duration.min(), first.duration.max(), last.duration.max()) == (18, 19, 35)
    assert set(first.events[first.duration.between(18, 19, "neither")]) == {160}
    assert (
        first.events[first.duration == 18].min() >= 160 >= first.events[first.duration == 19].max()
    )
    assert near(found["simulated"]["h0"]["reject"], 0.025)
    assert near(found["simulated"]["h1"]["reject"], found["analytic"]["power"], 4)


def test_a_count_that_is_never_reached_waits_for_its_latest_time():
    endpoint = TRIAL | {"cure": 0.5, "latest_times": [200]}
    found = row(design={"n": 440}, endpoint=endpoint, simulation=seeded(500))
    assert (
        found["analytic"]["duration"]
        == found["simulated"]["h1"]["expected_duration"]["estimate"]
        == 200
    )
    assert (found["analytic"]["events"], found["simulated"]["h1"]["short_of_events"]) == (220, 0)


def test_monitoring_counts_events_against_the_planned_number():
    found = row(
        design=DESIGN,
        endpoint=TRIAL | {"latest_times": [None, 30]},
        observed={"events": 200, "z": 1},
    )
    assert found["monitoring"]["information"] == [200 / 320]
    assert found["analytic"]["events"] < 320


@pytest.mark.parametrize(
    ("design", "keys", "words"),
    [
        (
            DESIGN,
            {"earliest_times": [20, None], "latest_times": [None, 15]},
            "look 2 must come by 15",
        ),
        (DESIGN, {"earliest_times": [20, 30], "latest_times": [40]}, "latest_times: has 1 entries"),
        (DESIGN, {"latest_times": [30, 20]}, "latest_times: 20 cannot come after 30"),
        ({"n": 400}, {"events": None, "duration": 30, "latest_times": 25}, "looks at event counts"),
    ],
)
def test_windows_that_cannot_be_kept(design, keys, words):
    assert words in refusal({"design": design, "endpoint": TRIAL | keys})


THREE = {"alpha": 0.025, "sides": 1, "n": 500, "looks": 3, "efficacy": "spend-obrien-fleming"}
BY_300 = TRIAL | {"accrual_duration": 12, "events": 300}


@pytest.mark.parametrize(
    "window", [{"latest_times": [None, None, 18]}, {"earliest_times": [None, None, 60]}]
)
def test_conditional_power_runs_to_where_the_last_look_is_expected(window):
    observed = {"events": [100, 200], "z": [1.5, 1.6]}
    found = row(design=THREE, endpoint=BY_300 | window, observed=observed)
    last, seen = found["analytic"]["looks"]["events"][-1], found["monitoring"]
    assert 300 * seen["ahead"]["information"][-1] == pytest.approx(last)
    # By hand, with Schoenfeld's drift for each event to come.
    gap = seen["ahead"]["efficacy"][-1] * last**0.5 - 1.6 * 200**0.5
    by_hand = norm.sf(gap / (last - 200) ** 0.5 + math.log(0.7) / 2 * (last - 200) ** 0.5)
    assert seen["conditional_power"] == pytest.approx(by_hand, abs=0.015)


def test_a_deadline_binds_the_looks_before_it():
    found = row(
        design=THREE, endpoint=BY_300 | {"latest_times": [None, None, 12]}, simulation=seeded()
    )
    assert found["analytic"]["looks"]["time"][1:] == [12, 12]
    assert found["simulated"]["h0"]["expected_duration"]["estimate"] <= 12
    assert near(found["simulated"]["h0"]["reject"], 0.025)
