"""A sweep as one table, with the figures that tell its rows apart."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from workbench.comparison.rows import Row
from workbench.core.plain import Keys
from workbench.keys.names import name_of
from workbench.report.blocks import Block, Column, Heading, Paragraph, Table
from workbench.report.formats import NOTHING, count, label, sentence_case, series, stated
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.result import truths
from workbench.result.stored import Entry, Parsed
from workbench.scenario.paths import path_in
from workbench.simulation.checks import VERDICTS
from workbench.simulation.tables import differences, why_undecided

_MOST_NOTES = 12
_BY_FORMULA = re.compile(r"analytic\.(.*power|alpha|expected_|information_ratio)")


def sweep_blocks(result: Parsed) -> Iterator[Block]:
    keys, entries, rows, layout = result.swept, result.entries, result.rows, layout_of(result)
    inputs = [
        Column(
            input_label(key, result.scenario),
            [stated(each.inputs[key]) for each in entries],
            is_text=not all(isinstance(each.inputs[key], int | float) for each in entries),
        )
        for key in keys
    ]
    title = f"{rows[0].method.title}: {len(entries):,} designs"
    yield Heading(title, pictures=["sweep", "power", "expected-size"])
    yield Table([*inputs, *_columns(entries, layout.analytic)], len(keys))
    if formulas := dict.fromkeys(row.method.formula for row in rows if row.method.formula):
        yield Paragraph(f"Formula: {'; '.join(formulas)}.")
    if simulated := [row.verification.simulated for row in rows if row.verification]:
        counts = sorted({case.replicates for each in simulated for case in (each.h0, each.h1)})
        runs = " to ".join(dict.fromkeys(f"{each:,}" for each in (counts[0], counts[-1])))
        seeds = " or ".join(dict.fromkeys(str(each.seed) for each in simulated))
        yield Heading(f"Simulation: {runs} trials per hypothesis, seed {seeds}")
        for caption, figures in layout.simulated.items():
            if caption:
                yield Paragraph(caption)
            yield Table([*inputs, *_columns(entries, figures)], len(keys))
    notes = once_each([(row.inputs, note) for row in rows for note in _notes(row)], len(entries))
    refused = [(each.inputs, f"no result. {each.error}") for each in entries if each.error]
    errors = once_each(refused, len(entries))
    for each in (*notes[:_MOST_NOTES], *errors[:_MOST_NOTES]):
        yield Paragraph(sentence_case(each))
    if max(len(notes), len(errors)) > _MOST_NOTES:
        yield Paragraph("There are more such notes in the JSON result.")


def sweep_answer(rows: Sequence[Row]) -> Iterator[Block]:
    if verdicts := Counter(row.verification.verdict for row in rows if row.verification):
        worst = max(verdicts, key=VERDICTS.index)
        counted = series([f"{each} in {verdicts[each]:,}" for each in VERDICTS if verdicts[each]])
        advice = "The figures can be quoted." if worst == "agrees" else "The notes below say why."
        text = f"Verdict: {counted} of {verdicts.total():,} rows. {advice}"
        yield Paragraph(text, is_strong=True, tone=worst)


def once_each(remarks: Sequence[tuple[Keys, str]], rows: int) -> list[str]:
    """Remarks that differ only in their numbers are given once, with their first row's inputs."""
    alike: dict[str, list[tuple[Keys, str]]] = {}
    for inputs, remark in remarks:
        alike.setdefault(re.sub(r"-?\d[\d.,]*(e[-+]\d+)?", "0", remark), []).append(
            (inputs, remark)
        )
    lines = []
    for group in alike.values():
        (first, remark), number = group[0], len({id(inputs) for inputs, _ in group})
        if number == rows and all(each == remark for _, each in group):
            lines.append(remark)
        elif number <= 2:
            lines += [f"with {inputs_in_words(inputs)}: {each}" for inputs, each in group]
        else:
            lines.append(f"in {number:,} rows, such as {inputs_in_words(first)}: {remark}")
    return lines


def _notes(row: Row) -> list[str]:
    if not (found := row.verification):
        return []
    return [why_undecided(found)] if found.verdict == "inconclusive" else differences(found)[:1]


def layout_of(result: Parsed) -> SweepLayout:
    layout = result.kind.sweep_layout(result.swept, result.rows)
    layout = replace(layout, analytic=[*layout.analytic, *truths.swept_figures(result.rows[0])])
    if not all(row.repair for row in result.rows):
        return layout
    # The formula's error rates are not those of a repaired trial.
    kept = [each for each in layout.analytic if not _BY_FORMULA.search(each.key)]
    return replace(layout, analytic=[*kept, SweptFigure("n by formula", "repair.before.n", count)])


def input_label(key: str, scenario: Keys) -> str:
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


def short_input_label(key: str, scenario: Keys) -> str:
    """For a legend: the last key, after any names on the way to it."""
    *parents, last = path_in(scenario, key)
    return " ".join(
        name_of(step.key) for step in [*(each for each in parents if each.is_name), last]
    )


def inputs_in_words(inputs: Keys) -> str:
    return ", ".join(f"{key.partition('.')[2]} {stated(value)}" for key, value in inputs.items())


def _columns(entries: Sequence[Entry], figures: Iterable[SweptFigure]) -> Iterator[Column]:
    for figure in {each.header: each for each in figures}.values():
        found = [each.value_at(figure.key) for each in entries]
        if any(each is not None for each in found):
            cells = [NOTHING if each is None else figure.shown(each) for each in found]
            yield Column(figure.header, cells, is_text=figure.shown is str)
