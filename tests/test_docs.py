"""The examples in the README and the manual run, and print what the pages show."""

import doctest
import re
import shlex

import pytest
from helpers import ROOT

from workbench.contracts.layout import LAYOUTS
from workbench.contracts.registry import BUILT_IN, keys_of
from workbench.designs.registry import kinds
from workbench.result import design as designs
from workbench.simulation.keys import SimulationKeys

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"```(yaml|python|console)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize(
    "page", [each for each in PAGES if EXAMPLE.search(each.read_text())], ids=lambda page: page.name
)
def test_examples(page, cli, tmp_path):
    """A block that starts with a file's name is saved. In output, ... stands for any lines."""
    names = {}
    for language, text in EXAMPLE.findall(page.read_text()):
        if file := re.match(r"# (\S+\.\w+)\n", text):
            (tmp_path / file[1]).write_text(text)
            if language == "yaml" and f"run {file[1]}" not in page.read_text():
                assert cli("run", file[1]).status == 0
        elif language == "python":
            exec(text, names)
        else:
            command, shown = text.split("\n", 1)
            ran = cli(*shlex.split(command.removeprefix("$ workbench")))
            assert ran.status == 0
            assert re.search(".*".join(map(re.escape, shown.split("...\n"))), ran.out, re.DOTALL), (
                ran.out
            )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text())
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            assert anchor.replace("-", " ") in re.findall(
                r"^#+ (.*)",
                path.read_text().lower().replace(",", "").replace("-", " "),
                re.MULTILINE,
            )


def test_the_reference_names_every_key():
    reference = "".join(page.read_text() for page in PAGES)
    of_designs = [section for kind in kinds() for section in kind.sections.values()]
    sections = [
        SimulationKeys,
        *(keys() for keys in LAYOUTS.values()),
        *of_designs,
        *map(keys_of, BUILT_IN),
    ]
    assert [
        key for each in sections for key in each.known_keys() if f"`{key}`" not in reference
    ] == []


def test_docstring_examples():
    outcome = doctest.testmod(designs)
    assert (outcome.attempted, outcome.failed) == (2, 0)
