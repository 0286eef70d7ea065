"""A running trial, for its monitoring committee."""

from collections.abc import Iterator, Sequence

from workbench.report.blocks import Block, Cells, Facts, Heading, Paragraph, Row, table
from workbench.report.formats import (
    chance,
    fixed,
    look_numbers,
    measure,
    percent,
    sentence_case,
    span,
)

HEADING = Heading("Monitoring", pictures=["boundaries"])
NOMINAL_AND_REPEATED = (
    "A nominal p-value ignores the other looks; repeated intervals hold at all looks at once,"
    " whatever is decided."
)


def monitoring_blocks(
    design: Row, row: Row, tested: Sequence[float | None] = ()
) -> Iterator[Block]:
    """`tested` is what meets the bounds, where that is not the z observed."""
    seen = row["monitoring"]
    looks = {
        "Look": look_numbers(seen["z"]),
        "Info.": [fixed(each, 3) for each in seen["information"]],
    }
    observed = {
        "z": [fixed(each) for each in seen["z"]],
        "Nominal p": [chance(each) for each in seen.get("nominal_p", [])],
        "z tested": [fixed(each) for each in tested],
    }
    sign = "is evidence for the alternative hypothesis"
    if design["sides"] == 2:
        sign = f"suggests that {row['method']['findings'][0]}"
    yield HEADING
    yield table(looks, groups={"Observed": observed, **bounds_reached(seen)})
    yield from repeated_intervals(row)
    yield Paragraph(f"A positive z {sign}. {NOMINAL_AND_REPEATED}")
    yield outlook_facts(design, row, estimate="median-unbiased")


def bounds_reached(seen: Row) -> dict[str, Cells]:
    return {
        "Efficacy": {
            "z": [fixed(each) for each in seen["efficacy"]],
            "p": [chance(each) for each in seen["efficacy_p"]],
        },
        "Futility": {
            "z": [fixed(each) for each in seen["futility"]],
            "p": [chance(each) for each in seen["futility_p"]],
        },
    }


def repeated_columns(repeated: Row, method: Row) -> Cells:
    level = percent(repeated["level"], 3 if repeated["level"] < 0.99 else 10)
    name = repeated["contrast"] or method["scale"] or "effect"
    return {
        sentence_case(name): [measure(each) for each in repeated["estimate"]],
        f"Repeated {level} interval": list(map(span, repeated["lower"], repeated["upper"])),
    }


def repeated_intervals(row: Row) -> Iterator[Block]:
    seen = row["monitoring"]
    plain: Row = {
        "contrast": None,
        "estimate": seen["effect"],
        "lower": [],
        "upper": [],
        "level": 0.95,
    }
    columns = repeated_columns(seen.get("repeated", plain), row["method"])  # Version 1.0 had none.
    estimates = table({"Look": look_numbers(seen["z"]), **columns})
    if len(estimates.columns) > 1:
        yield estimates


def outlook_facts(design: Row, row: Row, estimate: str) -> Block:
    """`estimate` says what kind of estimate follows a stop."""
    return Facts(list(_figures(design, row, estimate)))


def decision(design: Row, row: Row) -> str:
    seen = row["monitoring"]
    look = seen["look"]
    match seen["decision"]:
        case "reject" if design["sides"] == 2:
            return f"stop at look {look} and reject the null hypothesis: {_finding(row)}."
        case "reject":
            return f"stop at look {look} and reject the null hypothesis."
        case "futility" if design["binding"]:
            return f"stop at look {look} for futility."
        case "futility":
            return (
                f"stop at look {look} for futility. The bound is nonbinding: the trial may go on"
                " and keep its type I error."
            )
        case "accept":
            return f"the trial ends at look {look} without rejecting the null hypothesis."
    return f"continue. No bound is crossed at look {look}."


def _finding(row: Row) -> str:
    seen, (if_positive, if_negative) = row["monitoring"], row["method"]["findings"]
    return str(if_positive if seen["z"][seen["look"] - 1] > 0 else if_negative)


def _figures(design: Row, row: Row, kind: str) -> Iterator[tuple[str, str]]:
    seen, scale = row["monitoring"], row["method"]["scale"] or "effect"
    if seen["conditional_power"] is not None:
        yield "Conditional power, design effect", chance(seen["conditional_power"])
        yield "Conditional power, current trend", chance(seen["conditional_power_trend"])
    if seen["decision"] == "continue":
        information, efficacy, futility = (each[0] for each in seen["ahead"].values())
        bounds = {"efficacy": efficacy, "futility": futility}
        named = [f"{name} z {fixed(z)}" for name, z in bounds.items() if z is not None]
        yield f"Next look, if at {percent(information, 3)}", ", ".join(named) or "no bound"
    if seen.get("p") is not None:
        sides = "two-sided" if design["sides"] == 2 else "one-sided"
        yield "Adjusted p-value", f"{chance(seen['p'])}, {sides}"
    if seen.get("estimate") is not None:
        name = next((key for key in ("difference", "ratio") if key in seen), scale)
        figures = seen[name] if name in ("difference", "ratio") and name in seen else seen
        estimate, lower, upper = (measure(figures[key]) for key in ("estimate", "lower", "upper"))
        interval = f"{percent(seen['level'])} interval {lower} to {upper}"
        yield f"{sentence_case(name)}, {kind}", f"{estimate} ({interval})"
