"""The graphical procedure, against Holm's, the single design, and closed forms."""

import numpy as np
import pandas as pd
import pytest
from helpers import analytic, near, refusal, row, seeded
from scipy import stats

import workbench

DESIGN = {"alpha": 0.025, "n": 400, "efficacy": "spend-obrien-fleming"}
MEANS = {"method": "two-means", "difference": 0.25, "known_sd": True}
SURVIVAL = {
    "method": "survival",
    "control_median": 10,
    "hazard_ratio": 0.75,
    "accrual_duration": 12,
    "events": 240,
}
STRATA = {"strata": {"in": {"share": 3}, "out": {"share": 1, "control_median": 5}}}


def pair(first=None, second=None):
    return {
        "a": {"alpha": 0.015, "passes": {"b": 1}} | (first or {}),
        "b": {"alpha": 0.01, "passes": {"a": 1}} | (second or {}),
    }


def test_a_complete_graph_gives_holms_adjusted_p_values():
    z = dict(zip("abcde", [2.9, 1.1, 2.4, 2.35, 3.3], strict=True))
    hypotheses = {
        name: {"alpha": 0.005, "passes": {other: 0.25 for other in z if other != name}}
        | {"observed": {"z": [z[name]]}}
        for name in z
    }
    found = row(design={"alpha": 0.025}, hypotheses=hypotheses, observed={"information": [1]})
    p = np.sort(stats.norm.sf(list(z.values())))
    adjusted = sorted(each["monitoring"]["adjusted_p"] for each in found["hypotheses"].values())
    assert adjusted == pytest.approx(np.maximum.accumulate(p * [5, 4, 3, 2, 1]))


def test_each_level_is_the_single_design_at_that_alpha():
    for level in row(design=DESIGN, endpoint=SURVIVAL, hypotheses=pair())["hypotheses"]["b"][
        "levels"
    ]:
        single = analytic(DESIGN | {"alpha": level["alpha"], "sides": 1}, SURVIVAL)
        assert (level["power"], level["efficacy"]) == (single["power"], single["looks"]["efficacy"])


def test_at_its_sequential_p_value_a_look_lies_on_its_bound():
    observed = {"n": [150, 300], "z": [1.0, 2.2]}
    design = DESIGN | {"looks": 3}
    found = row(design=design, endpoint=MEANS, hypotheses=pair({"observed": observed}))
    p = found["hypotheses"]["a"]["monitoring"]["sequential_p"]
    single = row(design=design | {"alpha": p, "sides": 1}, endpoint=MEANS, observed=observed)
    assert single["monitoring"]["efficacy"][1] == pytest.approx(2.2)


def test_independent_hypotheses_have_the_powers_that_their_levels_imply():
    found = row(design=DESIGN, endpoint=MEANS, hypotheses=pair(), simulation=seeded(50_000))
    (a, full), (b, _) = (
        [each["power"] for each in own["levels"]] for own in found["hypotheses"].values()
    )
    simulated = found["simulated"]
    assert near(simulated["h1"]["hypotheses"]["a"]["reject"], a + (full - a) * b)
    assert near(simulated["h1"]["reject_all"], a * full + (full - a) * b)
    assert near(simulated["h0"]["reject"], 1 - 0.985 * 0.99)


def test_an_error_below_its_limit_agrees():
    same = {"outcome": "death"}
    found = row(design=DESIGN, endpoint=SURVIVAL, hypotheses=pair(same, same), simulation=seeded())
    assert near(found["simulated"]["h0"]["reject"], 0.015)  # The two are one test.
    assert found["checks"][0]["verdict"] == "agrees"


def z_of(tmp_path, endpoint, hypotheses, correlation=0):
    simulation = seeded(3000, save=True, correlation=correlation)
    scenario = {"design": DESIGN | {"looks": 1}, "endpoint": endpoint, "hypotheses": hypotheses}
    workbench.run(scenario | {"name": "t", "simulation": simulation}, out=tmp_path)
    trials = pd.read_csv(tmp_path / "t-trials.csv")[:3000]
    return trials["hypotheses.a.z.0"], trials["hypotheses.b.z.0"]


@pytest.mark.parametrize("correlation, expected", [(0, 0), (1, 1)])
def test_the_copula_runs_from_independent_to_identical(tmp_path, correlation, expected):
    a, b = z_of(tmp_path, SURVIVAL | {"dropout": {12: 0.2}}, pair(), correlation)
    assert a.corr(b) == pytest.approx(expected, abs=0.06)


def test_a_subgroups_z_has_the_correlation_of_its_share_of_the_events(tmp_path):
    endpoint = SURVIVAL | STRATA | {"events": None, "duration": 24, "crossover": {12: 0.3}}
    hypotheses = pair({"outcome": "os", "population": "IN"}, {"outcome": "OS"})
    a, b = z_of(tmp_path, endpoint, hypotheses)
    found = row(design=DESIGN, endpoint=endpoint, hypotheses=hypotheses)["hypotheses"]
    share = found["a"]["analytic"]["events"] / found["b"]["analytic"]["events"]
    assert a.corr(b) == pytest.approx(share**0.5, abs=0.02)  # Spiessens and Debois (2010)


def test_a_population_is_sized_as_a_trial_of_its_own_patients():
    endpoint = SURVIVAL | {"events": None, "duration": 30}
    design = {"alpha": 0.025, "power": 0.9, "rounding": "none"}
    hypotheses = {"a": {"alpha": 0.025, "population": ["in"]}}
    found = row(design=design, endpoint=endpoint | STRATA, hypotheses=hypotheses)
    assert 0.75 * found["analytic"]["n"] == pytest.approx(
        analytic(design | {"sides": 1}, endpoint)["n"]
    )


def test_hypotheses_may_have_other_methods_and_smaller_sizes():
    response = {"method": "two-proportions", "control_proportion": 0.2, "proportion": 0.4}
    hypotheses = pair({"endpoint": response, "design": {"n": 200, "looks": 1}}, {})
    hypotheses["c"] = {
        "alpha": 0,
        "endpoint": {"method": "logrank", "hazard_ratio": 0.7, "events": 300},
    }
    hypotheses["b"]["passes"] = {"c": 1}
    scenario = {"design": DESIGN, "endpoint": SURVIVAL, "hypotheses": hypotheses}
    result = workbench.run(scenario | {"simulation": seeded(500)})
    [found] = result.to_dict()["rows"]
    assert [each["analytic"]["n"] for each in found["hypotheses"].values()] == [200, 400, 300]
    assert "“a” and “c” were drawn independently" in " ".join(str(result).split())
    assert workbench.run(result.to_dict()).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    "more, words",
    [
        ({"hypotheses": pair({"passes": {"c": 1}})}, "'c' is not a hypothesis"),
        ({"hypotheses": pair({"passes": {"a": 1}})}, "to itself"),
        ({"hypotheses": pair({"passes": None}, {"alpha": 0})}, "hypotheses.b: can never be tested"),
        ({"hypotheses": pair({"design": {"efficacy": "pocock"}})}, "hypotheses.a.design.efficacy"),
        ({"hypotheses": pair({"design": {"n": 500}})}, "more than the trial's"),
        ({"hypotheses": pair({"design": {"alpha": 0.01}})}, "beside design"),
        ({"hypotheses": pair({"population": ["in"]})}, "hypotheses.a.population"),
        ({"hypotheses": pair({"outcome": "x"}), "endpoint": MEANS}, "drawn independently"),
        (
            {"hypotheses": pair({"outcome": "x"}, {"outcome": "x", "endpoint": {"shape": 2}})},
            "differ in shape",
        ),
        (
            {"hypotheses": pair({"endpoint": {"accrual_duration": 6}}), "simulation": seeded()},
            "the same accrual",
        ),
        ({"design": DESIGN | {"futility": {"z": [0]}, "binding": True}}, "design.binding"),
        ({"endpoint": {"method": "vaccine", "vaccine_efficacy": 0.7}}, "exact test"),
        ({"arms": 2}, "cannot be combined"),
        ({"simulation": {"truth": {"null_hazard_ratio": 2}}}, "simulation.truth"),
        ({"hypotheses": None, "simulation": {"correlation": 0.5}}, "several hypotheses"),
    ],
)
def test_what_a_graph_refuses(more, words):
    assert words in refusal({"design": DESIGN, "endpoint": SURVIVAL, "hypotheses": pair()} | more)


@pytest.mark.parametrize(
    "more",
    [
        {"formula": "distant"},
        {"tests": "rmst(8)"},
        {"tests": "modestly-weighted(6)"},
        {"stratified": False},
    ],
)
def test_a_population_has_the_figures_of_a_trial_of_its_own_by_every_formula(more):
    design = DESIGN | {"sides": 1, "allocation": 2, "rounding": "none"}
    endpoint = SURVIVAL | {"events": None, "duration": 30} | more
    everyone = endpoint | {"strata": STRATA["strata"] | {"other": {"share": 4}}}
    hypotheses = {"a": {"alpha": 0.025, "population": ["in", "out"]}}
    found = row(design=design, endpoint=everyone, hypotheses=hypotheses)["hypotheses"]["a"][
        "analytic"
    ]
    own = analytic(design | {"n": 200}, endpoint | STRATA)
    assert found["power"] == pytest.approx(own["power"])
    assert found["looks"]["efficacy_effect"] == pytest.approx(own["looks"]["efficacy_effect"])


def test_a_size_of_its_own_does_not_become_the_trials():
    design = {"alpha": 0.025, "power": 0.9}
    found = row(design=design, endpoint=MEANS, hypotheses=pair({"design": {"n": 100}}))
    assert found["analytic"]["n"] == analytic(design | {"alpha": 0.01, "sides": 1}, MEANS)["n"]
