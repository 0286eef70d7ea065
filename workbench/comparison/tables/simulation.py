"""What simulation says of one comparison."""

from collections.abc import Iterator

from workbench.report.blocks import Block, Detail, Heading, Paragraph, Part, Row, table
from workbench.report.formats import chance, fixed, look_numbers, measure, percent, sentence_case
from workbench.simulation.tables import (
    check_blocks,
    search_blocks,
    with_interval,
)


def found_by_simulation(row: Row) -> Iterator[Block]:
    if "sample_size" in row:
        yield from search_blocks(row["sample_size"], row["simulated"]["level"])
    if "calibration" in row:
        yield from _calibration(row)


def simulation_blocks(scenario: Row, row: Row) -> Iterator[Part]:
    yield from check_blocks(row)
    if scenario["simulation"].get("truth"):
        yield Paragraph(
            "The alternative is simulated with the true values, and the formula is the design's."
        )
    yield Detail(list(_simulated(row)))


def test_titles(row: Row) -> dict[str, str]:
    """By result key. A method with one test of its own has no title for it."""
    method = row["method"]
    return dict(method.get("tests") or {method["name"].replace("-", "_"): ""})


def _calibration(row: Row) -> Iterator[Block]:
    calibration, titles = row["calibration"], test_titles(row)
    how = (
        f"on {calibration['replicates']:,} other null trials"
        if "replicates" in calibration
        else "by enumeration"
    )
    yield Heading(f"Efficacy bounds calibrated {how}", pictures=["boundaries"])
    planned = row["analytic"]["looks"]["efficacy"]
    columns = {"Look": look_numbers(planned), "Planned z": [fixed(each) for each in planned]}
    for key, bounds in calibration["tests"].items():
        name = titles[key] or "calibrated"
        columns[f"{sentence_case(name)} z"] = [fixed(each) for each in bounds["efficacy"]]
        columns[f"{sentence_case(name)} p"] = [chance(each) for each in bounds["efficacy_p"]]
    yield table(columns)


def _simulated(row: Row) -> Iterator[Block]:
    simulated, titles = row["simulated"], test_titles(row)
    yield Heading("Simulated figures")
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
