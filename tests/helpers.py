import html
import json
import re
from pathlib import Path

import pytest

import workbench

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
OVARIAN = {
    "method": "survival",
    "control_survival": "royston-1",
    "hazard_ratio": 0.75,
    "accrual_duration": 5,
    "duration": 10,
}
ONE_SIDED = {"alpha": 0.025, "sides": 1, "power": 0.9}
COLUMNS = {"time": "time", "event": "event", "arm": "arm"}
RESPONSE_RATE = {"method": "one-proportion", "null_proportion": 0.05, "proportion": 0.111}


def saver(path):
    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def reference(name):
    return json.loads((DATA / f"{name}.json").read_text())


def without(mapping, *keys):
    return {key: value for key, value in mapping.items() if key not in keys}


def seeded(replicates=20_000, **more):
    return {"seed": 1, "replicates": replicates, **more}


def rows(**scenario):
    return workbench.run(scenario).to_dict()["rows"]


def row(**scenario):
    return rows(**scenario)[0]


def formula_only(design):
    return {**(design or {}), "second_opinion": False}


def analytic(design=None, endpoint=None):
    return row(design=formula_only(design), endpoint=endpoint)["analytic"]


def refusal(scenario):
    with pytest.raises(workbench.ScenarioError) as raised:
        workbench.run(scenario)
    return str(raised.value)


def near(figure, value, standard_errors=3.5):
    """Whether a simulated figure is within Monte Carlo error of a value."""
    return abs(figure["estimate"] - value) <= standard_errors * figure["se"]


def protocol_of(page):
    section = re.search(r"For the protocol</h\d>(.*?)</section>", page.read_text(), re.DOTALL)[1]
    return html.unescape(" ".join(re.findall(r"<p[^>]*>(.*?)</p>", section)))


def protocol_text(scenario, folder):
    workbench.run({"name": "t", **scenario}, out=folder)
    return protocol_of(folder / "t.html")
