"""The way into the analytic engine."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from workbench.endpoints.bare import plan_boundaries
from workbench.endpoints.formula.evaluation import FormulaEndpoint
from workbench.endpoints.formula.solving import plan_formula
from workbench.endpoints.plan import Plan
from workbench.endpoints.request import Request
from workbench.errors import refusal
from workbench.numerics import round_up
from workbench.sequential.families import Family, Kind

if TYPE_CHECKING:
    from workbench.endpoints.survival.outline import SurvivalEndpoint

Endpoint: TypeAlias = "FormulaEndpoint | SurvivalEndpoint"


def plan_for(request: Request, endpoint: "Endpoint | None") -> Plan:
    plan, family = _plan(request, endpoint), request.rule.futility
    stated = family.values if family.kind is Kind.GIVEN else ()
    for look, (value, z) in enumerate(zip(stated, plan.boundaries.bounds.futility, strict=False)):
        if value is not None and np.isinf(z):
            plan.warnings.append(
                f"look {look + 1} has no futility stop: a two-sided design stops when |z| is below"
                f" the bound, and {family.name} {value:g} is not a positive z; set sides to 1"
            )
    plan.warnings.extend(_rescaled_looks(plan))
    return plan


def _rescaled_looks(plan: Plan) -> list[str]:
    stated, unit = plan.request.stated_count, plan.size_unit
    if stated is None or unit == "information":
        return []
    counts = [round_up(each) for each in plan.alternative.amounts[unit]]
    if counts[-1] == stated:
        return []
    listed = f"{', '.join(map(str, counts))} {'patients' if unit == 'n' else unit}"
    return [
        f"design.looks ends at {stated}, but gives only shares of the information, so the looks"
        f" come at {listed}; to keep them as typed, {plan.how_to_fix_size(stated)}"
    ]


def _plan(request: Request, endpoint: "Endpoint | None") -> Plan:
    if endpoint is None:
        return plan_boundaries(request)
    if request.rule.futility.name == "hazard_ratio":
        return _with_hazard_ratio_futility(request, endpoint)
    if isinstance(endpoint, FormulaEndpoint):
        return plan_formula(request, endpoint)
    from workbench.endpoints.survival.solving import plan_survival

    return plan_survival(request, endpoint)


def _with_hazard_ratio_futility(request: Request, endpoint: Endpoint) -> Plan:
    """The z of a hazard ratio depends on the events, and they on the bounds, so iterate."""
    ratios = request.rule.futility.values

    def planned(z: tuple[float | None, ...], rounding: str) -> Plan:
        rule = replace(request.rule, futility=Family("z", values=z, of_fixed_effect=True))
        return _plan(replace(request, rule=rule, rounding=rounding), endpoint)

    def z_values(plan: Plan) -> tuple[float | None, ...]:
        null, allocation = plan.description()["null"], request.allocation
        scale = np.sqrt(plan.alternative.amounts["events"] * allocation) / (1 + allocation)
        return tuple(
            ratio
            and round(
                (1 if plan.direction == "upper" else -1) * math.log(ratio / null) * float(each), 9
            )
            for ratio, each in zip(ratios, scale, strict=False)
        )

    z: tuple[float | None, ...] = (None,) * len(ratios)
    for _ in range(200):
        before, z = z, z_values(planned(z, "none"))
        if all(
            old == new or (old is not None and abs(old - (new or 0)) < 1e-8)
            for old, new in zip(before, z, strict=True)
        ):
            break
    else:
        raise refusal(
            "design.futility", "these hazard ratios stop too many trials to reach the power"
        )
    # Rounding moves the events, and so z, a little; a size that flips to and fro may be either.
    for _ in range(5):
        plan = planned(z, request.rounding)
        before, z = z, z_values(plan)
        if z == before:
            break
    return plan
