"""Two sides, unequal arms and correlated hypotheses, against second methods."""

import numpy as np
import pandas as pd
import pytest
from helpers import near, refusal, row, seeded, without
from scipy import stats

import workbench
from workbench.simulation.tying import latent_correlation

MEANS = {"method": "two-means", "difference": 0.3, "known_sd": True}
LOOKS = {"looks": 2, "efficacy": "spend-pocock"}
SEQUENCE = {"a": {"alpha": 0.05, "passes": {"b": 1}}, "b": {"alpha": 0}}
ALL = {"alpha": 0.025, "sides": 1, "multiplicity": "all", "second_opinion": False}


def below(limits, covariance):
    rng = np.random.default_rng(1)
    normal = stats.multivariate_normal(cov=covariance, seed=rng)
    return normal.cdf(limits)


def test_two_sided_arms_have_the_one_sided_design_at_half_of_alpha():
    one, two = (
        row(design=LOOKS | {"alpha": 0.025 * sides, "sides": sides}, endpoint=MEANS, arms=3)[
            "analytic"
        ]
        for sides in (1, 2)
    )
    assert (two["n"], two["looks"]["efficacy"]) == (one["n"], one["looks"]["efficacy"])
    assert two["looks"]["efficacy_p"] == pytest.approx(2 * np.array(one["looks"]["efficacy_p"]))
    assert two["alpha"] == pytest.approx(0.05)


def test_an_arm_that_is_shown_to_harm_leaves_without_ending_the_trial():
    design = LOOKS | {"sides": 2, "stopping": "simultaneous", "n": 600}
    arms = {"good": {}, "bad": {"difference": -0.4}}
    found = row(design=design, endpoint=MEANS, arms=arms, simulation=seeded(40_000))
    simulated, analytic = found["simulated"], found["analytic"]
    assert near(simulated["h0"]["reject"], 0.05)
    assert near(simulated["h1"]["expected_n"], analytic["expected_n"]["h1"])
    assert simulated["h1"]["arms"]["bad"]["reject"]["estimate"] == 0
    observed = {"n": [100], "z": {"good": [1.0], "bad": [-3.0]}}
    seen = row(design=design, endpoint=MEANS, arms=arms, observed=observed)["monitoring"]["arms"]
    assert (seen["good"]["decision"], seen["bad"]["decision"]) == ("continue", "reject")
    assert seen["bad"]["nominal_p"] == pytest.approx([2 * stats.norm.sf(3)])


@pytest.mark.parametrize(
    "endpoint",
    [
        MEANS,
        {"method": "logrank", "hazard_ratio": 0.65, "formula": "distant"},
        {"method": "survival", "hazard_ratio": 0.65, "control_median": 6}
        | {"accrual_duration": 9, "follow_up": 9},
    ],
    ids=lambda each: each["method"],
)
def test_unequal_arms_are_simulated_as_solved_and_can_be_typed_back(endpoint):
    design, arms = (
        {"alpha": 0.025, "power": 0.8},
        {"a": {"allocation": 1.3}, "b": {"allocation": 0.5}},
    )
    found = row(design=design, endpoint=endpoint, arms=arms, simulation=seeded(6000))
    solved = found["analytic"]
    assert solved["arms"]["b"]["n"] == pytest.approx(solved["n1"] / 2, abs=1)
    assert near(found["simulated"]["h0"]["reject"], 0.025)
    for name, arm in solved["arms"].items():
        simulated = found["simulated"]["h1"]["arms"][name]["reject"]["estimate"]
        assert simulated == pytest.approx(arm["power"], abs=0.03)
    again = row(design=design | {"n": solved["n"]}, endpoint=endpoint, arms=arms)["analytic"]
    assert without(again, "solved_for") == without(solved, "solved_for")


@pytest.mark.parametrize("z, rejected", [(2.5, [True, True]), (-2.5, [True, False])])
def test_a_rejection_for_harm_passes_no_alpha_on(z, rejected):
    tested = {
        name: SEQUENCE[name] | {"observed": {"n": [200], "z": [own]}}
        for name, own in (("a", z), ("b", 3.0))
    }
    found = row(design={"sides": 2, "n": 200}, endpoint=MEANS, hypotheses=tested)["hypotheses"]
    assert [each["monitoring"]["rejected"] for each in found.values()] == rejected
    assert found["a"]["monitoring"]["sequential_p"] == pytest.approx(2 * stats.norm.sf(2.5))
    assert found["a"]["monitoring"].get("harm", False) == (z < 0)


def test_behind_a_null_with_two_sides_only_half_of_alpha_is_passed():
    tested = SEQUENCE | {"a": SEQUENCE["a"] | {"endpoint": {"difference": 0}}}
    design = {"sides": 2, "n": 2000}
    found = row(design=design, endpoint=MEANS, hypotheses=tested, simulation=seeded())
    assert found["hypotheses"]["b"]["power"] == pytest.approx(0.025, abs=1e-6)  # by hand
    assert near(found["simulated"]["h1"]["hypotheses"]["b"]["reject"], 0.025)
    assert near(found["simulated"]["h0"]["reject"], 0.05)


@pytest.mark.parametrize("correlation", [-0.45, -0.2, 0.3, 0.97])
def test_three_co_primary_endpoints_have_scipys_normal_chance(correlation):
    effects = np.array([0.25, 0.3, 0.35])
    tested = {f"h{each}": {"endpoint": {"difference": each}} for each in effects.tolist()}
    found = row(
        design=ALL | {"n": 400, "correlation": correlation}, endpoint=MEANS, hypotheses=tested
    )
    covariance = correlation + (1 - correlation) * np.eye(3)
    expected = below(10 * effects - stats.norm.isf(0.025), covariance)
    assert found["analytic"]["power"] == pytest.approx(expected, abs=3e-5)


def test_co_primary_endpoints_with_looks_have_scipys_normal_chance():
    tested = {"a": {"design": LOOKS}, "b": {}}
    found = row(design=ALL | {"n": 400, "correlation": 0.6}, endpoint=MEANS, hypotheses=tested)
    early, late = found["hypotheses"]["a"]["analytic"]["looks"]["efficacy"]
    root, needed = np.sqrt(0.5), stats.norm.isf(0.025)
    covariance = [[1, root, -0.6 * root], [root, 1, -0.6], [-0.6 * root, -0.6, 1]]
    only_b = below([early - 3 * root, late - 3, 3 - needed], covariance)
    assert found["analytic"]["power"] == pytest.approx(
        stats.norm.cdf(3 - needed) - only_b, abs=3e-5
    )


@pytest.mark.parametrize(
    "other",
    [
        {"method": "two-proportions", "control_proportion": 0.5, "proportion": 0.36},
        {"method": "repeated-means", "difference": 0.3, "visits": 2, "correlation": 0.5}
        | {"retention": [0.9, 0.8]},
        {"difference": -0.3, "known_sd": False, "baseline_correlation": 0.3, "withdrawal": 0.2},
    ],
    ids=["a response", "visits", "fewer patients"],
)
def test_tied_outcomes_give_their_statistics_the_correlation(other, tmp_path):
    scenario = {"name": "t", "design": ALL | {"n": 300, "correlation": 0.6}, "endpoint": MEANS}
    scenario["hypotheses"] = {"a": {}, "b": {"endpoint": other}}
    workbench.run(scenario | {"simulation": seeded(5000, save=True)}, out=tmp_path)
    trials = pd.read_csv(tmp_path / "t-trials.csv")
    assert trials["hypotheses.a.z.0"].groupby(trials["hypothesis"]).corr(
        trials["hypotheses.b.z.0"]
    ).tolist() == pytest.approx([0.6, 0.6], abs=0.03)


def test_two_responses_need_the_copula_that_scipy_confirms():
    chances = np.array([0.3, 0.45])
    latent = latent_correlation(*stats.norm.isf(chances), 0.5)
    both = below(stats.norm.ppf(chances), [[1, latent], [latent, 1]])
    sds = np.sqrt(chances * (1 - chances))
    assert (both - chances.prod()) / sds.prod() == pytest.approx(0.5, abs=1e-4)


def test_a_correlation_that_two_responses_cannot_have_is_refused():
    endpoint = {"method": "two-proportions", "difference": 0.1}
    tested = {str(each): {"endpoint": {"control_proportion": each}} for each in (0.05, 0.6)}
    scenario = {"design": ALL | {"correlation": 0.5}, "endpoint": endpoint, "hypotheses": tested}
    assert "at most 0.187" in refusal(scenario)  # √(0.05 × 0.4 / (0.95 × 0.6)), by hand


def test_a_repair_sizes_co_primary_endpoints_for_winning():
    endpoint = {"method": "ordinal", "odds_ratio": 5, "control_probabilities": [0.1, 0.15, 0.75]}
    design = ALL | {"power": 0.8, "second_opinion": True}
    scenario = {"design": design, "endpoint": endpoint, "hypotheses": {"a": {}, "b": {}}}
    plain, found = row(**scenario), row(**scenario, simulation={"repair": True, "seed": 1})
    assert plain["real"]["differs"] == ["power"]
    assert plain["real"]["power"] == pytest.approx(found["repair"]["before"]["power"], abs=0.015)
    assert found["repair"]["n"] > plain["analytic"]["n"] and found["verdict"] == "agrees"
