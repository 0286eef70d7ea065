"""A trial with several hypotheses as tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from workbench.comparison.monitoring.repeated import nominal_p
from workbench.comparison.rows import Row
from workbench.comparison.tables.answer import marked, time_in_words, verdict
from workbench.comparison.tables.real import real_error, real_figures, real_power
from workbench.comparison.tables.simulation import checks_of
from workbench.designs.hypotheses.protocol import how_drawn
from workbench.designs.hypotheses.summary import Level, StrategyRow, Tested
from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, Table, table
from workbench.report.formats import (
    NOTHING,
    chance,
    count,
    counts,
    fixed,
    look_numbers,
    measure,
    sentence_case,
    series,
    sided,
    stated,
)
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import rejection_rates

_MOST_IN_BRIEF = 24
_DECISIONS = {"reject": "rejected", "futility": "futile"}


def answer(row: StrategyRow) -> Iterator[Part]:
    if row.monitored:
        yield Paragraph(f"Decision: {decision(row)}.", is_strong=True)
    error = f"at most {chance(row.held_alpha)}, {sided(row.design.sides)}"
    yield Facts([*size_and_powers(row), ("Familywise error", error)])
    yield from verdict(row)


def decision(row: StrategyRow) -> str:
    seen = row.monitored.items()
    rejected = [name + " (for harm)" * each.harm for name, each in seen if each.rejected]
    words = f"reject the null of {series(rejected)}" if rejected else "none is rejected so far"
    if futile := [name for name, each in seen if each.decision == "futility"]:
        words += f". A nonbinding futility bound is crossed by {series(futile)}"
    return words


def size_and_powers(row: StrategyRow) -> list[tuple[str, str]]:
    facts = [(marked("Patients", "size", row), count(row.analytic.n))] if row.analytic.n else []
    for name, each in row.hypotheses.items():
        looks, lowest = each.analytic.looks, each.levels[0]
        words = f"{fixed(row.lowest_power(name))} at level {lowest.alpha:.6g}"
        if row.is_tuned:
            words += " (simulated)"
        if row.is_conditional(name, lowest):
            words += " (conditional)"
        if looks.events:
            words += f", with {counts(looks.events, row.design.rounding)[-1]} events"
        if looks.time:
            words += f" by {time_in_words(looks.time[-1], row)}"
        facts.append((f"Power of {name}", words + real_power(each.real)))
        if error := real_error(each.real):
            facts.append((f"Error of {name}", f"{lowest.alpha:.6g}{error}"))
        overall = row.strategy_power(name)
        if overall and (len(each.levels) > 1 or row.is_conditional(name, lowest)):
            facts.append(("  under the strategy", f"{fixed(overall[0])} ({overall[1]})"))
    return facts


def other_tables(row: StrategyRow) -> Iterator[Part]:
    yield from monitoring_blocks(row)
    yield from _graph(row)
    yield Heading("Boundaries at each level", pictures=["power"])
    yield from bound_blocks(row)
    yield from simulation_blocks(row, {"Any": ("reject",)}, "Alpha is passed on.")


def simulation_blocks(
    row: StrategyRow, more: Mapping[str, Sequence[str]], how: str
) -> Iterator[Part]:
    if row.verification:
        places: dict[str, Sequence[str]] = {
            name: ("hypotheses", name, "reject") for name in row.hypotheses
        }
        places |= {**more, "All": ("reject_all",)}
        rates = rejection_rates(row.verification.simulated, places, "Every null (H0)")
        yield from checks_of(row, row.verification)
        yield Detail(
            [Heading("Simulated figures"), rates, Paragraph(f"{how} {how_drawn(row)}".strip())]
        )


def _graph(row: StrategyRow) -> Iterator[Part]:
    tested, typed = row.hypotheses, row.scenario["hypotheses"]
    graph = {
        "Hypothesis": list(tested),
        "Alpha at the start": [f"{typed[name]['alpha']:g}" for name in tested],
        "Passes": [stated(typed[name].get("passes", {}))[1:-1] or NOTHING for name in tested],
        "Test": [each.method.formula or NOTHING for each in tested.values()],
    }
    heading = Heading("How alpha is passed on", pictures=["graph"])
    yield Detail([heading, table(graph, text=["Hypothesis", "Passes", "Test"])])


def bound_blocks(row: StrategyRow) -> Iterator[Part]:
    tested = row.hypotheses
    everything = _bounds(row, slice(None))
    lowest: list[Block] = [_bounds(row, slice(1)), Paragraph("Only the lowest levels are shown.")]
    yield everything if len(everything.rows) <= _MOST_IN_BRIEF else Detail([everything], lowest)
    are_passed = any(row.is_conditional(name, each.levels[-1]) for name, each in tested.items())
    if are_passed and not row.is_tuned:
        others = " Those above the lowest level are unchecked." if row.verification else ""
        yield Paragraph(f"A power at a level that alpha must be passed to is conditional.{others}")
    if any(each.level_count > len(each.levels) for each in tested.values()):
        levels = sum(each.level_count for each in tested.values())
        yield Paragraph(f"Of {levels:,} levels, only each hypothesis's ends are worked out.")
    for name, each in tested.items():
        bounds = enumerate(each.analytic.looks.bounds.futility[:-1], 1)
        if futility := [f"{fixed(z)} at look {look}" for look, z in bounds if z is not None]:
            statistic = "|z|" if row.design.sides == 2 else "z"
            yield Paragraph(f"Nonbinding futility of {name}: {statistic} below {series(futility)}.")


def _bounds(row: StrategyRow, levels: slice) -> Table:
    scales = {each.method.bound_scale for each in row.hypotheses.values() if each.method.name}
    scale = sentence_case(next(iter(scales)) or "") if len(scales) == 1 else "Effect, on its scale"
    parts = [
        {"Hypothesis": _first_only("" if place else name, level)}
        | _at_level(each, level, scale, row)
        for name, each in row.hypotheses.items()
        for place, level in enumerate(each.levels[levels])
    ]
    columns = {header: [cell for part in parts for cell in part[header]] for header in parts[0]}
    return replace(table(columns, text=["Hypothesis"]), keys=2)


def _first_only(text: str, level: Level) -> list[str]:
    return [text, *[""] * (len(level.efficacy) - 1)]


def _at_level(tested: Tested, level: Level, scale: str, row: Row) -> dict[str, list[str]]:
    looks, rounding = tested.analytic.looks, row.design.rounding
    nothing, effects = [NOTHING] * len(looks.information), map(measure, level.efficacy_effect)
    return {
        "Level": _first_only(f"{level.alpha:.6g}", level),
        "Power": nothing if row.is_tuned else _first_only(fixed(level.power), level),
        "Look": look_numbers(nothing),
        "n": counts(() if looks.events else looks.n, rounding) or nothing,
        "Events": counts(looks.events, rounding) or nothing,
        "Time": [measure(each) for each in looks.time] or nothing,
        "z": [fixed(each) for each in level.efficacy],
        "Nominal p": [measure(each, 3) for each in level.efficacy_p],
        scale: list(effects) if tested.method.bound_scale else nothing,
    }


def monitoring_blocks(row: StrategyRow) -> Iterator[Block]:
    if not (seen := list(row.monitored.values())):
        return
    latest = [each.z[-1] if each.z else None for each in seen]
    columns = {
        "Hypothesis": list(row.monitored),
        "Looks": [str(len(each.z)) for each in seen],
        "Latest z": [fixed(z) for z in latest],
        "Nominal p": [
            chance(None if z is None else nominal_p(np.array([z]), row.design.sides)[0])
            for z in latest
        ],
        "Sequential p": [chance(each.sequential_p) for each in seen],
        "Adjusted p": [chance(each.adjusted_p) for each in seen],
        "Decision": [
            _DECISIONS.get(each.decision, "not rejected") + " for harm" * each.harm for each in seen
        ],
    }
    yield Heading("Monitoring")
    yield table(columns, text=["Hypothesis", "Decision"])


def sweep_layout(swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
    names = list(
        dict.fromkeys(
            name for row in rows if isinstance(row, StrategyRow) for name in row.hypotheses
        )
    )
    by_formula = {name: f"hypotheses.{name}.analytic.power" for name in names}
    simulated = {name: f"simulated.h1.hypotheses.{name}.reject.estimate" for name in names}

    def powers(keys: dict[str, str]) -> list[SweptFigure]:
        return [SweptFigure(f"Power, {name}", key, fixed) for name, key in keys.items()]

    size = [] if "design.n" in swept else [SweptFigure("n", "analytic.n", count)]
    real = [each for name in names for each in real_figures(rows, name, f"hypotheses.{name}.real")]
    winning = [SweptFigure("Power to win", "analytic.power", fixed)]
    needs_all = isinstance(rows[0], StrategyRow) and rows[0].analytic.power is not None
    error = "Wins if none works" if needs_all else "Familywise error"
    overall = [
        SweptFigure("All", "simulated.h1.reject_all.estimate", fixed),
        SweptFigure(error, "simulated.h0.reject.estimate", chance),
        SweptFigure("Verdict", "verdict", str),
    ]
    axis, lines = "Power at the lowest level", by_formula
    if rows[0].analytic.solved_for == "size":
        axis, lines = "Patients", {"": "analytic.n"}
    elif rows[0].verification:
        axis, lines = "Simulated power", simulated
    return SweepLayout(
        [*size, *winning, *powers(by_formula), *real],
        {"": [*powers(simulated), *overall]},
        axis,
        lines,
    )
