"""Scenarios as people type and save them."""

import json

import numpy as np
import pytest
from helpers import refusal, saver

import workbench
from workbench.core import limits

CLEAN = """\
name: Étude – phase III
design:
  alpha: 0.025
  sides: 1
  power: 0.9
  n: 100000
  looks: [0.5, 0.75, 1]
  efficacy: spend-obrien-fleming
  futility: hwang-shih-decani(-2)
endpoint:
  method: survival
  control_median: 12
  hazard_ratio: {0: 1, 3: 0.9}
  dropout_hazard: 0.0001
  accrual_duration: 6
  duration: 24
  tests: [logrank, "fleming-harrington(0, 1)"]
"""


@pytest.fixture
def saved(tmp_path):
    return saver(tmp_path / "trial.yaml")


def retyped(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(each)
            for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        retyped("\n", "\r\n"),
        retyped("\n", "\r"),
        retyped("\n", " \t\n"),
        retyped("\n  ", "\n\xa0\xa0"),
        retyped(": ", ":\t"),
        f"---\n{CLEAN}...\n",
        f"```yaml\n{CLEAN}```\n",
        retyped("É", "E\u0301"),
        retyped("0.025", "\uff10\uff0e\uff10\uff12\uff15"),
        *(
            retyped("0.025", each)
            for each in (".025", "2.5%", "2.5 %", "1/40", "'0.025'", "2.5E-2")
        ),
        retyped("0.0001", "1e-4"),
        *(retyped("100000", each) for each in ("100,000", "100_000", "100 000", "1e5", '"100000"')),
        retyped("(-2)", " (−2)"),
        retyped("spend-obrien-fleming", "Spend O'Brien–Fleming"),
        retyped("spend-obrien-fleming", "errobfleming"),
        retyped("control_median", "Control-Median"),
        retyped("design", "DESIGN"),
        retyped("survival", "Survival"),
        retyped("sides: 1", "sides: one-sided"),
        *(
            retyped("[0.5, 0.75, 1]", each)
            for each in ("0.5 0.75 1", "[.5 .75 1]", "0.5, 0.75, 1", "[1/2,3/4,1]", "0.5(0.25)1")
        ),
        retyped("{0: 1, 3: 0.9}", "{3:0.9, 0:1}"),
        retyped('"fleming-harrington(0, 1)"', "Fleming-Harrington(0, 1)"),
        retyped('[logrank, "fleming-harrington(0, 1)"]', "log-rank fleming-harrington(0,1)"),
        retyped("  control_median: 12", "  <<: {control_median: 12}"),
    ],
    ids=lambda _: "",
)
def test_an_ordinary_file_gives_the_clean_result(saved, content):
    clean = workbench.run(saved(CLEAN)).to_dict()
    assert workbench.run(saved(content)).to_dict() == clean


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("  sides: 1", "  Alpha: 0.05", "line 4: design.alpha: is given twice, first on line 3"),
        ("  sides", "\tsides", "line 4: is indented with a tab"),
        ("0.025", "0,025", "line 3: design.alpha: 0,025 has a decimal comma"),
        ("median: 12", "median: 1,200", "write 1.200 or 1200"),
        ("100000", "100.000", "may be 100 or 100000"),
        ("[0.5, 0.75, 1]", "[0,5, 0,75, 1]", "line 7: design.looks: 0,5 in a list"),
        (
            "{0: 1, 3: 0.9}",
            "{0: 1, 3: 0,9}",
            "line 13: endpoint.hazard_ratio: 0,9 has a decimal comma",
        ),
        ("{0: 1, 3: 0.9}", "#1", "line 13: endpoint.hazard_ratio: #1 starts a comment"),
        ("phase III", "trial #2", "line 1: name: #2 starts a comment"),
        ("power: 0.9", "power:", "line 5: design.power: has no value"),
        ("power: 0.9", "power: 90", "for a percentage write 90%"),
        ("power: 0.9", "power:0.9", "line 5: is not valid YAML"),
        (
            "  duration: 24",
            "  duration: 24\n  events: 9",
            "line 17: endpoint.events: contradicts duration",
        ),
        (
            "median: 12",
            "median: !!python/name:os.system",
            "line 12: endpoint.control_median: has a YAML tag",
        ),
        ("endpoint:", "---\nendpoint:", "second scenario"),
    ],
)
def test_what_is_wrong_or_ambiguous_names_its_line(saved, old, new, words):
    message = refusal(saved(retyped(old, new)))
    assert words in message
    assert "trial.yaml, line" in message


def test_all_errors_come_together_in_the_order_of_their_lines(saved):
    text = retyped("0.025", "0.7").replace("power", "powr").replace("median: 12", "median: -1")
    lines = refusal(saved(f"{text}name: again\nsimulaton:\n")).splitlines()
    assert [line.split(", line ")[1].split(":")[0] for line in lines] == [
        "3",
        "5",
        "12",
        "18",
        "19",
    ]


@pytest.mark.parametrize("name", ["007", "no", "1e3", "2026-01-02", "10:30"])
def test_a_name_stays_as_typed(saved, name):
    assert workbench.run(saved(f"name: {name}")).to_dict()["scenario"]["name"] == name


def test_an_empty_simulation_turns_it_on(saved):
    text = "endpoint: {method: one-mean, mean: 1, known_sd: true}\nsimulation:\n"
    assert workbench.run(saved(text)).to_dict()["rows"][0]["simulated"]["replicates"] == 100_000


def test_numpy_values_are_numbers():
    given = {"design": {"looks": np.array([1, 2]), "alpha": np.float64(0.05), "sides": np.int64(2)}}
    assert workbench.run(given).to_dict() == workbench.run({"design": {"looks": [1, 2]}}).to_dict()


def test_a_saved_result_runs_again_to_the_same_figures(saved):
    sweep = "sweep:\n  design.beta: 10% 20%\n  endpoint.hazard_ratio: [0.8, 2e9, {0: 1, 2: 0.7}]\n"
    first = workbench.run(saved(CLEAN + sweep)).to_dict()
    assert workbench.run(saved(json.dumps(first, allow_nan=False))).to_dict() == first


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("just words", "is not a scenario"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "is not text"),
        ("design:\nname: Испытание".encode("cp1251"), "line 2: is not text"),
        ("name: Étude\n".encode() + b"source: No\xebl", "line 2: is not text"),
        ("format: 2", "later version"),
        ("#" * (limits.SCENARIO_BYTES + 1), "larger than"),
        ("design: " + "[" * 100_000, "nest"),
        ("design: " + "[" * 30 + "]" * 30, "nested more than"),
        (
            "a0: &a0 [1, 1]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60)),
            "alias",
        ),
        ("design: &loop {looks: *loop}", "no earlier"),
    ],
    ids=lambda each: str(each)[:12],
)
def test_a_file_that_is_no_scenario_or_is_past_a_limit(saved, content, words):
    assert words in refusal(saved(content))


def test_a_mapping_that_contains_itself_is_refused():
    design = {}
    design["looks"] = design
    assert "nested" in refusal({"design": design})
