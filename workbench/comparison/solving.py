"""A stopping rule and an endpoint, solved together."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from workbench.comparison.scales import are_alike, as_z, needs_trial, of_one_test
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.plan import Plan
from workbench.contracts.request import Request
from workbench.core.errors import refusal
from workbench.core.numerics import round_up
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Rule

TOO_HIGH = 1.01  # times alpha: a type I error past this is warned of
SomePlan = TypeVar("SomePlan", bound=Plan)


def plan_for(request: Request, endpoint: Endpoint) -> Plan:
    plan = _settled(request, endpoint) if needs_trial(request.rule) else endpoint.plan(request)
    return with_warnings(plan, request)


def with_warnings(plan: SomePlan, request: Request) -> SomePlan:
    more = (
        *_lost_futility(request.rule.futility, plan),
        *_rescaled_looks(plan),
        *overspending(plan.request.rule, plan.alpha),
    )
    return replace(plan, warnings=plan.warnings + more) if more else plan


def overspending(rule: Rule, alpha: float) -> Iterator[str]:
    is_bayesian = rule.efficacy.name == "posterior" or rule.efficacy.of_posterior is not None
    if is_bayesian and alpha > rule.alpha * (1 + 1e-4):
        yield (
            f"the type I error is a result of the Bayesian rule, and at {alpha:.4g} is above alpha,"
            f" {rule.alpha:g}; posterior: calibrated finds the threshold that keeps to it"
        )
    elif rule.efficacy.last is not None and alpha > TOO_HIGH * rule.alpha:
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


def _settled(request: Request, endpoint: Endpoint) -> Plan:
    def planned(rule: Rule, rounding: str) -> Plan:
        return endpoint.plan(replace(request, rule=rule, rounding=rounding))

    def implied(plan: Plan | None) -> Rule:
        futility = plan.boundaries.bounds.futility if plan else None
        return as_z(request.rule, request.information, plan, futility, of_one_test)

    rule = implied(None)
    for _ in range(200):
        before, rule = rule, implied(planned(rule, "none"))
        if are_alike(before, rule):
            break
    else:
        raise refusal("design", "has stated bounds that stop too many trials to reach the power")
    # Rounding moves the size, and so z, a little; a size that flips to and fro may be either.
    for _ in range(5):
        plan = planned(rule, request.rounding)
        before, rule = rule, implied(plan)
        if before == rule:
            break
    return plan
