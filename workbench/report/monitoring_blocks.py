"""A running trial, for its monitoring committee."""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.report.blocks import (
    Block,
    Facts,
    Heading,
    Paragraph,
    chance,
    fixed,
    measure,
    percent,
    sentence_case,
    table,
)
from workbench.report.design_blocks import look_numbers

Row = Mapping[str, Any]


def monitoring_blocks(design: Row, row: Row) -> Iterator[Block]:
    seen, scale = row["monitoring"], row["method"]["scale"] or "effect"
    yield Heading("Monitoring, with the bounds at the information reached")
    yield table(
        {
            "Look": look_numbers(seen["z"]),
            "Info. fraction": [fixed(each, 3) for each in seen["information"]],
            "Observed z": [fixed(each) for each in seen["z"]],
            f"Implied {scale}": [measure(each) for each in seen["effect"]],
            "Efficacy z": [fixed(each) for each in seen["efficacy"]],
            "Futility z": [fixed(each) for each in seen["futility"]],
        }
    )
    yield Paragraph(_decision(design, seen), is_strong=True)
    pairs = []
    if seen["conditional_power"] is not None:
        pairs.append(("Conditional power, design effect", chance(seen["conditional_power"])))
        pairs.append(("Conditional power, current trend", chance(seen["conditional_power_trend"])))
    if "p" in seen:
        pairs.append(
            (
                "Adjusted p-value",
                f"{chance(seen['p'])}, {'two' if design['sides'] == 2 else 'one'}-sided",
            )
        )
    if seen.get("estimate") is not None:
        interval = f"{percent(seen['level'])} interval {measure(seen['lower'])} to {measure(seen['upper'])}"
        pairs.append(
            (
                f"{sentence_case(scale)}, median-unbiased",
                f"{measure(seen['estimate'])} ({interval})",
            )
        )
    yield Facts(pairs)


def _decision(design: Row, seen: Row) -> str:
    look, z = seen["look"], seen["z"][seen["look"] - 1]
    if seen["decision"] == "reject":
        side = (
            f" z is {'positive' if z > 0 else 'negative'}, so the result is {'in favour of' if z > 0 else 'against'} the experimental treatment."
            if design["sides"] == 2
            else ""
        )
        return f"Decision: stop at look {look} and reject the null hypothesis.{side}"
    if seen["decision"] == "futility":
        leeway = (
            ""
            if design["binding"]
            else " The bound is nonbinding: the trial may go on and keep its type I error."
        )
        return f"Decision: stop at look {look} for futility.{leeway}"
    if seen["decision"] == "accept":
        return f"Decision: the trial ends at look {look} without rejecting the null hypothesis."
    return f"Decision: continue. No bound is crossed at look {look}."
