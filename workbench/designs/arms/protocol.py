"""What a protocol says of a trial with several arms."""

from collections.abc import Iterator, Sequence

from workbench.comparison.protocol.rule import (
    boundary_sentences,
    futility_in_words,
    rejection_in_words,
    respending,
)
from workbench.comparison.protocol.trial import caveats, simulation_sentences, sizing_sentences
from workbench.contracts.plan import EndpointPlan
from workbench.core.numerics import round_up
from workbench.report.blocks import NEW_PARAGRAPH, Row, is_sequential
from workbench.report.formats import percent, series

_MULTIPLICITY = {
    "dunnett": "Dunnett's test allows for the several arms",
    "bonferroni": "Bonferroni's correction allows for the several arms",
    "none": "There is no correction for the several arms",
}
_POWER_FOR = {
    "first": "to show that the arm “{}” is effective",
    "best": "to show that the arm “{}” is effective and to find it the best",
    "any": "to show that at least one arm is effective",
    "all": "to show that every arm is effective",
}


def protocol_sentences(
    pair: EndpointPlan | None, scenario: Row, names: Sequence[str], row: Row
) -> Iterator[str]:
    design, analytic = scenario["design"], row["analytic"]
    if pair:
        yield from _size(pair, scenario, names, row)
    else:
        yield f"Each of {len(names)} arms is compared with one control arm."
    yield (
        f"{_MULTIPLICITY[design['multiplicity']]}: the one-sided familywise type I error is"
        f" {percent(analytic['alpha'], 3)}, and that of each arm"
        f" {percent(analytic['alpha_pairwise'], 3)}."
    )
    looks = analytic["looks"]
    if is_sequential(row):
        yield NEW_PARAGRAPH
        yield f"The data will be analysed {_timing(row)}."
        yield from boundary_sentences(design)
    yield rejection_in_words("An arm's null hypothesis", looks["efficacy_p"], sides=1)
    if is_sequential(row):
        yield stopping_rule(design)
        if futile := futility_in_words(looks, row, sides=1):
            yield f"An arm is dropped if its z is {futile}."
        yield from respending(design)
    if "simulated" in row:
        yield NEW_PARAGRAPH
        yield from simulation_sentences(row)


def stopping_rule(design: Row) -> str:
    if design["stopping"] == "simultaneous":
        return "The first analysis at which any arm is shown to work ends the trial."
    return "An arm that is shown to work leaves the trial, and the others go on."


def _size(pair: EndpointPlan, scenario: Row, names: Sequence[str], row: Row) -> Iterator[str]:
    analytic, typed = row["analytic"], scenario["endpoint"]
    wording = pair.wording({key: typed[key] for key in typed if key != "events"})
    n, n1, n2 = (f"{round_up(analytic[key]):,}" for key in ("n", "n1", "n2"))
    aim = _POWER_FOR[scenario["design"]["power_for"]].format(names[0])
    yield (
        f"A {'maximum' if is_sequential(row) else 'total'} of {n} patients ({n1} in the control arm"
        f" and {n2} in each of the {len(names)} experimental arms) gives"
        f" {percent(analytic['power'], 3)} power {aim}."
    )
    yield from sizing_sentences(scenario["design"], row, pair.request.allocation, to="each")
    yield f"Each arm is compared with control by {wording.test}."
    yield f"The alternative hypothesis is that {wording.claim}."
    arms = scenario["arms"] if isinstance(scenario["arms"], dict) else {}
    own = [
        f"{series([pair.phrase(key, value, typed) for key, value in keys.items()])} for “{name}”"
        for name, keys in arms.items()
        if keys
    ]
    if assumed := [*wording.assumptions, *own]:
        yield f"The calculation assumes {series(assumed)}."
    if wording.basis:
        yield f"The power was found by {wording.basis}."
    yield from caveats([wording])
    if row["method"]["counted"] != "patients":
        yield f"Of the patients, {round_up(analytic['looks']['n'][-1]):,} should be evaluable."
    if "control_events" in analytic["looks"] and not is_sequential(row):
        yield f"The data will be analysed {_timing(row)}."


def _timing(row: Row) -> str:
    looks = row["analytic"]["looks"]
    for key, unit in (("control_events", "events"), ("n1", row["method"]["counted"])):
        if key in looks:
            counts = series([str(round_up(each)) for each in looks[key]])
            return f"after {counts} {unit} in the control arm"
    return f"at {series([percent(each, 3) for each in looks['information']])} of the information"
