"""Changes from the form. The expected texts are what a person would have typed."""

import pytest

import workbench
from workbench.explorer.adopting import repaired_text
from workbench.explorer.editing import edited, typed_text
from workbench.explorer.messages import Change
from workbench.scenario import templates
from workbench.scenario.yaml_tree import parse_yaml


def changed(text, key, typed, adds=False):
    new, refused = edited(text, [Change(path=key.split("/"), text=typed, adds=adds)])
    return refused[0].message if refused else new


@pytest.mark.parametrize("name", templates.NAMES)
def test_a_change_to_a_template_touches_only_its_own_line(name):
    text = templates.template(name)
    before, after = text.splitlines(), changed(text, "name", "Another").splitlines()
    assert [each for each in after if each not in before] == ["name: Another"]
    assert len(after) == len(before)


@pytest.mark.parametrize(
    ("text", "key", "typed", "expected"),
    [
        ("design:\n  n: 10   # why\n", "design/n", "1,000", "design:\n  n: 1,000 # why\n"),
        ("design: {alpha: 0.050}\n", "design/n", "010", "design: {alpha: 0.050, n: 010}\n"),
        ("Design:\n  Alpha: 5%\n", "design/alpha", "1e-3", "Design:\n  Alpha: 1e-3\n"),
        ("", "design/looks", "[0.5, 1]", "design:\n  looks: [0.5, 1]\n"),
        ("simulation: true\n", "simulation/seed", "2", "simulation:\n  seed: 2\n"),
        ("name: a\n", "name", 'b: "c" # d', 'name: "b: \\"c\\" # d"\n'),
        ("name: 'a #1'\n", "name", "b", "name: 'b'\n"),
        (
            "endpoint:\n  tests: logrank\n",
            "endpoint/tests",
            "[fleming-harrington(0, 1), logrank]",
            "endpoint:\n  tests: [fleming-harrington(0, 1), logrank]\n",
        ),
        ("arms:\n  0.5 mg: {sd: 1}\n", "arms/0.5 mg/sd", "2", "arms:\n  0.5 mg: {sd: 2}\n"),
        ("# a\n---\nname: a\n", "name", "b", "# a\n---\nname: b\n"),
        ("name: a\t# why\nsource:\tb\n", "name", "c", "name: c # why\nsource: b\n"),
        ("name: a\n", "description", "One.\n\n- b", "name: a\ndescription: |-\n  One.\n\n  - b\n"),
        (
            "design:\n  sides: 1  # why\n\n# Next\narms: 2\n",
            "design/n",
            "9",
            "design:\n  sides: 1  # why\n  n: 9\n\n# Next\narms: 2\n",
        ),
        ("name: a  # why\n", "description", "b\nc", "name: a  # why\ndescription: |-\n  b\n  c\n"),
        # Cleared
        ("design:\n  n: 9\n  sides: 1\n", "design/n", "", "design:\n  sides: 1\n"),
        (
            "design:\n  n: 9      # why\n  sides: 1\n",
            "design/n",
            " ",
            "design:\n  n: null   # why\n  sides: 1\n",
        ),
        ("name: a\nclusters:\n  icc: 0.1  # why\n", "clusters/icc", "", "name: a\n# why\n"),
        ("arms:\n  a: {}  # why\n  b: {}\n", "arms/a", "", "arms:\n  b: {}\n# why\n"),
        ("name: a\n", "design/n", "", "name: a\n"),
        # Another method
        (
            "endpoint:\n  method: two-means\n  sd: 2\n  difference: 0.1\n",
            "endpoint/method",
            "two-proportions",
            "endpoint:\n  method: two-proportions\n  difference: 0.1\n",
        ),
        ("name: a\nendpoint: {method: vaccine}\n", "endpoint/method", "", "name: a\n"),
    ],
)
def test_a_change_is_made_as_it_would_be_typed(text, key, typed, expected):
    assert changed(text, key, typed) == expected


def test_an_entry_is_added_under_its_own_name():
    found = changed("name: a\n", "what_if", "Late Start: {sd: 2}", adds=True)
    assert found == "name: a\nwhat_if:\n  Late Start: {sd: 2}\n"
    assert "already" in changed(found, "what_if", "late-start: {sd: 3}", adds=True)
    assert "needs a name" in changed("name: a\n", "what_if", "late", adds=True)


@pytest.mark.parametrize(
    ("text", "key", "typed", "said"),
    [
        ("name: a\n", "design/looks", "[0.5, ", "not valid YAML"),
        ("name: a\n", "design/looks", "[0,5, 1]", "one number or two"),
        ("name: a\nname: b\n", "design/n", "9", "until the YAML is mended"),
        ("arms:\n  a: &same {sd: 1}\n  b: *same\n", "arms/a/sd", "2", "change it there"),
    ],
)
def test_a_change_that_would_alter_anything_else_is_refused(text, key, typed, said):
    assert said in changed(text, key, typed)


@pytest.mark.parametrize(
    "typed",
    ["{0: 1, 4.5: 0.6}", "[20, null]", '{"a, b": {c: [1, "x: y"]}}', "hwang-shih-decani(-2)"],
)
def test_a_value_is_shown_as_it_was_typed(typed):
    assert typed_text(parse_yaml(typed)[0]) == typed


@pytest.mark.parametrize("name", ["repair", "one-proportion"])
def test_a_repaired_design_keeps_the_text_and_is_the_trial_that_was_repaired(name):
    text = templates.template(name)
    repaired = workbench.run(parse_yaml(text)[0])
    adopted = repaired_text(text, repaired._parsed)
    assert all(f"#{line.partition('#')[2]}" in adopted for line in text.splitlines())
    assert adopted.startswith("\n".join(text.splitlines()[:3]))
    [before] = repaired.to_dict()["rows"]
    [after] = workbench.run(parse_yaml(adopted)[0] | {"simulation": False}).to_dict()["rows"]
    assert (after["analytic"]["n"], after["real"]["alpha"]) == (
        before["repair"]["n"],
        pytest.approx(before["real"]["alpha"]),
    )
