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
    measure,
    percent,
    table,
)
from workbench.simulation.keys import AUTO_STEPS

_MOST_NOTES = 6


def check_blocks(row: Row) -> Iterator[Block]:
    checks = row["checks"]

    def shown(check: Row, key: str) -> str:
        return measure(check[key], 5) if check["topic"] == "amount" else chance(check[key])

    yield Heading("Formula against simulation")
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
    yield Paragraph(_verdict_in_words(row), is_strong=True)
    yield from map(Paragraph, differences(row)[:_MOST_NOTES])


def _verdict_in_words(row: Row) -> str:
    if row["verdict"] == "agrees":
        return "Verdict: agrees. Every interval lies within the tolerance of the formula's figure."
    if row["verdict"] == "differs":
        return "Verdict: differs. The trial would not behave as the formula says."
    rates = [each for each in row["checks"] if each["topic"] in ("error", "power")]
    opening = "Error rates agree. " if all(each["verdict"] == "agrees" for each in rates) else ""
    return f"Verdict: inconclusive. {opening}{why_undecided(row)}"


def why_undecided(row: Row) -> str:
    """With what to do about it."""
    undecided = [each for each in row["checks"] if each["verdict"] == "inconclusive"]
    first = next((each for each in undecided if not each["at_edge"]), undecided[0])
    if first["at_edge"]:
        figures = f"{first['simulated']:.4g} against {first['analytic']:.4g}"
        return (
            f"{first['label']} lies at the edge of the tolerance ({figures}), so more trials would"
            " not settle it; judge whether that difference matters."
        )
    needed = max(each["replicates_needed"] or 0 for each in undecided if not each["at_edge"])
    advice = "Use simulation.replicates: auto."
    if row["simulated"]["replicates"] >= AUTO_STEPS[-1]:
        advice = f"About {needed:,} replicates should settle it."
    return f"{first['label']} has an interval that crosses the edge of its tolerance. {advice}"


def trials_in_words(simulated: Row) -> str:
    null, alternative = (f"{simulated[case]['replicates']:,}" for case in ("h0", "h1"))
    tilted = " (with importance sampling)" if simulated["importance_sampled"] else ""
    if null == alternative and not tilted:
        return f"{null} trials under each hypothesis"
    return f"{null} trials under the null{tilted} and {alternative} under the alternative"


def simulation_heading(row: Row) -> Iterator[Block]:
    simulated = row["simulated"]
    yield Heading(f"Simulation with {simulated['n']} {row['method']['counted']}")
    yield Paragraph(f"{trials_in_words(simulated)}, seed {simulated['seed']}.")


def differences(row: Row) -> list[str]:
    return [check["note"] for check in row.get("checks", []) if check["note"]]


def with_interval(figure: Row, shown: Callable[[float | None], str] = chance) -> str:
    return f"{shown(figure['estimate'])} ({shown(figure['lower'])} to {shown(figure['upper'])})"


def search_blocks(search: Row, level: float) -> Iterator[Block]:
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
