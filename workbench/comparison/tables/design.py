"""What the formula says of one row."""

from collections.abc import Iterator

from workbench.comparison.tables.answer import lacks_formula, power_label
from workbench.comparison.tables.bounds import (
    boundary_blocks,
    event_word,
    one_look_rule,
    size_header,
    stopping_blocks,
)
from workbench.report.blocks import (
    Block,
    Detail,
    Facts,
    Heading,
    Paragraph,
    Part,
    Row,
    is_sequential,
    table,
)
from workbench.report.formats import NOTHING, chance, count, counts, fixed, look_numbers


def design_blocks(design: Row, row: Row) -> Iterator[Part]:
    rule: list[Part] = []
    if is_sequential(row):
        rule = list(boundary_blocks(design, row))
    elif not lacks_formula(row):
        rule = [Heading("When to reject"), Paragraph(one_look_rule(design, row))]
    is_superseded = "calibration" in row or ("monitoring" in row and is_sequential(row))
    yield from [Detail(rule)] if is_superseded or "sample_size" in row else rule
    if "exact" in row:
        yield from _exact(row)


def formula_details(design: Row, row: Row) -> Detail:
    analytic = row["analytic"]
    name = power_label(row) + (", before calibration" if "calibration" in row else "")
    pairs = [("Patients", count(analytic["n"]))] if "n" in analytic else []
    pairs += [(name, fixed(analytic["power"]))]
    if "event_probability" in analytic:
        pairs.append(("Chance of an event, per patient", chance(analytic["event_probability"])))
    if is_sequential(row):
        pairs.append(("Information ratio", fixed(analytic["information_ratio"])))
        units = {"n_fixed": "patients", "events_fixed": event_word(row).lower()}
        if sizes := [f"{count(analytic[key])} {units[key]}" for key in units if analytic.get(key)]:
            power = fixed(analytic.get("power_planned", analytic["power"]), 2)
            pairs.append(("One look would need", f"{', '.join(sizes)}, for a power of {power}"))
    heading = Heading("Power and size, by formula", pictures=["power", "sawtooth"])
    strata = [_strata(design, analytic["strata"])] if analytic.get("strata") else []
    stopping = (
        stopping_blocks(design, row) if is_sequential(row) and "calibration" not in row else ()
    )
    return Detail([heading, Facts(pairs), *strata, *stopping])


def count_columns(looks: Row, size: str) -> dict[str, list[str]]:
    """Bounds on a binomial count."""
    spans = zip(looks["futility_from"], looks["futility_to"], strict=True)
    return {
        "Look": look_numbers(looks["n"]),
        size: [count(each) for each in looks["n"]],
        "Reject with at least": [count(each) for each in looks["reject_at_least"]],
        "Reject with at most": [count(each) for each in looks["reject_at_most"]],
        "Accept with": [
            counts_from_to(*each, n) for each, n in zip(spans, looks["n"], strict=True)
        ],
    }


def counts_from_to(low: int | None, high: int | None, n: int) -> str:
    if low is None or low == high:
        return NOTHING if low is None else str(low)
    if low == 0:
        return f"at most {high}"
    return f"at least {low}" if high == n else f"{low} to {high}"


def _strata(design: Row, strata: Row) -> Block:
    columns = {
        "Stratum": list(strata),
        "Patients": counts([each["n"] for each in strata.values()], design),
        "Expected events": [fixed(each["events"], 1) for each in strata.values()],
    }
    return table(columns, text=["Stratum"])


def _exact(row: Row) -> Iterator[Block]:
    exact, looks = row["exact"], row["exact"]["looks"]
    bounds = "calibrated bounds" if "calibration" in row else "bounds"
    yield Heading(f"Exact figures, and the {bounds} as counts of responders")
    pairs = [
        ("Type I error", f"{chance(exact['alpha'])} (nominal {chance(row['analytic']['alpha'])})"),
        ("Power", fixed(exact["power"])),
    ]
    if is_sequential(row):
        null, alternative = (fixed(exact["expected_n"][each], 2) for each in ("h0", "h1"))
        pairs.append(("Expected patients", f"{null} under H0, {alternative} under H1"))
    yield Facts(pairs)
    yield table(count_columns(looks, size_header(row)))
    if exact["no_variance_at_ends"]:
        yield Paragraph(
            "The table leaves out no responders and all responders. There the statistic has no"
            " variance: it counts as z = 0, and does not reject."
        )
