"""Bad input raises ScenarioError, which names the cause; and nothing else is ever raised."""

import copy
import json

import pytest
import yaml
from helpers import OVARIAN, RESPONSE_RATE, ROOT, refusal, without
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench

MEAN = {"method": "one-mean", "mean": 0.5}
OPEN_ENDED = without(OVARIAN, "duration")


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"alpha": 0.7}, "design.alpha: 0.7 must be"),
        ({"alpha": True}, "design.alpha: True is not a number"),
        ({"alpha": float("nan")}, "design.alpha"),
        ({"power": 0.9, "beta": 0.2}, "design.beta: 0.2 contradicts power"),
        ({"power": 0.04}, "must exceed alpha"),
        ({"looks": [0.5, 0.4, 1]}, "design.looks: 0.4 must exceed"),
        ({"looks": 1_000_000}, "design.looks"),
        ({"powr": 0.9}, "did you mean power?"),
        ({"efficacy": "Lan-DeMets"}, "did you mean spend-obrien-fleming?"),
        ({"efficacy": "pocok"}, "did you mean pocock?"),
        ({"efficacy": "kim-demets(0)"}, "design.efficacy: in kim-demets(rho)"),
        ({"efficacy": "pocock", "futility": "spend-pocock"}, "use spend-pocock in place of pocock"),
        ({"efficacy": {"spend": [0.01, 0.025]}}, "must end at alpha"),
        ({"efficacy": {"z": [3]}, "looks": 4}, "1 values for 4 looks"),
        ({"efficacy": {"z": [1]}}, "spend more than alpha"),
        ({"efficacy": "triangular", "looks": [1, 3]}, "equally spaced"),
        ({"efficacy": "triangular", "binding": False}, "always binding"),
        ({"futility": {"hazard_ratio": [1]}}, "need an endpoint"),
        ({"n": 10, "n1": 5}, "contradicts n"),
    ],
)
def test_a_bad_design(design, words):
    assert words in refusal({"design": design})


@pytest.mark.parametrize(
    ("design", "endpoint", "words"),
    [
        ({}, {"mean": 1}, "endpoint.method: is needed"),
        ({}, {"method": "one-mean"}, "endpoint.mean: is needed"),
        ({"sides": 1, "direction": "lower"}, MEAN, "design.direction"),
        ({"allocation": 2}, MEAN, "two arms"),
        ({}, MEAN | {"difference": 1}, "contradicts mean"),
        ({}, MEAN | {"mean": 1e-9}, "more than 1,000,000,000,000 patients"),
        ({}, RESPONSE_RATE | {"proportion": 11.1}, "write 11.1%"),
        ({}, without(RESPONSE_RATE, "proportion") | {"difference": 0.99}, "no valid proportion"),
        ({}, OVARIAN | {"hazard_ratio": 1}, "endpoint.hazard_ratio"),
        ({}, OVARIAN | {"control_survival": [0.5, 0.6]}, "control_survival: survival cannot rise"),
        ({}, OVARIAN | {"hazard_ratio": {1: 0.5}}, "start at time 0"),
        ({}, OVARIAN | {"accrual_duration": 12}, "accrual_duration: 12 outlasts"),
        ({"n": 100}, OPEN_ENDED | {"events": 150}, "endpoint.events: 150 is more"),
        ({"n": 500}, OVARIAN | {"tests": ["rmst(15)"]}, "rmst(15) needs a time below 10"),
        ({"n": 500}, OVARIAN | {"accrual_rate": 10}, "design.n: 500 contradicts"),
        ({"n": 50, "power": 0.9}, OPEN_ENDED, "out of reach"),
        ({}, OVARIAN | {"null_hazard_ratio": 1.2, "tests": "combined"}, "log-rank test only"),
    ],
)
def test_a_bad_endpoint(design, endpoint, words):
    assert words in refusal({"design": design, "endpoint": endpoint})


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"simulation": {"sizes": [600, 700]}}, "simulation.sizes"),
        ({"simulation": {"replicates": 10**12}}, "simulation.replicates"),
        ({"simulation": {"replicates": 10, "ci_width": 0.1}}, "contradicts replicates"),
        (
            {"simulation": {"truth": {"duration": 3}}},
            "simulation.truth.duration: belongs to the design",
        ),
        ({"simulation": {"truth": {"hazard": 3}}}, "simulation.truth.hazard: is not a key"),
        ({"simulation": {}, "design": {"n": 10**9}}, "patients are more than"),
        ({"sweep": {"endpoint.sd": [1, 2]}}, "endpoint.sd: is not a key"),
        ({"sweep": {"alpha": [0.01]}}, "did you mean design.alpha?"),
        ({"sweep": {"design.n": "10(1)1e12"}}, "more than 100,000"),
        ({"sweep": {"design.n": "10(1)1000", "design.power": "0.5(0.001)0.9"}}, "cells, more than"),
        ({"sweep": {"design.n": "10(0)20"}}, "never reaches"),
        ({"observed": {"z": [1, 2], "events": [100]}}, "observed.z: has 2 values"),
        ({"observed": {"z": 1, "events": 9}, "simulation": {"calibrate": True}}, "calibrated"),
        ({"expect": {"analytic.n": {"value": 1}}}, "either within or replicates"),
    ],
)
def test_a_bad_section(more, words):
    assert words in refusal({"endpoint": OVARIAN} | more)


TEMPLATES = [path.read_text() for path in sorted((ROOT / "workbench" / "templates").iterdir())]
KEYS = {
    "design": """alpha sides direction power beta n n1 n2 allocation looks efficacy futility
        binding rounding multiplicity stopping power_for""",
    "endpoint": """method mean difference sd experimental_sd proportion continuity test hazard_ratio
        null_hazard_ratio control_survival control_median control_hazard accrual_duration withdrawal
        accrual_weights accrual_rate accrual_at_start dropout_hazard duration follow_up events
        analysis_times period tests experimental_survival experimental_median shape cure
        experimental_cure dropout crossover discontinuation_hazard max_follow_up strata stratified
        earliest_times latest_times formula null_difference null_ratio ratio control_proportion
        null_proportion rate_ratio null_rate_ratio control_rate dispersion exposure odds_ratio
        control_probabilities vaccine_efficacy null_vaccine_efficacy attack_rate""",
    "simulation": "seed level sizes calibrate truth tolerance correlation",
    "arms": "high other",
    "hypotheses": "OS other",
    "observed": "z count n events information final",
    "sweep": "design.n design.looks endpoint.hazard_ratio",
    "expect": "analytic.n",
}
VALUES = [
    *(None, True, 0, 1, -1, 2, 3, 7, 40, 0.001, 0.3, 0.5, 0.999, 1.5, 1e-12, 1e-300, 1e14, 10**400),
    *(float("nan"), float("inf"), "", "x", "1/0", "50%", "lower", "upper", "none", "equal", "wald"),
    *(
        "pocock",
        "triangular",
        "inner-wedge(0.7)",
        "wtsiatis(-10)",
        "hsdecani(-30)",
        "haybittle-peto",
    ),
    *("royston-3", "rmst(5)", "milestone(5)", "fleming-harrington(10, 10)", "logrank", "survival"),
    *([], [0], [1, 0], [0, 1], [1, 2], [20, 30, 40], [0.999, 1], [[1]], [None], {}, {0: 0, 5: 1}),
    *({"z": [2, 1]}, {"spend": [0, 0.025]}, {"hazard_ratio": [0.9]}, {"conditional_power": [0.9]}),
    *({"hazard_ratio": 2}, {12: 0.3}, {"a": {"share": 1}, "b": {"share": 9, "cure": 0.9}}),
    *("distant", "schoenfeld", "lachin-foulkes", "modestly-weighted(5)", [None, 30], [5, None, 9]),
    *("all", "best", "simultaneous", {"difference": -1}, {"alpha": 0}, {"alpha": 0.01}),
    *("exact", {"p": [0.001, 0.01, 0.02]}, {"p": [0.5]}, {"count": [9, 14, 18]}, {"count": [3, 0]}),
]
MUTATIONS = st.lists(
    st.tuples(
        st.sampled_from([(name, key) for name, keys in KEYS.items() for key in keys.split()]),
        st.sampled_from(VALUES),
    ),
    min_size=1,
    max_size=3,
)


def check_result_or_refusal(scenario):
    try:
        result = workbench.run(scenario, jobs=1)
    except workbench.ScenarioError as error:
        assert str(error)
        return
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert max(map(len, str(result).splitlines())) <= 80


@settings(max_examples=1200)
@given(st.sampled_from(TEMPLATES), MUTATIONS)
def test_any_mutated_scenario_gives_a_result_or_a_refusal(template, mutations):
    scenario = yaml.safe_load(template)
    for (name, key), value in mutations:
        scenario.setdefault(name, {})[key] = copy.deepcopy(value)
    if "simulation" in scenario:
        scenario["simulation"] = {"seed": 1} | scenario["simulation"] | {"replicates": 30}
    check_result_or_refusal(scenario)


@settings(max_examples=500)
@given(
    st.sampled_from(
        [each for each in TEMPLATES if "simulation" not in each and "sweep" not in each]
    ),
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 4),
            st.text(" \t\n:,-#&*![]{}'\"%|>?0.é\x00", max_size=3),
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_any_mutated_text_gives_a_result_or_a_refusal(tmp_path, text, edits):
    for place, removed, inserted in edits:
        start = int(place * len(text))
        text = text[:start] + inserted + text[start + removed :]
    (tmp_path / "mutated.yaml").write_text(text)
    check_result_or_refusal(tmp_path / "mutated.yaml")
