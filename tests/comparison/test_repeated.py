"""Nominal p-values and repeated confidence intervals."""

import numpy as np
import pytest
from helpers import ONE_SIDED, row
from scipy.stats import binom, multivariate_normal, norm

SPENDING = ONE_SIDED | {"looks": 3, "efficacy": "spend-obrien-fleming"}
MEANS = {"method": "two-means", "control_mean": 50, "difference": 4, "sd": 10, "known_sd": True}


def test_an_interval_is_the_estimate_within_the_bound_times_its_standard_error():
    """Jennison and Turnbull (2000), section 9.2."""
    n, z = np.array([80, 190]), np.array([1.1, 2.2])
    seen = row(design=SPENDING, endpoint=MEANS, observed={"n": n, "z": z})["monitoring"]
    se, repeated = 20 / np.sqrt(n), seen["repeated"]
    assert repeated["lower"] == pytest.approx((z - seen["efficacy"]) * se)
    assert repeated["upper"] == pytest.approx((z + seen["efficacy"]) * se)
    assert (repeated["contrast"], repeated["level"]) == ("difference", 0.95)
    assert seen["nominal_p"] == pytest.approx(norm.sf(z))


def test_two_sides_double_the_p_value_and_a_look_with_no_bound_has_no_interval():
    design = {"looks": 3, "efficacy": {"z": [None, 3]}}
    observed = {"information": [1 / 3, 2 / 3], "z": [-1, -2]}
    seen = row(design=design, endpoint=MEANS, observed=observed)["monitoring"]
    assert seen["nominal_p"] == pytest.approx(2 * norm.cdf([-1, -2]))
    assert [each is None for each in seen["repeated"]["lower"]] == [True, False]
    assert seen["repeated"]["level"] == pytest.approx(0.95, abs=1e-5)


def test_binding_futility_lowers_the_level_to_the_true_coverage():
    """The coverage is by SciPy's bivariate normal distribution."""
    design = SPENDING | {"looks": 2, "futility": "spend-pocock", "binding": True}
    found = row(design=design, observed={"information": 0.5, "z": 1.5})
    bounds, rho = found["analytic"]["looks"]["efficacy"], 0.5**0.5
    covered = multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf(
        bounds, lower_limit=-np.array(bounds)
    )
    assert found["monitoring"]["repeated"]["level"] == pytest.approx(covered, abs=1e-4)
    assert covered < 0.948


def test_exact_intervals_cover_every_proportion_at_both_looks_and_agree_with_the_test():
    """By enumeration."""
    endpoint = {
        "method": "one-proportion",
        "test": "exact",
        "null_proportion": 0.2,
        "proportion": 0.5,
    }
    design = {"alpha": 0.025, "sides": 1, "n": 24, "looks": 2, "efficacy": "spend-pocock"}
    limits = np.empty((2, 25, 2))
    for count in range(25):
        observed = {"n": [12, 24], "count": [count // 2, count]}
        found = row(design=design, endpoint=endpoint, observed=observed)
        repeated = found["monitoring"]["repeated"]
        limits[[0, 1], observed["count"]] = np.transpose([repeated["lower"], repeated["upper"]])
        rejects = count >= found["exact"]["looks"]["reject_at_least"][1]
        assert (repeated["lower"][1] > 0.2 - 1e-9) == rejects
    first, more = np.meshgrid(range(13), range(13))
    for p in np.linspace(0.01, 0.99, 197):
        holds = (limits[:, :, 0] <= p) & (p <= limits[:, :, 1])
        chances = binom.pmf(first, 12, p) * binom.pmf(more, 12, p)
        assert chances[holds[0, first] & holds[1, first + more]].sum() >= repeated["level"]


def test_a_tiny_alpha_keeps_its_level():
    found = row(design=SPENDING | {"alpha": 1e-8}, observed={"information": 0.5, "z": 2})
    assert 1 - found["monitoring"]["repeated"]["level"] == pytest.approx(2e-8, rel=1e-5)


def test_each_arm_has_its_own():
    observed = {"information": [0.5], "z": {"arm1": [1.0], "arm2": [2.0]}}
    found = row(
        design=SPENDING | {"looks": 2, "n": 300, "power": None},
        endpoint=MEANS,
        arms=2,
        observed=observed,
    )
    [bound], arm = found["monitoring"]["efficacy"], found["monitoring"]["arms"]["arm2"]
    assert arm["repeated"]["lower"] == pytest.approx([(2 - bound) * 10 * np.sqrt(2 / 50)])
    assert arm["nominal_p"] == pytest.approx([norm.sf(2)])
