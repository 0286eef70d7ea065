"""Weibull curves, cures and switching: the formulas against SciPy, and patients against them."""

import numpy as np
import pytest
from helpers import analytic
from scipy import integrate, stats

from workbench.contracts.registry import read_endpoint
from workbench.endpoints.survival.patients import Cohort, group_sizes

TRIAL = {"method": "survival", "accrual_duration": 0, "duration": 100, "control_median": 10}
SWITCHING = {"crossover_hazard": {0: 0.2, 5: 0.03}, "discontinuation_hazard": 0.05}
CURVES = {
    "falling": {"shape": 0.4, "hazard_ratio": {0: 1, 3: 0.5}},
    "rising": {"shape": 3, "experimental_median": 14},
    "cured": {"hazard_ratio": 0.7, "cure": 0.2, "experimental_cure": 0.5},
    "switching": {"hazard_ratio": 0.05, **SWITCHING},
    "all": {"shape": 0.7, "hazard_ratio": {0: 2, 4: 0.4}, "experimental_cure": 0.3, **SWITCHING},
    "cured control": {"shape": 1.5, "hazard_ratio": 1.4, "cure": 0.4, **SWITCHING},
}


def model_of(keys, n=100):
    return read_endpoint(TRIAL | keys)[1].endpoint().model(n, allocation=1)


def arms_of(name, margin):
    population = model_of(CURVES[name]).population
    return population.under_null(margin) if margin else population


@pytest.mark.parametrize("shape", [0.1, 0.4, 1, 3, 10])
def test_events_of_a_weibull_curve_are_those_of_scipy(shape):
    curve = stats.weibull_min(shape, scale=10 / np.log(2) ** (1 / shape))
    model = model_of({"shape": shape, "hazard_ratio": 1, "cure": 0.25})
    for cut in (0.5, 9, 40):
        assert model.event_probability(cut) == pytest.approx(
            0.75 * curve.cdf(cut), rel=1e-8, abs=1e-11
        )


@pytest.mark.parametrize("margin", [None, 1.5])
@pytest.mark.parametrize("name", ["switching", "all", "cured control"])
def test_switching_solves_its_differential_equations(name, margin):
    for arm in arms_of(name, margin).arms:

        def change(root, shares, arm=arm):
            """By the square root of time, in which a falling Weibull hazard is finite."""
            time = np.array(max(root**2, 1e-30))
            moving = arm.switching.at(time) * shares[0]
            rates = (
                -arm.own.hazard(time) * shares[0] - moving,
                moving - arm.other.hazard(time) * shares[1],
            )
            return 2 * root * np.array(rates)

        times = np.array([2.0, 7, 30, 90])
        solved = integrate.solve_ivp(
            change, (0, 10), [1, 0], t_eval=times**0.5, rtol=1e-9, atol=1e-11
        )
        assert arm.course(times)[0] == pytest.approx(solved.y.sum(axis=0), abs=1e-6)


@pytest.mark.parametrize("margin", [None, 1.5])
@pytest.mark.parametrize("name", CURVES)
def test_patients_and_expected_events_follow_the_curves(name, margin):
    model = model_of(CURVES[name])
    model = type(model)(arms_of(name, margin), model.accrual, 1)
    cohort = Cohort(model, np.full((1, 2), 100_000), 1)
    cohort.draw(np.random.default_rng(1))
    times = np.array([0.3, 2, 7, 15, 40, 500])
    for index, drawn in enumerate(cohort.followed[0].reshape(2, -1)):
        survival = model.population.arms[index].course(times)[0]
        assert (drawn[:, None] > times).mean(axis=0) == pytest.approx(survival, abs=0.006)
        events = [2 * model.event_shares(cut)[0, index] for cut in times]
        assert events == pytest.approx(1 - survival, abs=1e-7)


def test_nobody_is_followed_past_the_limit():
    cohort = Cohort(model_of({"hazard_ratio": 1, "max_follow_up": 10}), np.full((1, 2), 20_000), 1)
    cohort.draw(np.random.default_rng(1))
    assert cohort.followed.max() == 10
    assert np.isfinite(cohort.event_at).mean() == pytest.approx(0.5, abs=0.01)


def test_strata_get_the_largest_remainders_and_keep_the_allocation():
    strata = {name: {"share": share} for name, share in zip("abc", (0.46, 0.35, 0.19), strict=True)}
    sizes = group_sizes(model_of({"hazard_ratio": 1, "strata": strata}), controls=34, patients=101)
    assert sizes.tolist() == [[16, 31], [12, 23], [6, 13]]


@pytest.mark.parametrize("hazard_ratio", [0.6, 0.65, 0.7, 0.75])
def test_a_count_that_is_reached_before_a_pause_in_the_events_comes_at_its_start(hazard_ratio):
    """The last patient enters at 2, and has no hazard from 2 later until 30."""
    endpoint = {"method": "survival", "control_hazard": {0: 0.1, 2: 0, 30: 0.2}, "duration": 9}
    endpoint |= {"hazard_ratio": hazard_ratio, "accrual_duration": 2}
    times = analytic({"looks": 2, "rounding": "none"}, endpoint)["looks"]["time"]
    assert times[-1] == pytest.approx(4, abs=1e-4)
