"""What the page is sent. Its figures are the blocks and the pictures of `workbench run`."""

import base64
import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from workbench.comparison.tables.real import UNCHECKED, found_by
from workbench.core.errors import Problem
from workbench.core.notices import printable
from workbench.core.plain import Keys, plain
from workbench.explorer.form import Form
from workbench.explorer.sketch import charts_of
from workbench.report import html
from workbench.report.blocks import Block, Facts, Paragraph, Table, blocks_of
from workbench.report.figures import figure_of, svg_of
from workbench.report.formats import chance, fixed, stated
from workbench.result import gallery
from workbench.result.blocks import answer_of, tables_of, warning_blocks
from workbench.result.files import protocol_blocks
from workbench.result.result import Result
from workbench.result.stored import Parsed
from workbench.scenario.document import SECTIONS

_SHOWN_FIRST = "boundaries", "power", "expected_size"
_SHAPE_THE_TRIAL = "truth", "repair", "calibrate"  # of the keys of a simulation
_SOLVED = " (solved for)"
_AMOUNTS = {"n": "size", "events": "events", "duration": "duration"}


def form(found: Form) -> dict[str, Any]:
    template = html.environment("explorer").get_template("form.jinja")
    return {"form": template.render(groups=found.groups())}


def faults(problems: Sequence[Problem]) -> dict[str, Any]:
    return {
        "errors": [
            {"text": printable(str(each._replace(file=""))), "line": each.line} for each in problems
        ]
    }


def figures(result: Result) -> dict[str, Any]:
    found = result._parsed
    answer = blocks_of(answer_of(found), in_full=False)
    tables = [*blocks_of(tables_of(found), in_full=True), *protocol_blocks(result)]
    return {
        "answer": html.fragment(answer),
        "opinion": html.fragment([] if found.swept else _opinion(found)),
        "warnings": html.fragment(warning_blocks(found)),
        "tables": html.fragment(tables),
        "summary": None if found.swept else _summary(found, answer),
        "glance": _glance(answer),
    }


def recipe(
    result: Result, file: str, settings: Sequence[str], plugins: Sequence[str]
) -> dict[str, str]:
    """The command and the Python that give the same figures."""
    words = ["workbench", "run", f"./{file}" if file.startswith("-") else file]
    for flag, values in (("--set", settings), ("--plugin", plugins)):
        words += [word for each in values for word in (flag, each)]
    scenario = "".join(f"    {key!r}: {each!r},\n" for key, each in result._parsed.scenario.items())
    lines = [
        *(["import runpy"] if plugins else []),
        "import workbench\n",
        *(f"runpy.run_path({each!r})" for each in plugins),
        f"scenario = {{\n{scenario}}}",
        "print(workbench.run(scenario))",
    ]
    return {"command": shlex.join(words), "python": "\n".join(lines)}


def pictures(result: Result) -> Iterator[Keys]:
    """Charts of lines come first, as values. Any other picture is drawn, which takes longer."""
    charts, others = [], []
    for picture in gallery.of_result(result):
        found = charts_of(picture)
        charts += found or []
        others += [picture] if found is None else []
    charts.sort(key=lambda each: each.name not in _SHOWN_FIRST)
    yield {"charts": plain(charts), "more_pictures": bool(others)}
    if others:
        drawn = [(each.caption, figure) for each in others if (figure := figure_of(each))]
        yield {
            "pictures": [
                {"caption": caption, "svg": base64.b64encode(svg_of(figure)).decode()}
                for caption, figure in drawn
            ]
        }


def _glance(answer: Sequence[Block]) -> str:
    """What was solved for, which a narrow page keeps in view."""
    pairs = [pair for block in answer if isinstance(block, Facts) for pair in block.pairs]
    solved = [(name.removesuffix(_SOLVED), value) for name, value in pairs if _SOLVED in name]
    return ": ".join([*solved, *pairs, ("See the results",)][0])


def _opinion(found: Parsed) -> list[Block]:
    """In a line, since its table is far down the page."""
    row = found.rows[0]
    if row.verification:
        return []
    lines = [
        f"{f'{name}: ' if name else ''}type I error {chance(each.alpha)}"
        + ("" if each.power is None else f" and power {fixed(each.power)}")
        + f", by {found_by(each)}"
        for name, each in row.second_opinions.items()
    ]
    return [Paragraph(f"Second opinion: {'; '.join(lines)}." if lines else UNCHECKED)]


def _summary(found: Parsed, answer: Sequence[Block]) -> Keys:
    """What a comparison of designs shows of this one."""
    inputs = {name: found.scenario[name] for name in SECTIONS if name in found.scenario}
    simulation = inputs.get("simulation", {})
    inputs["simulation"] = {key: simulation[key] for key in _SHAPE_THE_TRIAL if simulation.get(key)}
    return {
        "title": printable(found.title),
        "inputs": dict(_leaves("", inputs)),
        "figures": dict([*_headline(answer), *_expectations(found)]),
    }


def _headline(answer: Sequence[Block]) -> Iterator[tuple[str, str]]:
    for block in answer:
        if isinstance(block, Facts):
            for name, value in block.pairs:
                yield name.removesuffix(_SOLVED).replace(" at most", ""), value
        elif isinstance(block, Table):
            for key, *cells in block.rows:
                for column, cell in zip(block.columns[1:], cells, strict=True):
                    yield f"{key}: {column.header}", cell


def _expectations(found: Parsed) -> Iterator[tuple[str, str]]:
    row = found.rows[0]
    for case, prospects in zip(("H0", "H1"), row.as_planned(), strict=True):
        for amount, mean in prospects.expected.items() if prospects else ():
            yield f"Expected {_AMOUNTS[amount]}, {case}", fixed(mean, 1)
    if real := row.second_opinions.get(""):
        yield "Real type I error", chance(real.alpha)
        yield "Real power", fixed(real.power)
    if row.verification:
        yield "Verdict", row.verification.verdict


def _leaves(path: str, node: object) -> Iterator[tuple[str, str]]:
    """Times are no keys, so a curve stays whole."""
    if isinstance(node, Mapping) and all(key[:1].isalpha() for key in node):
        for key, each in node.items():
            yield from _leaves(f"{path}.{key}" if path else key, each)
    else:
        yield path, stated(node)
