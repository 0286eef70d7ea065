"""What simulation says of one found, and whether it agrees with the formula."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from workbench.report.blocks import Block, Detail, Facts, Heading, Paragraph, Part, table
from workbench.report.formats import chance, fixed, measure, percent
from workbench.simulation.checks import Check
from workbench.simulation.estimates import Figure
from workbench.simulation.keys import AUTO_STEPS
from workbench.simulation.results import Simulated, Verification
from workbench.simulation.search import SizeSearch

_MOST_NOTES = 3
_MOST_IN_BRIEF = 12
MAIN_TOPICS = ("error", "power")
_COUNTED = {
    "agrees": ("agrees", "agree"),
    "inconclusive": ("is inconclusive", "are inconclusive"),
    "differs": ("differs", "differ"),
}


def verdict_blocks(found: Verification | None, remedies: Mapping[str, str] = {}) -> Iterator[Part]:
    """`remedies` say what to do, by the topic of a check that differs."""
    if not found:
        return
    notes = differences(found)
    if found.verdict == "agrees":
        words = "Simulation confirms the figures, and they can be quoted."
    elif found.verdict == "inconclusive":
        rates = [each for each in found.deciding if each.topic in MAIN_TOPICS]
        agree = all(each.verdict == "agrees" for each in rates)
        words = f"{'Error rates agree. ' if agree else ''}{why_undecided(found)}"
    else:
        first = next(each for each in found.deciding if each.verdict == "differs")
        notes.remove(str(first.note))
        words = f"{first.note} {remedies.get(first.topic, 'Quote the simulated figure.')}"
    yield Paragraph(f"Verdict: {found.verdict}. {words}", is_strong=True, tone=found.verdict)
    yield Detail([Paragraph(each) for each in notes[:_MOST_NOTES]])


def check_blocks(found: Verification, source: str) -> Iterator[Part]:
    """`source` says where the figures that are checked come from."""
    checks, simulated = found.checks, found.simulated
    main = [each for each in checks if each.topic in MAIN_TOPICS]
    doubtful = [each for each in checks if each not in main and each.verdict != "agrees"]
    shown = main + doubtful[: max(_MOST_IN_BRIEF - len(main), 0)]
    left = Counter(each.verdict for each in checks if each not in shown)
    others = ", ".join(f"{count} {_COUNTED[verdict][count > 1]}" for verdict, count in left.items())
    run = f"{trials_in_words(simulated)}; seed {simulated.seed}."
    yield Heading(f"{source} against simulation", pictures=["checks"])
    yield Detail(
        [_checks(checks, source), Paragraph(run)],
        brief=[
            _checks(shown, source),
            Paragraph(f"{run} Of the other checks, {others}." if left else run),
        ],
    )


def _checks(checks: Sequence[Check], source: str) -> Block:
    def shown(check: Check, value: float) -> str:
        if check.topic == "error" and check.analytic < 0.01:
            return measure(value, 3)
        return measure(value, 5) if check.topic == "amount" else chance(value)

    return table(
        {
            "Quantity": [check.label + " *" * check.aside for check in checks],
            source: [shown(check, check.analytic) for check in checks],
            "Simulated": [shown(check, check.simulated) for check in checks],
            "99% interval": [
                f"{shown(check, check.lower)} to {shown(check, check.upper)}" for check in checks
            ],
            "Verdict": [check.verdict for check in checks],
        },
        text=["Quantity", "Verdict"],
    )


def why_undecided(found: Verification) -> str:
    """With what to do about it."""
    undecided = [each for each in found.deciding if each.verdict == "inconclusive"]
    first = next((each for each in undecided if not each.at_edge), undecided[0])
    if first.at_edge:
        figures = f"{first.simulated:.4g} against {first.analytic:.4g}"
        return (
            f"“{first.label}” lies at the edge of the tolerance ({figures}), so more"
            " trials would not settle it; judge whether that difference matters."
        )
    needed = max(each.replicates_needed or 0 for each in undecided if not each.at_edge)
    advice = "Use simulation.replicates: auto."
    if found.simulated.replicates >= AUTO_STEPS[-1]:
        advice = f"About {needed:,} replicates should settle it."
    return f"There were too few trials to judge “{first.label}”. {advice}"


def trials_in_words(simulated: Simulated) -> str:
    null, alternative = (f"{each.replicates:,}" for each in (simulated.h0, simulated.h1))
    tilted = " (with importance sampling)" if simulated.importance_sampled else ""
    if null == alternative and not tilted:
        return f"{null} trials under each hypothesis"
    return f"{null} trials under the null{tilted} and {alternative} under the alternative"


def differences(found: Verification) -> list[str]:
    return [check.note for check in found.deciding if check.note]


def with_interval(figure: Figure, shown: Callable[[float | None], str] = chance) -> str:
    return f"{shown(figure.estimate)} ({shown(figure.lower)} to {shown(figure.upper)})"


def search_blocks(search: SizeSearch, level: float) -> Iterator[Block]:
    yield Heading(
        f"Sample size for a power of {search.target:g}, by simulation", pictures=["search"]
    )
    yield table(
        {
            "Patients": [str(point.n) for point in search.points],
            f"Power ({percent(level)} interval)": [
                with_interval(point.power) for point in search.points
            ],
        }
    )
    pairs = [
        (
            "Patients needed",
            f"{search.n} ({percent(level)} interval {search.lower} to {search.upper})",
        )
    ]
    if search.residual_lower is not None:
        ends = f"{search.residual_lower} to {search.residual_upper}"
        pairs.append(("Royston's interval", f"{ends} (from the residuals alone)"))
    yield Facts(
        [
            *pairs,
            (
                "Fitted line",
                f"probit(power) = {fixed(search.intercept)} + {measure(search.slope)} √n",
            ),
        ]
    )


def rejection_rates(simulated: Simulated, places: Mapping[str, Sequence[str]], null: str) -> Block:
    """A row for each name, with the figure at its place. `null` heads that column."""
    header = f"Rejecting, with {percent(simulated.level)} intervals"
    cases = {null: simulated.h0, "Alternative (H1)": simulated.h1}
    columns = {
        name: [with_interval(case.at(*place)) for place in places.values()]
        for name, case in cases.items()
    }
    return table({header: list(places), **columns}, text=[header])
