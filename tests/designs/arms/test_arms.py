"""Several arms, against SciPy's multivariate normal, the two-arm design, and simulation."""

import numpy as np
import pytest
from helpers import near, refusal, row, rows, seeded, without
from scipy import stats

import workbench
from workbench.sequential.crossing import Bounds
from workbench.sequential.shared_control import paths
from workbench.sequential.shared_control.bounds import FamilywiseError
from workbench.sequential.shared_control.chances import Chances

MEANS = {"method": "two-means", "difference": 0.4, "known_sd": True}
SURVIVAL = {"method": "survival", "control_median": 12, "hazard_ratio": 0.7, "accrual_duration": 18}
DESIGN = {"alpha": 0.025, "power": 0.9, "looks": 2, "efficacy": "spend-pocock"}


def crossing(bounds, t, arms, allocation, means=0.0):
    """The chance that any arm crosses, by Genz's method."""
    shared = allocation / (1 + allocation)
    looks = np.sqrt(np.minimum.outer(t, t) / np.maximum.outer(t, t))
    covariance = np.kron(np.full((arms, arms), shared) + (1 - shared) * np.eye(arms), looks)
    normal = type(stats.multivariate_normal)(seed=1)
    return 1 - normal.cdf(np.tile(bounds, arms) - means, cov=covariance, abseps=4e-6, releps=0)


@pytest.mark.parametrize(
    "design",
    [
        {"looks": 1, "allocation": 5},
        {"looks": [0.02, 1], "efficacy": "pocock", "allocation": 0.3},
        {"looks": [0.98, 1], "efficacy": "spend-pocock", "allocation": 4},
        {"looks": 3, "efficacy": "haybittle-peto"},
    ],
)
def test_the_bounds_have_the_familywise_error_that_scipy_finds(design):
    looks = row(design=design | {"alpha": 0.05}, arms=2)["analytic"]["looks"]
    found = crossing(looks["efficacy"], looks["information"], 2, design.get("allocation", 1))
    assert found == pytest.approx(0.05, abs=2e-5)


def test_the_power_for_any_arm_is_scipys():
    arms = {"a": {"difference": 0.3}, "b": {"difference": 0.2}}
    design = without(DESIGN, "power") | {"n": 600}
    found = row(design=design, endpoint=MEANS, arms=arms)["analytic"]
    means = np.outer([3, 2], np.sqrt([0.5, 1])).ravel()
    expected = crossing(found["looks"]["efficacy"], [0.5, 1], 2, 1, means)
    assert found["power_any"] == pytest.approx(expected, abs=2e-5)


def test_many_looks_are_within_2e_5_of_a_finer_rule(monkeypatch):
    t = np.arange(1, 7) / 6
    bounds = Bounds(1.27 * (1 + t) / np.sqrt(t), 1.27 * (3 * t - 1) / np.sqrt(t), 1)

    def figures():
        means = np.outer([3.5, 2.5, 2.5, 2.5], np.sqrt(t))
        chances = Chances(
            paths.ControlPaths.of(t, (0.5,) * 4), (0.5,) * 4, bounds, means, is_simultaneous=True
        )
        return chances.summed(lambda part: [part.rejected(0), part.any_rejected, part.all_rejected])

    usual = figures()
    monkeypatch.setattr(paths, "_FINE", 14.0)
    assert usual == pytest.approx(figures(), abs=2e-5)


@pytest.mark.parametrize("endpoint", [MEANS | {"withdrawal": 0.2}, SURVIVAL | {"duration": 30}])
def test_one_arm_is_the_two_arm_design(endpoint):
    design = DESIGN | {"sides": 1, "rounding": "none"}
    alone, usual = (
        row(design=design, endpoint=endpoint, **more)["analytic"] for more in ({"arms": 1}, {})
    )
    assert alone["looks"]["efficacy"] == pytest.approx(usual["looks"]["efficacy"])
    # Half of control's events come a little before half of all events.
    assert alone["n"] == pytest.approx(usual["n"], rel=5e-3 if "duration" in endpoint else 1e-6)
    assert alone["power_best"] == pytest.approx(alone["power_all"]) == pytest.approx(0.9)


def test_a_tiny_first_spend_keeps_its_digits():
    design = {"alpha": 0.025, "looks": [0.1, 1], "efficacy": "spend-obrien-fleming"}
    spent = 2 * stats.norm.sf(stats.norm.isf(0.0125) / 0.1**0.5)
    first = row(design=design, arms=3)["analytic"]["looks"]["efficacy"][0]
    assert first == pytest.approx(stats.norm.isf(spent / 3), abs=1e-4)  # Bonferroni's, so far out


@pytest.mark.parametrize("power_for", ["first", "best", "any", "all"])
@pytest.mark.parametrize("stopping", ["separate", "simultaneous"])
def test_the_size_has_its_power_and_the_simulation_agrees(stopping, power_for):
    design = DESIGN | {"efficacy": "spend-obrien-fleming", "futility": {"z": [0.3]}, "power": 0.6}
    design |= {"stopping": stopping, "power_for": power_for, "rounding": "none"}
    arms = {"a": {"difference": 0.1}, "b": {"difference": 0.09}, "c": {"difference": 0.08}}
    if (stopping, power_for) == ("simultaneous", "all"):
        design["power"] = 0.3
    found = row(design=design, endpoint=MEANS, arms=arms, simulation=seeded())
    assert found["analytic"]["power"] == pytest.approx(design["power"], abs=2e-5)
    simulated = found["simulated"]
    for key in ("best", "any", "all"):
        assert near(simulated["h1"][f"reject_{key}"], found["analytic"][f"power_{key}"])
    for case in ("h0", "h1"):
        assert simulated[case]["expected_n"]["estimate"] == pytest.approx(
            found["analytic"]["expected_n"][case], rel=0.01
        )


@pytest.mark.parametrize(
    "endpoint",
    [
        {"method": "two-rates", "control_rate": 1, "rate_ratio": 0.75, "dispersion": 0.5},
        {"method": "ordinal", "control_probabilities": [0.3, 0.4, 0.3], "odds_ratio": 1.6},
        {"method": "two-proportions", "control_proportion": 0.5, "ratio": 1, "null_ratio": 0.8},
        {"method": "logrank", "hazard_ratio": 0.75, "control_survival": 0.4, "withdrawal": 0.1},
        SURVIVAL
        | {"follow_up": 12, "strata": {"x": {"share": 1}, "y": {"share": 2, "control_median": 4}}},
    ],
    ids=lambda endpoint: endpoint["method"],
)
def test_every_two_arm_endpoint_is_simulated_with_one_control(endpoint):
    found = row(design=DESIGN | {"power": 0.6}, endpoint=endpoint, arms=2, simulation=seeded(4000))
    assert near(found["simulated"]["h0"]["reject"], 0.025)
    for key in ("any", "all"):  # With controls of their own, these would be 0.84 and 0.36.
        simulated = found["simulated"]["h1"][f"reject_{key}"]["estimate"]
        assert simulated == pytest.approx(found["analytic"][f"power_{key}"], abs=0.035)


def test_a_hazard_ratio_for_futility_is_the_bound_on_its_scale():
    design = DESIGN | {"futility": {"hazard_ratio": [0.95]}}
    looks = row(design=design, endpoint=SURVIVAL | {"duration": 30}, arms=2)["analytic"]["looks"]
    assert looks["futility_effect"][0] == pytest.approx(0.95, abs=1e-3)


def test_monitoring_spends_the_familywise_error_at_the_information_reached():
    observed = {"information": [0.4, 1.1], "z": {"arm1": [1, 3], "ARM2": [1, 1]}}
    seen = row(design=without(DESIGN, "power"), arms=2, observed=observed)["monitoring"]
    assert crossing(seen["efficacy"], [0.4, 1.1], 2, 1) == pytest.approx(0.025, abs=2e-5)
    assert [arm["decision"] for arm in seen["arms"].values()] == ["reject", "accept"]


def test_a_rejection_ends_the_other_arms_if_stopping_is_simultaneous():
    observed = {"n": [60], "z": {"arm1": [3], "arm2": [1], "arm3": [-1]}}
    design = DESIGN | {"stopping": "simultaneous", "futility": {"z": [0]}}
    arms = row(design=design, endpoint=MEANS, arms=3, observed=observed)["monitoring"]["arms"]
    assert [arm["decision"] for arm in arms.values()] == ["reject", "accept", "futility"]


def test_the_number_of_arms_and_one_arms_effect_can_be_swept_and_run_again():
    by_number = rows(design=DESIGN, endpoint=MEANS, sweep={"arms": [1, 2, 4]})
    assert [len(each["analytic"]["arms"]) for each in by_number] == [1, 2, 4]
    arms = {"High dose": {"difference": 0.5}, "low": {"difference": 0.1}}
    sweep = {"arms.high_dose.difference": [0.4, 0.6]}
    stored = workbench.run(
        {"design": DESIGN, "endpoint": MEANS, "arms": arms, "sweep": sweep}
    ).to_dict()
    assert workbench.run(stored).to_dict() == stored


@pytest.mark.parametrize(
    "more, words",
    [
        ({"arms": 11}, "from 1 to 10"),
        ({"arms": {"a": {"sd": 2}}}, "arms.a.sd"),
        ({"design": {"looks": 11}}, "at most 10 looks"),
        ({"design": {"looks": [0.999, 1]}}, "1% of the information"),
        ({"design": {"allocation": 6}}, "at most 5"),
        ({"design": {"looks": 10, "allocation": 5}, "arms": 10}, "too many to integrate"),
        ({"design": {"efficacy": "pampallona-tsiatis(0)"}}, "use triangular"),
        ({"design": {"efficacy": {"z": [1]}}}, "alone spend more"),
        ({"design": {"futility": {"z": [3]}, "binding": True}}, "cannot be spent"),
        ({"design": {"power_for": "all"}, "arms": {"a": {}, "b": {"difference": 0}}}, "power_for"),
        ({"endpoint": {"method": "vaccine", "vaccine_efficacy": 0.7}}, "exact test"),
        ({"endpoint": {"method": "one-mean", "mean": 1}}, "compares two arms"),
        ({"endpoint": {"method": "two-means"}, "design": {"n": 90}}, "needed for arm1"),
        ({"endpoint": SURVIVAL | {"duration": 30, "crossover": {12: 0.1}}}, "endpoint.crossover"),
        ({"endpoint": SURVIVAL | {"analysis_times": [20, 30]}}, "control events"),
        ({"simulation": {"truth": {"null_difference": 1}}}, "belongs to the design"),
        ({"observed": {"information": [1], "z": [1]}}, "each arm its list"),
        ({"observed": {"information": [1], "z": {"arm1": [1]}}}, "arm2"),
        ({"arms": None, "design": {"stopping": "separate"}}, "trial with arms"),
    ],
)
def test_what_a_trial_with_arms_refuses(more, words):
    assert words in refusal({"endpoint": MEANS, "arms": 2} | more)


def test_the_search_for_a_size_stays_within_what_the_accrual_rate_gives():
    endpoint = without(SURVIVAL, "accrual_duration") | {"accrual_rate": 40, "duration": 36}
    found = row(design=DESIGN, endpoint=endpoint, arms=2)["analytic"]
    assert (found["n"] < 40 * 36, found["power"]) == (True, pytest.approx(0.9, abs=0.003))
    slow = endpoint | {"accrual_rate": 20}
    assert "enrols only 720" in refusal({"design": DESIGN, "endpoint": slow, "arms": 2})


def test_a_users_method_has_the_formulas_but_needs_its_arms_apart_to_be_simulated():
    @workbench.method("plain-z")
    def plain_z(n1, n2, alpha, sides, difference):
        return stats.norm.cdf(
            abs(difference) / (1 / n1 + 1 / n2) ** 0.5 - stats.norm.isf(alpha / sides)
        )

    scenario = {"design": DESIGN, "endpoint": {"method": "plain-z", "difference": 0.4}, "arms": 3}
    assert (
        row(**scenario)["analytic"]["n"] == row(**scenario | {"endpoint": MEANS})["analytic"]["n"]
    )
    assert "draw_arm and compare" in refusal(scenario | {"simulation": seeded()})


def test_the_best_of_two_certain_arms_is_a_matter_of_their_difference():
    arms = {"a": {"difference": 0.6}, "b": {"difference": 0.5}}
    found = row(design={"n": 3000}, endpoint=MEANS, arms=arms)["analytic"]
    assert found["power_best"] == pytest.approx(stats.norm.cdf(0.1 * 500**0.5), abs=2e-5)  # by hand
    arms["b"]["difference"] = 0.59
    found = row(design={"power_for": "best", "rounding": "none"}, endpoint=MEANS, arms=arms)
    assert found["analytic"]["n1"] == pytest.approx(2 * (stats.norm.ppf(0.8) / 0.01) ** 2, rel=1e-3)


def test_one_of_a_number_of_arms_cannot_be_changed():
    sweep = {"arms.arm1.difference": [0.2, 0.6]}
    assert "name each of them" in refusal({"endpoint": MEANS, "arms": 2, "sweep": sweep})


def test_a_total_typed_for_the_controls_brings_a_warning():
    observed = {"n": [300], "z": {"arm1": [2.1], "arm2": [1]}}
    found = row(design=DESIGN, endpoint=MEANS, arms=2, observed=observed)
    assert "counts the control arm alone" in found["warnings"][0]


@pytest.mark.parametrize(
    "trial",
    [
        {"endpoint": {"method": "two-means", "difference": 0.5, "experimental_sd": 3}},
        {"endpoint": {"method": "two-means", "difference": 0.5, "experimental_sd": 0.4}},
        {
            "endpoint": {
                "method": "two-proportions",
                "control_proportion": 0.3,
                "ratio": 0.3,
                "null_ratio": 0.5,
            }
        },
        {
            "endpoint": {
                "method": "two-proportions",
                "control_proportion": 0.3,
                "proportion": 0.45,
                "continuity": True,
            }
        },
        {
            "endpoint": {
                "method": "logrank",
                "hazard_ratio": 0.25,
                "null_hazard_ratio": 0.4,
                "control_survival": 0.6,
            }
        },
        {
            "endpoint": {"method": "survival", "control_median": 9, "accrual_duration": 0}
            | {"duration": 12, "hazard_ratio": 0.7},
            "arms": {"a": {}, "b": {"experimental_dropout": {6: 0.6}}},
        },
    ],
)
def test_the_familywise_error_is_the_simulated_one_when_the_variances_differ(trial):
    n = 600 if "arms" in trial else 2400 if "hazard_ratio" in trial["endpoint"] else 60_000
    design = {"alpha": 0.1, "n": n, "looks": 2, "efficacy": "spend-pocock"}
    found = row(**{"arms": 3, **trial}, design=design, simulation=seeded(15_000))
    assert near(found["simulated"]["h0"]["reject"], found["analytic"]["alpha"], 3)


def test_the_bound_of_arms_with_their_own_correlations():
    """Against SciPy's multivariate normal distribution."""
    from scipy.stats import multivariate_normal

    shares = (0.2, 0.5, 0.8)
    covariance = np.sqrt(np.outer(shares, shares)) + np.diag(1 - np.array(shares))
    bounds = Bounds(np.array([2.2]), np.array([-np.inf]), 1)
    inside = multivariate_normal(cov=covariance, seed=1).cdf([2.2] * 3)
    [error] = FamilywiseError(np.ones(1), shares).by_look(bounds)
    assert error == pytest.approx(1 - inside, abs=3e-5)


def test_a_small_effect_with_a_continuity_correction_is_on_its_own_side():
    endpoint = {"method": "two-proportions", "control_proportion": 0.3, "continuity": True}
    arms = {"a": {"proportion": 0.35}, "b": {"proportion": 0.302}}
    assert row(design={"alpha": 0.025}, endpoint=endpoint, arms=arms)["warnings"] == []
