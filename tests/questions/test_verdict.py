"""The verdict covers every error rate and power that is printed."""

import pytest
from helpers import row, seeded

import workbench

MEANS = {"method": "two-means", "difference": 0.3, "known_sd": True}
CHAIN = {"first": {"alpha": 0.025, "passes": {"second": 1}}, "second": {"alpha": 0}}


def verdicts(found):
    return {check["quantity"]: check["verdict"] for check in found["checks"]}


def test_a_liberal_tail_differs_though_the_two_together_hold():
    """By enumeration the error is 0.0498, of which 0.0353 is on the side of benefit."""
    endpoint = {"method": "two-proportions", "control_proportion": 0.04, "proportion": 0.12}
    found = row(design={"n1": 392, "n2": 98}, endpoint=endpoint, simulation=seeded(100_000))
    assert [verdicts(found)[key] for key in ("alpha", "alpha_benefit", "alpha_harm")] == [
        "agrees",
        "differs",
        "agrees",
    ]
    assert found["simulated"]["h0"]["reject_benefit"]["estimate"] == pytest.approx(
        0.0353, abs=0.002
    )


def test_in_a_fixed_sequence_the_powers_multiply():
    scenario = {"design": {"alpha": 0.025, "n": 460}, "endpoint": MEANS, "hypotheses": CHAIN}
    first, second = row(**scenario)["hypotheses"].values()
    assert second["power"] == pytest.approx(first["power"] * second["analytic"]["power"])
    assert "(conditional)" in str(workbench.run(scenario))


def test_the_power_under_a_graph_with_looks_and_futility_is_the_simulated_one():
    design = {
        "alpha": 0.025,
        "n": 400,
        "looks": 2,
        "efficacy": "spend-pocock",
        "futility": {"z": [1]},
    }
    hypotheses = {
        "a": {"alpha": 0.015, "passes": {"b": 0.5, "c": 0.5}},
        "b": {"alpha": 0.01, "passes": {"a": 1}, "endpoint": {"difference": 0.25}},
        "c": {"alpha": 0, "passes": {"b": 1}, "endpoint": {"difference": 0.35}},
    }
    found = row(design=design, endpoint=MEANS, hypotheses=hypotheses, simulation=seeded(100_000))
    for name, each in found["hypotheses"].items():
        simulated = found["simulated"]["h1"]["hypotheses"][name]["reject"]["estimate"]
        assert each["power"] == pytest.approx(simulated, abs=0.005)
    assert (
        verdicts(found)["hypotheses.a.analytic.stopping.h1.futility.0"]
        == found["verdict"]
        == "agrees"
    )


def test_a_liberal_test_that_waits_for_alpha_is_caught_as_the_only_true_null():
    """Its error is that of the enumeration, times the chance that it gets its turn."""
    wald = {
        "method": "two-proportions",
        "test": "wald",
        "control_proportion": 0.05,
        "proportion": 0.2,
    }
    hypotheses = CHAIN | {"second": {"alpha": 0, "endpoint": wald}}
    design = {"alpha": 0.025, "n": 240, "allocation": 2}
    found = row(
        design=design,
        endpoint=MEANS | {"difference": 0.5},
        hypotheses=hypotheses,
        simulation=seeded("auto"),
    )
    first, second = found["hypotheses"].values()
    simulated = found["simulated"]["only_null"]["second"]["reject"]
    assert simulated["estimate"] == pytest.approx(
        first["power"] * second["real"]["alpha"], abs=4 * simulated["se"]
    )
    assert [verdicts(found)[key] for key in ("alpha", "only_null.second.alpha")] == [
        "agrees",
        "differs",
    ]


def test_an_arm_as_the_only_true_null_has_the_error_of_one_arm():
    design = {"alpha": 0.025, "n": 600, "looks": 2, "efficacy": "pocock"}
    found = row(design=design, endpoint=MEANS, arms=2, simulation=seeded())
    simulated = found["simulated"]["only_null"]["arm2"]["reject"]
    assert simulated["estimate"] == pytest.approx(
        found["analytic"]["alpha_pairwise"], abs=4 * simulated["se"]
    )
