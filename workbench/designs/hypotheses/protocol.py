"""What a protocol says of a trial with several hypotheses."""

from collections.abc import Iterator, Sequence

from workbench.comparison.keys import DesignKeys
from workbench.comparison.protocol.rule import (
    boundary_sentences,
    futility_in_words,
    futility_sentences,
    rejection_in_words,
    respending,
)
from workbench.comparison.protocol.trial import (
    allocation_sentence,
    calculation,
    rate_in_words,
    simulation_sentences,
    timing_in_words,
    whole,
)
from workbench.contracts.drawing import EndpointPlan
from workbench.contracts.plan import Plan
from workbench.designs.hypotheses.hypothesis import Hypothesis
from workbench.designs.hypotheses.summary import StrategyRow
from workbench.report.blocks import NEW_PARAGRAPH
from workbench.report.formats import label, percent, series, sided, stated


def protocol_sentences(
    hypotheses: Sequence[Hypothesis], plans: Sequence[Plan], row: StrategyRow
) -> Iterator[str]:
    analytic = row.analytic
    size = f" of {whole(analytic.n)} patients" if analytic.n else ""
    yield (
        f"The trial{size} tests its hypotheses by the graphical procedure of Maurer and Bretz,"
        f" which holds the {sided(row.design.sides)} familywise type I error at"
        f" {percent(row.held_alpha, 3)}."
        " A hypothesis that receives alpha is tested again at its new level, at its past analyses"
        " too."
    )
    if row.design.sides == 2:
        yield "A rejection for harm passes no alpha on."
    for hypothesis, plan in zip(hypotheses, plans, strict=True):
        yield NEW_PARAGRAPH
        yield _place_in_graph(hypothesis)
        yield from of_one(hypothesis, plan, row)
    if row.verification:
        simulated = row.verification.simulated
        rates = {name: simulated.h1.at("hypotheses", name, "reject") for name in row.hypotheses}
        powers = [f"{rate_in_words(rates[name], simulated.level)} for “{name}”" for name in rates]
        yield NEW_PARAGRAPH
        yield from simulation_sentences(
            row, "the power to reject any hypothesis", truth_in_words(row)
        )
        yield f"With alpha passed on, the power was {series(powers)}."
        yield how_drawn(row)


def dependence(row: StrategyRow) -> str:
    return f"have a correlation of {row.correlation:g}" if row.correlation else "are independent"


def truth_in_words(row: StrategyRow) -> list[str]:
    return [f"{label(key).lower()} {stated(value)}" for key, value in row.truth.items()]


def how_drawn(row: StrategyRow) -> str:
    apart, sentences = row.analytic.independent, []
    if len(row.hypotheses) - len(apart) > 1:
        copula = row.scenario["simulation"].get("correlation")
        are_times = all(each.analytic.looks.time for each in row.hypotheses.values())
        tie = f"with a correlation of {row.correlation if copula is None else copula:g}"
        if copula is None and not are_times:
            tie = f"so that they have a correlation of {row.correlation:g}"
        sentences.append(
            f"The {'survival ' * bool(apart or are_times)}hypotheses were simulated on the same"
            f" patients, and different outcomes tied by a Gaussian copula {tie}."
        )
    if apart:
        names = series([f"“{each}”" for each in apart])
        sentences.append(f"The data for {names} were drawn independently of all others.")
    bounds = (each.analytic.looks.bounds for each in row.hypotheses.values())
    if any(z is not None for each in bounds for z in each.futility):
        sentences.append("Futility bounds were obeyed for the power, and ignored for the error.")
    return " ".join(sentences)


def _place_in_graph(hypothesis: Hypothesis) -> str:
    keys = hypothesis.keys
    shares = [
        f"{'all' if share == 1 else percent(share, 4)} of its alpha to “{name}”"
        for name, share in (keys.passes or {}).items()
        if share
    ]
    start = f"a level of {percent(keys.alpha, 4)}" if keys.alpha else "no alpha"
    passing = f", and if rejected passes {series(shares)}" if shares else ""
    return f"The hypothesis “{hypothesis.name}” starts with {start}{passing}."


def of_one(hypothesis: Hypothesis, plan: Plan, row: StrategyRow) -> Iterator[str]:
    tested = row.hypotheses[hypothesis.name]
    keys, typed, lowest = hypothesis.keys, hypothesis.comparison.resolved, tested.levels[0]
    design, looks = DesignKeys.read("design", typed["design"]), tested.analytic.looks
    timing = timing_in_words(looks, tested.method)
    if isinstance(plan, EndpointPlan):
        wording = plan.wording(typed["endpoint"])
        power = row.lowest_power(hypothesis.name)
        wording = wording._replace(basis="simulation") if row.is_tuned else wording
        among = (
            f" among {series([f'“{each}”' for each in keys.population])}" if keys.population else ""
        )
        aim = "aim" if design.sides == 2 else "alternative"
        timing, n = wording.timing or timing, whole(tested.analytic.n)
        yield (
            f"Its {aim} is that {wording.claim}{among}. With {n} patients randomised,"
            f" {wording.test} has {percent(power, 3)} power at a level of"
            f" {percent(lowest.alpha, 4)}."
        )
        if row.is_conditional(hypothesis.name, lowest):
            yield "That power is conditional on its receiving this level."
        if tested.power and abs(tested.power - power) > 5e-4 and not row.is_tuned:
            yield (
                f"Under the whole strategy its power is {percent(tested.power, 3)}, if the"
                f" hypotheses' statistics {dependence(row)}."
            )
        if hypothesis.comparison.endpoint.arms == 2:
            yield from wording.randomisation or [allocation_sentence(plan.request.allocation)]
        if hypothesis.comparison.solves_size and design.power:
            yield f"It is planned for a power of {percent(design.power)}."
        yield from calculation(wording)
    if looks.are_several:
        futile = futility_in_words(looks, tested.method, plan.direction)
        yield f"It will be analysed {timing}."
        yield from boundary_sentences(design)
        yield rejection_in_words("At that level it", lowest.efficacy_p, design.sides)
        yield from futility_sentences("Its test", design, futile)
        yield from respending(design)
    elif looks.events:
        yield f"It will be analysed once, {timing}."
