"""A stopping rule in the words of a protocol."""

from collections.abc import Iterator, Sequence

from workbench.comparison.tables.bounds import effect_name
from workbench.report.blocks import Row, is_sequential
from workbench.report.formats import fixed, in_prose, percent, series
from workbench.sequential import notation
from workbench.sequential.families import LISTED, Family, Kind


def boundary_sentences(design: Row) -> Iterator[str]:
    efficacy, futility = (notation.boundary(design[key]) for key in ("efficacy", "futility"))
    binding = "binding" if design["binding"] else "nonbinding"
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
    if family.name == "conditional_power":
        chances = dict.fromkeys(percent(each) for each in family.values if each is not None)
        return f"a conditional power of {series(list(chances))} under the current trend"
    if family.name in ("spend", "hazard_ratio"):
        values = series(["none" if each is None else in_prose(each) for each in family.values])
        what = "cumulative errors" if family.name == "spend" else "bounds on the hazard ratio"
        return f"prespecified {what} of {values}"
    if family.name in LISTED:
        return "prespecified bounds"
    return f"the {title} {'function' if family.kind is Kind.SPENDING else 'boundary'}{parameter}"


def levels_in_words(design: Row, row: Row) -> Iterator[str]:
    calibration = row.get("calibration")
    bounds = calibration or row["analytic"]["looks"]
    if calibration or is_sequential(row):
        yield rejection_in_words("The null hypothesis", bounds["efficacy_p"], design["sides"])
    if calibration:
        yield f"These levels replace the usual ones: they were calibrated by {calibration['by']}."
        if row["simulated"]["h1"]["reject"]["upper"] < design.get("power", 0):
            yield f"[Resolve before use: the power is short of {percent(design['power'])}.]"
    yield from futility_sentences(design, bounds, row)


def futility_sentences(
    design: Row, bounds: Row, row: Row, subject: str = "The trial"
) -> Iterator[str]:
    if futile := futility_in_words(bounds, row, design["sides"]):
        statistic = "the absolute value of z" if design["sides"] == 2 else "z"
        stops = "stops" if design["binding"] else "may stop"
        yield f"{subject} {stops} for futility if {statistic} is {futile}."
        if design["sides"] == 1:
            yield "A positive z favours the alternative hypothesis."


def respending(design: Row) -> Iterator[str]:
    families = (notation.boundary(design[key]) for key in ("efficacy", "futility"))
    if design["looks"] != 1 and any(each.kind is Kind.SPENDING for each in families):
        yield "The bounds will be recalculated at the information observed (Lan and DeMets 1983)."


def rejection_in_words(subject: str, nominal: Sequence[float | None], sides: int) -> str:
    levels = {look: in_prose(p, 3) for look, p in enumerate(nominal, 1) if p is not None}
    limits = [f"{p} at {_analysis(look, len(nominal))}" for look, p in levels.items()]
    if not limits:
        return f"{subject} can never be rejected."
    limit = levels[1] if len(nominal) == 1 else series(limits)
    sided = "two-sided" if sides == 2 else "one-sided"
    return f"{subject} is rejected if the {sided} p-value is at most {limit}."


def futility_in_words(bounds: Row, row: Row, sides: int) -> str:
    """Empty if there is no such bound."""
    by_look, method = bounds["futility"], row["method"]
    has_scale = sides == 1 and "name" in method and method["scale"]
    effects = row["analytic"]["looks"]["futility_effect"] if has_scale else [None] * len(by_look)
    beyond = "below" if row["analytic"].get("direction") == "upper" else "above"
    limits = []
    for look, (z, effect) in enumerate(zip(by_look[:-1], effects, strict=False), 1):
        if z is not None:
            limits.append(f"{fixed(z, 3)} at {_analysis(look, len(by_look))}")
        if z is not None and effect is not None:
            value = in_prose(round(effect, 12), 3)
            limits[-1] += f" (an observed {effect_name(method)} {beyond} {value})"
    return f"below {series(limits)}" if limits else ""


def _analysis(look: int, looks: int) -> str:
    if look == looks:
        return "the final analysis"
    return "the interim analysis" if looks == 2 else f"analysis {look}"
