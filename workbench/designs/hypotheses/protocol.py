"""What a protocol says of a trial with several hypotheses."""

from collections.abc import Iterator, Sequence

from workbench.comparison.protocol.rule import (
    boundary_sentences,
    futility_sentences,
    rejection_in_words,
    respending,
)
from workbench.comparison.protocol.trial import (
    allocation_sentence,
    caveats,
    rate_in_words,
    simulation_sentences,
    timing_in_words,
)
from workbench.contracts.plan import EndpointPlan, Plan
from workbench.core.numerics import round_up
from workbench.designs.hypotheses.hypothesis import Hypothesis
from workbench.report.blocks import NEW_PARAGRAPH, Row, is_sequential
from workbench.report.formats import percent, series


def protocol_sentences(
    hypotheses: Sequence[Hypothesis], plans: Sequence[Plan], scenario: Row, row: Row
) -> Iterator[str]:
    analytic = row["analytic"]
    size = f" of {round_up(analytic['n']):,} patients" if analytic["n"] else ""
    yield (
        f"The trial{size} tests its hypotheses by the graphical procedure of Maurer and Bretz,"
        f" which holds the one-sided familywise type I error at {percent(analytic['alpha'], 3)}."
        " A hypothesis that receives alpha is tested again at its new level, at its past analyses"
        " too."
    )
    for hypothesis, plan in zip(hypotheses, plans, strict=True):
        yield NEW_PARAGRAPH
        yield from _of_one(hypothesis, plan, row["hypotheses"][hypothesis.name])
    if simulated := row.get("simulated"):
        yield NEW_PARAGRAPH
        powers = [
            f"{rate_in_words(each['reject'], simulated['level'])} for “{name}”"
            for name, each in simulated["h1"]["hypotheses"].items()
        ]
        yield from simulation_sentences(row, "the power to reject any hypothesis")
        yield f"With alpha passed on, the power was {series(powers)}."
        yield how_drawn(scenario, row)


def how_drawn(scenario: Row, row: Row) -> str:
    apart, sentences = row["analytic"]["independent"], []
    if len(row["hypotheses"]) - len(apart) > 1:
        correlation = scenario["simulation"]["correlation"]
        sentences.append(
            "The survival hypotheses were simulated on the same patients, and different outcomes"
            f" tied by a Gaussian copula with a correlation of {correlation:g}."
        )
    if apart:
        names = series([f"“{each}”" for each in apart])
        sentences.append(f"The data for {names} were drawn independently of all others.")
    return " ".join(
        [*sentences, "Futility bounds were ignored."] if _has_futility(row) else sentences
    )


def _has_futility(row: Row) -> bool:
    return any(
        z is not None
        for each in row["hypotheses"].values()
        for z in each["analytic"]["looks"]["futility"]
    )


def _of_one(hypothesis: Hypothesis, plan: Plan, tested: Row) -> Iterator[str]:
    keys, typed, lowest = hypothesis.keys, hypothesis.comparison.resolved, tested["levels"][0]
    shares = [
        f"{'all' if share == 1 else percent(share, 4)} of its alpha to “{name}”"
        for name, share in (keys.passes or {}).items()
        if share
    ]
    start = f"a level of {percent(keys.alpha, 4)}" if keys.alpha else "no alpha"
    passing = f", and if rejected passes {series(shares)}" if shares else ""
    yield f"The hypothesis “{hypothesis.name}” starts with {start}{passing}."
    timing = timing_in_words(tested)
    if isinstance(plan, EndpointPlan):
        wording = plan.wording(typed["endpoint"])
        among = (
            f" among {series([f'“{each}”' for each in keys.population])}" if keys.population else ""
        )
        timing, n = wording.timing or timing, round_up(tested["analytic"]["n"])
        yield (
            f"Its alternative is that {wording.claim}{among}. With {n:,} patients randomised,"
            f" {wording.test} has {percent(lowest['power'], 3)} power at a level of"
            f" {percent(lowest['alpha'], 4)}."
        )
        if hypothesis.comparison.endpoint.arms == 2:
            yield allocation_sentence(plan.request.allocation)
        if hypothesis.comparison.solves_size:
            yield f"It is planned for a power of {percent(typed['design']['power'])}."
        if wording.assumptions:
            yield f"The calculation assumes {series(wording.assumptions)}."
        if wording.basis:
            yield f"The power was found by {wording.basis}."
        yield from caveats([wording])
    if is_sequential(tested):
        yield f"It will be analysed {timing}."
        yield from boundary_sentences(typed["design"])
        yield rejection_in_words("At that level it", lowest["efficacy_p"], sides=1)
        yield from futility_sentences(
            typed["design"], tested["analytic"]["looks"], tested, "Its test"
        )
        yield from respending(typed["design"])
    elif "events" in tested["analytic"]["looks"]:
        yield f"It will be analysed once, {timing}."
