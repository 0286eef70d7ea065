import numpy as np
import pytest
from helpers import ONE_SIDED, analytic, near, refusal, row, seeded
from scipy import optimize, stats

from workbench.endpoints.rates.counts import negative_binomial
from workbench.endpoints.rates.two import two_rates

RATES = {"method": "two-rates", "control_rate": 1.5, "rate_ratio": 0.7}


def summed(counts):
    return np.bincount(counts)[None, None, :]


@pytest.mark.parametrize("mean, dispersion", [(0.3, 2), (1.5, 0.7), (40, 0.05), (2, 1e-9), (3, 20)])
def test_the_wald_test_has_the_dispersion_that_scipy_finds_likeliest(mean, dispersion):
    rng = np.random.default_rng(1)
    for _ in range(10):
        arms = [
            rng.poisson(rng.gamma(1 / dispersion, m * dispersion, n))
            for m, n in ((mean, 60), (0.8 * mean, 90))
        ]

        def deviance(k, arms=arms):
            return -sum(stats.nbinom.logpmf(y, 1 / k, 1 / (1 + k * y.mean())).sum() for y in arms)

        k = optimize.minimize_scalar(deviance, bounds=(1e-6, 200), options={"xatol": 1e-9}).x
        variance = sum((1 / y.mean() + k) / len(y) for y in arms)
        expected = np.log(arms[1].mean() / arms[0].mean() / 1.1) / np.sqrt(variance)
        model = two_rates.function.__wrapped__(1, 1, 1.1, dispersion)
        z = model.compare(*map(summed, arms), np.array([60]), np.array([90])).z
        assert z[0, 0] == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("mean, dispersion", [(0.01, 5), (1.5, 0.7), (300, 1e-4), (20, 10)])
def test_counts_are_drawn_with_scipys_negative_binomial_chances(mean, dispersion):
    chances = negative_binomial(np.array([mean]), dispersion)[:, 0]
    counts, shape = np.arange(len(chances)), (1 / dispersion, 1 / (1 + dispersion * mean))
    assert chances == pytest.approx(stats.nbinom.pmf(counts, *shape), abs=1e-10)


def test_the_ratio_solved_for_gives_back_the_size():
    sized = analytic(ONE_SIDED | {"rounding": "none"}, RATES | {"dispersion": 0.5})
    endpoint = {"method": "two-rates", "control_rate": 1.5, "dispersion": 0.5}
    design = ONE_SIDED | {"n": sized["n"], "rounding": "none"}
    assert analytic(design, endpoint)["effect"] == pytest.approx(0.7, abs=1e-6)


def test_calibration_brings_a_small_trial_to_its_level():
    endpoint = RATES | {"dispersion": 2}
    plain = row(design={"n": 30}, endpoint=endpoint, simulation=seeded())
    mended = row(design={"n": 30}, endpoint=endpoint, simulation=seeded(calibrate=True))
    assert plain["simulated"]["h0"]["reject"]["lower"] > 0.06
    assert near(mended["simulated"]["h0"]["reject"], 0.05)


def test_counts_too_large_to_draw_are_refused():
    endpoint = RATES | {"control_rate": 1e6, "dispersion": 1}
    assert "more than the 100,000" in refusal({"endpoint": endpoint, "simulation": seeded()})
