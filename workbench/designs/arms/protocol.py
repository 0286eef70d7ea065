"""What a protocol says of a trial with several arms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.comparison.protocol.rule import (
    bayesian_sentences,
    boundary_sentences,
    futility_in_words,
    rejection_in_words,
    respending,
)
from workbench.comparison.protocol.trial import (
    allocation_sentence,
    calculation,
    planned_power,
    simulation_sentences,
    timing_in_words,
    whole,
)
from workbench.contracts.drawing import EndpointPlan
from workbench.designs.arms.keys import ArmsDesignKeys
from workbench.designs.arms.summary import ArmsRow, Sized
from workbench.report.blocks import NEW_PARAGRAPH
from workbench.report.formats import percent, series, sided

_MULTIPLICITY = {
    "dunnett": "Dunnett's test allows for the several arms",
    "bonferroni": "Bonferroni's correction allows for the several arms",
    "none": "There is no correction for the several arms",
}
HARM = "An arm that is rejected for harm leaves the trial, and does not count for the power."
_POWER_FOR = {
    "first": "to show that the arm “{}” is effective",
    "best": "to show that the arm “{}” is effective and to find it the best",
    "any": "to show that at least one arm is effective",
    "all": "to show that every arm is effective",
}


def protocol_sentences(
    pair: EndpointPlan | None, names: Sequence[str], row: ArmsRow
) -> Iterator[str]:
    design, analytic, looks = row.design, row.analytic, row.analytic.looks
    if pair and analytic.sized:
        yield from _size(pair, analytic.sized, row)
    else:
        yield f"Each of {len(names)} arms is compared with one control arm."
    yield f"{_MULTIPLICITY[design.multiplicity]}: {_errors(row)}."
    if looks.are_several:
        yield NEW_PARAGRAPH
        yield f"The data will be analysed {_timing(row)}."
    if looks.are_several or design.families[0].name == "posterior":
        yield from boundary_sentences(design)
    yield from bayesian_sentences(row, looks.bounds.efficacy)
    yield rejection_in_words("An arm's null hypothesis", looks.bounds.efficacy_p, design.sides)
    if design.sides == 2:
        yield HARM
    if looks.are_several:
        yield stopping_rule(design)
        if futile := futility_in_words(looks, row.method, pair.direction if pair else None):
            yield f"An arm is dropped if its z is {futile}."
        yield from respending(design)
    if row.verification:
        yield NEW_PARAGRAPH
        assert pair
        truth = [pair.phrase(key, value, row.endpoint) for key, value in row.truth.items()]
        yield from simulation_sentences(row, truth=truth)


def _errors(row: ArmsRow) -> str:
    analytic, whole_error = (
        row.analytic,
        f"the {sided(row.design.sides)} familywise type I error is",
    )
    if row.has_moved_bounds:
        return f"{whole_error} {percent(row.found_rates()[0], 3)}, by simulation"
    each_arm = f"that of each arm {percent(analytic.alpha_pairwise, 3)}"
    return f"{whole_error} {percent(analytic.alpha, 3)}, and {each_arm}"


def stopping_rule(design: ArmsDesignKeys) -> str:
    if design.stopping == "simultaneous":
        return "The first analysis at which any arm is shown to work ends the trial."
    return "An arm that is shown to work leaves the trial, and the others go on."


def _size(pair: EndpointPlan, sized: Sized, row: ArmsRow) -> Iterator[str]:
    typed, looks, names = row.endpoint, row.analytic.looks, list(sized.arms)
    wording = pair.wording({key: typed[key] for key in typed if key != "events"})
    power = sized.power
    if row.is_tuned:
        power, wording = row.found_rates()[1], wording._replace(basis="simulation")
    others = series([f"{whole(arm.n)} in “{name}”" for name, arm in sized.arms.items()])
    if sized.n2:
        others = f"{whole(sized.n2)} in each of the {len(names)} experimental arms"
    yield (
        f"A {'maximum' if looks.are_several else 'total'} of {whole(sized.n)} patients"
        f" ({whole(sized.n1)} in the control arm{' and' if sized.n2 else ','} {others})"
        f" gives {percent(power, 3)} power"
        f" {_POWER_FOR[row.design.power_for].format(names[0])}."
    )
    if sized.n2:
        yield from wording.randomisation or [allocation_sentence(pair.request.allocation, "each")]
    yield from planned_power(row, looks)
    yield f"Each arm is compared with control by {wording.test}."
    aim = "An arm works if" if row.design.sides == 2 else "The alternative hypothesis is that"
    yield f"{aim} {wording.claim}."
    arms = row.scenario["arms"] if isinstance(row.scenario["arms"], dict) else {}
    arms = {
        name: {key: own[key] for key in own if key != "allocation"} for name, own in arms.items()
    }
    own = [
        f"{series([pair.phrase(key, value, typed) for key, value in keys.items()])} for “{name}”"
        for name, keys in arms.items()
        if keys
    ]
    yield from calculation(wording._replace(assumptions=[*wording.assumptions, *own]))
    if row.method.size_header == "Evaluable":
        yield f"Of the patients, {whole(looks.n[-1])} should be evaluable."
    if looks.control_events and not looks.are_several:
        yield f"The data will be analysed {_timing(row)}."


def _timing(row: ArmsRow) -> str:
    looks = row.analytic.looks
    in_control = replace(looks, events=looks.control_events, n=looks.n1)
    return timing_in_words(in_control, row.method) + (" in the control arm" if looks.n1 else "")
