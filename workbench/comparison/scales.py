"""Bounds that are stated as a hazard ratio or a posterior chance, put as z.

Their z depends on the size, and that on the bounds, so a solver asks again until they settle.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.contracts.plan import Plan
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, normal_cdf, normal_quantile, probit, root_or_limit
from workbench.sequential.crossing import Bounds
from workbench.sequential.families import Family, PriorWeight
from workbench.sequential.solve import Rule

ErrorOf = Callable[[Floats, Bounds], float]  # the type I error, given the information fractions


def needs_trial(rule: Rule) -> bool:
    return bool({"hazard_ratio", "posterior"} & {rule.efficacy.name, rule.futility.name})


def of_one_test(information: Floats, bounds: Bounds) -> float:
    return float(bounds.stops_at_drift(information, 0.0).above.sum())


def as_z(
    rule: Rule, t: Floats, plan: Plan | None, futility: Floats | None, error_of: ErrorOf
) -> Rule:
    """With the sizes of `plan` and its `futility` bounds; with neither, a rule to start from."""
    efficacy, stops = rule.efficacy, rule.futility
    if stops.name == "hazard_ratio":
        stops = Family("z", values=_of_ratios(stops.values, plan), of_fixed_effect=True)
    if plan and "posterior" in (efficacy.name, stops.name):
        t = plan.null.information
    if stops.name == "posterior":
        weight = _weight(stops, plan, "design.futility")
        stops = Family("z", values=_of_chances(stops.values, weight, t[:-1]), of_posterior=weight)
    if efficacy.name == "posterior":
        weight, threshold = _weight(efficacy, plan, "design.efficacy"), 0.0
        if efficacy.is_calibrated:
            obeyed = futility if rule.binding and futility is not None else np.full(len(t), -np.inf)
            threshold = _calibrated(rule.alpha, weight, t, obeyed, error_of)
            efficacy = efficacy.with_threshold(threshold, len(t))
        *interim, last = _of_chances((*efficacy.values, efficacy.last), weight, t)
        if any(z is not None and z <= 0 for z in (*interim, last)):
            message = (
                "would claim an effect from data that show none; raise it, or weaken its prior"
            )
            raise refusal("design.efficacy", message)
        efficacy = Family("z", threshold, tuple(interim), last=last, of_posterior=weight)
    return replace(rule, efficacy=efficacy, futility=stops)


def are_alike(first: Rule, second: Rule) -> bool:
    one, other = (
        np.array([*each.efficacy.values, each.efficacy.last, *each.futility.values], float)
        for each in (first, second)
    )
    return bool(np.allclose(one, other, rtol=0, atol=1e-8, equal_nan=True))


def _of_ratios(ratios: tuple[float | None, ...], plan: Plan | None) -> tuple[float | None, ...]:
    """ln(ratio/null)·√(r·d)/(1 + r) at d events (Schoenfeld 1981), positive as designed."""
    if plan is None:
        return (None,) * len(ratios)
    null, allocation = plan.description().null, plan.request.allocation
    side = 1 if plan.direction == "upper" else -1
    scales = np.sqrt(plan.alternative.amounts["events"] * allocation) / (1 + allocation)
    return tuple(
        None if ratio is None else round(side * math.log(ratio / null) * float(scale), 9)
        for ratio, scale in zip(ratios, scales, strict=False)
    )


def _weight(family: Family, plan: Plan | None, key: str) -> PriorWeight:
    if family.prior is None or plan is None:
        return PriorWeight()
    if not (contrast := plan.contrast):
        message = "has a prior for a difference or a ratio, and this test estimates neither"
        raise refusal(key, f"{message}; leave the prior out, for a flat one")
    try:
        mean, sd = family.prior.normal("log" if contrast.is_ratio else "plain")
    except ValueError as error:
        raise refusal(key, f"its prior {error}") from None
    beyond = (mean - contrast.null) * (1 if plan.direction == "upper" else -1)
    information = float(plan.information_levels()[-1])
    return PriorWeight(1 / (sd**2 * information), beyond / (sd**2 * math.sqrt(information)))


def _of_chances(
    chances: tuple[float | None, ...], weight: PriorWeight, t: Floats
) -> tuple[float | None, ...]:
    deviates = np.array([normal_quantile(each) if each else np.nan for each in chances])
    return tuple(None if math.isnan(z) else round(z, 9) for z in weight.z(deviates, t).tolist())


def _calibrated(
    alpha: float, weight: PriorWeight, t: Floats, futility: Floats, error_of: ErrorOf
) -> float:
    def unspent(deviate: float) -> float:
        efficacy = weight.z(np.array(deviate), t)
        return probit(alpha) - probit(
            error_of(t, Bounds(efficacy, np.minimum(futility, efficacy), 1))
        )

    deviate = root_or_limit(unspent, -probit(alpha), 0.3, -7.0, 7.0)
    if abs(deviate) > 6.99:
        raise refusal("design.efficacy", "has so strong a prior that no threshold gives this alpha")
    return normal_cdf(deviate)
