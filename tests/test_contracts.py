"""What every endpoint and every kind of design owes the rest of the workbench.

Each is tried through its templates, so one that has none fails here.
"""

import json

import pytest
import yaml
from helpers import ROOT, near, protocol_of

import workbench
from workbench.contracts.registry import BUILT_IN
from workbench.designs.registry import kinds
from workbench.scenario import templates

TEMPLATES = {
    path.stem: yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "workbench" / "templates").iterdir())
}
DESIGNS = {
    name: scenario
    for name, scenario in TEMPLATES.items()
    if "endpoint" in scenario and "sweep" not in scenario
}


def kind_of(scenario):
    return next(kind.name for kind in kinds() if kind.is_asked_for(scenario))


def unsimulated(scenario):
    return {key: value for key, value in scenario.items() if key not in ("simulation", "observed")}


@pytest.mark.parametrize("folder", ["workbench/templates", "scenarios/error-rates"])
def test_every_endpoint_and_kind_has_a_template_and_a_check_of_its_error_rates(folder):
    scenarios = [yaml.safe_load(path.read_text()) for path in (ROOT / folder).glob("*.yaml")]
    methods = {each.get("endpoint", {}).get("method") for each in scenarios}
    assert set(BUILT_IN) <= methods
    assert {kind.name for kind in kinds()} == set(map(kind_of, scenarios))


def test_every_template_is_listed_under_one_question():
    assert sorted(TEMPLATES) == templates.NAMES


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_is_solved_simulated_shown_and_repeated(name, tmp_path):
    simulation = DESIGNS[name].get("simulation", {}) | {"seed": 1, "replicates": 4000, "save": True}
    result = workbench.run(DESIGNS[name] | {"name": "a", "simulation": simulation}, out=tmp_path)
    stored = json.loads((tmp_path / "a.json").read_text())
    [row] = stored["rows"]
    assert row["method"]["design"] == kind_of(DESIGNS[name])
    assert (row["warnings"], row["verdict"] == "differs") == ([], False)
    assert row["checks"][0]["topic"] == "error"
    if not {"calibration", "repair"} & row.keys() and "power" in row["analytic"]:
        assert near(row["simulated"]["h1"]["reject"], row["analytic"]["power"], 4.5)

    assert str(workbench.Result(stored)) == str(result)
    assert workbench.run(stored, jobs=1).to_dict()["rows"][0]["simulated"] == row["simulated"]
    assert len((tmp_path / "a-trials.csv").read_text().splitlines()) == 1 + 2 * 4000
    assert list(tmp_path.glob("a-*.png"))
    paragraph = protocol_of(tmp_path / "a.html")
    assert all(each in paragraph for each in ("power", "assumes", "of 4,000 trials under each"))
    assert not set(paragraph) & set("{}_")


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_can_be_swept_and_a_smaller_alpha_never_needs_fewer(name, tmp_path):
    sweep = {"design.alpha": [0.04, 0.03]}
    result = workbench.run(unsimulated(DESIGNS[name]) | {"sweep": sweep}, out=tmp_path)
    lax, strict = (row["analytic"] for row in result.to_dict()["rows"])
    assert strict["n"] >= lax["n"]
    assert "Planned" in str(result)
    assert list(tmp_path.glob("*-sweep.png"))


# A vaccine trial has only an exact design, whose monitoring is of counts; the other has one look.
@pytest.mark.parametrize("method", sorted(BUILT_IN.keys() - {"vaccine", "repeated-means"}))
def test_an_endpoint_gives_curves_bounds_on_its_scale_and_monitoring(method):
    endpoint = next(
        each["endpoint"]
        for each in DESIGNS.values()
        if (each["endpoint"]["method"], kind_of(each)) == (method, kinds()[-1].name)
    )
    endpoint = {key: each[0] if key == "null_ratio" else each for key, each in endpoint.items()}
    design = {"alpha": 0.025, "sides": 1, "power": 0.9, "looks": 2, "efficacy": "spend-pocock"}
    observed = {"information": [0.5], "z": [2.6]}
    result = workbench.run({"design": design, "endpoint": endpoint, "observed": observed})
    [row], solved = result.to_dict()["rows"], result.design()
    null, seen = row["method"]["null"], row["monitoring"]
    assert solved.power_at([null, solved.effect]) == pytest.approx([0.025, solved.power], abs=1e-3)
    assert solved.information_levels[0] / solved.information_levels[1] == pytest.approx(
        0.5, abs=0.02
    )
    side = 1 if row["analytic"]["direction"] == "upper" else -1
    early, late = (side * (each - null) for each in row["analytic"]["looks"]["efficacy_effect"])
    assert early > late > 0
    assert seen["decision"] == "reject"
    assert seen["lower"] < seen["estimate"] < seen["upper"]
    assert min(side * (seen[key] - null) for key in ("lower", "upper")) > 0
