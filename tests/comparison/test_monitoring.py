"""A running trial: bounds at the information reached, and inference after a stop."""

import re

import numpy as np
import pytest
from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE, reference, refusal, row, without
from scipy.optimize import minimize_scalar
from scipy.stats import binom, binomtest, norm
from statsmodels.stats.proportion import proportions_ztest

import workbench
from workbench.comparison.monitoring.judging import monitor
from workbench.comparison.monitoring.observed import Observed
from workbench.core.plain import plain

SPENDING = ONE_SIDED | {"looks": 3, "efficacy": "spend-obrien-fleming"}
WITH_FUTILITY = SPENDING | {"futility": "hwang-shih-decani(-2)"}


def seen(design, information, z, **more):
    return row(design=design, observed={"information": information, "z": z, **more})["monitoring"]


def test_a_stop_at_the_first_look_needs_no_adjustment():
    found = seen({"looks": [152, 230], "efficacy": "spend-obrien-fleming"}, [0.66087], [-3])
    assert (found["decision"], found["p"]) == ("reject", pytest.approx(2 * norm.sf(3)))
    naive = (-3 + norm.isf(0.025) * np.array([-1, 0, 1])) / np.sqrt(0.66087)
    assert [found["lower"], found["estimate"], found["upper"]] == pytest.approx(naive)


def test_adjusted_hazard_ratio_is_that_of_rpact():
    theirs = reference("rpact")["monitoring"]
    design = SPENDING | {"looks": [0.4, 0.7, 1], "n": 400}
    observed = {"events": [160, 280], "z": [1.5, 2.7]}
    ours = row(
        design=design, endpoint={"method": "logrank", "hazard_ratio": 1.3}, observed=observed
    )["monitoring"]
    assert [ours["estimate"], ours["lower"], ours["upper"]] == pytest.approx(
        [theirs["estimate"], *theirs["interval"]], abs=1e-5
    )


def test_the_estimate_is_on_the_scale_of_a_margin():
    endpoint = {"method": "logrank", "hazard_ratio": 1, "null_hazard_ratio": 1.3}
    found = row(design=SPENDING, endpoint=endpoint, observed={"events": [400], "z": [3.2]})[
        "monitoring"
    ]
    assert found["estimate"] == pytest.approx(1.3 * np.exp(-3.2 * 2 / np.sqrt(400)))


def test_bounds_are_those_of_a_design_planned_at_the_looks_taken():
    taken = [0.2, 0.45, 0.6, 0.9, 1]
    planned = workbench.boundaries(**SPENDING | {"looks": taken}).efficacy
    for looks in (2, 4, 5):  # so a bound once used never changes
        assert seen(SPENDING, taken[:looks], [0] * looks)["efficacy"] == pytest.approx(
            planned[:looks]
        )


@pytest.mark.parametrize("last", [0.9, 1.2])
def test_a_final_look_that_falls_short_or_overruns_spends_what_is_left(last):
    early = 2 * norm.sf(norm.isf(0.0125) / np.sqrt(0.5))
    equivalent = workbench.boundaries(
        **ONE_SIDED, looks=[0.5, last], efficacy={"spend": [early, 0.025]}
    )
    found = seen(SPENDING, [0.5, last], [1, 1], final=True)
    assert (found["decision"], found["efficacy"]) == ("accept", pytest.approx(equivalent.efficacy))


@pytest.mark.parametrize(("z", "decision"), [(-1, "futility"), (1, "continue"), (4, "reject")])
def test_decisions(z, decision):
    assert seen(WITH_FUTILITY, [0.4], [z])["decision"] == decision


def test_conditional_power_with_one_look_left_has_its_closed_form():
    design = workbench.boundaries(**SPENDING | {"looks": 2})
    found = seen(SPENDING | {"looks": 2}, [0.5], [1.4])
    for key, drift in (
        ("conditional_power", design.effect),
        ("conditional_power_trend", 1.4 / np.sqrt(0.5)),
    ):
        assert found[key] == pytest.approx(
            norm.sf((design.efficacy[1] - 1.4 * np.sqrt(0.5) - drift / 2) / np.sqrt(0.5))
        )


def test_classical_bounds_off_plan_name_the_spending_counterpart():
    def warnings(information):
        return row(
            design={"efficacy": "pocock"}, observed={"information": [information], "z": [1]}
        )["warnings"]

    assert not warnings(0.5)
    assert "spend-pocock" in warnings(0.6)[0]


def test_patients_do_not_measure_the_information_of_a_survival_trial():
    scenario = {
        "endpoint": {"method": "logrank", "hazard_ratio": 0.7},
        "observed": {"n": [100], "z": [1]},
    }
    assert "observed.events" in refusal(scenario)


def random_trials(drift, count):
    """Information at random times, with a final look that falls short or overruns."""
    rng = np.random.default_rng(1)
    t = np.column_stack(
        [np.sort(rng.uniform(0.15, 0.85, (count, 3))), rng.uniform(0.9, 1.2, count)]
    )
    steps = np.diff(t, prepend=0)
    return t, rng.normal(drift * steps, np.sqrt(steps)).cumsum(axis=1) / np.sqrt(t)


def test_monitoring_at_random_times_keeps_alpha():
    plan = workbench.boundaries(**SPENDING | {"efficacy": "spend-pocock", "alpha": 0.1})._plan
    t, z = random_trials(0, 30_000)
    efficacy, _ = plan.boundaries.respend(t, np.full(len(t), 3))
    assert monitor(
        plan, Observed(z[0], "information", t[0], True)
    ).bounds.efficacy == pytest.approx(efficacy[0])
    assert (z >= efficacy).any(axis=1).mean() == pytest.approx(0.1, abs=0.006)


def test_the_adjusted_interval_covers_and_the_estimate_is_median_unbiased():
    plan = workbench.boundaries(**SPENDING | {"efficacy": "spend-pocock", "alpha": 0.05})._plan
    ended = [
        plain(monitor(plan, Observed(z, "information", t, True)))
        for t, z in zip(*random_trials(2.5, 2000), strict=True)
    ]
    assert np.mean([each["lower"] > 2.5 for each in ended]) == pytest.approx(0.05, abs=0.017)
    assert np.mean([each["upper"] < 2.5 for each in ended]) == pytest.approx(0.05, abs=0.017)
    assert np.mean([each["estimate"] > 2.5 for each in ended]) == pytest.approx(0.5, abs=0.04)
    assert all((each["p"] <= 0.05) == (each["decision"] == "reject") for each in ended)


@pytest.mark.parametrize("hazard_ratio", [0.7, 1.4])
def test_conditional_power_does_not_count_the_other_side(hazard_ratio):
    def trend(z):
        endpoint, design = (
            {"method": "logrank", "hazard_ratio": hazard_ratio},
            {"efficacy": "spend-obrien-fleming"},
        )
        found = row(design=design, endpoint=endpoint, observed={"information": 0.5, "z": z})
        return found["monitoring"]["conditional_power_trend"]

    as_designed = 2.5 if hazard_ratio < 1 else -2.5
    assert (trend(as_designed), trend(-as_designed)) == pytest.approx((0.9867, 0), abs=1e-4)


def test_futility_on_another_scale_keeps_to_that_scale_off_plan():
    design = ONE_SIDED | {"futility": {"hazard_ratio": [0.9]}, "rounding": "none"}
    observed = {"events": [40], "z": [0.5]}
    found = row(
        design=design, endpoint={"method": "logrank", "hazard_ratio": 0.7}, observed=observed
    )
    assert found["monitoring"]["futility"] == [pytest.approx(-np.log(0.9) * np.sqrt(40) / 2)]
    design = ONE_SIDED | {"futility": {"conditional_power": [0.2]}}
    [bound] = seen(design, [0.3], [0])["futility"]
    assert norm.sf((norm.isf(0.025) - bound / np.sqrt(0.3)) / np.sqrt(0.7)) == pytest.approx(0.2)


def test_the_interval_of_a_proportion_is_wilsons_as_in_scipy():
    z = (16 / 186 - 0.05) / np.sqrt(0.05 * 0.95 / 186)
    found = row(design=ONE_SIDED, endpoint=RESPONSE_RATE, observed={"n": 186, "z": z})["monitoring"]
    wilson = binomtest(16, 186).proportion_ci(method="wilson")
    assert [found["estimate"], found["lower"], found["upper"]] == pytest.approx([16 / 186, *wilson])


@pytest.mark.parametrize("z", [-1.97, -1.95, 1.95, 1.97])
@pytest.mark.parametrize("continuity", [False, True])
@pytest.mark.parametrize(
    ("method", "null"),
    [("one-proportion", "null_proportion"), ("two-proportions", "control_proportion")],
)
def test_an_interval_leaves_out_the_null_just_when_the_test_rejects(method, null, continuity, z):
    endpoint = {"method": method, null: 0.3, "proportion": 0.5, "continuity": continuity}
    found = row(design={"n": 200}, endpoint=endpoint, observed={"n": 200, "z": z})["monitoring"]
    assert (found["lower"] < 0.3 < found["upper"]) == (found["decision"] == "accept")


@pytest.mark.parametrize(("n2", "responders"), [(240, 45), (240, 20), (480, 200)])
def test_the_limits_for_two_proportions_are_where_a_numerical_score_test_rejects(n2, responders):
    def score(difference):
        def misfit(p):
            return -binom.logpmf([72, responders], [240, n2], [p, p + difference]).sum()

        p = minimize_scalar(misfit, bounds=(max(0, -difference), min(1, 1 - difference))).x
        variance = p * (1 - p) / 240 + (p + difference) * (1 - p - difference) / n2
        return (responders / n2 - 0.3 - difference) / np.sqrt(variance)

    z = proportions_ztest([responders, 72], [n2, 240])[0]
    endpoint = {"method": "two-proportions", "control_proportion": 0.3, "proportion": 0.4}
    found = row(design={"n1": 240, "n2": n2}, endpoint=endpoint, observed={"n": 240 + n2, "z": z})[
        "monitoring"
    ]
    assert [score(found[key] - 0.3) for key in ("lower", "upper")] == pytest.approx(
        [1.96, -1.96], abs=1e-3
    )


TWO_LOOKS = SPENDING | {"looks": 2}


@pytest.mark.parametrize(
    ("control", "proportion", "sign"), [(0.1, 0.03, 1), (0.9, 0.97, -1)], ids=["near 0", "near 1"]
)
def test_a_difference_is_not_cut_off_at_the_end_of_the_scale(control, proportion, sign):
    """20 of 200 against 5 of 200. Mee's interval is by direct maximisation."""
    endpoint = {
        "method": "two-proportions",
        "control_proportion": control,
        "proportion": proportion,
    }
    result = workbench.run(
        {"design": TWO_LOOKS, "endpoint": endpoint, "observed": {"n": 400, "z": 3.098387}}
    )
    found = result.to_dict()["rows"][0]["monitoring"]
    lower, estimate, upper = sorted(sign * np.array([-0.12732, -0.075, -0.02968]))
    assert found["difference"] == pytest.approx(
        {"estimate": estimate, "lower": lower, "upper": upper}, abs=1e-5
    )
    assert [found["lower"], found["upper"]] == pytest.approx(
        np.clip([control + lower, control + upper], 0, 1), abs=1e-5
    )
    assert f"interval {lower:.4g} to {upper:.4g}" in str(result)


@pytest.mark.parametrize(("responders", "n", "null"), [(0, 81, 0.1), (100, 100, 0.9), (1, 99, 0.2)])
@pytest.mark.parametrize("digits", [2, 12])
def test_no_responders_and_all_responders_get_wilsons_interval_as_in_scipy(
    responders, n, null, digits
):
    z = round(abs(responders / n - null) / np.sqrt(null * (1 - null) / n), digits)
    endpoint = {
        "method": "one-proportion",
        "null_proportion": null,
        "proportion": (responders + 1) / (n + 2),
    }
    found = row(design=ONE_SIDED | {"n": n}, endpoint=endpoint, observed={"n": n, "z": z})
    wilson = binomtest(responders, n).proportion_ci(method="wilson")
    figures = [found["monitoring"][key] for key in ("estimate", "lower", "upper")]
    assert figures == pytest.approx([responders / n, *wilson], abs=10.0 ** -min(digits + 1, 6))
    assert [each for each in found["warnings"] if not each.startswith("the real power")] == []


def test_a_z_that_the_planned_control_arm_cannot_give_is_told_and_still_estimated():
    """30 of 200 against none, where 10% was planned for control."""
    z = proportions_ztest([30, 0], [200, 200])[0]
    endpoint = {"method": "two-proportions", "control_proportion": 0.1, "proportion": 0.03}
    found = row(design=TWO_LOOKS, endpoint=endpoint, observed={"n": 400, "z": z})
    difference = found["monitoring"]["difference"]
    assert difference["lower"] < difference["estimate"] == pytest.approx(-0.15)
    assert -0.15 < difference["upper"] < 0
    assert "more extreme" in found["warnings"][0]


@pytest.mark.parametrize(
    "endpoint",
    [
        {"method": "logrank", "hazard_ratio": 0.7, "control_survival": 0.3},
        {"method": "two-means", "difference": 0.3},
        OVARIAN,
    ],
    ids=lambda endpoint: endpoint["method"],
)
def test_looks_typed_as_counts_are_kept_by_following_the_warning(endpoint):
    design = SPENDING | {"looks": [240, 332, 416]}
    [warning] = row(design=design, endpoint=endpoint)["warnings"]
    key, size = re.search(r"(design\.n|endpoint\.events)\D+(\d+)", warning).groups()
    if key == "design.n":
        found = row(design=design | {"n": size}, endpoint=endpoint)
    else:
        patients = {} if "leave out design.n" in warning else {"n": 600}
        found = row(
            design=design | patients, endpoint=without(endpoint, "duration") | {"events": size}
        )
    looks = found["analytic"]["looks"]
    assert (looks.get("events", looks["n"]), found["warnings"]) == ([240, 332, 416], [])
    for shares in ([50, 75, 100], [1, 2, 4]):
        assert not row(design=SPENDING | {"looks": shares}, endpoint=endpoint)["warnings"]


def test_every_kind_spends_at_a_look_that_is_added_to_a_design_of_one():
    """Each is set beside the same trial with that look planned."""
    design = {"alpha": 0.025, "sides": 1, "n": 120, "efficacy": "spend-pocock"}
    means = {"method": "two-means", "difference": 0.5}
    counts = {
        "method": "one-proportion",
        "test": "exact",
        "null_proportion": 0.2,
        "difference": 0.1,
    }
    for trial in (
        {"endpoint": means, "observed": {"n": [30], "z": [1]}},
        {"endpoint": counts, "observed": {"n": [30], "count": [9]}},
        {"endpoint": means, "arms": 2, "observed": {"n": [10], "z": {"arm1": [1], "arm2": [1]}}},
    ):
        added, planned = (
            row(design=design | {"looks": looks}, **trial)["monitoring"]["efficacy"]
            for looks in (1, [0.25, 1])
        )
        assert added == pytest.approx(planned)


def test_looks_with_no_bound_and_looks_left_out_are_warned_of():
    observed = {"information": [0.3], "z": [4]}
    assert "no other look has a bound" in row(design={}, observed=observed)["warnings"][0]
    final = observed | {"information": [1]}
    assert "only the last of 3" in row(design={"looks": 3}, observed=final)["warnings"][0]
