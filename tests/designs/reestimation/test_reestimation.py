import numpy as np
import pytest
from helpers import OVARIAN, analytic, near, refusal, row, seeded
from scipy.stats import norm

import workbench

MEANS = {"method": "two-means", "difference": 0.25, "known_sd": True}
ZONE = {"promising": [0.2, 0.9], "target": 0.9, "most": 2.5}


def design(**keys):
    planned = {"alpha": 0.025, "sides": 1, "n": 400, "looks": 2, "efficacy": "none"}
    return planned | {"reestimate": ZONE} | keys


@pytest.mark.parametrize("test", ["weighted", "conventional"])
def test_the_integration_is_that_of_a_fine_grid_with_a_search_for_the_size(test):
    """The second method tries sizes until one has the target, and uses no formula for it."""
    z1, step = np.linspace(-6, 9, 3001, retstep=True)
    needed, added = norm.isf(0.025) * np.sqrt(2) - z1, np.linspace(200, 800, 1201)
    trend = norm.cdf(z1[:, None] * np.sqrt(added / 200) - needed[:, None])
    is_promising = (trend[:, 0] >= 0.2) & (trend[:, 0] < 0.9)
    n2 = np.where(is_promising, added[(trend[:, :-1] < 0.9).sum(axis=1)], 200)
    if test == "conventional":
        needed = (norm.isf(0.025) * np.sqrt(200 + n2) - np.sqrt(200) * z1) / np.sqrt(n2)
    found = analytic(design(reestimate=ZONE | {"test": test}), MEANS)
    for key, case, effect in (("alpha", "h0", 0.0), ("power", "h1", 0.125)):
        mass = step * norm.pdf(z1 - effect * np.sqrt(200))
        assert found[key] == pytest.approx(mass @ norm.cdf(effect * np.sqrt(n2) - needed), 1e-3)
        assert found["expected_n"][case] == pytest.approx(200 + mass @ n2, abs=0.6)


@pytest.mark.parametrize(
    "endpoint",
    [
        {"method": "one-mean", "mean": 0.12},
        {"method": "two-means", "difference": 0.3, "experimental_sd": 1.5},
        {"method": "two-proportions", "control_proportion": 0.4, "proportion": 0.52},
        {"method": "two-rates", "control_rate": 2, "rate_ratio": 0.8, "dispersion": 0.4},
        {"method": "ordinal", "control_probabilities": [0.3, 0.4, 0.3], "odds_ratio": 1.5},
        {"method": "logrank", "hazard_ratio": 0.78, "formula": "schoenfeld"},
        OVARIAN | {"duration": 6},
    ],
    ids=lambda each: each["method"],
)
def test_every_endpoint_grows_in_simulation_as_the_formula_says(endpoint):
    stops = {"efficacy": "spend-obrien-fleming", "futility": "spend-obrien-fleming"}
    found = row(design=design(**stops), endpoint=endpoint, simulation=seeded(10_000))
    assert near(found["simulated"]["h0"]["reject"], 0.025)
    assert found["analytic"]["power"] > found["analytic"]["power_planned"] + 0.03
    for check in found["checks"]:
        room = 0.02 * check["analytic"] if check["topic"] == "amount" else 0.02
        assert check["simulated"] == pytest.approx(check["analytic"], abs=room), check["label"]


def test_the_plain_rival_is_the_design_that_its_size_gives():
    found = analytic(design(efficacy="pocock"), MEANS)
    keys = design(efficacy="pocock", reestimate=None, n=found["plain"]["size"], rounding="none")
    plain = analytic(keys, MEANS)
    assert plain["power"] == pytest.approx(found["plain"]["power"], abs=1e-6)
    assert plain["expected_n"]["h1"] == pytest.approx(found["expected_n"]["h1"])


def test_it_says_plainly_when_alpha_is_inflated_and_when_a_plain_design_does_as_well():
    zone = {"promising": [0.001, 0.3], "target": 1, "most": 4, "test": "conventional"}
    result = workbench.run({"design": design(looks=[0.8, 1], reestimate=zone), "endpoint": MEANS})
    text = " ".join(str(result).split())
    assert "inflates the type I error to 0.03194" in text
    assert "A plain design of the same mean size under the alternative does better" in text


def test_the_new_size_gives_the_target_and_the_last_look_weighs_the_stages_as_planned():
    interim = row(design=design(), endpoint=MEANS, observed={"n": [200], "z": [1.7]})["monitoring"]
    n = interim["next_n"]
    powers = [
        norm.cdf(1.7 * np.sqrt(size / 200 - 1) - (norm.isf(0.025) * np.sqrt(2) - 1.7))
        for size in (n - 2, n)
    ]
    assert powers[0] < 0.9 <= powers[1] == pytest.approx(interim["conditional_power_next"])

    seen = {"n": [200, n], "z": [1.7, 2.2]}
    last = row(design=design(), endpoint=MEANS, observed=seen)["monitoring"]
    z2 = (2.2 * np.sqrt(n) - 1.7 * np.sqrt(200)) / np.sqrt(n - 200)
    assert last["z_tested"] == pytest.approx((1.7 + z2) / np.sqrt(2))
    assert last["p"] == pytest.approx(norm.sf(last["z_tested"]), abs=1e-7)
    assert (last["decision"], last["estimate"]) == ("reject", None)


@pytest.mark.parametrize(
    "keys, endpoint, words",
    [
        ({"sides": 2}, MEANS, "must be 1"),
        ({"looks": 1}, MEANS, "must be 2 or more"),
        ({"reestimate": {"most": 1}}, MEANS, "reestimate.most"),
        ({"reestimate": {"most": 2, "promising": [0.8, 0.3]}}, MEANS, "two rising"),
        ({"reestimate": True}, MEANS, "{most: 2}"),
        ({}, OVARIAN | {"tests": "rmst(2)"}, "must start with logrank"),
        ({}, OVARIAN | {"latest_times": [5, 12]}, "no date can set a look"),
    ],
)
def test_refusals(keys, endpoint, words):
    assert words in refusal({"design": design(**keys), "endpoint": endpoint})
