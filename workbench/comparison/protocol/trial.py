"""The sample-size paragraph of a protocol."""

import math
from collections.abc import Iterable, Iterator, Sequence

from workbench.comparison.protocol.rule import boundary_sentences
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.summary import Looks
from workbench.contracts.description import Description, Wording
from workbench.contracts.drawing import EndpointPlan
from workbench.contracts.plan import Plan
from workbench.core.numerics import round_up
from workbench.report.blocks import NEW_PARAGRAPH
from workbench.report.formats import in_prose, percent, series
from workbench.simulation.estimates import Figure
from workbench.simulation.tables import MAIN_TOPICS, trials_in_words


def protocol_sentences(
    plan: Plan, row: ComparisonRow, rule: Iterable[str], size: str | None = None
) -> Iterator[str]:
    """`rule` words the bounds. `size` names the size, if it is no maximum."""
    design, analytic = row.design, row.analytic
    attained = analytic.alpha
    if row.has_moved_bounds:
        alpha, _, by = row.found_rates()
        attained = alpha if by == "enumeration" else design.alpha
    level = _level(design.alpha, attained)
    level = f"a {'two' if design.sides == 2 else 'one'}-sided significance level of {level}"
    if not isinstance(plan, EndpointPlan):
        yield (
            f"The design has {percent(analytic.power, 3)} power at {level}, with at most"
            f" {analytic.information_ratio:.3f} times the information of a single analysis."
        )
        yield from _analyses(row, None)
        yield from rule
        return
    wording = plan.wording(row.endpoint)
    power, basis = _power(row, wording)
    size = size or ("maximum" if row.is_sequential else "total")
    gives = f"gives {percent(power, 3)} power for {wording.test}"
    yield f"A {size} of {_amounts(row)} {gives} at {level}."
    if analytic.n1 or analytic.events or wording.randomisation:
        yield from wording.randomisation or [allocation_sentence(plan.request.allocation)]
    yield from planned_power(row, analytic.looks)
    if design.sides == 1:
        yield f"The alternative hypothesis is that {wording.claim}."
    elif wording.null:
        yield f"The null hypothesis is that {wording.null}."
    yield from calculation(wording._replace(basis=basis))
    yield from _analyses(row, wording.timing)
    yield from rule
    yield from _verification(plan, row)


def allocation_sentence(allocation: float, to: str = "the") -> str:
    ratio = f"{in_prose(float(allocation))}:1"
    return f"Patients are randomised {ratio} to {to} experimental arm and to control."


def planned_power(row: Row, looks: Looks) -> Iterator[str]:
    design = row.design
    if design.power and row.analytic.solved_for != "power":
        steps = ", in equal steps" if design.rounding == "equal" and looks.are_several else ""
        yield f"The trial is planned for a power of {percent(design.power)}{steps}."


def calculation(wording: Wording) -> Iterator[str]:
    if wording.assumptions:
        yield f"The calculation assumes {series(wording.assumptions)}."
    if wording.basis:
        yield f"The power was found by {wording.basis}."
    if wording.caveat:
        yield f"[Resolve before use: {wording.caveat}.]"


def _level(planned: float, attained: float) -> str:
    """Counts and stated bounds may leave part of the level unspent."""
    if attained < 0.998 * planned:
        return f"{percent(planned, 3)} (the attained level is {percent(attained, 3)})"
    return percent(attained, 3)


def _power(row: ComparisonRow, wording: Wording) -> tuple[float, str]:
    """With how it was found."""
    if row.verification and (row.lacks_formula or row.is_tuned):
        _, power, by = row.found_rates()
        return power, "exact enumeration" if by == "enumeration" else by
    return row.analytic.power, wording.basis


def _amounts(row: ComparisonRow) -> str:
    analytic, word = row.analytic, row.method.event_word.lower()
    n = analytic.n
    # With no survival stated, the patients are only a lower limit: as many as the events.
    if not n or (analytic.event_probability == 1 and not analytic.duration):
        return f"{whole(analytic.events)} {word}"
    amounts = f"{whole(n)} patients"
    if isinstance(analytic.n1, int):
        first, second = row.method.groups
        amounts += f" ({analytic.n1:,} {first} and {analytic.n2:,} {second})"
    if analytic.events:
        return f"{amounts}, with {whole(analytic.events)} {word},"
    if analytic.n_evaluable not in (None, n):
        return f"{amounts}, of whom {whole(analytic.n_evaluable)} are evaluable,"
    return amounts


def whole(amount: float | None) -> str:
    return f"{round_up(amount or 0):,}"


def _analyses(row: ComparisonRow, timing: str | None) -> Iterator[str]:
    if row.is_sequential:
        timing = timing or timing_in_words(row.analytic.looks, row.method)
        yield NEW_PARAGRAPH
        yield f"The data will be analysed {timing}."
    if row.is_sequential or row.design.families[0].name == "posterior":
        yield from boundary_sentences(row.design)


def timing_in_words(looks: Looks, method: Description) -> str:
    for counts, unit in ((looks.events, method.event_word.lower()), (looks.n, method.counted)):
        if counts:
            return f"after {series([whole(each) for each in counts])} {unit}"
    return f"at {series([percent(each, 3) for each in looks.information])} of the information"


def _verification(plan: EndpointPlan, row: ComparisonRow) -> Iterator[str]:
    exact = row.exact if row.exact and row.exact.alpha != row.analytic.alpha else None
    if row.verification or exact:
        yield NEW_PARAGRAPH
    if exact:
        error, power = percent(exact.alpha, 3), percent(exact.power, 3)
        yield f"By exact enumeration the type I error is {error} and the power {power}."
    phrases = [plan.phrase(key, value, row.endpoint) for key, value in row.truth.items()]
    yield from simulation_sentences(row, truth=phrases)


def simulation_sentences(
    row: Row, power: str = "the power", truth: Sequence[str] = ()
) -> Iterator[str]:
    if not row.verification:
        return
    simulated = row.verification.simulated
    rates = row.simulated_error(simulated), simulated.h1.reject
    null, alternative = (rate_in_words(each, simulated.level) for each in rates)
    yield (
        f"In a simulation of {trials_in_words(simulated)}, the type I"
        f" error was {null} and {power} {alternative}."
    )
    if truth:
        yield f"The simulated power assumes instead {series(truth)}."
    # Of the checked figures, the text quotes only the error rates.
    notes = [each for each in row.verification.deciding if each.note and each.topic in MAIN_TOPICS]
    if differing := [each for each in notes if each.verdict == "differs"]:
        yield f"[Resolve before use: simulation does not bear this out. {differing[0].note}]"
    elif notes:
        yield f"[Resolve before use: {notes[0].note}]"


def rate_in_words(figure: Figure, level: float) -> str:
    decimals = max(2 - math.floor(math.log10(max(100 * figure.upper, 1e-9))), 1)
    estimate, lower, upper = (
        f"{100 * each:.{decimals}f}%" for each in (figure.estimate, figure.lower, figure.upper)
    )
    return f"{estimate} ({percent(level)} CI {lower} to {upper})"
