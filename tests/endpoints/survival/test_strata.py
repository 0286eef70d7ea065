"""Strata: their keys, and their tests in simulated and real trials."""

import numpy as np
import pandas as pd
import pytest
from helpers import COLUMNS, ONE_SIDED, analytic, near, refusal, row, seeded
from matplotlib.figure import Figure

import workbench
from workbench.contracts.registry import read_endpoint
from workbench.endpoints.survival.patients import Cohort
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.endpoints.survival.tests import SurvivalTest

COMMON = {"method": "survival", "hazard_ratio": 0.7, "accrual_duration": 12, "duration": 36}
STRATA = {
    "PD-L1 high": {"share": 2, "control_median": 25},
    "Low": {"share": 3, "control_median": 6},
}
TRIAL = COMMON | {"strata": STRATA}
TESTS = ["logrank", "fleming-harrington(0, 1)", "modestly-weighted(9)", "rmst(20)", "milestone(15)"]


def test_strata_that_are_alike_change_nothing():
    alike = {"control_median": 10, "crossover": {12: 0.2}, "dropout": {12: 0.1}, "tests": TESTS}
    plain = analytic({"n": 400, "looks": 2}, COMMON | alike | {"tests": TESTS[:3]})
    split = {"strata": {"a": {"share": 1}, "b": {"share": 3}}, "tests": TESTS[:3]}
    found = analytic({"n": 400, "looks": 2}, COMMON | alike | split)
    assert found["power_distant"] == pytest.approx(plain["power_distant"])
    for key, test in plain["tests"].items():
        assert found["tests"][key] == pytest.approx(test)


def test_a_stratum_inherits_only_what_it_does_not_contradict():
    common = {"control_median": 10, "shape": 2, "dropout_hazard": 0.01}
    own = {"control_hazard": [0.1, 0.05], "dropout": {12: 0.3}}
    alone = analytic({"n": 300}, COMMON | own)
    found = row(
        design={"n": 300}, endpoint=COMMON | common | {"strata": {"a": {"share": 1, **own}}}
    )
    assert found["analytic"]["power"] == pytest.approx(alone["power"])
    assert len([each for each in found["warnings"] if "is not used" in each]) == 3


def test_names_stay_as_written_and_can_be_swept_set_and_changed_in_truth(cli, tmp_path):
    scenario = {
        "endpoint": TRIAL,
        "sweep": {"endpoint.strata.PD-L1 high.control_hazard": [0.02, 0.03]},
    }
    result = workbench.run(scenario, out=tmp_path).to_dict()
    assert [each["inputs"] for each in result["rows"]] == [
        {"endpoint.strata.pd_l1_high.control_hazard": each} for each in (0.02, 0.03)
    ]
    assert list(result["rows"][0]["analytic"]["strata"]) == list(STRATA)
    assert workbench.run(result).to_dict() == result
    truth = {"strata": {"low": {"hazard_ratio": 1}}}
    changed = row(design={"n": 400}, endpoint=TRIAL, simulation=seeded(2000, truth=truth))
    direct = COMMON | {"strata": STRATA | {"Low": STRATA["Low"] | {"hazard_ratio": 1}}}
    assert (
        changed["simulated"]["h1"]
        == row(design={"n": 400}, endpoint=direct, simulation=seeded(2000))["simulated"]["h1"]
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"strata": {"a": {"control_median": 9}}}, "endpoint.strata.a.share: is needed"),
        ({"strata": {"a": {"share": 1}}}, "endpoint.strata.a.control_survival: is needed"),
        (
            {"strata": {"a": {"share": 1, "duration": 9}}},
            "endpoint.strata.a.duration: is not a key",
        ),
        (
            {"strata": {"a": {"share": 1, "cure": 1, "control_median": 9}}},
            "strata.a.cure: 1 must be",
        ),
        ({"strata": {str(each): {"share": 1} for each in range(65)}}, "from 1 to 64"),
        (
            {
                "strata": STRATA | {"c": {"share": 1, "control_median": 9, "hazard_ratio": 0.5}},
                "formula": "schoenfeld",
            },
            "the same in all strata",
        ),
        (
            {
                "strata": STRATA | {"c": {"share": 1, "control_median": 9, "hazard_ratio": 0.5}},
                "hazard_ratio": None,
            },
            "only if no stratum has one",
        ),
    ],
)
def test_bad_strata_are_refused_by_name(keys, words):
    assert words in refusal({"endpoint": COMMON | keys})


@pytest.mark.parametrize("stratified", [True, False])
def test_every_formula_meets_its_simulation_in_a_sequential_trial(stratified):
    endpoint = TRIAL | {
        "stratified": stratified,
        "tests": TESTS,
        "accrual_duration": 3,
        "cure": 0.1,
    }
    endpoint |= {"crossover": {12: 0.1}, "dropout": {12: 0.05}, "max_follow_up": 30}
    design = ONE_SIDED | {"n": 800, "allocation": 2, "looks": [0.85, 1], "efficacy": "spend-pocock"}
    found = row(design=design, endpoint=endpoint, simulation=seeded(6000))
    simulated, tests = found["simulated"]["h1"], found["analytic"]["tests"]
    powers = {key: each["power"] for key, each in tests.items()} | {
        "logrank": found["analytic"]["power_distant"]
    }
    # Unstratified, and with strata of fixed sizes, only the distant formula knows z's true SD.
    for key in (
        ["logrank", "fleming_harrington", "modestly_weighted"] if stratified else ["logrank"]
    ):
        assert near(simulated[key]["reject"], powers[key], 4), key


def test_a_simulated_trial_gets_the_statistics_that_analyze_gives_its_data():
    model = read_endpoint(TRIAL | {"dropout_hazard": 0.02})[1].endpoint().model(100, 1)
    sizes = np.array([[15, 25], [32, 28]])
    cohort = Cohort(model, sizes, 1)
    cohort.draw(np.random.default_rng(1))
    cohort.cut(np.array([30.0]))
    comparison = Comparison(cohort.stratified(), cohort.pooled(), 2)
    data = pd.DataFrame(
        {
            "time": np.minimum(cohort.followed[0], 30 - cohort.entry[0]),
            "event": cohort.event_at[0] <= 30,
            "arm": np.repeat([0, 1, 0, 1], sizes.ravel()),
            "site": np.repeat([0, 1], sizes.sum(axis=1)),
        }
    )
    found = workbench.analyze(data, **COLUMNS, strata="site", tau=12, modestly_weighted=9).to_dict()
    plain = workbench.analyze(data, **COLUMNS, tau=12).to_dict()
    for name, parameters in {
        "logrank": (),
        "fleming-harrington": (0, 1),
        "modestly-weighted": (9,),
        "maxcombo": (),
        "rmst": (12,),
        "combined": (),
    }.items():
        key, test = name.replace("-", "_"), SurvivalTest(name, parameters)
        assert comparison.statistic(test).z[0] == pytest.approx(found[key]["z"], abs=1e-5)
        assert (found[key] == plain.get(key)) == test.pools_strata


def test_weights_come_from_each_stratums_own_curve_as_in_a_plain_loop():
    rng = np.random.default_rng(2)
    data = pd.DataFrame(
        {"arm": np.arange(90) % 2, "site": rng.integers(0, 3, 90), "event": rng.random(90) < 0.8}
    )
    data["time"] = np.ceil(rng.exponential(4 + 5 * data.site + 3 * data.arm))
    score = variance = 0.0
    for _, own in data.groupby("site"):
        times = np.unique(own.time[own.event])
        at_risk = np.array(
            [[(own.time[own.arm == arm] >= t).sum() for arm in (0, 1)] for t in times]
        )
        events = np.array(
            [[own.event[(own.arm == arm) & (own.time == t)].sum() for arm in (0, 1)] for t in times]
        )
        y, d = at_risk.sum(axis=1), events.sum(axis=1)
        after, p = np.cumprod(1 - d / y), at_risk[:, 1] / y
        weight = 1 / np.maximum(np.append(1, after[:-1]), after[times <= 6][-1])
        score += weight @ (d * p - events[:, 1])
        variance += weight**2 @ (d * p * (1 - p) * (y - d) / np.maximum(y - 1, 1))
    found = workbench.analyze(data, **COLUMNS, strata="site", modestly_weighted=6).to_dict()
    assert found["modestly_weighted"]["z"] == pytest.approx(score / np.sqrt(variance))


def test_the_plot_shows_each_stratum_after_switching():
    ax = Figure().subplots()
    workbench.plots.survival(workbench.run({"endpoint": TRIAL | {"crossover_hazard": 0.1}}), ax)
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels == [*STRATA, "Control", "Experimental", "If nobody switched"]
    # With constant hazards the switched curve has a closed form.
    own, other, time = np.log(2) / 25, 0.7 * np.log(2) / 25, 18
    unswitched = np.exp(-(own + 0.1) * time)
    switched = 0.1 / (own + 0.1 - other) * (np.exp(-other * time) - unswitched)
    assert np.interp(time, *ax.lines[0].get_data()) == pytest.approx(unswitched + switched)


def test_strata_with_many_breaks_give_the_same_figures_apart_as_together(monkeypatch):
    strata = {
        name: {"share": 1, "control_survival": {at + shift: 0.95**at for at in range(1, 6)}}
        for name, shift in (("a", 0.1), ("b", 0.6))
    }
    trial = {"method": "survival", "hazard_ratio": 0.7, "accrual_duration": 18, "follow_up": 9}
    scenario = {"design": {"looks": 2}, "endpoint": trial | {"strata": strata}}
    together = row(**scenario)["analytic"]
    monkeypatch.setattr("workbench.endpoints.survival.model._BREAKS_SHARED", 0)
    monkeypatch.setattr("workbench.endpoints.survival.model._NODES_KEPT", 0)
    apart = row(**scenario)["analytic"]
    assert apart["looks"]["time"] == pytest.approx(together["looks"]["time"], rel=1e-8)
    assert apart["power"] == pytest.approx(together["power"], rel=1e-8)
