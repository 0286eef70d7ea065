"""Exact designs, against SciPy's binomial and against listing every path."""

import itertools

import numpy as np
import pytest
from helpers import ONE_SIDED, RESPONSE_RATE, analytic, refusal, row, rows, without
from scipy import stats

import workbench

EXACT = {"method": "one-proportion", "test": "exact", "null_proportion": 0.3, "proportion": 0.55}
VACCINE = {"method": "vaccine", "vaccine_efficacy": 0.7, "null_vaccine_efficacy": 0.3}
SPENDING = {"looks": 3, "efficacy": "spend-pocock"}


def paths(looks, chance, obeys_futility=True):
    """Each way to end, as its chance, look, count, and whether it rejects."""
    added = np.diff(looks["n"], prepend=0)
    for steps in itertools.product(*(range(each + 1) for each in added)):
        weight = np.prod(stats.binom.pmf(steps, added, chance))
        for look, count in enumerate(np.cumsum(steps)):
            high, low, start, end = (
                looks[key][look]
                for key in ("reject_at_least", "reject_at_most", "futility_from", "futility_to")
            )
            rejects = (high is not None and count >= high) or (low is not None and count <= low)
            if rejects or (obeys_futility and start is not None and start <= count <= end):
                break
        yield weight, look, count, rejects


@pytest.mark.parametrize("proportion", [0.7, 0.04])
@pytest.mark.parametrize(
    "design",
    [
        {"sides": 1, "futility": "spend-pocock"},
        {"sides": 1, "futility": "spend-pocock", "binding": True},
        {"sides": 2, "alpha": 0.1},
        {"sides": 1, "efficacy": "obrien-fleming", "futility": {"z": [-0.5, 0]}},
    ],
)
def test_the_error_rates_and_expected_size_are_those_of_every_path(design, proportion):
    design = {"alpha": 0.05, "n": 21} | SPENDING | design
    found = row(design=design, endpoint=EXACT | {"proportion": proportion})
    looks, figures = found["exact"]["looks"], found["analytic"]
    null = list(paths(looks, 0.3, design.get("binding", False)))
    alternative = list(paths(looks, proportion))
    assert figures["alpha"] == pytest.approx(sum(p for p, _, _, rejects in null if rejects))
    assert figures["alpha"] <= design["alpha"]
    assert figures["power"] == pytest.approx(sum(p for p, _, _, rejects in alternative if rejects))
    expected = sum(p * looks["n"][look] for p, look, _, _ in alternative)
    assert figures["expected_n"]["h1"] == pytest.approx(expected)


def test_the_size_is_the_least_with_the_power_and_the_stable_one_keeps_it():
    def power(n):
        return stats.binom.sf(stats.binom.isf(0.025, n, 0.3), n, 0.55)

    enough = [power(n) >= 0.9 for n in range(200)]
    stable = next(n for n in range(1, 100) if all(enough[n : 2 * n + 1]))
    found = analytic(ONE_SIDED, EXACT)
    assert (found["n"], found["n_stable"]) == (enough.index(True, 1), stable)
    assert stable > found["n"]


def test_a_sequential_size_is_the_least_of_those_that_can_be_given():
    design = ONE_SIDED | SPENDING | {"futility": "hwang-shih-decani(-2)"}
    n = analytic(design, EXACT)["n"]
    swept = rows(design=design, endpoint=EXACT, sweep={"design.n": f"10(1){n}"})
    assert [each["analytic"]["power"] >= 0.9 for each in swept] == [False] * (n - 10) + [True]


@pytest.mark.parametrize("endpoint, effect", [(EXACT, "proportion"), (VACCINE, "vaccine_efficacy")])
def test_the_effect_solved_for_has_the_power(endpoint, effect):
    size = ({"n": 60}, {}) if effect == "proportion" else ({}, {"events": 60})
    design, endpoint = ONE_SIDED | SPENDING | size[0], without(endpoint, effect) | size[1]
    found = analytic(design, endpoint)["effect"]
    assert analytic(design, endpoint | {effect: found})["power"] == pytest.approx(0.9, abs=1e-6)


@pytest.mark.parametrize("count", [0, 9, 22, 40])
def test_one_look_gives_scipys_clopper_pearson_interval(count):
    design = {"alpha": 0.025, "sides": 1, "n": 40}
    seen = row(design=design, endpoint=EXACT, observed={"n": [40], "count": [count]})["monitoring"]
    interval = stats.binomtest(count, 40).proportion_ci(0.95)
    assert (seen["lower"], seen["upper"]) == pytest.approx(tuple(interval), abs=1e-7)
    assert seen["p"] == pytest.approx(stats.binom.sf(count - 1, 40, 0.3))


def test_a_vaccines_interval_is_that_of_the_split_of_cases():
    """Polack and others (2020) saw 8 of 170 cases in the vaccine arm."""
    endpoint, observed = VACCINE | {"events": 170}, {"events": [170], "count": [8]}
    seen = row(design=without(ONE_SIDED, "power"), endpoint=endpoint, observed=observed)
    limits = [1 - p / (1 - p) for p in reversed(stats.binomtest(8, 170).proportion_ci(0.95))]
    assert [seen["monitoring"][key] for key in ("lower", "upper")] == pytest.approx(limits)


def test_the_p_value_after_a_stop_adds_the_paths_that_are_as_extreme():
    design = {"alpha": 0.05, "sides": 1, "n": 21} | SPENDING
    found = row(design=design, endpoint=EXACT, observed={"n": [7, 14], "count": [4, 10]})
    ends = paths(found["exact"]["looks"], 0.3)
    expected = sum(p for p, look, count, _ in ends if look == 0 or (look == 1 and count >= 10))
    assert found["monitoring"]["p"] == pytest.approx(expected)


def test_conditional_power_is_the_binomial_chance_of_the_rest():
    design = {"alpha": 0.025, "sides": 1, "n": 40, "looks": 2, "efficacy": "spend-pocock"}
    found = row(design=design, endpoint=EXACT, observed={"n": [20], "count": [9]})
    needed = found["exact"]["looks"]["reject_at_least"][1] - 9
    expected = stats.binom.sf(needed - 1, 20, 0.55)
    assert found["monitoring"]["conditional_power"] == pytest.approx(expected)


@pytest.mark.parametrize("sizes", [[5, 12, 21], [9, 16, 23], [7, 14, 20]])
@pytest.mark.parametrize("efficacy", ["spend-pocock", "obrien-fleming", {"count": [6, 9]}])
def test_looks_off_the_plan_keep_alpha(sizes, efficacy):
    design = {"alpha": 0.05, "sides": 1, "n": 21, "looks": 3, "efficacy": efficacy}
    observed = {"n": sizes, "count": [1, 2, 3], "final": True}
    looks = row(design=design, endpoint=EXACT, observed=observed)["monitoring"]["looks"]
    alpha = sum(p for p, _, _, rejects in paths(looks | {"n": sizes}, 0.3, False) if rejects)
    assert 0.02 < alpha <= 0.05


def test_a_normal_design_whose_exact_alpha_is_too_high_names_the_remedy():
    design = ONE_SIDED | {"efficacy": "pocock"}
    assert "test: exact" in row(design=design, endpoint=RESPONSE_RATE)["warnings"][0]
    assert analytic(design, RESPONSE_RATE | {"test": "exact"})["alpha"] <= 0.025


def test_a_running_exact_trial_has_its_report(tmp_path):
    observed = {"events": [22, 45], "count": [6, 9]}
    scenario = {"design": ONE_SIDED | SPENDING, "endpoint": VACCINE, "observed": observed}
    assert "reject the null" in str(workbench.run(scenario | {"name": "a"}, out=tmp_path))
    assert {"a-boundaries.png", "a-sawtooth.png"} <= {each.name for each in tmp_path.iterdir()}


@pytest.mark.parametrize(
    "more, words",
    [
        ({"observed": {"n": [20], "z": [1]}}, "takes count"),
        ({"observed": {"n": [20, 30], "count": [9, 8]}}, "cannot change by -1"),
        ({"observed": {"n": [20], "count": [21]}}, "observed.count"),
        ({"observed": {"information": [0.5], "count": [3]}}, "give observed.n"),
        ({"endpoint": EXACT | {"proportion": 0.3001}}, "5,000"),
        ({"endpoint": EXACT | {"continuity": True}}, "continuity"),
    ],
)
def test_what_an_exact_design_refuses(more, words):
    assert words in refusal({"design": ONE_SIDED | SPENDING, "endpoint": EXACT} | more)


@pytest.mark.parametrize(
    "design, chances, n, count, decision",
    [
        (
            {"n": 40, "looks": 2, "efficacy": {"count": [10, 16]}},
            (0.2, 0.45),
            [21, 40],
            [7, 14],
            "accept",
        ),
        ({"n": 40, "looks": 1, "efficacy": {"count": [16]}}, (0.2, 0.45), [41], [14], "accept"),
        (
            {"n": 29, "looks": [10, 29], "futility": {"count": [0]}},
            (0.05, 0.2),
            [11],
            [0],
            "futility",
        ),
        ({"n": 60, "efficacy": {"spend": [0.001, 0.04, 0.05]}}, (0.2, 0.4), [41], [15], "reject"),
        ({"n": 60, "efficacy": {"z": [4, 2.2]}}, (0.2, 0.4), [10, 19], [3, 9], "continue"),
        ({"n": 60, "futility": {"count": [None, 10]}}, (0.2, 0.4), [41], [9], "futility"),
    ],
)
def test_a_look_one_patient_off_the_plan_decides_as_the_planned_one(
    design, chances, n, count, decision
):
    endpoint = EXACT | dict(zip(("null_proportion", "proportion"), chances, strict=True))
    found = row(design=design | {"sides": 1}, endpoint=endpoint, observed={"n": n, "count": count})
    assert found["monitoring"]["decision"] == decision


def test_a_stated_bound_is_compared_with_the_fixed_design_at_alpha():
    stated = analytic(ONE_SIDED | {"looks": 1, "efficacy": {"p": [0.01]}}, EXACT)
    assert stated["n"] > stated["n_fixed"] == analytic(ONE_SIDED, EXACT)["n"]
