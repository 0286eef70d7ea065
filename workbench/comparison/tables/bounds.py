"""The boundaries as tables and in words, and how the trial is expected to stop."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import pairwise

from workbench.contracts.words import by_arm_name
from workbench.report.blocks import Block, Cells, Detail, Heading, Paragraph, Part, Row, table
from workbench.report.formats import (
    chance,
    counts,
    fixed,
    in_prose,
    label,
    look_numbers,
    measure,
    sentence_case,
)
from workbench.sequential import notation

_AMOUNTS: dict[str, tuple[str, Callable[[float | None], str]]] = {
    "n": ("Patients", partial(fixed, decimals=2)),
    "events": ("Events", partial(fixed, decimals=2)),
    "duration": ("Duration", measure),
    "information": ("Information (one look = 1)", fixed),
}


def boundary_blocks(design: Row, row: Row) -> Iterator[Part]:
    yield Heading(
        "Boundaries, before calibration" if "calibration" in row else "Boundaries",
        pictures=["boundaries"],
    )
    timing, bounds = _timing(design, row), bound_groups(row["analytic"]["looks"], row["method"])
    yield bounds_table(timing, bounds)
    names = f"Bounds: {boundary_names(design)}."
    yield Paragraph(f"{names} {_stopping_rule(design, row)}{_provisos(row)}")


def bounds_table(timing: Cells, bounds: Mapping[str, Cells]) -> Detail:
    """The p-value of a futility bound is seldom quoted, and makes the table too wide."""
    futility = {header: cells for header, cells in bounds["Futility"].items() if header != "p"}
    brief = table(timing, groups={**bounds, "Futility": futility})
    return Detail([table(timing, groups=bounds)], brief=[brief])


def bound_groups(looks: Row, method: Row) -> dict[str, Cells]:
    scale = _effect_scale(method)
    return {
        label(name): {
            "z": [fixed(each) for each in looks[name]],
            "p": [chance(each) for each in looks[f"{name}_p"]],
            sentence_case(scale or ""): [
                measure(each) for each in looks.get(f"{name}_effect", []) if scale
            ],
            "Other side": [
                measure(each) for each in looks.get(f"{name}_effect_opposite", []) if scale
            ],
        }
        for name in ("efficacy", "futility")
    }


def effect_name(method: Row) -> str:
    if "control" not in method:
        return str(method["scale"] or "effect")
    return by_arm_name(method["scale"], method["control"])


def control_proviso(method: Row) -> str:
    if not method.get("control"):
        return ""
    return f" The {method['scale']}s assume {in_prose(method['control'])} in the control arm."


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
    yield Heading("Expected size", pictures=["expected-size"])
    yield _expected(row)


def boundary_names(design: Row) -> str:
    efficacy, futility = (notation.boundary(design[key]) for key in ("efficacy", "futility"))
    if efficacy.sets_both_bounds:
        return f"{efficacy.title} for efficacy and binding futility"
    uses = {"efficacy": efficacy, f"{'' if design['binding'] else 'non'}binding futility": futility}
    named = [f"{family.title} for {use}" for use, family in uses.items() if family.name != "none"]
    if efficacy.title == futility.title and len(named) == 2:
        return f"{efficacy.title} for both {' and '.join(uses)}"
    return ", and ".join(named) or "no early stopping"


def one_look_rule(design: Row, row: Row) -> str:
    looks, scale = row["analytic"]["looks"], _effect_scale(row["method"])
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
    provisos = control_proviso(row["method"])
    if "calibration" in row:
        provisos += " The calibrated bounds replace these."
    if "sample_size" in row:
        provisos += " This is at the formula's size."
    return provisos


def _stopping_rule(design: Row, row: Row) -> str:
    looks, scale, statistic = (
        row["analytic"]["looks"],
        _effect_scale(row["method"]),
        _statistic(design),
    )
    is_upper = row["analytic"]["direction"] == "upper"
    rule = f"Reject the null hypothesis when {statistic} reaches the efficacy bound"
    if scale:
        rule += f": an observed {scale} of at {'least' if is_upper else 'most'} the value shown"
        if design["sides"] == 2:
            rule += ", or beyond that of the other side"
    if any(each is not None for each in looks["futility"][:-1]):
        rule += f". Stop for futility when {statistic} is below the futility bound"
        if scale and design["sides"] == 1:
            rule += f": an observed {scale} {'below' if is_upper else 'above'} its value"
    if row["method"]["statistic"] == "t":
        rule += ". The t statistic meets a bound through its p-value"
    return f"{rule}."


def _statistic(design: Row) -> str:
    return "|z|" if design["sides"] == 2 else "z"


def _effect_scale(method: Row) -> str | None:
    """What a bound means, where there is an endpoint and its test estimates something."""
    return effect_name(method) if "name" in method and method["scale"] else None


def _timing(design: Row, row: Row) -> Cells:
    looks = row["analytic"]["looks"]
    gaps = [after - before for before, after in pairwise(looks["information"])]
    decimals = 3 if min(gaps) >= 0.002 else 6
    return {
        "Look": look_numbers(looks["information"]),
        "Info.": [fixed(each, decimals) for each in looks["information"]],
        size_header(row): counts(looks.get("n", []), design),
        "Events": counts(looks.get("events", []), design),
        "Time": [measure(each) for each in looks.get("time", [])],
    }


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


def _expected(row: Row) -> Block:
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
    return table(columns, text=["Expected"])
