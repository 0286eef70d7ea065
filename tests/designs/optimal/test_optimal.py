import numpy as np
import pytest
from helpers import ONE_SIDED, OVARIAN, analytic, refusal, row
from scipy import optimize, stats

import workbench


def bayes_risk(t, drift, ratio, weights, costs):
    """By backward induction on the score (Eales and Jennison 1992), with the null as the measure.

    The risk is the weighted expected size, plus `costs` times the two error rates.
    """
    score, step = np.linspace(-7, 10, 851, retstep=True)
    going_on = np.inf
    for look in reversed(range(len(t))):
        likelihood = np.exp(drift * score - drift**2 * t[look] / 2)
        size = ratio * t[look] * (weights[0] + weights[1] * likelihood)
        risk = np.minimum(size + np.minimum(costs[0], costs[1] * likelihood), going_on)
        sd = np.sqrt(t[look] - (t[look - 1] if look else 0))
        moves = step * stats.norm.pdf(step * np.arange(-850, 851), scale=sd)
        going_on = np.convolve(risk, moves, "valid")
    return going_on[np.argmin(np.abs(score))]


def least_size(t, ratio, weights, alpha, beta):
    """No design of this maximum has less, and by duality one has just that."""
    drift = np.sqrt(ratio) * (stats.norm.isf(alpha) + stats.norm.isf(beta))

    def loss(logs):
        costs = np.exp(logs)
        return costs @ [alpha, beta] - bayes_risk(t, drift, ratio, weights, costs)

    options = {"xatol": 1e-3, "fatol": 1e-7}
    return -optimize.minimize(loss, [1.5, 0.7], method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize(
    "looks, weights, alpha, beta",
    [
        ([0.5, 1], (1, 0), 0.05, 0.2),
        ([0.2, 0.55, 1], (0, 1), 0.025, 0.1),
        ([0.2, 0.4, 0.6, 0.8, 1], (0.3, 0.7), 0.005, 0.15),
    ],
)
def test_the_optimum_is_that_of_backward_induction(looks, weights, alpha, beta):
    criterion = dict(zip(("h0", "h1"), weights, strict=True))
    design = {"alpha": alpha, "sides": 1, "beta": beta, "looks": looks, "binding": True}
    found = analytic(design | {"optimise": criterion})
    smaller, same, larger = (
        least_size(looks, found["information_ratio"] * factor, weights, alpha, beta)
        for factor in (0.96, 1, 1.04)
    )
    assert found["criterion"] == pytest.approx(same, abs=1e-4)
    assert min(smaller, larger) > same


@pytest.mark.parametrize("criterion", ["h0", "h1", "max", {"h1": 2, "n": 1}])
@pytest.mark.parametrize("binding", [True, False])
def test_no_usual_family_does_better(criterion, binding):
    found = analytic(ONE_SIDED | {"looks": 3, "binding": binding, "optimise": criterion})
    own, *others = found["compared"]
    assert (found["alpha"], found["power"]) == pytest.approx((0.025, 0.9), abs=1e-6)
    assert len(others) == 5
    assert own["criterion"] < min(each["criterion"] for each in others)


def test_its_bounds_serve_a_survival_trial_as_stated_ones_do():
    design = ONE_SIDED | {"looks": 3}
    optimal = analytic(design | {"optimise": "h1"}, OVARIAN)
    bounds = {key: {"z": optimal["looks"][key][:-1]} for key in ("efficacy", "futility")}
    stated = analytic(design | bounds, OVARIAN)
    assert (stated["n"], stated["events"]) == (optimal["n"], optimal["events"])


def test_with_a_given_size_it_is_optimal_at_the_power_that_it_attains():
    design = {"alpha": 0.025, "sides": 1, "looks": 3, "optimise": "h0"}
    endpoint = {"method": "one-mean", "mean": 0.3, "known_sd": True}
    sized = analytic(design | {"n": 120}, endpoint)
    bare = analytic(design | {"power": sized["power"]})
    assert sized["criterion"] == pytest.approx(bare["criterion"], abs=1e-4)


def test_its_expected_size_is_drawn_beside_the_usual_designs():
    result = workbench.run({"design": ONE_SIDED | {"optimise": "h0"}})
    labels = workbench.plots.expected_size(result).get_legend_handles_labels()[1]
    assert {"This design", "Fixed", "Pocock spending"} <= set(labels)


def test_a_trial_is_monitored_against_its_optimal_bounds():
    found = row(design=ONE_SIDED | {"optimise": "h0"}, observed={"information": [0.5], "z": [0.1]})
    assert found["monitoring"]["futility"][0] == found["analytic"]["looks"]["futility"][0]
    assert found["monitoring"]["decision"] == "futility"


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"optimise": "n"}, "n alone"),
        ({"optimise": {"h0": 0}}, "a weight above 0"),
        ({"optimise": "h0", "looks": 21}, "from 2 to 20 looks"),
        ({"optimise": "h0", "looks": [0.5, 0.505, 1]}, "1% of the information apart"),
        ({"optimise": "max", "futility": "none"}, "both kinds of stop"),
        ({"optimise": "h0", "optimize": "h1"}, "give one or the other"),
        ({"max_information_ratio": 1.1}, "optimise"),
    ],
)
def test_refusals(keys, words):
    assert words in refusal({"design": ONE_SIDED | keys})
