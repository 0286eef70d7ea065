"""Boundaries against rpact, and against SciPy's integration as a second method."""

import numpy as np
import pytest
from helpers import ONE_SIDED, RESPONSE_RATE, analytic, reference
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import bisect, brentq
from scipy.stats import multivariate_normal, norm

import workbench
from workbench.core.numerics import NoRoot, increasing_root
from workbench.sequential.crossing import Bounds

CLASSICAL = ["obrien-fleming", "pocock", "wang-tsiatis(0.2)"]
SPENDING = ["spend-obrien-fleming", "spend-pocock", "kim-demets(2)", "hwang-shih-decani(-3)"]


@pytest.mark.parametrize(
    "case", reference("rpact")["boundaries"], ids=lambda case: case["call"][50:]
)
def test_boundaries_are_those_of_rpact(case):
    found = analytic(case["design"])
    assert found["looks"]["efficacy"] == pytest.approx(case["efficacy"], abs=2e-5)
    assert found["information_ratio"] == pytest.approx(case["information_ratio"], abs=2e-5)
    if "futility" in case["design"]:
        assert found["looks"]["futility"][:-1] == pytest.approx(case["futility"], abs=2e-5)


def test_haybittle_peto_is_that_of_rpact_3_3_4():
    found = analytic({"looks": 5, "efficacy": "haybittle-peto"})
    assert found["looks"]["efficacy"] == pytest.approx([3, 3, 3, 3, 1.990046], abs=5e-5)


@pytest.mark.parametrize("first", [0.05, 0.5, 0.999, 0.9999, 0.999999])
def test_two_looks_match_adaptive_quadrature_to_1e_7(first):
    spent = 2 * norm.sf(norm.isf(0.0125) / np.sqrt(first))
    early, rho, rest = norm.isf(spent), np.sqrt(first), np.sqrt(1 - first)

    def late_rejection(bound):
        def integrand(z):
            return norm.pdf(z) * norm.sf((bound - rho * z) / rest)

        start = min(max((bound - 12 * rest) / rho, -12), early)
        return quad(integrand, start, early, epsabs=0, epsrel=1e-11, limit=200)[0]

    late = brentq(lambda bound: late_rejection(bound) - (0.025 - spent), 1.5, 3, xtol=1e-12)
    design = workbench.boundaries(**ONE_SIDED, looks=[first, 1], efficacy="spend-obrien-fleming")
    assert design.efficacy == pytest.approx([early, late], abs=1e-7)


def test_a_look_that_spends_nothing_has_no_bound():
    looks = analytic({**ONE_SIDED, "efficacy": {"spend": [0, 0, 0.025]}})["looks"]
    assert looks["efficacy"] == [None, None, pytest.approx(norm.isf(0.025), abs=1e-9)]


def test_a_hundred_looks_spend_what_the_function_says():
    looks = analytic({**ONE_SIDED, "looks": 100, "efficacy": "spend-obrien-fleming"})["looks"]
    planned = 2 * norm.sf(norm.isf(0.0125) / np.sqrt(looks["information"]))
    assert looks["alpha_spent"] == pytest.approx(planned, rel=1e-6, abs=0)
    walks = np.random.default_rng(1).standard_normal((100_000, 100)).cumsum(axis=1)
    crossed = (walks / np.sqrt(np.arange(1, 101)) >= looks["efficacy"]).any(axis=1)
    assert crossed.mean() == pytest.approx(0.025, abs=0.0017)


def rejections(design, drift, sides, obey_futility):
    """The chance of rejecting above and below, as sums of SciPy's rectangle probabilities."""
    t, upper = design.information, design.efficacy
    lower = design.futility if obey_futility else np.full(len(t), -np.inf)
    paths, above, below = [[]], 0.0, 0.0
    for look in range(len(t)):
        normal = multivariate_normal(
            drift * np.sqrt(t[: look + 1]),
            design.covariance[: look + 1, : look + 1],
            seed=1,
        )
        normal.abseps = 2e-6

        def chance(path, last, normal=normal):
            low, high = np.clip([*path, last], -40, 40).T
            return normal.cdf(high, lower_limit=low) if (low < high).all() else 0.0

        above += sum(chance(path, (upper[look], np.inf)) for path in paths)
        below += sum(chance(path, (-np.inf, -upper[look])) for path in paths if sides == 2)
        inner = max(lower[look], 0) if sides == 2 else lower[look]
        steps = [(inner, upper[look]), (-upper[look], -inner)][:sides]
        paths = [[*path, step] for path in paths for step in steps]
    return above, below


@st.composite
def designs(draw):
    families = draw(st.sampled_from([CLASSICAL, SPENDING]))
    futility = draw(st.sampled_from(["none", *families]))
    steps = draw(st.lists(st.integers(1, 9), min_size=2, max_size=3))
    return {
        "alpha": draw(st.floats(0.005, 0.15)),
        "sides": draw(st.sampled_from([1, 2])),
        "power": draw(st.floats(0.6, 0.97)),
        "looks": np.cumsum(steps).tolist(),
        "efficacy": draw(st.sampled_from(families if futility == "none" else [*families, "none"])),
        "futility": futility,
        "binding": draw(st.booleans()),
    }


@settings(max_examples=60)
@given(designs())
def test_alpha_and_power_are_as_asked_by_scipy(asked):
    design, sides = workbench.boundaries(**asked), asked["sides"]
    assert sum(rejections(design, 0, sides, asked["binding"])) == pytest.approx(
        asked["alpha"], abs=3e-5
    )
    above, below = rejections(design, design.effect, sides, obey_futility=True)
    power = above + below * (asked["futility"] in SPENDING)
    assert power == pytest.approx(asked["power"], abs=3e-5)


@settings(max_examples=60)
@given(designs(), st.floats(0.05, 0.4))
def test_stopping_adds_to_one_and_size_and_power_invert(asked, difference):
    asked, endpoint = (
        asked | {"rounding": "none"},
        {"method": "two-means", "difference": difference},
    )
    found = analytic(asked, endpoint)
    for hypothesis, stops in found["stopping"].items():
        assert sum(stops["efficacy"]) + sum(stops["futility"]) == pytest.approx(1, abs=1e-9)
        expected = found["expected_n"]
        assert (
            found["looks"]["n"][0]
            <= expected[hypothesis]
            <= expected["max"] + 1e-6
            <= found["n"] + 2e-6
        )
    back = analytic(asked | {"n": found["n"], "power": None}, endpoint)
    assert back["power"] == pytest.approx(asked["power"], abs=1e-6)
    effect = analytic(asked | {"n": found["n"]}, {"method": "two-means"})["effect"]
    assert effect == pytest.approx(difference, rel=1e-6)


def test_true_expected_size_stands_beside_that_of_stata():
    """Stata's figure is from its manual; the true one is from an independent calculation."""
    bounds = {"efficacy": "spend-obrien-fleming", "futility": "hwang-shih-decani(-3)"}
    found = analytic({**ONE_SIDED, "looks": [50, 75, 90, 100], **bounds}, RESPONSE_RATE)
    assert found["expected_n"]["h1"] == pytest.approx(144.41, abs=0.006)
    assert found["expected_n_stata"]["h1"] == pytest.approx(147.09, abs=0.006)


def test_conditional_power_bounds_have_that_power_under_the_trend():
    design = workbench.boundaries(**ONE_SIDED, futility={"conditional_power": [0.1, None, 0.3]})
    t, z = design.information[[0, 2]], design.futility[[0, 2]]
    under_trend = norm.sf((design.efficacy[-1] - z / np.sqrt(t)) / np.sqrt(1 - t))
    assert under_trend == pytest.approx([0.1, 0.3])
    assert design.futility[1] == -np.inf


def test_hazard_ratio_bounds_come_back_on_their_scale():
    design = {**ONE_SIDED, "futility": {"hazard_ratio": [1.1, 0.95]}}
    looks = analytic(design, {"method": "logrank", "hazard_ratio": 0.7})["looks"]
    assert looks["futility_effect"][:2] == pytest.approx([1.1, 0.95], abs=1e-6)


def test_information_levels_and_covariance_are_those_of_a_difference_in_means():
    design = workbench.design(
        "two-means", difference=0.2, sd=2, known_sd=True, looks=[1, 4], rounding="none"
    )
    assert design.information_levels == pytest.approx(design.n / 16)
    assert design.covariance.tolist() == [[1, pytest.approx(0.5)], [pytest.approx(0.5), 1]]


def test_curves_pass_through_the_figures_of_grayling():
    design = workbench.design(
        "two-means", difference=0.2, sd=2, known_sd=True, efficacy="triangular", rounding="none"
    )
    assert design.power_at([0.2, -0.2]) == pytest.approx(0.8003, abs=6e-5)
    assert design.expected_size_at([0, 0.2]) == pytest.approx([2514.6, 2550.5], abs=0.06)
    assert design.expected_size_at(np.linspace(0, 0.3, 301)).max() == pytest.approx(
        2716.4, abs=0.06
    )


@pytest.mark.parametrize(("rounding", "sizes"), [("up", [6, 11, 17]), ("equal", [6, 12, 18])])
def test_rounding(rounding, sizes):
    """The fixed size times the information ratio is 16.018 × 1.0174 = 16.30."""
    found = analytic(
        {"looks": 3, "rounding": rounding}, {"method": "one-mean", "mean": 0.7, "known_sd": True}
    )
    assert found["looks"]["n"] == sizes


def test_a_search_with_no_root_says_so():
    with pytest.raises(NoRoot):
        increasing_root(lambda x: -1.0, 0, 1, highest=100)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x - 0.3,
        lambda x: (x - 7.1) ** 3,
        lambda x: np.expm1(5 * x + 3),
        lambda x: np.sign(x - np.pi),
        lambda x: np.inf if x > 2.5 else np.arctan(1e6 * (x - 2)),
    ],
)
def test_roots_are_those_of_scipy(function):
    assert increasing_root(function, 0, 1) == pytest.approx(bisect(function, -20, 20), abs=1e-10)


@pytest.mark.parametrize(
    ("information", "efficacy", "futility", "sides"),
    [
        ([0.031, 0.278, 1], [14.7, 4.92, 2.6], [-0.05, 1.53, 2.6], 1),  # a peak past 2 × the bound
        ([0.147, 0.588, 1], [np.inf, 2.59, 2], [0.19, 1.89, 2], 1),
        ([0.5, 1], [np.inf, 2], [0.5, 2], 1),  # the largest drifts never stop
        ([0.5, 1], [2.8, 2], [-np.inf, 2], 1),  # nor the smallest
        ([0.5, 1], [2.8, 2], [-np.inf, 2], 2),  # a peak at zero
        ([0.5, 1], [2.8, 2], [0.7, 2], 2),  # a dip at zero
        ([0.345, 0.552, 0.76, 1], [2.2, 2.07, np.inf, 2], [-np.inf, -np.inf, 0.76, 2], 2),
    ],
)
def test_the_largest_expected_size_is_that_of_a_fine_grid(information, efficacy, futility, sides):
    t, bounds = np.array(information), Bounds(np.array(efficacy), np.array(futility), sides)
    on_grid = max(bounds.stops_at_drift(t, drift).expected(t) for drift in np.arange(-15, 15, 0.01))
    assert on_grid - 1e-10 <= bounds.largest_expected(t, t) <= on_grid + 1e-5
