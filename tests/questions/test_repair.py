import json

import pytest
import yaml
from helpers import ONE_SIDED, protocol_text, refusal, row, seeded

import workbench

WALD = {"method": "two-proportions", "test": "wald", "control_proportion": 0.05, "proportion": 0.25}
ORDINAL = {"method": "ordinal", "odds_ratio": 6, "control_probabilities": [0.1, 0.15, 0.75]}
SURVIVAL = {
    "method": "survival",
    "control_median": 12,
    "hazard_ratio": 0.3,
    "accrual_duration": 12,
    "duration": 24,
}
EXACT = {"method": "one-proportion", "test": "exact", "null_proportion": 0.2, "proportion": 0.4}
UNEQUAL = ONE_SIDED | {"allocation": 3}
LOOKS = {"looks": 2, "efficacy": "spend-obrien-fleming"}
REPAIR = {"repair": True, "seed": 1}
HARD = {
    "enumerated": {"design": UNEQUAL | LOOKS, "endpoint": WALD},
    "two sides": {"design": {"power": 0.9, "allocation": 2}, "endpoint": WALD},
    "ordinal": {"design": ONE_SIDED, "endpoint": ORDINAL},
    "survival": {"design": UNEQUAL | LOOKS | {"futility": "spend-pocock"}, "endpoint": SURVIVAL},
    "events": {"design": UNEQUAL | LOOKS, "endpoint": {"method": "logrank", "hazard_ratio": 0.3}},
    "optimal": {"design": UNEQUAL | {"optimise": "h1", "looks": 2}, "endpoint": WALD},
    "re-estimation": {"design": UNEQUAL | LOOKS | {"reestimate": {"most": 2}}, "endpoint": WALD},
    "arms": {"design": UNEQUAL, "endpoint": WALD, "arms": 2},
    "hypotheses": {
        "design": UNEQUAL,
        "endpoint": WALD,
        "hypotheses": {"a": {"alpha": 0.025, "passes": {"b": 1}}, "b": {"alpha": 0}},
    },
}


@pytest.mark.parametrize("name", HARD)
def test_the_repaired_scenario_has_the_alpha_and_the_power_that_were_asked_for(name):
    """By a plain simulation of that scenario, with another seed."""
    found, alpha = row(**HARD[name], simulation=REPAIR), HARD[name]["design"].get("alpha", 0.05)
    repair = found["repair"]
    assert found["verdict"] == "agrees"
    assert repair["before"]["alpha"] > 1.15 * alpha or repair["before"]["power"] < 0.88
    fresh = row(**repair["scenario"], simulation={"seed": 7, "replicates": 40_000})
    h0, h1 = fresh["simulated"]["h0"], fresh["simulated"]["h1"]
    assert h0.get("reject_benefit", h0["reject"])["lower"] < 0.0255
    assert h1.get("hypotheses", {"a": h1})["a"]["reject"]["estimate"] == pytest.approx(
        0.905, abs=0.015
    )
    assert fresh["analytic"]["n"] == repair["n"] == found["analytic"]["n"]


def test_an_enumerated_repair_is_exact_and_repairing_it_again_changes_nothing():
    found = row(**HARD["enumerated"], simulation=REPAIR)
    assert found["real"]["alpha"] <= 0.025 and found["real"]["power"] >= 0.9
    again = row(**found["repair"]["scenario"], simulation=REPAIR)
    assert again["repair"]["efficacy"] == found["repair"]["efficacy"]
    assert again["real"] == found["real"]
    others = found["repair"]["nuisance"]
    assert others["alpha"][others["values"].index(0.05)] == found["real"]["alpha"]


@pytest.mark.parametrize(
    "scenario",
    [
        {"design": ONE_SIDED | LOOKS, "endpoint": {"method": "two-means", "difference": 0.3}},
        {"design": ONE_SIDED | LOOKS | {"futility": "spend-pocock"}, "endpoint": EXACT},
        {"design": ONE_SIDED | {"optimise": "h0"}, "endpoint": EXACT},
        {"design": ONE_SIDED | LOOKS, "endpoint": {"method": "vaccine", "vaccine_efficacy": 0.7}},
    ],
)
def test_a_sound_design_stays_as_it_is(scenario):
    formula, result = row(**scenario), workbench.run(scenario | {"simulation": REPAIR})
    [found] = result.to_dict()["rows"]
    assert found["analytic"]["looks"]["efficacy"] == formula["analytic"]["looks"]["efficacy"]
    assert found["analytic"]["power"] == pytest.approx(formula["analytic"]["power"])
    assert found["verdict"] == "agrees" and "needed no repair" in str(result)


def test_a_given_size_is_kept_and_its_power_reported():
    found = row(design=UNEQUAL | {"n": 120}, endpoint=WALD, simulation=REPAIR)
    assert (found["repair"]["n"], found["verdict"]) == (120, "agrees")
    assert found["real"]["power"] < found["repair"]["before"]["power"]


def test_the_files_are_of_the_repaired_trial_alone(tmp_path):
    text = protocol_text(HARD["survival"] | {"name": "t", "simulation": REPAIR}, tmp_path)
    stored = json.loads((tmp_path / "t.json").read_text())
    repair = stored["rows"][0]["repair"]
    assert f"{repair['n']} patients" in text and f"{repair['before']['n']} patients" not in text
    assert yaml.safe_load((tmp_path / "t-repaired.yaml").read_text()) == repair["scenario"] | {
        "name": "t, repaired"
    }
    assert (
        workbench.run(tmp_path / "t-repaired.yaml").design().efficacy.tolist() == repair["efficacy"]
    )
    assert workbench.Result(stored).design().events[-1] == repair["events"]


@pytest.mark.parametrize("name", ["survival", "arms", "hypotheses", "re-estimation"])
def test_the_two_halves_print_one_trial_and_keep_the_formulas_keys(name, tmp_path):
    formula = row(**HARD[name])["analytic"]
    sizes = [round(formula["n"] * each) for each in (1.1, 1.4, 1.7)]
    scenario = HARD[name] | {"name": "t", "simulation": seeded(5000, sizes=sizes, calibrate=True)}
    text = protocol_text(scenario, tmp_path)
    [found] = json.loads((tmp_path / "t.json").read_text())["rows"]
    assert found["analytic"] == formula
    assert found["trial"]["analytic"]["n"] == found["sample_size"]["n"]
    assert f"{found['sample_size']['n']} patients" in text
    assert [(each["analytic"], each["limit"]) for each in found["checks"][:2]] == [
        (0.025, "upper"),
        (0.9, "lower"),
    ]
    assert found["verdict"] != "differs"


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"calibrate": True}, "one half of repair"),
        ({"truth": {"proportion": 0.2}}, "cannot be repaired for"),
    ],
)
def test_what_a_repair_cannot_go_with_is_refused(more, reason):
    assert reason in refusal(HARD["enumerated"] | {"simulation": REPAIR | more})


def test_a_secondary_test_is_shown_but_does_not_decide_a_repair():
    endpoint = SURVIVAL | {"tests": ["rmst(8)", "logrank"], "hazard_ratio": 0.2}
    found = row(design=UNEQUAL, endpoint=endpoint, simulation=REPAIR)
    assert [each["quantity"] for each in found["checks"] if each.get("aside")] == ["logrank.alpha"]
    assert found["verdict"] == "agrees"


def test_a_test_with_no_formula_is_repaired_into_a_scenario_with_no_simulation():
    found = row(design=ONE_SIDED, endpoint=SURVIVAL | {"tests": ["combined"]}, simulation=REPAIR)
    assert (list(found["repair"]["scenario"]), found["repair"]["before"]) == (
        ["design", "endpoint"],
        None,
    )
    assert found["verdict"] == "agrees"


def test_a_power_that_no_size_gives_is_refused():
    """Nearly all controls cross over at once, so the null looks just like the alternative."""
    endpoint = SURVIVAL | {"hazard_ratio": 1, "null_hazard_ratio": 3, "crossover": {0.1: 0.99}}
    assert "out of reach" in refusal(
        {"design": ONE_SIDED, "endpoint": endpoint, "simulation": REPAIR}
    )


@pytest.mark.parametrize("unused", [{"calibrate": True}, {"sizes": [30, 40, 50]}])
def test_an_exact_design_says_that_it_needs_neither_half(unused):
    found = row(design=ONE_SIDED, endpoint=EXACT, simulation=seeded(1000, **unused))
    assert found["analytic"] == row(design=ONE_SIDED, endpoint=EXACT)["analytic"]
    assert "is not used" in found["warnings"][0]
