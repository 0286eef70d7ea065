"""A trial with several arms as tables."""

from collections.abc import Iterator, Sequence

from workbench.comparison.rows import Row
from workbench.comparison.tables.answer import (
    cluster_facts,
    error_rate,
    found_power,
    marked,
    name_of_test,
    time_in_words,
    unchecked,
    verdict,
)
from workbench.comparison.tables.bounds import (
    bound_groups,
    boundary_names,
    bounds_table,
    control_proviso,
    look_columns,
)
from workbench.comparison.tables.monitoring import HEADING, NOMINAL_AND_REPEATED, repeated_columns
from workbench.comparison.tables.real import real_figures, real_power
from workbench.comparison.tables.simulation import checks_of
from workbench.comparison.tables.sweeps import cluster_figures
from workbench.designs.arms.monitoring import Monitoring
from workbench.designs.arms.protocol import HARM, stopping_rule
from workbench.designs.arms.summary import ArmsRow, Sized
from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, table
from workbench.report.formats import chance, count, counts, fixed, look_numbers, measure, sided
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import rejection_rates

_EVENTS = {"best": "First arm, as the best", "any": "Any arm", "all": "All arms"}
_DECISIONS = {
    "continue": "goes on",
    "reject": "works: reject its null hypothesis",
    "harm": "is shown to do harm, and leaves",
    "futility": "is dropped for futility",
    "accept": "ends without a rejection",
}


def answer(row: ArmsRow) -> Iterator[Part]:
    for name, arm in row.monitoring.arms.items() if row.monitoring else ():
        text = f"Decision: at look {arm.look}, arm {name} {_DECISIONS[arm.finding]}."
        yield Paragraph(text, is_strong=True)
    yield Facts(list(_facts(row)))
    yield from verdict(row)


def other_tables(row: ArmsRow) -> Iterator[Part]:
    sized, bounds = row.analytic.sized, list(_bounds(row))
    yield from [*_monitoring(row, row.monitoring), Detail(bounds)] if row.monitoring else bounds
    if sized and not row.is_tuned:
        powers = powers_by_label(sized)
        columns = {"Rejecting": list(powers), "Power": [fixed(each) for each in powers.values()]}
        yield Heading("Power", pictures=["power"])
        yield table(columns, text=["Rejecting"])
    if sized and row.verification:
        places: dict[str, Sequence[str]] = {
            f"Arm {name}": ("arms", name, "reject") for name in sized.arms
        }
        places |= {label: (f"reject_{key}",) for key, label in _EVENTS.items()}
        rates = rejection_rates(row.verification.simulated, places, "Null (H0)")
        yield from checks_of(row, row.verification)
        figures = [Heading("Simulated figures"), rates]
        yield Detail(figures, brief=figures if row.is_tuned else [])


def powers_by_label(sized: Sized) -> dict[str, float]:
    arms = {f"Arm {name}": arm.power or 0.0 for name, arm in sized.arms.items()}
    together = sized.power_best, sized.power_any, sized.power_all
    return arms | dict(zip(_EVENTS.values(), together, strict=True))


def _facts(row: ArmsRow) -> Iterator[tuple[str, str]]:
    analytic, sized, looks = row.analytic, row.analytic.sized, row.analytic.looks
    if sized:
        others = ", ".join(f"{count(arm.n)} {name}" for name, arm in sized.arms.items())
        if sized.n2:
            others = f"{len(sized.arms)} × {count(sized.n2)} experimental"
        arms = f"{count(sized.n1)} control, {others}"
        name = marked("Patients at most" if looks.are_several else "Patients", "size", row)
        if row.method.size_header != "Evaluable":
            yield name, f"{count(sized.n)} ({arms})"
        else:
            yield name, f"{count(sized.n)} enrolled ({arms})"
            yield "Evaluable", count(looks.n[-1])
        yield from cluster_facts(sized.clusters)
        if looks.control_events:
            yield "Control events", counts(looks.control_events, row.design.rounding)[-1]
        if looks.time:
            yield "Duration", time_in_words(looks.time[-1], row)
        power = found_power(row) if row.is_tuned else fixed(sized.power) + real_power(row.real)
        yield marked(f"Power, {row.design.power_for}", "power", row), power
    side = f" ({sized.direction})" if sized and row.design.sides == 1 else ""
    yield "Familywise error", error_rate(row, sided(row.design.sides) + side)
    if not row.has_moved_bounds:
        yield "Error of one arm", chance(analytic.alpha_pairwise) + unchecked(row)
    if sized and looks.are_several and not row.is_tuned:
        null, alternative = fixed(sized.expected_n.h0, 1), fixed(sized.expected_n.h1, 1)
        yield f"Expected {row.method.counted}", f"{null} under H0, {alternative} under H1"
    if sized:
        yield "Test", name_of_test(row)


def _bounds(row: ArmsRow) -> Iterator[Part]:
    design, looks = row.design, row.analytic.looks
    who = "" if row.method.counted == "patients" else f", {row.method.size_header.lower()}"
    arms = row.analytic.sized.arms if row.analytic.sized else {}
    timing = {
        **look_columns(looks.information),
        f"Control{who}": counts(looks.n1, design.rounding),
        f"Each arm{who}": counts(looks.n2, design.rounding),
        **{
            f"Arm {name}{who}": counts(arm.n_by_look, design.rounding) for name, arm in arms.items()
        },
        "Control events": counts(looks.control_events, design.rounding),
        "Time": [measure(each) for each in looks.time],
    }
    yield Heading("Boundaries of every arm", pictures=["boundaries"])
    yield bounds_table(timing, looks, row.method)
    words = control_proviso(row.method)
    if looks.are_several:
        drops = any(each is not None for each in looks.bounds.futility)
        words = f"Bounds: {boundary_names(design)}. {stopping_rule(design)}{words}"
        if drops:
            words += " An arm below the futility bound is dropped."
        if drops and not design.binding:
            words += " The type I errors ignore nonbinding futility; power and sizes obey it."
    if design.sides == 2:
        words += f" {HARM}"
    if words:
        yield Paragraph(words.strip())
    if looks.are_several and not row.has_moved_bounds:
        spent = ", ".join(chance(each) for each in looks.alpha_spent)
        yield Detail([Facts([("Alpha spent by each look", spent)])])


def _monitoring(row: ArmsRow, seen: Monitoring) -> Iterator[Block]:
    yield HEADING
    yield table(look_columns(seen.information), groups=bound_groups(seen.bounds))
    by_arm = [
        {
            "Arm": [name] * len(arm.z),
            "Look": look_numbers(arm.z),
            "z": [fixed(each) for each in arm.z],
            "Nominal p": [chance(each) for each in arm.nominal_p],
            **(repeated_columns(arm.repeated, row.method) if arm.repeated else {}),
        }
        for name, arm in seen.arms.items()
    ]
    columns = {header: [cell for arm in by_arm for cell in arm[header]] for header in by_arm[0]}
    yield table(columns, text=["Arm"])
    yield Paragraph(f"A positive z is evidence that the arm works. {NOMINAL_AND_REPEATED}")


def sweep_layout(swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
    figures = [
        *([] if "design.n" in swept else [SweptFigure("n", "analytic.n", count)]),
        *cluster_figures(swept),
        SweptFigure("Control", "analytic.n1", count),
        SweptFigure("Each arm", "analytic.n2", count),
        SweptFigure("Last bound", "analytic.looks.efficacy", lambda bounds: fixed(bounds[-1])),
        SweptFigure("Familywise error", "analytic.alpha", chance),
        SweptFigure("Power", "analytic.power", fixed),
        *real_figures(rows),
    ]
    if any(isinstance(row, ArmsRow) and row.analytic.looks.are_several for row in rows):
        figures += [
            SweptFigure(
                f"Mean n, {case.upper()}", f"analytic.expected_n.{case}", lambda n: fixed(n, 1)
            )
            for case in ("h0", "h1")
        ]
    simulated = [
        SweptFigure("Power", "simulated.h1.reject.estimate", chance),
        SweptFigure("Familywise error", "simulated.h0.reject.estimate", chance),
        SweptFigure("Verdict", "verdict", str),
    ]
    axis, key = {
        "size": ("Patients", "n"),
        "power": ("Power", "power"),
        "boundaries": ("Error of one arm", "alpha_pairwise"),
    }[rows[0].analytic.solved_for]
    return SweepLayout(figures, {"": simulated}, axis, {"": f"analytic.{key}"})
