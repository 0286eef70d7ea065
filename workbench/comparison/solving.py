"""A stopping rule and an endpoint, solved together."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from workbench.contracts.endpoint import Endpoint
from workbench.contracts.plan import Plan
from workbench.contracts.request import Request
from workbench.core.errors import refusal
from workbench.core.numerics import round_up
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Rule

TOO_HIGH = 1.01  # times alpha: a type I error past this is warned of
SomePlan = TypeVar("SomePlan", bound=Plan)
Stated = tuple[float | None, ...]  # a value for each interim look, or None to skip it


def plan_for(request: Request, endpoint: Endpoint) -> Plan:
    if request.rule.futility.name == "hazard_ratio":
        return with_warnings(_with_hazard_ratio_futility(request, endpoint), request)
    return with_warnings(endpoint.plan(request), request)


def with_warnings(plan: SomePlan, request: Request) -> SomePlan:
    more = (
        *_lost_futility(request.rule.futility, plan),
        *_rescaled_looks(plan),
        *overspending(plan.request.rule, plan.alpha),
    )
    return replace(plan, warnings=plan.warnings + more) if more else plan


def overspending(rule: Rule, alpha: float) -> Iterator[str]:
    if rule.efficacy.last is not None and alpha > TOO_HIGH * rule.alpha:
        yield f"the stated bounds have a type I error of {alpha:.4g}, above alpha, {rule.alpha:g}"


def _lost_futility(family: Family, plan: Plan) -> Iterator[str]:
    stated = family.values if family.kind is Kind.GIVEN and plan.request.rule.sides == 2 else ()
    for look, value in enumerate(stated):
        if value is not None and np.isinf(plan.boundaries.bounds.futility[look]):
            yield (
                f"look {look + 1} has no futility stop: a two-sided design stops when |z| is below"
                f" the bound, and {family.name} {value:g} is not a positive z; set sides to 1"
            )


def _rescaled_looks(plan: Plan) -> Iterator[str]:
    stated, unit = plan.request.stated_count, plan.size_unit
    if stated is None or unit == "information":
        return
    counts = [round_up(each) for each in plan.alternative.amounts[unit]]
    measure, planned = plan.full_information()
    if stated != (round_up(planned) if measure == unit else counts[-1]):
        listed = (
            f"{', '.join(map(str, counts))} {plan.description().counted if unit == 'n' else unit}"
        )
        yield (
            f"design.looks ends at {stated}, but gives only shares of the information, so the looks"
            f" come at {listed}; to keep them as typed, {plan.how_to_fix_size(stated)}"
        )


def _with_hazard_ratio_futility(request: Request, endpoint: Endpoint) -> Plan:
    """The z of a hazard ratio depends on the events, and they on the bounds, so iterate."""
    ratios = request.rule.futility.values

    def planned(z: Stated, rounding: str) -> Plan:
        rule = replace(request.rule, futility=Family("z", values=z, of_fixed_effect=True))
        return endpoint.plan(replace(request, rule=rule, rounding=rounding))

    z: Stated = (None,) * len(ratios)
    for _ in range(200):
        before = z
        z = z_of_ratios(ratios, planned(before, "none"))
        if are_alike(before, z):
            break
    else:
        message = "these hazard ratios stop too many trials to reach the power"
        raise refusal("design.futility", message)
    # Rounding moves the events, and so z, a little; a size that flips to and fro may be either.
    for _ in range(5):
        plan = planned(z, request.rounding)
        if z_of_ratios(ratios, plan) == z:
            break
        z = z_of_ratios(ratios, plan)
    return plan


def z_of_ratios(ratios: Stated, plan: Plan) -> Stated:
    """ln(ratio/null)·√(r·d)/(1 + r) at d events (Schoenfeld 1981), positive as designed."""
    null, allocation = plan.description().null, plan.request.allocation
    side = 1 if plan.direction == "upper" else -1
    scales = np.sqrt(plan.alternative.amounts["events"] * allocation) / (1 + allocation)
    return tuple(
        None if ratio is None else round(side * math.log(ratio / null) * float(scale), 9)
        for ratio, scale in zip(ratios, scales, strict=False)
    )


def are_alike(first: Stated, second: Stated) -> bool:
    as_numbers = np.array(first, float), np.array(second, float)
    return bool(np.allclose(*as_numbers, rtol=0, atol=1e-8, equal_nan=True))
