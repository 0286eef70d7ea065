import numpy as np
import pytest
from helpers import ONE_SIDED, analytic, near, refusal, row, seeded
from scipy import optimize, stats

from workbench.endpoints.proportions.two import _Contrast

EQUAL = {"method": "two-proportions", "control_proportion": 0.8, "proportion": 0.8}


@pytest.mark.parametrize("difference, ratio", [(-0.1, 1), (0.3, 1), (0, 0.8), (0, 2.5), (0, 1)])
@pytest.mark.parametrize("first, second", [(24, 50), (0, 0), (30, 60), (0, 60), (30, 1), (3, 5)])
def test_the_likeliest_proportions_under_the_null_are_those_of_a_search(
    difference, ratio, first, second
):
    def deviance(p):
        other = ratio * p + difference
        return -stats.binom.logpmf(first, 30, p) - stats.binom.logpmf(second, 60, other)

    bounds = max(0, -difference / ratio) + 1e-10, min(1, (1 - difference) / ratio) - 1e-10
    found = optimize.minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-10}).x
    ours = _Contrast(difference, ratio)._likeliest_control(2, first / 30, second / 60)
    assert ours == pytest.approx(found, abs=1e-5)


@pytest.mark.parametrize("test", ["score", "wald"])
@pytest.mark.parametrize("margin", [{"null_difference": -0.1}, {"null_ratio": 0.875}])
def test_at_the_bound_the_interval_ends_at_the_margin(margin, test):
    observed = {"information": [1], "z": [stats.norm.isf(0.025)]}
    seen = row(design=ONE_SIDED, endpoint=EQUAL | margin | {"test": test}, observed=observed)
    assert seen["monitoring"]["lower"] == pytest.approx(0.7, abs=1e-4)


@pytest.mark.parametrize("withdrawal", np.arange(1, 10) / 20)
def test_the_size_with_withdrawal_gives_back_its_power(withdrawal):
    endpoint = EQUAL | {"null_difference": -0.1, "withdrawal": float(withdrawal)}
    sized = analytic(ONE_SIDED, endpoint)
    given = analytic({"alpha": 0.025, "sides": 1, "n": sized["n"]}, endpoint)
    assert (given["n_evaluable"], given["power"]) == (sized["n_evaluable"], sized["power"])


@pytest.mark.parametrize(
    "more, words",
    [
        ({"null_difference": -0.9}, "outside 0 to 1"),
        ({"null_ratio": 1.5}, "outside 0 to 1"),
        ({"null_ratio": 0.9, "null_difference": -0.1}, "one or the other"),
        ({"proportion": 1, "control_proportion": 0}, "no variance"),
    ],
)
def test_a_margin_or_proportion_that_cannot_be(more, words):
    assert words in refusal({"design": ONE_SIDED, "endpoint": EQUAL | more})


def test_a_margin_that_is_a_ratio_gives_an_interval_for_the_ratio():
    observed = {"information": [1], "z": [stats.norm.isf(0.025)]}
    seen = row(design=ONE_SIDED, endpoint=EQUAL | {"null_ratio": 0.875}, observed=observed)
    assert seen["monitoring"]["ratio"]["lower"] == pytest.approx(0.875, abs=1e-4)
    assert "difference" not in seen["monitoring"]


@pytest.mark.parametrize("design", [{"sides": 1}, {"sides": 2}, {"sides": 2, "looks": 3}])
def test_the_alpha_of_a_corrected_test_is_the_simulated_one(design):
    endpoint = {"method": "two-proportions", "control_proportion": 0.3, "proportion": 0.45}
    found = row(
        design=design | {"power": 0.9},
        endpoint=endpoint | {"continuity": True},
        simulation=seeded(100_000),
    )
    assert found["analytic"]["alpha"] < 0.042
    assert found["analytic"]["looks"]["alpha_spent"][-1] == pytest.approx(
        found["analytic"]["alpha"]
    )
    assert near(found["simulated"]["h0"]["reject"], found["analytic"]["alpha"])
