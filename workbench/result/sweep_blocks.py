"""A sweep as one table, with the figures that tell its rows apart."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from workbench.designs.registry import kind_of
from workbench.keys.names import look_up, name_of
from workbench.report.blocks import Block, Column, Heading, Paragraph, Row, Table
from workbench.report.formats import NOTHING, label, sentence_case, series, stated
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.scenario.paths import path_in
from workbench.simulation.checks import VERDICTS
from workbench.simulation.tables import differences, why_undecided

_MOST_NOTES = 12


def sweep_blocks(scenario: Row, rows: Sequence[Row]) -> Iterator[Block]:
    keys, solved = list(scenario["sweep"]), [row for row in rows if "error" not in row]
    layout = layout_of(scenario, rows)
    inputs = [
        Column(
            input_label(key, scenario),
            [stated(row["inputs"][key]) for row in rows],
            is_text=not all(isinstance(row["inputs"][key], int | float) for row in rows),
        )
        for key in keys
    ]
    yield Heading(
        f"{solved[0]['method']['title']}: {len(rows):,} designs",
        pictures=["sweep", "power", "expected-size"],
    )
    yield Table([*inputs, *_columns(rows, layout.analytic)], len(keys))
    if formulas := dict.fromkeys(
        row["method"]["formula"] for row in solved if "formula" in row["method"]
    ):
        yield Paragraph(f"Formula: {'; '.join(formulas)}.")
    if simulated := [row for row in solved if "simulated" in row]:
        counts = sorted(
            {row["simulated"][h]["replicates"] for row in simulated for h in ("h0", "h1")}
        )
        runs = dict.fromkeys(f"{each:,}" for each in (counts[0], counts[-1]))
        seeds = dict.fromkeys(str(row["simulated"]["seed"]) for row in simulated)
        yield Heading(
            f"Simulation: {' to '.join(runs)} trials per hypothesis, seed {' or '.join(seeds)}"
        )
        for caption, figures in layout.simulated.items():
            if caption:
                yield Paragraph(caption)
            yield Table([*inputs, *_columns(rows, figures)], len(keys))
    notes = once_each([(row, note) for row in rows for note in _notes(row)[:1]], len(rows))
    refused = [(row, f"no result. {row['error']}") for row in rows if "error" in row]
    errors = once_each(refused, len(rows))
    yield from (
        Paragraph(sentence_case(each)) for each in [*notes[:_MOST_NOTES], *errors[:_MOST_NOTES]]
    )
    if max(len(notes), len(errors)) > _MOST_NOTES:
        yield Paragraph("There are more such notes in the JSON result.")


def sweep_answer(rows: Sequence[Row]) -> Iterator[Block]:
    verdicts = Counter(row["verdict"] for row in rows if "verdict" in row)
    if verdicts:
        worst = max(verdicts, key=VERDICTS.index)
        counted = series([f"{each} in {verdicts[each]:,}" for each in VERDICTS if verdicts[each]])
        advice = "The figures can be quoted." if worst == "agrees" else "The notes below say why."
        text = f"Verdict: {counted} of {verdicts.total():,} rows. {advice}"
        yield Paragraph(text, is_strong=True, tone=worst)


def once_each(remarks: Sequence[tuple[Row, str]], rows: int) -> list[str]:
    """Remarks that differ only in their numbers are given once, as that of their first row."""
    alike: dict[str, list[tuple[Row, str]]] = {}
    for row, remark in remarks:
        alike.setdefault(re.sub(r"-?\d[\d.,]*(e[-+]\d+)?", "0", remark), []).append((row, remark))
    lines = []
    for group in alike.values():
        (first, remark), count = group[0], len({id(row) for row, _ in group})
        if count == rows and all(each == remark for _, each in group):
            lines.append(remark)
        elif count <= 2:
            lines += [f"with {inputs_in_words(row)}: {each}" for row, each in group]
        else:
            lines.append(f"in {count:,} rows, such as {inputs_in_words(first)}: {remark}")
    return lines


def _notes(row: Row) -> list[str]:
    is_undecided = row.get("verdict") == "inconclusive"
    return [why_undecided(row)] if is_undecided else differences(row)


def layout_of(scenario: Row, rows: Sequence[Row]) -> SweepLayout:
    solved = [row for row in rows if "error" not in row]
    return kind_of(solved[0]).sweep_layout(list(scenario["sweep"]), solved)


def input_label(key: str, scenario: Row) -> str:
    path = path_in(scenario, key)
    name = [str(step.key) for step in path if not step.is_name][-1]
    names = [name_of(step.key) for step in path if step.is_name]
    if key.startswith("simulation.truth."):
        return ", ".join([f"True {name.replace('_', ' ')}", *names])
    if names:
        return ", ".join([label(name), *names])
    if key in ("design.power", "design.alpha"):
        return f"Planned {name}"
    alike = [
        each for each in scenario["sweep"] if each.endswith(f".{name}") and ".truth." not in each
    ]
    is_shared = len(alike) > 1
    return label(key.replace(".", " ") if is_shared else name)


def short_input_label(key: str, scenario: Row) -> str:
    """For a legend: the last key, after any names on the way to it."""
    *parents, last = path_in(scenario, key)
    return " ".join(
        name_of(step.key) for step in [*(each for each in parents if each.is_name), last]
    )


def inputs_in_words(row: Row) -> str:
    return ", ".join(
        f"{key.partition('.')[2]} {stated(value)}" for key, value in row["inputs"].items()
    )


def value_at(row: Row, key: str) -> Any:
    try:
        return look_up(row, key)
    except LookupError:
        return None


def _columns(rows: Sequence[Row], figures: Iterable[SweptFigure]) -> Iterator[Column]:
    for figure in {each.header: each for each in figures}.values():
        found = [value_at(row, figure.key) for row in rows]
        if any(each is not None for each in found):
            cells = [NOTHING if each is None else figure.shown(each) for each in found]
            yield Column(figure.header, cells, is_text=figure.shown is str)
