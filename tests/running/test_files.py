"""What --out writes, and what it leaves alone."""

import csv
import json
import re

import pandas as pd
import pytest
from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE, protocol_of

import workbench

TEXT = "=1+1 <script>alert(1)</script> [bold]$x^$[/] ../../up \x1b[2J"


def visible(folder):
    return sorted(path.name for path in folder.iterdir() if path.name != ".workbench")


def test_a_run_writes_its_figures_plots_trials_and_a_whole_report(tmp_path):
    simulation = {"seed": 7, "replicates": 500, "save": True, "sizes": [400, 600, 800]}
    scenario = {
        "name": "Trial",
        "design": ONE_SIDED | {"looks": 2},
        "endpoint": OVARIAN,
        "simulation": simulation,
    }
    result = workbench.run(scenario, out=tmp_path).to_dict()
    plots = ["boundaries", "checks", "expected-size", "power", "search", "survival"]
    tables = ["-survival.csv", "-trials.csv", ".csv", ".docx", ".html", ".json"]
    assert visible(tmp_path) == sorted(
        [f"Trial-{each}.png" for each in plots] + [f"Trial{each}" for each in tables]
    )
    assert json.loads((tmp_path / "Trial.json").read_text()) == result
    rates = (
        pd.read_csv(tmp_path / "Trial-trials.csv")
        .groupby("hypothesis")["logrank.reject"]
        .agg(["mean", "size"])
    )
    assert rates.loc["h1"].tolist() == [
        result["rows"][0]["simulated"]["h1"]["reject"]["estimate"],
        500,
    ]
    assert pd.read_csv(tmp_path / "Trial-survival.csv", index_col="time").control_survival[
        2
    ] == pytest.approx(0.516)
    page = (tmp_path / "Trial.html").read_text()
    assert all(
        each in page
        for each in ("Assumptions", "Efficacy", "Verdict", "For the protocol", "seed: 7", "numpy")
    )
    assert re.findall(r'(?:src|href)="([^#].{4})', page) == ["data:"] * len(plots)


def test_a_rerun_replaces_only_what_the_workbench_wrote(tmp_path):
    workbench.run({"design": {"looks": 2}}, out=tmp_path)
    (tmp_path / "result-notes.txt").write_text("mine")
    workbench.run({"design": {"looks": 1}}, out=tmp_path)
    assert visible(tmp_path) == [
        "result-notes.txt",
        "result-power.png",
        "result.csv",
        "result.docx",
        "result.html",
        "result.json",
    ]
    (tmp_path / "result.csv").write_text("edited")
    workbench.run({"design": {"looks": 1}}, out=tmp_path)
    assert (tmp_path / "result.csv").read_text() == "edited"
    assert (tmp_path / "result-2.csv").exists()


def test_a_scenario_in_the_output_folder_is_not_overwritten(tmp_path):
    (tmp_path / "trial.json").write_text('{"design": {}}')
    workbench.run(tmp_path / "trial.json", out=tmp_path)
    assert (tmp_path / "trial.json").read_text() == '{"design": {}}'


def test_a_folder_that_cannot_be_made_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(workbench.ScenarioError, match="cannot be written"):
        workbench.run({}, out=tmp_path / "file")


def test_a_users_text_stays_text(tmp_path):
    workbench.method("labelled", title=TEXT)(lambda n, shift, site="": 0.5)
    scenario = {
        "name": TEXT,
        "description": TEXT,
        "design": {"n": 9},
        "endpoint": {"method": "labelled"},
    }
    sweep = {"endpoint.site": [TEXT, "@a", "-b", "+c"], "endpoint.shift": [-1, 1, 2, 3, 4]}
    result = workbench.run(scenario | {"sweep": sweep}, out=tmp_path / "out")
    assert visible(tmp_path) == ["out"]
    assert all(re.fullmatch(r"[\w-]+\.\w+", name) for name in visible(tmp_path / "out"))
    assert len(list(tmp_path.glob("out/*-sweep.png"))) == 1
    for page in (next(tmp_path.glob("out/*.html")).read_text(), result._repr_html_()):
        assert "<script" not in page
        assert "&lt;script&gt;" in page
    assert "[bold]$x^$[/]" in str(result)
    assert "\x1b" not in str(result)
    lines = list(csv.reader(next(tmp_path.glob("out/*.csv")).read_text().splitlines()))
    assert {line[0] for line in lines[1:]} == {f"'{each}" for each in sweep["endpoint.site"]}
    assert lines[1][1] == "-1"


def test_the_protocol_paragraph_has_the_figures_and_does_not_hide_a_difference(tmp_path):
    scenario = {
        "design": ONE_SIDED | {"efficacy": "pocock"},
        "endpoint": RESPONSE_RATE,
        "simulation": {"seed": 1},
    }
    workbench.run(scenario, out=tmp_path)
    paragraph = protocol_of(tmp_path / "result.html")
    wanted = [
        "maximum of 204 patients",
        "one-sided significance level of 2.5%",
        "102 and 204",
        "Pocock",
        "4.86%",
        "Resolve before use",
    ]
    assert [each for each in wanted if each not in paragraph] == []
