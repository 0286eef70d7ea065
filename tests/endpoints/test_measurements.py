"""The formulas for measurements and claims, against second methods."""

import numpy as np
import pytest
from helpers import analytic, near, protocol_text, row, seeded
from scipy import integrate, stats

TOST = {"alpha": 0.05, "sides": 1}
SURVIVAL = {"method": "survival", "control_median": 9, "accrual_duration": 12, "follow_up": 9}
TWO_ARMS = [
    {"method": "two-means", "difference": 0.3, "baseline_correlation": 0.4},
    {"method": "two-proportions", "control_proportion": 0.2, "odds_ratio": 1.8},
    {"method": "two-rates", "control_rate": 1, "rate_ratio": 0.7, "dispersion": 0.5},
    {"method": "ordinal", "odds_ratio": 1.7, "control_probabilities": [0.3, 0.3, 0.4]},
    {"method": "logrank", "hazard_ratio": 0.7, "control_survival": 0.4},
    {"method": "logrank", "hazard_ratio": 0.7, "formula": "distant"},
    SURVIVAL | {"hazard_ratio": 0.7},
    SURVIVAL | {"hazard_ratio": 0.7, "formula": "lachin-foulkes"},
    SURVIVAL | {"hazard_ratio": 0.7, "tests": "rmst(8)"},
]


@pytest.mark.parametrize("n, difference", [(4, 9), (10, 1.2), (400, 0.2)])
def test_the_analysis_of_covariance_has_the_power_that_scipy_integrates(n, difference):
    shift, df = difference / np.sqrt(0.64 * 4 / n), n - 3

    def power(quantile):
        own = shift * np.sqrt(stats.beta.ppf(quantile, (n - 2) / 2, 0.5))
        return stats.nct.sf(stats.t.isf(0.025, df), df, own)

    endpoint = {"method": "two-means", "difference": difference, "baseline_correlation": 0.6}
    found = analytic({"alpha": 0.025, "sides": 1, "n": n}, endpoint)["power"]
    assert found == pytest.approx(integrate.quad(power, 0, 1)[0], abs=1e-6)


@pytest.mark.parametrize("n, width, alpha", [(4, 40, 0.001), (6, 2, 0.05), (10**6, 0.006, 0.05)])
def test_two_one_sided_tests_have_the_power_that_scipy_integrates(n, width, alpha):
    se, critical = np.sqrt(4 / n), stats.t.isf(alpha, n - 2)

    def both(quantile):
        needed = critical * np.sqrt(stats.chi2.ppf(quantile, n - 2) / (n - 2))
        return max(
            stats.norm.cdf([1.2 * width / se - needed, 0.8 * width / se - needed]).sum() - 1, 0
        )

    endpoint = {"method": "two-means", "difference": width / 5, "null_difference": [-width, width]}
    found = analytic({"alpha": alpha, "sides": 1, "n": n}, endpoint)["power"]
    assert found == pytest.approx(integrate.quad(both, 0, 1, limit=200)[0], abs=2e-6)


def test_a_small_equivalence_trial_has_its_real_size_at_both_limits():
    endpoint = {
        "method": "geometric-means",
        "crossover": True,
        "cv": 0.35,
        "null_ratio": "0.8 1.25",
    }
    found = row(design=TOST | {"n": 12}, endpoint=endpoint, simulation=seeded(60_000))
    simulated, size = found["simulated"], found["analytic"]["alpha"]
    assert size < 0.03 and found["analytic"]["effect"] == 1
    assert near(simulated["h0"]["reject"], size)
    assert near(simulated["only_null"]["upper_limit"]["reject"], size, 4)


@pytest.mark.parametrize("direction, side", [("upper", 1), ("lower", -1)])
def test_the_effect_of_an_equivalence_trial_is_the_furthest_that_keeps_the_power(direction, side):
    endpoint = {"method": "two-means", "null_difference": [-0.5, 0.5]}
    found = analytic(TOST | {"n": 200, "power": 0.8, "direction": direction}, endpoint)["effect"]
    assert side * found > 0
    assert analytic(TOST | {"n": 200}, endpoint | {"mean": found})["power"] == pytest.approx(0.8)


def test_a_repair_holds_equivalent_proportions_to_alpha_at_both_limits():
    endpoint = {"method": "two-proportions", "control_proportion": 0.15, "test": "wald"}
    endpoint["null_difference"] = [-0.12, 0.12]
    found = row(design=TOST, endpoint=endpoint, simulation=seeded(repair=True))
    n, bound = found["repair"]["n"] // 2, found["repair"]["efficacy"][0]
    first, second = np.arange(n + 1)[:, None] / n, np.arange(n + 1) / n
    se = np.sqrt((first * (1 - first) + second * (1 - second)) / n)
    shown = (se > 0) & (0.12 - np.abs(second - first) >= bound * se)
    control, *others = (stats.binom.pmf(range(n + 1), n, each) for each in (0.15, 0.03, 0.27, 0.15))
    *errors, power = (control @ shown @ each for each in others)
    assert found["repair"]["moved_bounds"] and max(errors) <= 0.05 and power >= 0.8
    assert found["real"]["alpha"] == pytest.approx(max(errors))


@pytest.mark.parametrize(
    "control, other, allocation", [(0.5, 0.8, 1), (0.03, 0.25, 1), (0.3, 0.65, 2), (0.6, 0.25, 0.5)]
)
def test_fishers_sizes_are_those_that_trying_every_one_finds(control, other, allocation):
    endpoint = {"method": "two-proportions", "test": "fisher"}
    endpoint |= {"control_proportion": control, "proportion": other}
    found = analytic({"allocation": allocation}, endpoint)
    sizes = [(n1, int(np.ceil(allocation * n1))) for n1 in range(2, found["n1"] * 3 // 2)]
    have = [analytic({"n1": n1, "n2": n2}, endpoint)["power"] >= 0.8 for n1, n2 in sizes]
    assert found["n"] == sum(sizes[have.index(True)])
    assert found["n_stable"] == sum(sizes[len(have) - have[::-1].index(False)])


@pytest.mark.parametrize("endpoint", TWO_ARMS, ids=lambda each: each["method"])
@pytest.mark.parametrize("looks", [1, 2])
def test_a_design_effect_makes_the_trial_behave_as_a_smaller_one(endpoint, looks):
    design = {"looks": [0.8, 1][-looks:], "rounding": "none"}
    plain, grouped = (analytic(design, endpoint | {"design_effect": each}) for each in (1, 2.5))
    assert grouped["n"] == pytest.approx(2.5 * plain["n"], rel=1e-5)
    assert grouped["looks"]["efficacy_effect"] == pytest.approx(
        plain["looks"]["efficacy_effect"], rel=1e-4
    )


@pytest.mark.parametrize("contrast", [[0, 0, 0, 1], [0.25] * 4])
def test_repeated_measures_have_the_variance_of_generalised_least_squares(contrast):
    lags = np.abs(np.subtract.outer(range(4), range(4)))
    covariance, information = 4 * (0.7**lags - 0.3**2), np.zeros((4, 4))
    for last, share in enumerate([0.1, 0.05, 0.15, 0.6], 1):
        information[:last, :last] += share * np.linalg.inv(covariance[:last, :last])
    se = np.sqrt(contrast @ np.linalg.inv(information) @ contrast * (1 / 40 + 1 / 80))
    endpoint = {
        "method": "repeated-means",
        "difference": 1,
        "sd": 2,
        "visits": 4,
        "correlation": 0.7,
    }
    endpoint |= {"retention": "90% 80% 75% 60%", "structure": "autoregressive"}
    endpoint |= {"baseline_correlation": 0.3, "contrast": "last" if contrast[-1] == 1 else "mean"}
    found = analytic({"alpha": 0.025, "sides": 1, "n1": 40, "n2": 80}, endpoint)["power"]
    assert found == pytest.approx(stats.nct.sf(stats.t.isf(0.025, 69), 69, 1 / se))


@pytest.mark.parametrize("dispersion", [0, 1e-6, 0.8, 60])
def test_unequal_exposure_has_the_information_that_scipy_integrates(dispersion):
    def information(rate):
        return integrate.quad(lambda t: rate * t / (1 + dispersion * rate * t), 0.2, 3.2)[0] / 3

    se = np.sqrt((1 / information(1.5) + 1 / information(1.2)) / 200)
    endpoint = {"method": "two-rates", "control_rate": 1.5, "rate_ratio": 0.8}
    endpoint |= {"dispersion": dispersion, "accrual_duration": 3, "follow_up": 0.2}
    expected = stats.norm.cdf(-np.log(0.8) / se - stats.norm.isf(0.025))
    assert analytic({"n": 400}, endpoint)["power"] == pytest.approx(expected)


def test_an_experimental_curve_is_the_hazard_ratio_between_its_points():
    endpoint = SURVIVAL | {"control_median": None, "control_survival": {6: 0.8, 18: 0.4}}
    ratios = {0: np.log(0.85) / np.log(0.8), 6: np.log(0.55 / 0.85) / np.log(0.5)}  # by hand
    stated = analytic({"n": 300}, endpoint | {"hazard_ratio": ratios})
    found = analytic({"n": 300}, endpoint | {"experimental_survival": {6: 0.85, 18: 0.55}})
    assert found["power"] == pytest.approx(stated["power"])


def test_a_crossover_is_not_worded_as_two_arms(tmp_path):
    endpoint = {"method": "crossover-means", "difference": 1, "difference_sd": 2}
    text = protocol_text({"endpoint": endpoint}, tmp_path)
    assert "17 in sequence AB" in text and "control" not in text
