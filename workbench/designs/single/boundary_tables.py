"""The boundaries as tables and in words, and how the trial is expected to stop."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from workbench.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Row,
    chance,
    count,
    fixed,
    label,
    look_numbers,
    measure,
    sentence_case,
    size_unit,
    table,
)
from workbench.sequential import notation

_AMOUNTS: dict[str, tuple[str, Callable[[float | None], str]]] = {
    "n": ("Patients", partial(fixed, decimals=2)),
    "events": ("Events", partial(fixed, decimals=2)),
    "duration": ("Duration", measure),
    "information": ("Information (one look = 1)", fixed),
}


def boundary_blocks(design: Row, row: Row) -> Iterator[Block]:
    yield Heading(f"Boundaries: {boundary_names(design)}")
    yield from _bounds(row)
    yield Paragraph(_stopping_rule(design, row) + _provisos(row))
    yield from stopping_blocks(design, row)


def size_header(row: Row) -> str:
    return "n" if row["method"]["counted"] == "patients" else "Evaluable"


def event_word(row: Row) -> str:
    return "Cases" if row["method"]["counted"] == "cases" else "Events"


def stopping_blocks(design: Row, row: Row) -> Iterator[Block]:
    yield Heading("Error spent so far, and the chance of stopping at each look")
    yield _stopping(row["analytic"])
    if design["futility"] != "none" and not design["binding"]:
        yield Paragraph(
            "The type I error ignores nonbinding futility; the chances of stopping obey it."
        )
    yield from _expected(row, stata_has_it=isinstance(design["futility"], str))


def boundary_names(design: Row) -> str:
    efficacy, futility = (notation.boundary(design[key]) for key in ("efficacy", "futility"))
    if efficacy.sets_both_bounds:
        return f"{efficacy.title} for efficacy and binding futility"
    uses = {"efficacy": efficacy, f"{'' if design['binding'] else 'non'}binding futility": futility}
    named = [f"{family.title} for {use}" for use, family in uses.items() if family.name != "none"]
    return ", and ".join(named) or "none before the last look"


def one_look_rule(design: Row, row: Row) -> str:
    looks, scale = row["analytic"]["looks"], _effect_scale(row)
    rule = f"Reject the null hypothesis if p is at most {chance(looks['efficacy_p'][0])}"
    if row["method"]["statistic"] == "z":
        rule += f" ({_statistic(design)} at least {fixed(looks['efficacy'][0])})"
    is_upper = row["analytic"]["direction"] == "upper"
    beyond = ("at least", "at most") if is_upper else ("at most", "at least")
    effects = looks["efficacy_effect"] + looks.get("efficacy_effect_opposite", [None])
    ends = [
        f"{side} {measure(each)}"
        for side, each in zip(beyond, effects, strict=True)
        if each is not None
    ]
    if scale and ends:
        rule += f": an observed {scale} of {' or '.join(ends)}"
    return f"{rule}.{_provisos(row)}"


def _provisos(row: Row) -> str:
    method, provisos = row["method"], ""
    if "control" in method:
        provisos += f" The {method['scale']}s assume {method['control']:g} in the control arm."
    if "calibration" in row:
        provisos += " The calibrated bounds below replace these."
    return provisos


def _stopping_rule(design: Row, row: Row) -> str:
    looks, scale, statistic = row["analytic"]["looks"], _effect_scale(row), _statistic(design)
    is_upper = row["analytic"]["direction"] == "upper"
    rule = f"Reject the null hypothesis when {statistic} reaches the efficacy bound"
    if scale:
        rule += f": an observed {scale} of at {'least' if is_upper else 'most'} the value shown"
        if design["sides"] == 2:
            rule += ", or beyond that of the other side"
    if any(each is not None for each in looks["futility"][:-1]):
        rule += f". Stop for futility when {statistic} is below the futility bound"
        if scale and design["sides"] == 1:
            rule += f": a {scale} {'below' if is_upper else 'above'} the value shown"
    if row["method"]["statistic"] == "t":
        rule += ". The t statistic meets a bound through its p-value"
    return f"{rule}."


def _statistic(design: Row) -> str:
    return "|z|" if design["sides"] == 2 else "z"


def _effect_scale(row: Row) -> str | None:
    """What a bound means, where there is an endpoint and its test estimates something."""
    return row["method"]["scale"] if "name" in row["method"] else None


def _bounds(row: Row) -> Iterator[Block]:
    looks, scale = row["analytic"]["looks"], _effect_scale(row)
    gaps = [after - before for before, after in pairwise(looks["information"])]
    decimals = 3 if min(gaps) >= 0.002 else 6
    timing = {
        "Look": look_numbers(looks["information"]),
        "Info.": [fixed(each, decimals) for each in looks["information"]],
        size_header(row): [count(each) for each in looks.get("n", [])],
        "Events": [count(each) for each in looks.get("events", [])],
        "Time": [measure(each) for each in looks.get("time", [])],
    }
    efficacy, futility = (
        {
            f"{label(name)} z": [fixed(each) for each in looks[name]],
            f"{label(name)} p": [chance(each) for each in looks[f"{name}_p"]],
            f"{label(name)} {scale}": [measure(each) for each in looks[f"{name}_effect"] if scale],
            f"{label(name)}, other side": [
                measure(each) for each in looks.get(f"{name}_effect_opposite", []) if scale
            ],
        }
        for name in ("efficacy", "futility")
    )
    if scale and any(each is not None for each in looks["futility"]):
        yield table(timing | efficacy)
        yield table({"Look": timing["Look"]} | futility)
    else:
        yield table(timing | efficacy | futility)


def _stopping(analytic: Row) -> Block:
    looks = analytic["looks"]
    columns = {
        "Look": look_numbers(looks["information"]),
        "Alpha spent": [chance(each) for each in looks["alpha_spent"]],
        "Beta spent": [chance(each) for each in looks["beta_spent"]],
    }
    for hypothesis, stops in analytic["stopping"].items():
        columns[f"Reject, {hypothesis.upper()}"] = [fixed(each) for each in stops["efficacy"]]
        columns[f"Accept, {hypothesis.upper()}"] = [fixed(each) for each in stops["futility"]]
    return table(columns)


def _expected(row: Row, stata_has_it: bool) -> Iterator[Block]:
    analytic = row["analytic"]
    names = {"n": sentence_case(row["method"]["counted"]), "events": event_word(row)}
    lines = [
        (names.get(amount, name), shown, analytic[f"expected_{amount}"])
        for amount, (name, shown) in _AMOUNTS.items()
        if f"expected_{amount}" in analytic
    ]
    columns = {"Expected": [name for name, _, _ in lines]}
    for key, header in (("h0", "Null (H0)"), ("h1", "Alternative (H1)"), ("max", "Worst case")):
        columns[header] = [shown(expected.get(key)) for _, shown, expected in lines]
    yield table(columns, text=["Expected"])
    unit = size_unit(analytic)
    if stata_has_it and (stata := analytic.get(f"expected_{unit}_stata")):
        yield Paragraph(
            f"Stata's formula gives {fixed(stata['h0'], 2)} and {fixed(stata['h1'], 2)}"
            f" {_AMOUNTS[unit][0].lower()}: with nonbinding futility its stopping probabilities"
            " add to more than 1."
        )
