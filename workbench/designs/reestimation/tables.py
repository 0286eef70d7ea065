"""Re-estimation in tables and in words."""

from collections.abc import Iterator

from workbench.contracts.description import Expected
from workbench.core.numerics import round_up
from workbench.designs.reestimation.monitoring import AdaptiveMonitoring
from workbench.designs.reestimation.summary import AdaptiveRow
from workbench.report.blocks import NEW_PARAGRAPH, Block, Heading, Paragraph, table
from workbench.report.formats import NOTHING, chance, count, fixed, percent

_AS_GOOD = 0.005  # a gain in power that is not worth an adaptive design


def inflates(alpha: float, planned: float) -> bool:
    return alpha > planned * 1.001


def _counted(row: AdaptiveRow) -> str:
    return "events" if row.analytic.size_unit == "events" else row.method.counted


def _planned(row: AdaptiveRow) -> float:
    return (row.analytic.looks.events or row.analytic.looks.n)[-1]


def _expected(row: AdaptiveRow) -> Expected:
    expected = row.analytic.expected_events or row.analytic.expected_n
    assert expected
    return expected


def cap_in_words(row: AdaptiveRow) -> str:
    analytic = row.analytic
    patients = f"{round_up(analytic.n_most):,} patients"
    if not analytic.events_most:
        return patients
    return f"{round_up(analytic.events_most):,} events and {patients}"


def zone_blocks(row: AdaptiveRow) -> Iterator[Block]:
    keys, analytic = row.zone, row.analytic
    look, zones = len(analytic.looks.information) - 1, analytic.zones
    yield Heading(
        f"Re-estimation at look {look}, by the {keys.test} test", pictures=["reestimation"]
    )
    yield table(
        {
            "Zone": list(zones),
            "Conditional power": _spans(*(f"{each:g}" for each in keys.promising or ())),
            "Interim z": _spans(*(fixed(each, 3) for each in analytic.promising_z)),
            "Chance, H1": [fixed(each.probability) for each in zones.values()],
            "Power there": [fixed(each.power) for each in zones.values()],
        },
        text=["Zone"],
    )
    if row.is_tuned:
        yield Paragraph("The figures of the zones are the formula's, and are unchecked.")
        return
    yield _beside_plain_designs(row)
    yield Paragraph(" ".join(_appraisal(row)))
    if row.verification:
        yield Paragraph("The figures of the zones and of the other two designs are unchecked.")


def _spans(low: str, high: str) -> list[str]:
    """An end is missing where the zone has none."""
    inside = {(True, True): f"{low} to {high}", (True, False): f"from {low}"}
    inside |= {(False, True): f"below {high}", (False, False): "any"}
    has_low, has_high = low != NOTHING, high != NOTHING
    return [
        f"below {low}" if has_low else NOTHING,
        inside[has_low, has_high],
        f"from {high}" if has_high else NOTHING,
    ]


def _beside_plain_designs(row: AdaptiveRow) -> Block:
    analytic = row.analytic
    plain, planned, cap = analytic.plain, _planned(row), analytic.events_most or analytic.n_most
    means = _expected(row), analytic.expected_planned, plain.expected
    columns = {
        "Design": ["With re-estimation", "As planned", "Plain, same mean"],
        f"Most {_counted(row)}": [count(cap), count(planned), fixed(plain.size, 0)],
        "Mean, H0": [fixed(each.h0, 1) for each in means],
        "Mean, H1": [fixed(each.h1, 1) for each in means],
        "Alpha": [chance(analytic.alpha), *[chance(plain.alpha)] * 2],
        "Power": [fixed(each) for each in (analytic.power, analytic.power_planned, plain.power)],
    }
    return table(columns, text=["Design"])


def _appraisal(row: AdaptiveRow) -> Iterator[str]:
    analytic = row.analytic
    gain = analytic.power - analytic.plain.power
    if inflates(analytic.alpha, analytic.alpha_planned):
        yield "The conventional test inflates the type I error; the weighted test would keep it."
    if gain <= _AS_GOOD:
        how = "better" if gain < -_AS_GOOD else "as well"
        yield f"A plain design of the same mean size under the alternative does {how}."
    else:
        yield f"Power is {fixed(gain, 3)} above that of a plain design of the same mean size."


def rule_in_words(row: AdaptiveRow) -> Iterator[str]:
    keys, analytic = row.zone, row.analytic
    low, high = (percent(each) for each in keys.promising or ())
    if keys.target == 1:
        growth = f"the size is increased to {cap_in_words(row)}"
    else:
        growth = (
            f"the size is increased to give {percent(keys.target or 0)}, but to no more than"
            f" {cap_in_words(row)}"
        )
    yield NEW_PARAGRAPH
    yield (
        "At the last interim analysis the conditional power is calculated under the observed"
        f" trend. If it is at least {low} and below {high}, {growth}."
    )
    if keys.test == "weighted":
        yield (
            "The final test combines the two stages with their planned weights (Cui, Hung and Wang"
            " 1999), which preserves the type I error; the final p-value is that of this test."
        )
    else:
        yield "The final test is the conventional one on all the data (Mehta and Pocock 2011)."
    if row.is_tuned:
        yield "The power and the type I error that are stated here allow for this rule."
        return
    mean = _expected(row).h1
    yield (
        f"With this rule the type I error is {percent(analytic.alpha, 3)} and the power"
        f" {percent(analytic.power, 3)}, with {mean:,.0f} {_counted(row)} expected under the"
        " alternative."
    )
    if inflates(analytic.alpha, analytic.alpha_planned):
        yield "[Resolve before use: the conventional test inflates the type I error.]"


def increase_in_words(row: AdaptiveRow) -> str | None:
    seen, planned = row.monitoring, _planned(row)
    size = seen and (seen.next_events or seen.next_n)
    if not (seen and size and seen.decision == "continue" and size > planned):
        return None
    return (
        f"continue, and increase the {_counted(row)} from {count(planned)} to {count(size)}."
        f" The result at look {seen.look} is promising."
    )


def new_size(row: AdaptiveRow, seen: AdaptiveMonitoring) -> Iterator[tuple[str, str]]:
    size, planned = seen.next_events or seen.next_n or 0, _planned(row)
    change = f"up from {count(planned)}" if size > planned else "as planned"
    yield "Zone", str(seen.zone)
    yield "Size by the rule", f"{count(size)} {_counted(row)}, {change}"
    if seen.z_tested is None and size > planned:
        yield "Conditional power at that size", chance(seen.conditional_power_next)
