"""Any mix of capabilities works, or is refused with a reason. None is ignored."""

import random
import re
from itertools import combinations

import pytest
from helpers import ROOT

import workbench

ENDPOINTS = [
    {"method": "survival", "control_median": 6, "accrual_duration": 12, "duration": 20},
    {"method": "one-proportion", "null_proportion": 0.2},
    {"method": "two-means"},
    {"method": "two-proportions", "control_proportion": 0.2},
    {"method": "two-rates", "control_rate": 1.5, "dispersion": 0.3},
    {"method": "ordinal", "control_probabilities": [0.3, 0.4, 0.3]},
    {"method": "logrank"},
]
EFFECTS = [
    {"hazard_ratio": 0.5},
    {"proportion": 0.4},
    {"difference": 0.7},
    {"proportion": 0.45},
    {"rate_ratio": 0.5},
    {"odds_ratio": 3},
    {"hazard_ratio": 0.5},
]
SIMULATION = {"seed": 1, "replicates": 400}

# Each capability: the section that asks for it, its keys, and what shows that it was heeded.
CAPABILITIES = {
    "strata": ("endpoint", {"strata": {"a": {"share": 1}, "b": {"share": 2}}}, "stratified"),
    "exact test": ("endpoint", {"test": "exact"}, "exact binomial"),
    "arms": ("arms", 2, "'power_any'"),
    "hypotheses": ("hypotheses", {"A": {"alpha": 0.02}, "B": {"alpha": 0.005}}, "'levels'"),
    "optimise": ("design", {"optimise": "h0", "efficacy": None}, "'criterion'|'repair'"),
    "reestimate": ("design", {"reestimate": {"most": 1.5}}, "'zones'"),
    "calibrate": (
        "simulation",
        SIMULATION | {"calibrate": True, "replicates": 1000},
        "'calibration'|calibrate is not",
    ),
    "repair": ("simulation", SIMULATION | {"repair": True}, "'repair'"),
    "sizes": ("simulation", SIMULATION | {"sizes": [50, 80, 120]}, "'sample_size'|sizes is not"),
    "importance_sampling": (
        "simulation",
        SIMULATION | {"importance_sampling": True},
        "'importance_sampled': (400|1000)",
    ),
    "observed": ("observed", {"information": [0.5], "z": [1.5]}, "'monitoring'"),
    "sweep": ("sweep", {"design.power": [0.8, 0.85]}, "'design.power': 0.85"),
    "clusters": ("clusters", {"size": 4, "icc": 0.05}, "'design_effect'"),
}


def scenario_with(capabilities, endpoint, **more):
    scenario = {
        "design": {"alpha": 0.025, "sides": 1, "looks": 2, "efficacy": "spend-pocock"},
        "endpoint": ENDPOINTS[endpoint] | EFFECTS[endpoint],
    }
    for section, keys in [*more.items(), *(CAPABILITIES[each][:2] for each in capabilities)]:
        scenario[section] = scenario.get(section, {}) | keys if isinstance(keys, dict) else keys
    if "observed" in capabilities:
        seen = scenario["observed"]
        if "exact test" in capabilities:
            scenario["observed"] = seen = {"n": [13], "count": [4]}
        if "arms" in capabilities:
            scenario["observed"] = seen | {"z": {"arm1": [1.5], "arm2": [0.5]}}
        elif "hypotheses" in capabilities:
            hypotheses = scenario["hypotheses"]
            scenario["hypotheses"] = hypotheses | {"A": hypotheses["A"] | {"observed": seen}}
            del scenario["observed"]
    return scenario


def works(capabilities, endpoint, **more):
    """False if it is refused; anything else that goes wrong fails the test."""
    try:
        result = workbench.run(scenario_with(capabilities, endpoint, **more), jobs=1)
    except workbench.ScenarioError as error:
        assert len(str(error).split()) > 4
        return False
    found = str(result.to_dict()["rows"])
    assert [each for each in capabilities if not re.search(CAPABILITIES[each][2], found)] == []
    assert str(result)
    return True


@pytest.mark.parametrize("seed", range(4))
def test_a_random_mix_works_or_is_refused(seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(30):
        chosen = rng.sample(list(CAPABILITIES), rng.choice([2, 2, 3, 3, 4]))
        design = {
            "looks": rng.choice([2, 2, 3]),
            "futility": rng.choice([None, None, "kim-demets(2)"]),
            "binding": rng.choice([None, None, True]),
            "rounding": rng.choice(["up", "equal", "none"]),
            "n": rng.choice([None, None, 120]),
        }
        endpoint = 0 if "strata" in chosen else 1 if "exact test" in chosen else rng.randrange(7)
        more = {"simulation": SIMULATION} if rng.random() < 0.5 else {}
        outcomes.add(works(chosen, endpoint, design=design, **more))
    assert outcomes == {True, False}


def table_of_the_manual():
    page = (ROOT / "docs" / "combinations.md").read_text()
    header, _, *lines = (
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in page.splitlines()
        if line.startswith("|")
    )
    return {
        frozenset([line[0], other]): cell
        for line in lines
        for other, cell in zip(header[1:], line[1:], strict=True)
        if cell
    }


@pytest.mark.parametrize("pair", combinations(CAPABILITIES, 2), ids=" with ".join)
def test_the_manual_says_truly_what_combines_with_what(pair):
    endpoint = 1 if "exact test" in pair else 0 if "strata" in pair else 2
    assert works(pair, endpoint) == (table_of_the_manual()[frozenset(pair)] != "no")
