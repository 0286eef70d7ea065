"""The commands."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress

import jsonschema
import pytest
import yaml
from helpers import ROOT
from lifelines.datasets import load_gbsg2

import workbench

TEMPLATES = sorted(path.stem for path in (ROOT / "workbench" / "templates").iterdir())


def test_set_is_enough_without_a_file(cli):
    ran = cli("run", "--set", "design.efficacy=pocock", "--set", "design.looks=0.5 1", "--json")
    assert json.loads(ran.out)["rows"][0]["analytic"]["looks"]["efficacy"] == pytest.approx(
        [2.1783] * 2, abs=1e-4
    )


def test_set_displaces_a_rival_a_swept_key_or_the_key_itself(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(
        "design: {power: 0.9, sides: 1}\nsweep: {design.alpha: [0.01, 0.02]}"
    )
    ran = cli(
        "run",
        "a.yaml",
        "--json",
        "--set",
        "design.beta=0.3",
        "--set",
        "design.alpha=0.1",
        "--set",
        "design.sides=null",
    )
    design = json.loads(ran.out)["scenario"]["design"]
    assert (design["power"], design["alpha"], design["sides"]) == (0.7, 0.1, 2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "bad.yaml"], "error: bad.yaml, line 2: design.alpha: 0.7 must be"),
        (["run", "absent.yaml"], "absent.yaml: cannot be read"),
        (["run"], "give a scenario file"),
        (["run", "--set", "design.n"], "KEY=VALUE"),
        (["run", "--set", "design.looks=[1,"], "--set design.looks"),
        (["run", "--set", "design.n=5", "--jobs", "0"], "jobs"),
        (["run", "bad.yaml", "--plugin", "bad.yaml"], "plug-in failed to load"),
        (["new", "survivl"], "did you mean survival?"),
        (["methods", "logrnk"], "did you mean logrank?"),
        (["analyze", "bad.yaml", "--time", "t", "--event", "e", "--arm", "a"], "has no column"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, tmp_path, arguments, words):
    (tmp_path / "bad.yaml").write_text("design:\n  alpha: 0.7\n")
    ran = cli(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


@pytest.mark.parametrize(
    ("expect", "status"),
    [
        ('analytic.power: "0.5645"', 0),
        ('analytic.power: "0.5646"', 1),
        ("analytic.power: 0.56", 0),
        ("analytic.n: 21", 1),
        ("analytic.direction: upper", 0),
        ("analytic.absent: 1", 1),
        ("analytic.looks.futility: [null]", 0),
        ("analytic.looks.n: [20, 20]", 1),
        ("analytic.power: {value: 0.56, within: 0.01}", 0),
        ("analytic.power: {value: 0.56, within: 0.001}", 1),
        ("simulated.h1.reject.estimate: {value: 0.6, replicates: 500}", 0),
        ("simulated.h1.reject.estimate: {value: 0.6, replicates: 50000}", 1),
    ],
)
def test_verify_judges_each_kind_of_expectation(cli, tmp_path, expect, status):
    """R's power.t.test gives 0.5645044."""
    scenario = "design: {n: 20}\nendpoint: {method: one-mean, mean: 0.5}\n"
    scenario += "simulation: {seed: 1, replicates: 5000}"
    (tmp_path / "a.yaml").write_text(f"{scenario}\nexpect:\n  {expect}")
    assert cli("verify", ".").status == status


def test_verify_fails_on_a_difference_or_an_infeasible_row_that_is_not_expected(cli):
    file = ROOT / "scenarios" / "single-arm.yaml"
    assert cli("verify", file).status == 0
    unexpected = cli("verify", file, "--set", "expect=null")
    assert (unexpected.status, "liberal" in unexpected.out) == (1, True)
    assert cli("verify", file, "--set", "sweep.endpoint.proportion=[0.111, 0.05]").status == 1


def test_the_real_trials_hold_and_say_what_is_assumed(cli):
    ran = cli("verify", ROOT / "scenarios" / "trials", "--markdown")
    trials = ran.out.split("\n## ")[1:]
    assert (ran.status, len(trials)) == (0, 31)
    assert ran.out.startswith("23 of 23 scenarios pass. Another 8 ran as examples")
    for each in trials:
        assert "Assumed:" in each
        assert re.search(r"Source: .* (19|20)\d\d|Source: .*\(20\d\d\)", each)
        assert ("| Published |" in each) != ("reproduces nothing" in each)


def test_the_published_examples_hold(cli):
    scenarios = ROOT / "scenarios"
    plugin = ["--plugin", scenarios / "manual_methods.py"]
    searches = [
        path
        for path in scenarios.glob("published/*.yaml")
        if "combined" in path.read_text() and "seed" in path.read_text()
    ]
    others = set(scenarios.glob("published/*.yaml")) - set(searches)
    assert cli("verify", *others, *plugin).status == 0
    ran = cli("verify", *searches, "--set", "simulation.replicates=3000", "--markdown")
    assert ran.status == 0, ran.err
    assert "| sample_size.n | 643 |" in ran.out


def test_every_shipped_scenario_is_sound_and_fits_the_schema(cli):
    schema = json.loads(cli("schema", "--plugin", ROOT / "scenarios" / "manual_methods.py").out)
    validator = jsonschema.Draft202012Validator(schema)
    for path in [*ROOT.glob("scenarios/**/*.yaml"), *ROOT.glob("workbench/templates/*")]:
        validator.validate(json.loads(json.dumps(yaml.safe_load(path.read_text()))))
    assert not validator.is_valid({"design": {"powr": 0.9}})
    assert not validator.is_valid({"endpoint": {"method": "logrank", "sd": 1}})
    for path in ROOT.glob("scenarios/sweeps/*.yaml"):
        ran = cli("run", path, "--set", "simulation.replicates=50")
        assert (ran.status, "no result" in ran.out) == (0, False)


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_template_runs_within_60_lines_of_80_columns_and_gives_a_report(
    cli, tmp_path, template
):
    assert template in cli("new").out
    (tmp_path / "a.yaml").write_text(cli("new", template).out)
    fewer = ["--set", "simulation.replicates=500"] * (
        "simulation:" in (tmp_path / "a.yaml").read_text()
    )
    ran = cli("run", "a.yaml", *fewer, "--out", "out")
    assert (ran.status, "warning" in ran.err) == (0, False)
    assert "To repeat this run" in (tmp_path / "out" / "a.html").read_text()
    assert (tmp_path / "out" / "a.docx").exists()
    lines = (ran.out + ran.err).splitlines()
    assert (len(lines) <= 60, max(map(len, lines)) <= 80) == (True, True)


def test_methods_and_version(cli):
    assert all(
        each in cli("methods").out for each in ("survival", "accrual_rate", "null_proportion")
    )
    assert workbench.__version__ in cli("--version").out


def test_analyze_and_capture(cli, tmp_path):
    load_gbsg2().to_csv(tmp_path / "gbsg.csv")
    data = ["gbsg.csv", "--time", "time", "--event", "cens", "--arm", "horTh"]
    found = json.loads(cli("analyze", *data, "--json", "--out", "out").out)
    assert (found["n"], found["events"], found["control"]["value"]) == (686, 299, "no")
    assert len(list(tmp_path.glob("out/*.png"))) == 2
    assert "horTh = no" in cli("analyze", *data).out
    (tmp_path / "next.yaml").write_text(cli("capture", *data, "--period", "365").out)
    assert cli("run", "next.yaml").status == 0


@pytest.mark.parametrize(
    ("arguments", "unloaded"),
    [
        (["--help"], {"numpy", "pydantic", "rich"}),
        (
            ["run", "--set", "design.looks=3"],
            {"pandas", "matplotlib", "statsmodels", "joblib", "lifelines"},
        ),
    ],
)
def test_start_up_loads_only_what_is_used(arguments, unloaded):
    command = [sys.executable, "-X", "importtime", "-m", "workbench", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & unloaded


def test_long_work_shows_progress_on_a_terminal_and_stops_cleanly_on_ctrl_c():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "workbench", "run", ROOT / "scenarios" / "single-arm.yaml"]
    with subprocess.Popen(
        [*command, "--json", "--jobs=1", "--set=simulation.replicates=1e9"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(theirs)
        shown = b""
        while b"Null" not in shown:
            shown += os.read(ours, 65536)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while more := os.read(ours, 65536):
                shown += more
        assert (process.communicate()[0], process.returncode) == (b"", 130)
    os.close(ours)
    assert b"Traceback" not in shown
    assert b"Working" in shown
