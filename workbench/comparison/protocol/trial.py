"""The sample-size paragraph of a protocol."""

import math
from collections.abc import Iterable, Iterator, Sequence

from workbench.comparison.protocol.rule import boundary_sentences
from workbench.comparison.tables.answer import lacks_formula
from workbench.comparison.tables.bounds import event_word
from workbench.contracts.plan import EndpointPlan, Plan, Wording
from workbench.core.numerics import round_up
from workbench.report.blocks import NEW_PARAGRAPH, Row, is_sequential
from workbench.report.formats import in_prose, percent, series
from workbench.simulation.tables import MAIN_TOPICS, trials_in_words


def protocol_sentences(
    plan: Plan, scenario: Row, row: Row, rule: Iterable[str], size: str | None = None
) -> Iterator[str]:
    """`rule` words the bounds. `size` names the size, if it is no maximum."""
    design, analytic = scenario["design"], row["analytic"]
    sides = "two" if design["sides"] == 2 else "one"
    attained = row.get("calibration", analytic)["alpha"]
    level = f"a {sides}-sided significance level of {_level(design['alpha'], attained)}"
    if not isinstance(plan, EndpointPlan):
        yield (
            f"The design has {percent(analytic['power'], 3)} power at {level}, with at most"
            f" {analytic['information_ratio']:.3f} times the information of a single analysis."
        )
        yield from _analyses(design, row, timing_in_words(row))
        yield from rule
        return
    wording = plan.wording(scenario["endpoint"])
    power, basis = _power(row, wording)
    size = size or ("maximum" if is_sequential(row) else "total")
    gives = f"gives {percent(power, 3)} power for {wording.test}"
    yield f"A {size} of {_amounts(row)} {gives} at {level}."
    yield from sizing_sentences(design, row, plan.request.allocation)
    if design["sides"] == 1:
        yield f"The alternative hypothesis is that {wording.claim}."
    elif wording.null:
        yield f"The null hypothesis is that {wording.null}."
    if wording.assumptions:
        yield f"The calculation assumes {series(wording.assumptions)}."
    if basis:
        yield f"The power was found by {basis}."
    yield from caveats([wording])
    yield from _analyses(design, row, wording.timing or timing_in_words(row))
    yield from rule
    yield from _verification(plan, scenario, row)


def sizing_sentences(design: Row, row: Row, allocation: float, to: str = "the") -> Iterator[str]:
    """The inputs of the design that the size itself does not show."""
    if "n1" in row["analytic"] or allocation != 1 or "events" in row["analytic"]:
        yield allocation_sentence(allocation, to)
    if "power" in design and row["analytic"]["solved_for"] != "power":
        steps = ", in equal steps" if design["rounding"] == "equal" and is_sequential(row) else ""
        yield f"The trial is planned for a power of {percent(design['power'])}{steps}."


def allocation_sentence(allocation: float, to: str = "the") -> str:
    ratio = f"{in_prose(float(allocation))}:1"
    return f"Patients are randomised {ratio} to {to} experimental arm and to control."


def caveats(wordings: Iterable[Wording]) -> list[str]:
    return [
        f"[Resolve before use: {each}.]"
        for each in dict.fromkeys(w.caveat for w in wordings)
        if each
    ]


def _level(planned: float, attained: float) -> str:
    """Counts and stated bounds may leave part of the level unspent."""
    if attained < 0.998 * planned:
        return f"{percent(planned, 3)} (the attained level is {percent(attained, 3)})"
    return percent(attained, 3)


def _power(row: Row, wording: Wording) -> tuple[float, str]:
    """With how it was found."""
    if "calibration" in row and "exact" in row:
        return row["exact"]["power"], "exact enumeration"
    if lacks_formula(row) or "sample_size" in row or "calibration" in row:
        return row["simulated"]["h1"]["reject"]["estimate"], "simulation"
    return row["analytic"]["power"], wording.basis


def _amounts(row: Row) -> str:
    analytic, events = row["analytic"], event_word(row).lower()
    # With no survival stated, the patients are only a lower limit: as many as the events.
    if "n" not in analytic or (
        analytic.get("event_probability") == 1 and "duration" not in analytic
    ):
        return f"{round_up(row.get('sample_size', {}).get('n', analytic['events'])):,} {events}"
    n = row.get("sample_size", analytic)["n"]
    amounts = f"{round_up(n):,} patients"
    if n != analytic["n"]:  # The other figures are those of the formula's size.
        return amounts
    if isinstance(analytic.get("n1"), int):
        amounts += f" ({analytic['n1']:,} control and {analytic['n2']:,} experimental)"
    if "events" in analytic:
        return f"{amounts}, with {round_up(analytic['events']):,} {events},"
    if analytic.get("n_evaluable", n) != n:
        return f"{amounts}, of whom {round_up(analytic['n_evaluable']):,} are evaluable,"
    return amounts


def _analyses(design: Row, row: Row, timing: str) -> Iterator[str]:
    if is_sequential(row):
        yield NEW_PARAGRAPH
        yield f"The data will be analysed {timing}."
        yield from boundary_sentences(design)


def timing_in_words(row: Row) -> str:
    looks = row["analytic"]["looks"]
    for key, unit in (("events", event_word(row).lower()), ("n", row["method"]["counted"])):
        if key in looks:
            return f"after {series([format(round_up(each), ',') for each in looks[key]])} {unit}"
    return f"at {series([percent(each, 3) for each in looks['information']])} of the information"


def _verification(plan: EndpointPlan, scenario: Row, row: Row) -> Iterator[str]:
    exact = row.get("exact")
    if "simulated" in row or (exact and exact["alpha"] != row["analytic"]["alpha"]):
        yield NEW_PARAGRAPH
    if exact and exact["alpha"] != row["analytic"]["alpha"]:
        error, power = percent(exact["alpha"], 3), percent(exact["power"], 3)
        yield f"By exact enumeration the type I error is {error} and the power {power}."
    if "simulated" in row:
        truth = scenario["simulation"].get("truth") or {}
        phrases = [plan.phrase(key, value, scenario["endpoint"]) for key, value in truth.items()]
        yield from simulation_sentences(row, truth=phrases)


def simulation_sentences(
    row: Row, power: str = "the power", truth: Sequence[str] = ()
) -> Iterator[str]:
    if simulated := row.get("simulated"):
        null, alternative = (
            rate_in_words(simulated[each]["reject"], simulated["level"]) for each in ("h0", "h1")
        )
        yield (
            f"In a simulation of {trials_in_words(simulated)}, the type I"
            f" error was {null} and {power} {alternative}."
        )
        if truth:
            yield f"The simulated power assumes instead {series(truth)}."
        # Of the checked figures, the text quotes only the error rates.
        notes = [each for each in row["checks"] if each["note"] and each["topic"] in MAIN_TOPICS]
        if differing := [each for each in notes if each["verdict"] == "differs"]:
            yield f"[Resolve before use: simulation and formula differ. {differing[0]['note']}]"
        elif notes:
            yield f"[Resolve before use: {notes[0]['note']}]"


def rate_in_words(figure: Row, level: float) -> str:
    decimals = max(2 - math.floor(math.log10(max(100 * figure["upper"], 1e-9))), 1)
    estimate, lower, upper = (
        f"{100 * figure[key]:.{decimals}f}%" for key in ("estimate", "lower", "upper")
    )
    return f"{estimate} ({percent(level)} CI {lower} to {upper})"
