"""The log-rank formulas, beside the simulator as a second method."""

import numpy as np
import pytest
import yaml
from helpers import ONE_SIDED, ROOT, analytic, near, row, seeded, without

import workbench

WIDE_MARGIN = {"hazard_ratio": 1, "null_hazard_ratio": 1.8, "formula": "distant"}
LOGRANK = {"method": "logrank", "control_survival": 0.6, "withdrawal": 0.1}
SURVIVAL = {"method": "survival", "control_median": 20, "accrual_duration": 12, "duration": 30}
UNEQUAL = ONE_SIDED | {"allocation": 2, "efficacy": "spend-obrien-fleming"}


def test_the_distant_formula_keeps_its_accuracy_on_the_half_of_its_grid_with_common_events():
    misses = []
    for path in ROOT.glob("scenarios/error-rates/*-distant-*.yaml"):
        scenario = yaml.safe_load(path.read_text())
        scenario["sweep"] |= {"endpoint.control_hazard": [0.06]}
        scenario["simulation"]["replicates"] = 20_000
        for each in workbench.run(scenario).to_dict()["rows"]:
            misses.append(each["analytic"]["power"] - each["simulated"]["h1"]["reject"]["estimate"])
    assert len(misses) == 32
    assert np.sqrt(np.mean(np.square(misses))) < 0.008
    assert np.abs(misses).max() < 0.02


@pytest.mark.parametrize("endpoint", [LOGRANK, SURVIVAL], ids=["logrank", "survival"])
def test_a_sequential_trial_sized_by_it_has_its_power_where_the_default_does_not(endpoint):
    found = row(design=UNEQUAL, endpoint=endpoint | WIDE_MARGIN, simulation=seeded(10_000))
    assert found["analytic"]["power"] == pytest.approx(found["analytic"]["power_distant"])
    assert near(found["simulated"]["h1"]["reject"], 0.9, 4)
    usual = row(design=UNEQUAL, endpoint=endpoint | without(WIDE_MARGIN, "formula"))
    assert usual["analytic"]["power_distant"] < 0.885
    assert f"{usual['analytic']['power_distant']:.4f}" in usual["warnings"][0]


@pytest.mark.parametrize("looks", [1, 3])
@pytest.mark.parametrize(
    ("endpoint", "formula"),
    [
        (LOGRANK, "distant"),
        *((SURVIVAL, each) for each in ("distant", "schoenfeld", "lachin-foulkes")),
    ],
)
def test_size_power_and_effect_invert_each_other(endpoint, formula, looks):
    design, endpoint = (
        UNEQUAL | {"looks": looks, "rounding": "none"},
        endpoint | {"formula": formula},
    )
    given = design | {"n": analytic(design, endpoint | {"hazard_ratio": 0.6})["n"]}
    assert analytic(without(given, "power"), endpoint | {"hazard_ratio": 0.6})[
        "power"
    ] == pytest.approx(0.9, abs=1e-6)
    assert analytic(given, endpoint)["effect"] == pytest.approx(0.6)


def test_the_simulator_does_not_depend_on_the_formula_so_truth_may_have_any_curves():
    def simulated(formula):
        endpoint = SURVIVAL | {"hazard_ratio": 0.6, "formula": formula}
        return row(
            design={"n": 300}, endpoint=endpoint, simulation=seeded(500, truth={"cure": 0.1})
        )["simulated"]

    assert simulated("schoenfeld") == simulated("art")


def test_events_are_the_size_of_any_method_that_counts_them():
    workbench.method("counted", scale="ratio")(lambda events, ratio: 1 - ratio ** (events / 100))
    found = analytic({}, {"method": "counted", "ratio": 0.5, "events": 200})
    assert (found["events"], found["power"], found["solved_for"]) == (200, 0.75, "power")
    assert analytic({"power": 0.75}, {"method": "counted", "events": 200})[
        "effect"
    ] == pytest.approx(0.5)
