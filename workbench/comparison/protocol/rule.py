"""A stopping rule in the words of a protocol."""

from collections.abc import Iterator

from workbench.comparison.keys import DesignKeys
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.summary import ByLook, Looks
from workbench.contracts.description import Description
from workbench.keys.priors import Prior
from workbench.report.formats import fixed, in_prose, percent, series, sided
from workbench.sequential.families import LISTED, Family, Kind


def boundary_sentences(design: DesignKeys) -> Iterator[str]:
    (efficacy, futility), binding = design.families, "binding" if design.binding else "nonbinding"
    if efficacy.sets_both_bounds:
        yield f"Efficacy and binding futility are both judged by {_boundary(efficacy)}."
        return
    if efficacy.name != "none":
        yield f"Stopping for efficacy uses {_boundary(efficacy)}."
    if futility.name != "none":
        yield f"Stopping for futility is {binding}, and uses {_boundary(futility)}."


def _boundary(family: Family) -> str:
    title, symbol = family.definition.title, family.definition.parameter
    parameter = f" with {symbol.symbol} = {family.parameter:g}" if symbol else ""
    if family.follows_last:
        chances = series(list(dict.fromkeys(percent(each) for each in family.values if each)))
        under = "a flat prior" if family.name == "predictive_power" else "the current trend"
        return f"a {family.name.replace('_', ' ')} of {chances} under {under}"
    if family.name == "posterior":
        return _posterior(family)
    if family.name in ("spend", "hazard_ratio"):
        values = series(["none" if each is None else in_prose(each) for each in family.values])
        what = "cumulative errors" if family.name == "spend" else "bounds on the hazard ratio"
        return f"prespecified {what} of {values}"
    if family.name in LISTED:
        return "prespecified bounds"
    return f"the {title} {'function' if family.kind is Kind.SPENDING else 'boundary'}{parameter}"


def _posterior(family: Family) -> str:
    chances = ["none" if each is None else percent(each) for each in family.values]
    stated = f"thresholds of {series(chances)}, look by look," if chances else "one threshold"
    if family.parameter:
        stated = f"a threshold of {percent(family.parameter)}"
    prior = (
        prior_in_words(family.prior, "the scale of the difference or the log ratio")
        if family.prior
        else "a flat prior"
    )
    return (
        f"{stated} for the posterior chance that the effect is beyond its null value, under {prior}"
    )


def prior_in_words(prior: Prior, scale: str) -> str:
    """`scale` names that on which a median goes with its SD."""
    if prior.beta:
        return (
            f"a beta({', '.join(in_prose(each) for each in prior.beta)}) prior for the proportion"
        )
    if prior.values:
        pairs = zip(prior.values, prior.chances, strict=True)
        return f"chances of {series([f'{percent(p, 3)} for {in_prose(x)}' for x, p in pairs])}"
    if prior.between:
        ends = " and ".join(in_prose(each) for each in prior.between)
        weight = f"{percent(prior.level or 0.95)} of its weight between {ends}"
        return f"a prior that is normal on {scale}, with {weight}"
    sd = f"an SD of {in_prose(prior.sd)}"
    if prior.median is None:
        return f"a normal prior with a mean of {in_prose(prior.mean)} and {sd}"
    return f"a prior with a median of {in_prose(prior.median)}, and {sd} on {scale}"


def bayesian_sentences(row: Row, efficacy: ByLook = ()) -> Iterator[str]:
    """`efficacy` are the bounds as z, unless they are given as counts."""
    family = row.design.families[0]
    if family.name != "posterior" or row.has_moved_bounds:
        return
    if threshold := row.analytic.posterior_threshold:
        yield f"The threshold is {percent(threshold, 5)}, chosen so as to keep to the type I error."
    else:
        yield "The type I error is a result of this rule, and was not fixed in advance."
    if bounds := [
        f"{fixed(z, 3)} at {_analysis(at, len(efficacy))}" for at, z in enumerate(efficacy, 1) if z
    ]:
        yield f"The threshold is met if z is at least {series(bounds)}."


def levels_in_words(row: ComparisonRow) -> Iterator[str]:
    design, looks = row.design, row.analytic.looks
    yield from bayesian_sentences(row, looks.bounds.efficacy)
    if (
        row.is_sequential
        or design.rule.efficacy.last is not None
        or design.rule.efficacy.is_calibrated
    ):
        yield rejection_in_words("The null hypothesis", looks.bounds.efficacy_p, design.sides)
    futile = futility_in_words(looks, row.method, row.analytic.direction)
    yield from futility_sentences("The trial", design, futile)


def futility_sentences(subject: str, design: DesignKeys, futile: str) -> Iterator[str]:
    if futile:
        statistic = "the absolute value of z" if design.sides == 2 else "z"
        stops = "stops" if design.binding else "may stop"
        yield f"{subject} {stops} for futility if {statistic} is {futile}."
        if design.sides == 1:
            yield "A positive z favours the alternative hypothesis."


def respending(design: DesignKeys) -> Iterator[str]:
    if design.looks != 1 and any(each.kind is Kind.SPENDING for each in design.families):
        yield "The bounds will be recalculated at the information observed (Lan and DeMets 1983)."


def rejection_in_words(subject: str, nominal: ByLook, sides: int) -> str:
    levels = {look: in_prose(p, 3) for look, p in enumerate(nominal, 1) if p is not None}
    limits = [f"{p} at {_analysis(look, len(nominal))}" for look, p in levels.items()]
    if not limits:
        return f"{subject} can never be rejected."
    limit = levels[1] if len(nominal) == 1 else series(limits)
    return f"{subject} is rejected if the {sided(sides)} p-value is at most {limit}."


def futility_in_words(looks: Looks, method: Description, direction: str | None) -> str:
    """Empty if there is no such bound."""
    by_look, beyond = looks.bounds.futility, "below" if direction == "upper" else "above"
    has_scale = method.bound_scale and looks.futility_effect and not looks.futility_effect_opposite
    effects = looks.futility_effect if has_scale else [None] * len(by_look)
    limits = []
    for look, (z, effect) in enumerate(zip(by_look[:-1], effects, strict=False), 1):
        if z is not None:
            limits.append(f"{fixed(z, 3)} at {_analysis(look, len(by_look))}")
        if z is not None and effect is not None:
            value = in_prose(round(effect, 12), 3)
            limits[-1] += f" (an observed {method.effect_name} {beyond} {value})"
    return f"below {series(limits)}" if limits else ""


def _analysis(look: int, looks: int) -> str:
    if look == looks:
        return "the final analysis"
    return "the interim analysis" if looks == 2 else f"analysis {look}"
