"""What --out writes, and what it leaves alone."""

import csv
import json
import re

import pandas as pd
import pytest
from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE

import workbench
from workbench.designs.single.protocol import protocol_paragraph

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
    tables = ["-survival.csv", "-trials.csv", ".csv", ".html", ".json"]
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
        for each in ("Assumptions", "Efficacy z", "Verdict", "For the protocol", "seed: 7", "numpy")
    )
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * len(plots)


def test_a_rerun_replaces_only_what_the_workbench_wrote(tmp_path):
    workbench.run({"design": {"looks": 2}}, out=tmp_path)
    (tmp_path / "result-notes.txt").write_text("mine")
    workbench.run({"design": {"looks": 1}}, out=tmp_path)
    assert visible(tmp_path) == [
        "result-notes.txt",
        "result-power.png",
        "result.csv",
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


def test_a_wide_table_is_split_and_no_number_is_cut():
    scenario = {
        "design": {"looks": 3},
        "endpoint": {"method": "logrank", "control_survival": 0.999},
    }
    sweep = {
        "design.efficacy": ["hwang-shih-decani(-4)", "pocock"],
        "endpoint.hazard_ratio": [0.999, 0.99],
    }
    result = workbench.run(scenario | {"sweep": sweep})
    assert max(map(len, str(result).splitlines())) <= 80
    for row in result.to_dict()["rows"]:
        figures = (
            row["analytic"]["n"],
            row["analytic"]["events"],
            f"{row['analytic']['expected_events']['max']:.1f}",
        )
        assert set(map(str, figures)) <= set(str(result).split())


def test_the_protocol_paragraph_has_the_figures_and_does_not_hide_a_difference():
    scenario = {
        "design": ONE_SIDED | {"efficacy": "pocock"},
        "endpoint": RESPONSE_RATE,
        "simulation": {"seed": 1},
    }
    result = workbench.run(scenario).to_dict()
    paragraph = protocol_paragraph(result["scenario"], result["rows"][0], "1")
    wanted = [
        "maximum of 204 patients",
        "one-sided significance level of 2.5%",
        "102 and 204",
        "Pocock",
        "4.86%",
        "Resolve before use",
    ]
    assert [each for each in wanted if each not in paragraph] == []


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (
            {
                "design": {"sides": 1, "n": 99},
                "endpoint": {"method": "two-means"},
                "sweep": {"endpoint.mean": [-1, 1]},
            },
            "Each row tests the side",
        ),
        (
            {"design": {"sides": 1}, "endpoint": {"method": "logrank", "hazard_ratio": 1.3}},
            "is for harm",
        ),
        ({"endpoint": OVARIAN | {"control_survival": 0.6}}, "0.6 at time 1"),
        ({"design": {"beta": 0.9}, "endpoint": OVARIAN}, "a power of only 0.1"),
        (
            {
                "design": {"efficacy": "pocock"},
                "endpoint": OVARIAN,
                "observed": {"information": 0.5, "z": -3},
            },
            "experimental arm does worse",
        ),
        (
            {
                "design": ONE_SIDED | {"looks": 3, "futility": "spend-pocock"},
                "observed": {"information": [0.3, 0.6], "z": [-1, 2]},
            },
            "went on past",
        ),
    ],
)
def test_what_could_mislead_is_said(scenario, words):
    assert words in " ".join(str(workbench.run(scenario)).split())


def test_a_stopped_trial_of_two_means_reports_the_difference():
    endpoint = {"method": "two-means", "control_mean": 140, "difference": -5, "sd": 10}
    printed = str(
        workbench.run({"design": {"n": 100}, "endpoint": endpoint, "observed": {"n": 100, "z": -3}})
    )
    assert "-6.000 (95% interval -9.920 to -2.080)" in printed  # The standard error is 2.
