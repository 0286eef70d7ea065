"""Dotted keys reach the user's own names, however they are spelt."""

import json
from pathlib import Path

import pytest
import yaml
from helpers import row, rows, seeded
from matplotlib.figure import Figure

import workbench
from workbench import plots
from workbench.scenario.expect import comparisons

NAMES = [
    *("10 mg", "0.5 mg", "High Dose", "5-FU", "1A", "10", "0.50", "1e3", "Dose 2.5 mg"),
    *("b.i.d.", "St. John", "age>=65", "<=1.5", "高用量"),
]
MEANS = {"method": "two-means", "sd": 10}


def arms(name, value, other="0"):
    named = {name: {"difference": value}, other: {"difference": 5}}
    return {"design": {"sides": 1}, "endpoint": MEANS, "arms": named}


def hypotheses(name, value, share=1):
    return {
        "design": {"sides": 1},
        "endpoint": MEANS | {"difference": 5},
        "hypotheses": {
            name: {"alpha": 0.01, "endpoint": {"difference": value}},
            "2 yr": {"alpha": 0.01, "passes": {name: share}},
        },
    }


def strata(name, value):
    named = {name: {"share": 1, "control_median": value}, "0": {"share": 1, "control_median": 9}}
    times = {"accrual_duration": 5, "duration": 10}
    return {"endpoint": {"method": "survival", "hazard_ratio": 0.7, "strata": named, **times}}


PLACES = {
    "arms.{}.difference": arms,
    "hypotheses.{}.endpoint.difference": hypotheses,
    "hypotheses.2 yr.passes.{}": lambda name, value: hypotheses(name, 5, value / 10),
    "endpoint.strata.{}.control_median": strata,
}


def run_with(cli, scenario, *settings):
    Path("trial.yaml").write_text(yaml.safe_dump(scenario, sort_keys=False))
    return cli("run", "trial.yaml", "--json", *(f"--set={each}" for each in settings))


def first_row(ran):
    return json.loads(ran.out)["rows"][0]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", NAMES)
def test_a_setting_and_a_sweep_are_the_same_as_editing_the_file(cli, place, name):
    scenario, key = PLACES[place], place.format(name)
    values = [0.4, 0.6] if "passes" in place else [4, 6]
    edited = row(**scenario(name, 4))
    assert first_row(run_with(cli, scenario(name, 3), f"{key}={values[0]}")) == edited

    swept = scenario(name, 3) | {"sweep": {key: values}}
    stored = workbench.run(swept).to_dict()
    assert stored["rows"][0] | {"inputs": {}} == edited
    assert [list(each["inputs"].values()) for each in stored["rows"]] == [[each] for each in values]
    assert workbench.run(stored).to_dict() == stored
    from_setting = run_with(cli, scenario(name, 3), f"sweep.{key}={values}")
    assert json.loads(from_setting.out)["rows"] == stored["rows"]
    assert first_row(run_with(cli, swept, f"{key}={values[0]}")) == edited


@pytest.mark.parametrize(
    ("name", "other", "typed"),
    [
        ("10 mg", "0", "10_MG"),
        ("1", "1.5", "1"),
        ("1.5", "1", "1.5"),
        ("1a", "1A", "1a"),
        ("1A", "1a", "1A"),
        ("A", "A.B", "a"),
        (0.5, 10, "0.5"),
    ],
)
def test_the_nearest_name_is_reached(name, other, typed):
    [found] = rows(**arms(name, 3, other), sweep={f"arms.{typed}.difference": [4]})
    assert found | {"inputs": {}} == row(**arms(name, 4, other))


def test_a_name_that_is_not_there_is_added_with_a_warning(cli):
    warning = "arms has no entry '0.5 mg', so it is added as a new one; it had 'High', '0'"
    ran = run_with(cli, arms("High", 3), "arms.0.5 mg.difference=4")
    assert list(first_row(ran)["analytic"]["arms"]) == ["High", "0", "0.5 mg"]
    assert first_row(ran)["warnings"] == [warning]
    assert ran.err == f"warning: {warning}\n"
    swept = rows(**arms("High", 3), sweep={"arms.0.5 mg.difference": [4, 5]})
    assert [each["warnings"] for each in swept] == [[warning]] * 2


@pytest.mark.parametrize(
    ("scenario", "setting", "said"),
    [
        (strata("Fit", 3), "endpoint.strata.fti.share=1", "endpoint.strata has no entry 'fti'"),
        (hypotheses("OS", 3), "hypotheses.oss.alpha=0.001", "it had 'OS', '2 yr'"),
        (hypotheses("OS", 3), "hypotheses.OS.passes.2 yr=1", "os.passes has no entry '2 yr'"),
        (arms("High", 3), "arms.hgih=null", "no entry 'hgih', so nothing is removed"),
        (arms("High", 3), "arms.High.diference=1", "did you mean difference?"),
    ],
)
def test_a_slip_is_named_whether_or_not_the_scenario_runs(cli, scenario, setting, said):
    assert said in run_with(cli, scenario, setting).err


def test_removing_a_key_of_an_unknown_name_adds_nothing(cli):
    ran = run_with(cli, arms("High", 3), "arms.hgih.difference=null")
    assert list(first_row(ran)["analytic"]["arms"]) == ["High", "0"]


def test_a_truth_reaches_a_stratum_and_other_mappings_have_no_names():
    sweep = {
        "simulation.truth.strata.0.5 Mg.hazard_ratio": [0.9],
        "simulation.tolerance.power": [0.02],
        "endpoint.dropout.2.5": [0.1],
    }
    [found] = rows(**strata("0.5 Mg", 3), simulation=seeded(200), sweep=sweep)
    assert list(found["inputs"].values()) == [0.9, 0.02, 0.1]
    assert not any("no entry" in each for each in found["warnings"])


@pytest.mark.parametrize("name", NAMES)
def test_expectations_frames_tables_and_plots_have_the_names(name):
    power = f"analytic.arms.{name}.power"
    result = workbench.run(
        arms(name, 3)
        | {
            "sweep": {f"arms.{name}.difference": [4, 6], "arms.0.difference": [3, 5]},
            "expect": {power: "0.8", f"rows.2.inputs.arms.{name}.difference": 6},
        }
    )
    assert [each.met for each in comparisons(result.to_dict())] == [True, True]
    frame = result.to_frame()
    assert frame.iloc[:, 0].tolist() == [4, 4, 6, 6]
    ax = plots.sweep(result, Figure().subplots(), x=f"arms.{name}.difference", y=power)
    assert ax.get_xlabel() == f"Difference, {name}"
    assert ax.lines[0].get_label() == "0 difference 3"
    assert list(ax.lines[0].get_ydata()) == frame[power][::2].tolist()
