"""The boundaries as tables and in words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from workbench.comparison.keys import DesignKeys
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.summary import BoundColumns, Looks
from workbench.contracts.description import Description
from workbench.report.blocks import Cells, Detail, Heading, Paragraph, Part, table
from workbench.report.formats import (
    chance,
    counts,
    fixed,
    in_prose,
    look_numbers,
    measure,
    sentence_case,
)


def boundary_blocks(row: ComparisonRow) -> Iterator[Part]:
    looks, rounding = row.analytic.looks, row.design.rounding
    gap = min(after - before for before, after in pairwise(looks.information))
    timing = {
        **look_columns(looks.information, decimals=3 if gap >= 0.002 else 6),
        row.method.size_header: counts(looks.n, rounding),
        "Events": counts(looks.events, rounding),
        "Time": [measure(each) for each in looks.time],
    }
    title = (
        "Boundaries, before calibration" if row.calibration and not row.restated else "Boundaries"
    )
    yield Heading(title, pictures=["boundaries"])
    yield bounds_table(timing, looks, row.method)
    yield Paragraph(f"Bounds: {boundary_names(row.design)}. {_stopping_rule(row)}{_provisos(row)}")


def look_columns(information: Sequence[float], decimals: int = 3) -> Cells:
    shares = [fixed(each, decimals) for each in information]
    return {"Look": look_numbers(information), "Info.": shares}


def bound_groups(bounds: BoundColumns) -> dict[str, Cells]:
    columns = {
        "Efficacy": (bounds.efficacy, bounds.efficacy_p),
        "Futility": (bounds.futility, bounds.futility_p),
    }
    return {
        name: {"z": list(map(fixed, z)), "p": list(map(chance, p))}
        for name, (z, p) in columns.items()
    }


def bounds_table(timing: Cells, looks: Looks, method: Description) -> Detail:
    """The p-value of a futility bound is seldom quoted, and makes the table too wide."""
    groups = bound_groups(looks.bounds)
    effects = {
        "Efficacy": (looks.efficacy_effect, looks.efficacy_effect_opposite),
        "Futility": (looks.futility_effect, looks.futility_effect_opposite),
    }
    for name, (own, other) in effects.items() if method.bound_scale else ():
        groups[name] = {
            **groups[name],
            sentence_case(method.effect_name): [measure(each) for each in own],
            "Other side": [measure(each) for each in other],
        }
    futility = {header: cells for header, cells in groups["Futility"].items() if header != "p"}
    brief = table(timing, groups={**groups, "Futility": futility})
    return Detail([table(timing, groups=groups)], brief=[brief])


def control_proviso(method: Description) -> str:
    if not method.control:
        return ""
    return f" The {method.scale}s assume {in_prose(method.control)} in the control arm."


def boundary_names(design: DesignKeys) -> str:
    efficacy, futility = design.families
    if efficacy.sets_both_bounds:
        return f"{efficacy.title} for efficacy and binding futility"
    uses = {"efficacy": efficacy, f"{'' if design.binding else 'non'}binding futility": futility}
    named = [f"{family.title} for {use}" for use, family in uses.items() if family.name != "none"]
    if efficacy.title == futility.title and len(named) == 2:
        return f"{efficacy.title} for both {' and '.join(uses)}"
    return ", and ".join(named) or "no early stopping"


def one_look_rule(row: ComparisonRow) -> str:
    if row.method.rule:
        return f"{row.method.rule}{_provisos(row)}"
    looks, scale = row.analytic.looks, row.method.bound_scale
    rule = f"Reject the null hypothesis if p is at most {chance(looks.bounds.efficacy_p[0])}"
    if row.method.statistic == "z":
        rule += f" ({_statistic(row)} at least {fixed(looks.bounds.efficacy[0])})"
    beyond = (
        ("at least", "at most") if row.analytic.direction == "upper" else ("at most", "at least")
    )
    effects = zip(beyond, [*looks.efficacy_effect, *looks.efficacy_effect_opposite], strict=False)
    ends = [f"{side} {measure(each)}" for side, each in effects if each is not None]
    if scale and ends:
        rule += f": an observed {scale} of {' or '.join(ends)}"
    return f"{rule}.{_provisos(row)}"


def _provisos(row: ComparisonRow) -> str:
    provisos = control_proviso(row.method)
    if row.restated:
        return provisos
    if row.calibration:
        provisos += " The calibrated bounds replace these."
    if row.sample_size:
        provisos += " This is at the formula's size."
    return provisos


def _stopping_rule(row: ComparisonRow) -> str:
    scale, statistic = row.method.bound_scale, _statistic(row)
    is_upper = row.analytic.direction == "upper"
    rule = f"Reject the null hypothesis when {statistic} reaches the efficacy bound"
    if scale:
        rule += f": an observed {scale} of at {'least' if is_upper else 'most'} the value shown"
        if row.design.sides == 2:
            rule += ", or beyond that of the other side"
    if any(each is not None for each in row.analytic.looks.bounds.futility[:-1]):
        rule += f". Stop for futility when {statistic} is below the futility bound"
        if scale and row.design.sides == 1:
            rule += f": an observed {scale} {'below' if is_upper else 'above'} its value"
    if row.method.statistic == "t":
        rule += ". The t statistic meets a bound through its p-value"
    return f"{rule}."


def _statistic(row: ComparisonRow) -> str:
    return "|z|" if row.design.sides == 2 else "z"
