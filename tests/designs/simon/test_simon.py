import numpy as np
import pytest
from helpers import refusal, row
from scipy.stats import binom


def scenario(null, alternative, **design):
    return {
        "design": {"alpha": 0.1, "sides": 1, "power": 0.8} | design,
        "endpoint": {
            "method": "one-proportion",
            "test": "exact",
            "null_proportion": null,
            "proportion": alternative,
        },
    }


def every_design(null, alternative, most):
    """(expected size, n, n1) of all that have alpha 0.1 and power 0.8, by brute force."""
    for n in range(2, most + 1):
        for n1 in range(1, n):
            first, needed = np.arange(n1 + 1)[:, None], np.arange(n)
            alpha, power = (
                (binom.pmf(first, n1, p) * binom.sf(needed - first, n - n1, p))[::-1].cumsum(axis=0)
                for p in (null, alternative)
            )
            holds = ((alpha <= 0.1) & (power >= 0.8)).any(axis=1)[::-1]
            for futile in np.flatnonzero(holds[1:]):
                yield n1 + (n - n1) * binom.sf(futile, n1, null), n, n1


@pytest.mark.parametrize("null, alternative", [(0.05, 0.25), (0.3, 0.55), (0.7, 0.9)])
def test_the_search_finds_what_brute_force_does(null, alternative):
    designs = list(every_design(null, alternative, 45))
    for weight in (0, 0.1, 0.4, 1):
        found = row(**scenario(null, alternative, optimise={"h0": 1 - weight, "n": weight}))
        expected, n, n1 = min(designs, key=lambda d: ((1 - weight) * d[0] + weight * d[1], d[0]))
        assert found["analytic"]["looks"]["n"] == [n1, n]
        assert found["exact"]["expected_n"]["h0"] == pytest.approx(expected)


def test_each_admissible_design_is_the_best_within_its_weights():
    designs = row(**scenario(0.2, 0.4, alpha=0.05, optimise="h0"))["analytic"]["admissible"]
    assert len(designs) > 2
    for each in designs:
        weight = (each["weight_from"] + each["weight_to"]) / 2
        found = row(**scenario(0.2, 0.4, alpha=0.05, optimise={"h0": 1 - weight, "n": weight}))
        assert found["analytic"]["looks"]["n"] == [each["n1"], each["n"]]


def test_a_test_for_fewer_events_mirrors_that_for_more():
    more, fewer = (
        row(**scenario(*pair, optimise="h0"))["exact"] for pair in ((0.2, 0.4), (0.8, 0.6))
    )
    n1, n = more["looks"]["n"]
    assert fewer["looks"]["n"] == [n1, n]
    assert fewer["looks"]["futility_from"][0] == n1 - more["looks"]["futility_to"][0]
    assert fewer["looks"]["reject_at_most"][1] == n - more["looks"]["reject_at_least"][1]


@pytest.mark.parametrize(
    "alternative, design, words",
    [
        (0.4, {"optimise": "h1"}, "weighs h0 and n"),
        (0.4, {"optimise": "h0", "looks": 3}, "must be 2"),
        (0.4, {"optimise": "h0", "n": 15}, "no two-stage design of at most 15"),
        (0.21, {"optimise": "h0"}, "more than 1,000"),
    ],
)
def test_refusals(alternative, design, words):
    assert words in refusal(scenario(0.2, alternative, **design))
