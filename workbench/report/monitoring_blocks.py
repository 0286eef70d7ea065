"""A running trial, for its monitoring committee."""

from collections.abc import Iterator

from workbench.report.blocks import (
    Block,
    Facts,
    Heading,
    Paragraph,
    Row,
    chance,
    fixed,
    look_numbers,
    measure,
    percent,
    sentence_case,
    table,
)


def monitoring_blocks(design: Row, row: Row) -> Iterator[Block]:
    seen, scale = row["monitoring"], row["method"]["scale"] or "effect"
    yield Heading("Monitoring, with the bounds at the information reached")
    yield table(
        {
            "Look": look_numbers(seen["z"]),
            "Info.": [fixed(each, 3) for each in seen["information"]],
            "Observed z": [fixed(each) for each in seen["z"]],
            f"Implied {scale}": [measure(each) for each in seen["effect"]],
            "Efficacy z": [fixed(each) for each in seen["efficacy"]],
            "Futility z": [fixed(each) for each in seen["futility"]],
        }
    )
    yield Paragraph(f"Decision: {_decision(design, row)}", is_strong=True)
    yield Facts(list(_figures(design, seen, scale)))


def _decision(design: Row, row: Row) -> str:
    seen = row["monitoring"]
    look = seen["look"]
    match seen["decision"]:
        case "reject" if design["sides"] == 2:
            side = "positive" if seen["z"][look - 1] > 0 else "negative"
            return f"stop at look {look} and reject the null hypothesis, on the {side} side of z."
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


def _figures(design: Row, seen: Row, scale: str) -> Iterator[tuple[str, str]]:
    if seen["conditional_power"] is not None:
        yield "Conditional power, design effect", chance(seen["conditional_power"])
        yield "Conditional power, current trend", chance(seen["conditional_power_trend"])
    if "p" in seen:
        sides = "two-sided" if design["sides"] == 2 else "one-sided"
        yield "Adjusted p-value", f"{chance(seen['p'])}, {sides}"
    if seen.get("estimate") is not None:
        estimate, lower, upper = (measure(seen[key]) for key in ("estimate", "lower", "upper"))
        interval = f"{percent(seen['level'])} interval {lower} to {upper}"
        yield f"{sentence_case(scale)}, median-unbiased", f"{estimate} ({interval})"
