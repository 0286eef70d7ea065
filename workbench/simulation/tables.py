"""What simulation says of one row, and whether it agrees with the formula."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, Row, table
from workbench.report.formats import chance, fixed, measure, percent
from workbench.simulation.keys import AUTO_STEPS

_MOST_NOTES = 3
_MOST_IN_BRIEF = 12
MAIN_TOPICS = ("error", "power")
_COUNTED = {
    "agrees": ("agrees", "agree"),
    "inconclusive": ("is inconclusive", "are inconclusive"),
    "differs": ("differs", "differ"),
}


def verdict_blocks(row: Row, remedies: Mapping[str, str] = {}) -> Iterator[Part]:
    """`remedies` say what to do, by the topic of a check that differs."""
    if "verdict" not in row:
        return
    notes = differences(row)
    if row["verdict"] == "agrees":
        words = "Simulation confirms the figures, and they can be quoted."
    elif row["verdict"] == "inconclusive":
        rates = [each for each in row["checks"] if each["topic"] in MAIN_TOPICS]
        agree = all(each["verdict"] == "agrees" for each in rates)
        words = f"{'Error rates agree. ' if agree else ''}{why_undecided(row)}"
    else:
        first = next(each for each in row["checks"] if each["verdict"] == "differs")
        notes.remove(first["note"])
        words = f"{first['note']} {remedies.get(first['topic'], 'Quote the simulated figure.')}"
    yield Paragraph(f"Verdict: {row['verdict']}. {words}", is_strong=True, tone=row["verdict"])
    yield Detail([Paragraph(each) for each in notes[:_MOST_NOTES]])


def check_blocks(row: Row) -> Iterator[Part]:
    checks, simulated = row["checks"], row["simulated"]
    main = [each for each in checks if each["topic"] in MAIN_TOPICS]
    doubtful = [each for each in checks if each not in main and each["verdict"] != "agrees"]
    shown = main + doubtful[: max(_MOST_IN_BRIEF - len(main), 0)]
    left = Counter(each["verdict"] for each in checks if each not in shown)
    others = ", ".join(f"{count} {_COUNTED[verdict][count > 1]}" for verdict, count in left.items())
    run = f"{trials_in_words(simulated)}; seed {simulated['seed']}."
    yield Heading("Formula against simulation", pictures=["checks"])
    yield Detail(
        [_checks(checks), Paragraph(run)],
        brief=[_checks(shown), Paragraph(f"{run} Of the other checks, {others}." if left else run)],
    )


def _checks(checks: Sequence[Row]) -> Block:
    def shown(check: Row, key: str) -> str:
        if check["topic"] == "error" and check["analytic"] < 0.01:
            return measure(check[key], 3)
        return measure(check[key], 5) if check["topic"] == "amount" else chance(check[key])

    return table(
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


def why_undecided(row: Row) -> str:
    """With what to do about it."""
    undecided = [each for each in row["checks"] if each["verdict"] == "inconclusive"]
    first = next((each for each in undecided if not each["at_edge"]), undecided[0])
    if first["at_edge"]:
        figures = f"{first['simulated']:.4g} against {first['analytic']:.4g}"
        return (
            f"“{first['label']}” lies at the edge of the tolerance ({figures}), so more"
            " trials would not settle it; judge whether that difference matters."
        )
    needed = max(each["replicates_needed"] or 0 for each in undecided if not each["at_edge"])
    advice = "Use simulation.replicates: auto."
    if row["simulated"]["replicates"] >= AUTO_STEPS[-1]:
        advice = f"About {needed:,} replicates should settle it."
    return f"There were too few trials to judge “{first['label']}”. {advice}"


def trials_in_words(simulated: Row) -> str:
    null, alternative = (f"{simulated[case]['replicates']:,}" for case in ("h0", "h1"))
    tilted = " (with importance sampling)" if simulated["importance_sampled"] else ""
    if null == alternative and not tilted:
        return f"{null} trials under each hypothesis"
    return f"{null} trials under the null{tilted} and {alternative} under the alternative"


def differences(row: Row) -> list[str]:
    return [check["note"] for check in row.get("checks", []) if check["note"]]


def with_interval(figure: Row, shown: Callable[[float | None], str] = chance) -> str:
    return f"{shown(figure['estimate'])} ({shown(figure['lower'])} to {shown(figure['upper'])})"


def search_blocks(search: Row, level: float) -> Iterator[Block]:
    yield Heading(
        f"Sample size for a power of {search['target']:g}, by simulation", pictures=["search"]
    )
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
