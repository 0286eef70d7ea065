"""The simulator, its checks, the search and calibration."""

import math
import tracemalloc
from dataclasses import replace

import pytest
from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE, near, reference, row, seeded, without
from scipy.stats import binomtest

import workbench
from workbench.comparison import solution
from workbench.core.plain import plain
from workbench.simulation.estimates import Rate
from workbench.simulation.search import search
from workbench.simulation.workers import Workers

MEANS = {"method": "two-means", "difference": 0.3}
BOTH_TESTS = OVARIAN | {"tests": ["combined", "logrank"]}


@pytest.mark.parametrize(
    "case", reference("rpact")["trials"], ids=lambda case: case["design"]["efficacy"]
)
def test_sequential_survival_trials_agree_with_rpact(case):
    found = row(
        design=case["design"], endpoint=case["endpoint"], simulation=seeded(case["replicates"])
    )
    ours, joint = found["simulated"]["h1"], 3.3 * math.sqrt(2)
    assert near(ours["reject"], case["power"], joint)
    assert near(ours["expected_events"], case["expected_events"], joint)
    for figure, theirs in zip(ours["stopping"]["efficacy"], case["efficacy"], strict=True):
        assert near(figure, theirs, joint)
    # rpact spaces entries evenly, and ours are random, so time and enrolment differ a little.
    assert ours["expected_duration"]["estimate"] == pytest.approx(
        case["expected_duration"], rel=0.01
    )
    assert ours["expected_n"]["estimate"] == pytest.approx(case["expected_n"], rel=0.01)
    assert found["analytic"]["power"] == pytest.approx(case["power"], abs=0.015)


@pytest.mark.parametrize("endpoint", [BOTH_TESTS, MEANS], ids=["survival", "means"])
def test_a_seed_fixes_the_result_on_any_workers(endpoint, monkeypatch):
    scenario = {
        "design": {"n": 300, "looks": 2},
        "endpoint": endpoint,
        "simulation": seeded(26_000),
    }
    alone = workbench.run(scenario, jobs=1).to_dict()
    for seconds in (-math.inf, math.inf):  # on threads, then on processes
        monkeypatch.setattr(Workers, "_seconds_lost_on_threads", seconds)
        assert workbench.run(scenario, jobs=3).to_dict() == alone
    scenario["simulation"]["seed"] = 2
    assert (
        workbench.run(scenario).to_dict()["rows"][0]["simulated"]["h1"]
        != alone["rows"][0]["simulated"]["h1"]
    )


def test_a_drawn_seed_is_reported_and_repeats_the_run():
    first = workbench.run({"endpoint": MEANS, "simulation": {"replicates": 500}}).to_dict()
    assert first["scenario"]["simulation"]["seed"] == first["rows"][0]["simulated"]["seed"]
    assert workbench.run(first).to_dict() == first


def test_memory_does_not_grow_with_the_replicates():
    def peak(replicates):
        tracemalloc.start()
        workbench.run(
            {"design": {"n": 100}, "endpoint": OVARIAN, "simulation": seeded(replicates)}, jobs=1
        )
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(10)
    assert peak(200_000) < 1.2 * peak(20_000)


def test_wrong_bounds_give_differs(monkeypatch):
    def too_low(boundaries, *more):
        lowered = replace(boundaries.bounds, efficacy=boundaries.bounds.efficacy - 0.15)
        return rule(replace(boundaries, bounds=lowered), *more)

    scenario = {"design": {"looks": 3}, "endpoint": MEANS, "simulation": {"seed": 1}}
    assert row(**scenario)["verdict"] == "agrees"
    rule = solution.StoppingRule
    monkeypatch.setattr(solution, "StoppingRule", too_low)
    found = row(**scenario)
    assert found["verdict"] == found["checks"][0]["verdict"] == "differs"
    assert "liberal" in found["checks"][0]["note"]


def test_too_few_replicates_give_inconclusive_and_say_how_many_would_do():
    found = row(endpoint=MEANS, simulation=seeded(1000))
    assert found["verdict"] == "inconclusive"
    assert all(check["replicates_needed"] > 1000 for check in found["checks"])
    assert (
        row(endpoint=MEANS, simulation=seeded(1000, tolerance={"alpha": 0.9, "power": 0.1}))[
            "verdict"
        ]
        == "agrees"
    )


def test_a_conservative_test_is_called_valid():
    """By enumeration, 20 patients at a proportion of 0.05 almost never reject."""
    endpoint = {"method": "two-proportions", "control_proportion": 0.05, "proportion": 0.65}
    assert (
        "conservative, so it is valid"
        in row(endpoint=endpoint, simulation={"seed": 1})["checks"][0]["note"]
    )


@pytest.mark.parametrize("count", [0, 7, 50])
def test_intervals_are_clopper_pearson_as_in_scipy(count):
    assert Rate(50, count, count).interval(0.95) == pytest.approx(
        tuple(binomtest(count, 50).proportion_ci())
    )


def test_the_search_gives_the_sizes_and_intervals_of_royston():
    """From the powers that the article prints in sections 4.2 and 4.4."""

    def found(powers):
        rates = {n: Rate(5000, 5000 * power, 5000 * power) for n, power in powers.items()}
        return plain(search(rates.get, list(powers), 0, 0.9, 0.95))

    first = found({600: 0.8814, 650: 0.9024, 700: 0.9220})
    assert (first["n"], first["residual_lower"], first["residual_upper"]) == (643, 640, 646)
    assert (first["upper"] - first["lower"]) / 2 == pytest.approx(12, abs=1)
    late = found({874: 0.8446, 971: 0.8718, 1117: 0.9192})
    assert (late["n"], late["residual_lower"], late["residual_upper"]) == (1048, 1021, 1074)


def test_the_search_chooses_its_own_sizes_and_confirms():
    found = row(
        design={"power": 0.9},
        endpoint=BOTH_TESTS | {"hazard_ratio": "royston-1"},
        simulation=seeded(10_000),
    )
    assert (
        found["sample_size"]["n"] == found["simulated"]["n"] == pytest.approx(383, abs=12)
    )  # Royston
    assert near(found["simulated"]["h1"]["reject"], 0.9, 4)
    assert not found["warnings"]


def test_the_search_warns_of_an_answer_outside_its_sizes():
    found = row(
        design={"power": 0.9}, endpoint=BOTH_TESTS, simulation=seeded(2000, sizes=[200, 300, 400])
    )
    assert "outside the sizes tried" in found["warnings"][0]


def test_truth_changes_the_alternative_alone():
    assumed = row(design={"n": 400}, endpoint=OVARIAN, simulation=seeded(5000))
    changed = row(
        design={"n": 400}, endpoint=OVARIAN, simulation=seeded(5000, truth={"hazard_ratio": 0.85})
    )
    direct = row(
        design={"n": 400}, endpoint=OVARIAN | {"hazard_ratio": 0.85}, simulation=seeded(5000)
    )
    assert (changed["analytic"], changed["simulated"]["h0"]) == (
        assumed["analytic"],
        assumed["simulated"]["h0"],
    )
    assert changed["simulated"]["h1"] == direct["simulated"]["h1"]


def test_calendar_looks_keep_alpha_as_the_information_varies():
    endpoint = without(OVARIAN, "duration") | {"analysis_times": [3, 6, 10]}
    found = row(
        design=ONE_SIDED | {"n": 300, "efficacy": "spend-pocock"},
        endpoint=endpoint,
        simulation=seeded(40_000),
    )
    assert found["analytic"]["looks"]["n"] == pytest.approx([180, 300, 300])
    assert near(found["simulated"]["h0"]["reject"], 0.025)
    assert near(found["simulated"]["h1"]["reject"], found["analytic"]["power"])


def test_odd_trials_are_counted_and_reported():
    endpoint = without(OVARIAN, "duration") | {
        "events": 30,
        "dropout_hazard": 0.1,
        "tests": ["logrank", "rmst(6)"],
    }
    found = row(design={"n": 44}, endpoint=endpoint, simulation=seeded(2000))
    alternative = found["simulated"]["h1"]
    assert 0 < alternative["short_of_events"] < 2000
    assert 0 < alternative["rmst"]["past_follow_up"] < 2000
    assert any("ran out of follow-up" in each for each in found["warnings"])
    assert any("carried flat" in each for each in found["warnings"])


def test_a_type_i_error_that_is_surely_too_high_is_noted_even_if_inconclusive():
    simulation = seeded(100_000, tolerance={"alpha": 0.945})  # The exact error is 0.0486.
    check = row(
        design=ONE_SIDED | {"efficacy": "pocock"}, endpoint=RESPONSE_RATE, simulation=simulation
    )["checks"][0]
    assert check["verdict"] == "inconclusive"
    assert "whole interval is above 0.025" in check["note"]
