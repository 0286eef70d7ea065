"""A statistician could rebuild the trial from the protocol's text."""

import re

import pytest
import yaml
from helpers import ONE_SIDED, ROOT, formula_only, protocol_text

import workbench
from workbench.result import truths
from workbench.scenario.overrides import overridden

TEMPLATES = {
    path.stem: yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "workbench" / "templates").iterdir())
}
DESIGNS = {
    name: {key: scenario[key] for key in scenario if key not in ("simulation", "observed")}
    for name, scenario in TEMPLATES.items()
    if "endpoint" in scenario and "sweep" not in scenario
}
# Inputs that a template may leave at their defaults.
OTHERS = [
    {"design.allocation": 1.7},
    {"design.power": 0.873},
    {"endpoint.withdrawal": 0.137},
    {"endpoint.dropout": {11: 0.137}},
    {"endpoint.experimental_sd": 13.7},
    {"endpoint.continuity": True},
    {"endpoint.known_sd": True},
    {"endpoint.test": "wald"},
    {"endpoint.formula": "distant"},
    {"design.efficacy": "kim-demets(1.37)"},
    {"design.futility": "hwang-shih-decani(-1.37)"},
    {"design.futility": {"z": [0.737]}},
    {"design.binding": True},
    {"design.binding": False},
    {"design.rounding": "equal"},
    {"design.multiplicity": "bonferroni"},
    {"design.stopping": "simultaneous"},
    {"design.power_for": "any"},
]


def text_and_size(scenario):
    result = workbench.run(scenario | {"design": formula_only(scenario.get("design"))}, jobs=1)
    [row] = result.to_dict()["rows"]
    sizes = [row["analytic"].get(key) for key in ("n", "events", "n_most", "duration")]
    design, own = result._solution(0), result._row(0)
    return " ".join([*design.protocol(own), *truths.sentences(design, own)]), sizes


def nudged(section, path):
    """Each number in turn, as a dotted key with a value that nothing else in the text has."""
    for key, value in section.items():
        if isinstance(value, dict) and all(isinstance(each, str) for each in value):
            yield from nudged(value, f"{path}{key}.")
        elif type(value) in (int, float) and key not in ("share", "looks", "sides", "most"):
            yield {f"{path}{key}": float(f"{value * 0.937:.3g}")}


def is_stated(value, text):
    figures = {float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?", text)}
    return any(round(abs(value) * scale, 9) in figures for scale in (1, 100))


@pytest.mark.parametrize("name", DESIGNS)
def test_each_input_that_moves_the_size_is_in_the_text(name):
    """The size is itself in the text, so a change must show in more than that."""
    scenario = DESIGNS[name]
    (text, size), moved, unsaid = text_and_size(scenario), 0, []
    for change in [*nudged(scenario, ""), *OTHERS]:
        try:
            new_text, new_size = text_and_size(overridden(scenario, change).document)
        except workbench.ScenarioError:
            continue
        [value] = change.values()
        is_reworded = re.sub(r"[\d.,]+", "", new_text) != re.sub(r"[\d.,]+", "", text)
        numbers = [float(each) for each in re.findall(r"\d+\.\d+", str(value))]
        is_said = all(is_stated(each, new_text) for each in numbers) if numbers else is_reworded
        moved += new_size != size
        unsaid += [change] if new_size != size and not is_said else []
    assert moved >= 1
    assert unsaid == []


def protocol(tmp_path, **scenario):
    return protocol_text(scenario, tmp_path)


def test_events_are_not_called_patients(tmp_path):
    """Freedman's formula gives 338 events."""
    endpoint = {"method": "logrank", "hazard_ratio": 0.7}
    text = protocol(tmp_path, design={"power": 0.9}, endpoint=endpoint)
    assert text.startswith("A total of 338 events gives")
    assert "338 patients" not in text


def test_a_vaccine_trial_with_no_participants_states_its_allocation(tmp_path):
    endpoint = {"method": "vaccine", "vaccine_efficacy": 0.7}
    assert "2:1" in protocol(tmp_path, design=ONE_SIDED | {"allocation": 2}, endpoint=endpoint)
