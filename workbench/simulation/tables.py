"""What simulation says of one row, and whether it agrees with the formula."""

from collections.abc import Callable, Iterator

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

_MOST_NOTES = 6


def simulation_blocks(row: Row, has_truth: bool) -> Iterator[Block]:
    if "sample_size" in row:
        yield from _search(row["sample_size"], row["simulated"]["level"])
    if "calibration" in row:
        yield from _calibration(row)
    yield from _simulated(row)
    yield Heading("Formula against simulation")
    checks = row["checks"]

    def shown(check: Row, key: str) -> str:
        return (
            measure(check[key], 5)
            if check["quantity"].startswith("expected_")
            else chance(check[key])
        )

    yield table(
        {
            "Quantity": [check["label"] for check in checks],
            "Formula": [shown(check, "analytic") for check in checks],
            "Simulated": [shown(check, "simulated") for check in checks],
            "99% interval": [
                f"{shown(check, 'lower')} to {shown(check, 'upper')}" for check in checks
            ],
            "Verdict": [check["verdict"] for check in checks],
        },
        text=["Quantity", "Verdict"],
    )
    yield Paragraph(verdict_in_words(row), is_strong=True)
    yield from map(Paragraph, differences(row)[:_MOST_NOTES])
    errors = (check for check in checks if check["quantity"].endswith("alpha"))
    if "calibration" not in row and any(check["note"] for check in errors):
        yield Paragraph("simulation.calibrate: true finds bounds that spend the planned alpha.")
    if has_truth:
        yield Paragraph(
            "The alternative is simulated with the true values, and the formula is the design's."
        )


def verdict_in_words(row: Row) -> str:
    if row["verdict"] == "agrees":
        return "Verdict: agrees. Every interval lies within the tolerance of the formula's figure."
    if row["verdict"] == "differs":
        return "Verdict: differs. The trial would not behave as the formula says."
    needed = max(check["replicates_needed"] or 0 for check in row["checks"])
    advice = (
        f" About {needed:,} replicates should settle it." if needed else " Use more replicates."
    )
    main = (each for each in row["checks"] if each["quantity"].endswith(("alpha", "power")))
    which = (
        "Error rates agree, but another"
        if all(each["verdict"] == "agrees" for each in main)
        else "An"
    )
    return f"Verdict: inconclusive. {which} interval crosses the edge of its tolerance.{advice}"


def differences(row: Row) -> list[str]:
    return [check["note"] for check in row.get("checks", []) if check["note"]]


def with_interval(figure: Row, shown: Callable[[float | None], str] = chance) -> str:
    return f"{shown(figure['estimate'])} ({shown(figure['lower'])} to {shown(figure['upper'])})"


def test_titles(row: Row) -> dict[str, str]:
    """By result key. A method with one test of its own has no title for it."""
    titles: dict[str, str] = row["method"].get("tests") or {
        row["method"]["name"].replace("-", "_"): ""
    }
    return titles


def _search(search: Row, level: float) -> Iterator[Block]:
    yield Heading(f"Sample size for a power of {search['target']:g}, by simulation")
    yield table(
        {
            "Patients": [str(point["n"]) for point in search["points"]],
            f"Power ({percent(level)} interval)": [
                with_interval(point["power"]) for point in search["points"]
            ],
        }
    )
    pairs = [
        (
            "Patients needed",
            f"{search['n']} ({percent(level)} interval {search['lower']} to {search['upper']})",
        )
    ]
    if search["residual_lower"] is not None:
        ends = f"{search['residual_lower']} to {search['residual_upper']}"
        pairs.append(("Royston's interval", f"{ends} (from the residuals alone)"))
    yield Facts(
        [
            *pairs,
            (
                "Fitted line",
                f"probit(power) = {fixed(search['intercept'])} + {measure(search['slope'])} √n",
            ),
        ]
    )


def _calibration(row: Row) -> Iterator[Block]:
    calibration, titles = row["calibration"], test_titles(row)
    how = (
        f"on {calibration['replicates']:,} other null trials"
        if "replicates" in calibration
        else "by enumeration"
    )
    yield Heading(f"Efficacy bounds calibrated {how}")
    planned = row["analytic"]["looks"]["efficacy"]
    columns = {"Look": look_numbers(planned), "Planned z": [fixed(each) for each in planned]}
    for key, bounds in calibration["tests"].items():
        name = titles[key] or "calibrated"
        columns[f"{sentence_case(name)} z"] = [fixed(each) for each in bounds["efficacy"]]
        columns[f"{sentence_case(name)} p"] = [chance(each) for each in bounds["efficacy_p"]]
    yield table(columns)


def _simulated(row: Row) -> Iterator[Block]:
    simulated, titles = row["simulated"], test_titles(row)
    yield Heading(
        f"Simulation: {simulated['replicates']:,} trials of {simulated['n']} patients"
        f" per hypothesis, seed {simulated['seed']}"
    )
    hypotheses = simulated["h0"], simulated["h1"]
    lines = [
        (
            f"Rejects, {title}" if title else "Rejects",
            [with_interval(each[key]["reject"]) for each in hypotheses],
        )
        for key, title in titles.items()
    ]
    if "hazard_ratio" in simulated["h1"]:
        lines.append(
            (
                "Hazard ratio (Cox)",
                [with_interval(each["hazard_ratio"], fixed) for each in hypotheses],
            )
        )
    checked = {check["quantity"] for check in row["checks"]}
    for amount, words in (("n", "Patients"), ("events", "Events"), ("duration", "Duration")):
        figures = [each.get(f"expected_{amount}") for each in hypotheses]
        if figures[1] and (figures[1]["se"] or 0) > 1e-6 and f"expected_{amount}.h1" not in checked:
            lines.append((f"{words}, mean", [with_interval(each, measure) for each in figures]))
    interval = f"With {percent(simulated['level'])} intervals"
    yield table(
        {
            interval: [name for name, _ in lines],
            "Null (H0)": [cells[0] for _, cells in lines],
            "Alternative (H1)": [cells[1] for _, cells in lines],
        },
        text=[interval],
    )
