"""Which inputs the form shows, and where it puts each problem."""

import pytest

from workbench.contracts.registry import BUILT_IN
from workbench.core.errors import ScenarioError, problems_of
from workbench.designs.registry import read_design
from workbench.explorer.form import Form, Input
from workbench.scenario import templates
from workbench.scenario.reading import parse_scenario


def items(text):
    document = parse_scenario(text).document
    try:
        form = Form(document, [], read_design(document, seed=0))
    except ScenarioError as error:
        form = Form(document, problems_of(error))
    found = [each for group in form.groups() for each in (group, *group.within())]
    return {".".join(each.path): each for each in found if not getattr(each, "adds", False)}


def leaves(node, path=()):
    if isinstance(node, dict):
        return [each for key, value in node.items() for each in leaves(value, (*path, key))]
    return [".".join(path)]


@pytest.mark.parametrize("name", templates.NAMES)
def test_every_value_of_a_template_is_in_an_input_that_is_shown(name):
    text = templates.template(name)
    filled = [
        key.lower()
        for key, each in items(text).items()
        if isinstance(each, Input) and each.value and each.is_usual
    ]
    for leaf in leaves(parse_scenario(text).document):
        assert any(f"{leaf}.".startswith(f"{key}.") for key in filled), leaf


@pytest.mark.parametrize("method", BUILT_IN)
def test_every_input_has_its_meaning(method):
    found = items(f"endpoint: {{method: {method}}}")
    assert [
        key for key, each in found.items() if key not in ("", "arms") and not each.meaning
    ] == []


@pytest.mark.parametrize(
    ("text", "shown", "hidden"),
    [
        ("design: {n: 100}", "design.power design.optimise", "design.n1 design.binding"),
        ("design: {futility: pocock}", "design.binding", "design.assurance design.stopping"),
        ("endpoint: {method: one-mean, mean: 1}", "endpoint.sd", "design.allocation"),
        ("endpoint: {method: two-means, mean: 1}", "design.allocation", "endpoint.difference"),
        ("arms: 2", "design.stopping arms", "hypotheses design.optimise design.reestimate"),
        ("design: {reestimate: {most: 2}}", "design.reestimate.target", "design.reestimate.at"),
    ],
)
def test_only_the_inputs_that_apply_are_shown(text, shown, hidden):
    found = items(text).keys()
    assert set(shown.split()) <= found
    assert not set(hidden.split()) & found


@pytest.mark.parametrize(
    ("text", "key", "said"),
    [
        ("design: {alpha: 2}", "design.alpha", "must"),
        ("design: {alpah: 0.1}", "design.alpah", "did you mean alpha"),
        ("endpoint: {method: two-proportions}", "endpoint.control_proportion", "is needed"),
        ("endpoint: {method: none-such}", "endpoint.method", "is not a method"),
        (
            "endpoint: {method: two-means}\narms: {Low Dose: {difference: x}}",
            "arms.Low Dose.difference",
            "number",
        ),
    ],
)
def test_a_problem_stands_beside_its_input(text, key, said):
    faulty = {name: each for name, each in items(text).items() if each.errors}
    assert list(faulty) == [key]
    assert said in faulty[key].errors[0]
    assert faulty[key].is_usual
