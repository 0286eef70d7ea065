"""A sweep as one table, with the figures that tell its rows apart."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from workbench.designs.single.tables import extra_figure, is_sequential, lacks_formula
from workbench.plain import look_up
from workbench.report.blocks import (
    NOTHING,
    Block,
    Column,
    Heading,
    Paragraph,
    Row,
    Table,
    chance,
    count,
    fixed,
    label,
    measure,
    size_unit,
    stated,
)
from workbench.simulation.tables import differences, test_titles

_MOST_NOTES = 12


class Figure(NamedTuple):
    header: str
    key: str
    shown: Callable[[Any], str]


def sweep_blocks(scenario: Row, rows: Sequence[Row]) -> Iterator[Block]:
    keys, solved = list(scenario["sweep"]), [row for row in rows if "error" not in row]
    inputs = [
        Column(
            input_label(key, keys),
            [stated(row["inputs"][key]) for row in rows],
            is_text=not all(isinstance(row["inputs"][key], int | float) for row in rows),
        )
        for key in keys
    ]
    yield Heading(f"{solved[0]['method']['title']}: {len(rows):,} designs, by formula")
    yield Table([*inputs, *_columns(rows, _analytic_figures(keys, solved))], len(keys))
    if formulas := dict.fromkeys(
        row["method"]["formula"] for row in solved if "formula" in row["method"]
    ):
        yield Paragraph(f"Formula: {'; '.join(formulas)}.")
    if simulated := [row for row in solved if "simulated" in row]:
        runs = dict.fromkeys(f"{row['simulated']['replicates']:,}" for row in simulated)
        seeds = dict.fromkeys(str(row["simulated"]["seed"]) for row in simulated)
        yield Heading(
            f"Simulation: {' or '.join(runs)} trials per hypothesis, seed {' or '.join(seeds)}"
        )
        for caption, figures in _simulated_tables(simulated):
            yield from [Paragraph(caption)] * bool(caption)
            yield Table([*inputs, *_columns(rows, figures)], len(keys))
    notes = [f"{inputs_in_words(row)}: {note}" for row in rows for note in differences(row)[:1]]
    yield from map(Paragraph, notes[:_MOST_NOTES])
    errors = [
        f"{inputs_in_words(row)}: no result. {row['error']}" for row in rows if "error" in row
    ]
    yield from map(Paragraph, errors[:_MOST_NOTES])
    if max(len(notes), len(errors)) > _MOST_NOTES:
        yield Paragraph("There are more such notes in the JSON result.")


def flips_direction(rows: Sequence[Row]) -> bool:
    """Whether one-sided rows test different sides, each following its own effect."""
    one_sided = (row for row in rows if "efficacy_effect_opposite" not in row["analytic"]["looks"])
    sides = {row["analytic"]["direction"] for row in one_sided}
    return len(sides) > 1 and "design.direction" not in rows[0]["inputs"]


def input_label(key: str, among: Sequence[str]) -> str:
    name = key.rpartition(".")[2]
    if key.startswith("simulation.truth."):
        return f"True {name.replace('_', ' ')}"
    if key in ("design.power", "design.alpha"):
        return f"Planned {name}"
    is_shared = (
        sum(
            each.endswith(f".{name}") and not each.startswith("simulation.truth.") for each in among
        )
        > 1
    )
    return label(key.replace(".", " ") if is_shared else name)


def inputs_in_words(row: Row) -> str:
    return ", ".join(
        f"{key.partition('.')[2]} {stated(value)}" for key, value in row["inputs"].items()
    )


def value_at(row: Row, key: str) -> Any:
    try:
        return look_up(row, key)
    except LookupError:
        return None


def _columns(rows: Sequence[Row], figures: Iterable[Figure]) -> Iterator[Column]:
    for figure in {each.header: each for each in figures}.values():
        found = [value_at(row, figure.key) for row in rows]
        if any(each is not None for each in found):
            cells = [NOTHING if each is None else figure.shown(each) for each in found]
            yield Column(figure.header, cells, is_text=figure.shown is str)


def _analytic_figures(keys: Sequence[str], rows: Sequence[Row]) -> Iterator[Figure]:
    solved_for = {row["analytic"]["solved_for"] for row in rows}
    if "design.n" not in keys:
        yield Figure("n", "analytic.n", count)
    if any(
        row["analytic"].get("n1") != row["analytic"].get("n2")
        and {"design.allocation", "design.n1", "design.n2"} & set(keys)
        for row in rows
    ):
        yield from (
            Figure(arm, f"analytic.{arm}", count)
            for arm in ("n1", "n2")
            if f"design.{arm}" not in keys
        )
    if "endpoint.events" not in keys:
        yield Figure("Events", "analytic.events", count)
    if (
        "endpoint.duration" not in keys
        and len({row["analytic"].get("duration") for row in rows}) > 1
    ):
        yield Figure("Duration", "analytic.duration", measure)
    if flips_direction(rows):
        yield Figure("Side", "analytic.direction", str)
    if "effect" in solved_for:
        yield Figure(label(rows[0]["method"]["effect"]), "analytic.effect", measure)
    if (
        any(abs(row["analytic"]["alpha"] - rows[0]["analytic"]["alpha"]) > 1e-6 for row in rows)
        and "design.alpha" not in keys
    ):
        yield Figure("Alpha", "analytic.alpha", chance)
    yield Figure(
        "Power, log-rank" if all(map(lacks_formula, rows)) else "Power", "analytic.power", fixed
    )
    for row in rows:
        for key, title in list(row["method"].get("tests", {}).items())[1:]:
            yield Figure(f"Power, {_short(title)}", f"analytic.tests.{key}.power", fixed)
        for key, column in row["method"].get("columns", {}).items():
            yield Figure(
                column["label"], f"analytic.extra.{key}", partial(extra_figure, column=column)
            )
    if any(map(is_sequential, rows)):
        yield from _sequential_figures(rows[0]["analytic"])
    yield Figure("Exact alpha", "exact.alpha", chance)
    yield Figure("Exact power", "exact.power", fixed)
    yield Figure("Decision", "monitoring.decision", str)
    yield Figure("Conditional power", "monitoring.conditional_power", chance)


def _sequential_figures(analytic: Row) -> Iterator[Figure]:
    yield Figure("Info. ratio", "analytic.information_ratio", fixed)
    unit = size_unit(analytic)
    if unit == "information":
        yield Figure("First bound", "analytic.looks.efficacy.0", fixed)
        yield Figure("Last bound", "analytic.looks.efficacy", lambda bounds: fixed(bounds[-1]))
    for key, case in (("h0", "H0"), ("h1", "H1"), ("max", "worst")):
        shown = partial(fixed, decimals=4 if unit == "information" else 1)
        yield Figure(
            f"Mean {unit.replace('information', 'info.')}, {case}",
            f"analytic.expected_{unit}.{key}",
            shown,
        )


def _simulated_tables(rows: Sequence[Row]) -> Iterator[tuple[str, list[Figure]]]:
    """Several tests get a table for power and another for alpha, each with a caption."""
    search, verdict = (
        Figure("n by search", "sample_size.n", count),
        Figure("Verdict", "verdict", str),
    )
    titles = shared_test_titles(rows)

    def rate(header: str, *path: str) -> Figure:
        return Figure(_short(header), ".".join(["simulated", *path, "reject.estimate"]), chance)

    if titles:
        yield "Power:", [search, *(rate(title, "h1", key) for key, title in titles.items())]
        yield "Type I error:", [*(rate(title, "h0", key) for key, title in titles.items()), verdict]
    else:
        yield "", [search, rate("Power", "h1"), rate("Type I error", "h0"), verdict]


def shared_test_titles(rows: Sequence[Row]) -> dict[str, str]:
    """Empty unless every simulated row runs the same several tests."""
    first, *others = (test_titles(row) for row in rows if "simulated" in row)
    return first if len(first) > 1 and all(each == first for each in others) else {}


def _short(title: str) -> str:
    return title.replace("Fleming–Harrington", "FH")
