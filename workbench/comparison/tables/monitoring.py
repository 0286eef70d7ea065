"""A running trial, for its monitoring committee."""

from collections.abc import Iterator

from workbench.comparison.monitoring.judging import Monitoring
from workbench.comparison.monitoring.repeated import Repeated
from workbench.comparison.rows import ComparisonRow
from workbench.comparison.summary import ByLook
from workbench.comparison.tables.bounds import bound_groups, look_columns
from workbench.contracts.description import Description
from workbench.report.blocks import Block, Cells, Facts, Heading, Paragraph, table
from workbench.report.formats import (
    chance,
    fixed,
    in_prose,
    look_numbers,
    measure,
    percent,
    sentence_case,
    series,
    sided,
    span,
)

HEADING = Heading("Monitoring", pictures=["boundaries"])
NOMINAL_AND_REPEATED = (
    "A nominal p-value ignores the other looks; repeated intervals hold at all looks at once,"
    " whatever is decided."
)


def monitoring_blocks(row: ComparisonRow, tested: ByLook = ()) -> Iterator[Block]:
    """`tested` is what meets the bounds, where that is not the z observed."""
    if not (seen := row.monitoring):
        return
    observed = {
        "z": [fixed(each) for each in seen.z],
        "Nominal p": [chance(each) for each in seen.nominal_p],
        "z tested": [fixed(each) for each in tested],
    }
    sign = "is evidence for the alternative hypothesis"
    if row.design.sides == 2:
        sign = f"suggests that {row.method.findings[0]}"
    groups = {"Observed": observed, **bound_groups(seen.bounds)}
    yield HEADING
    yield table(look_columns(seen.information), groups=groups)
    yield from repeated_intervals(seen, row.method)
    yield Paragraph(f"A positive z {sign}. {NOMINAL_AND_REPEATED}")
    yield Facts(list(outlook(row, seen, "median-unbiased")))


def repeated_columns(repeated: Repeated, method: Description) -> Cells:
    level = percent(repeated.level, 3 if repeated.level < 0.99 else 10)
    name = repeated.contrast or method.scale or "effect"
    return {
        sentence_case(name): [measure(each) for each in repeated.estimate],
        f"Repeated {level} interval": list(map(span, repeated.lower, repeated.upper)),
    }


def repeated_intervals(seen: Monitoring, method: Description) -> Iterator[Block]:
    estimates = table({"Look": look_numbers(seen.z), **repeated_columns(seen.repeated, method)})
    if len(estimates.columns) > 1:
        yield estimates
    if seen.assumed:
        values = [f"{key} {in_prose(each)}" for key, each in seen.assumed.items()]
        yield Paragraph(f"With only z to go by, estimates assume the planned {series(values)}.")


def decision(row: ComparisonRow) -> str:
    assert row.monitoring
    look = row.monitoring.look
    match row.monitoring.decision:
        case "reject" if row.design.sides == 2:
            finding = row.method.findings[0 if row.monitoring.z[look - 1] > 0 else 1]
            return f"stop at look {look} and reject the null hypothesis: {finding}."
        case "reject":
            return f"stop at look {look} and reject the null hypothesis."
        case "futility" if row.design.binding:
            return f"stop at look {look} for futility."
        case "futility":
            return (
                f"stop at look {look} for futility. The bound is nonbinding: the trial may go on"
                " and keep its type I error."
            )
        case "accept":
            return f"the trial ends at look {look} without rejecting the null hypothesis."
    return f"continue. No bound is crossed at look {look}."


def outlook(row: ComparisonRow, seen: Monitoring, kind: str) -> Iterator[tuple[str, str]]:
    """`kind` says what kind of estimate follows a stop."""
    adjusted, ahead = seen.adjusted, seen.outlook.ahead
    if seen.outlook.conditional_power is not None:
        yield "Conditional power, design effect", chance(seen.outlook.conditional_power)
        yield "Conditional power, current trend", chance(seen.outlook.conditional_power_trend)
    if seen.outlook.predictive_power is not None:
        prior = "with the prior" if row.scenario.get("prior") else "flat prior"
        yield f"Predictive power, {prior}", chance(seen.outlook.predictive_power)
    if seen.decision == "continue":
        bounds = {"efficacy": ahead.efficacy[0], "futility": ahead.futility[0]}
        named = [f"{name} z {fixed(z)}" for name, z in bounds.items() if z is not None]
        yield f"Next look, if at {percent(ahead.information[0], 3)}", ", ".join(named) or "no bound"
    if adjusted and adjusted.p is not None:
        yield "Adjusted p-value", f"{chance(adjusted.p)}, {sided(row.design.sides)}"
    if adjusted and adjusted.estimate.estimate is not None:
        name, shown = adjusted.estimate.contrast or row.method.scale, adjusted.estimate.shown
        limits = f"{measure(shown.lower)} to {measure(shown.upper)}"
        words = f"{measure(shown.estimate)} ({percent(adjusted.level)} interval {limits})"
        yield f"{sentence_case(name or 'effect')}, {kind}", words
