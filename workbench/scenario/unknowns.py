"""Whichever of size, power and effect a scenario leaves out is the one to solve for."""

from dataclasses import replace
from typing import TYPE_CHECKING

from workbench import limits
from workbench.designs.keys import DEFAULT_POWER, DesignKeys
from workbench.designs.single.solving import Endpoint
from workbench.endpoints.formula.evaluation import FormulaEndpoint
from workbench.endpoints.request import Request
from workbench.errors import refusal
from workbench.numerics import round_up

if TYPE_CHECKING:
    from workbench.endpoints.survival.outline import SurvivalEndpoint


def request_for(design: DesignKeys, endpoint: "Endpoint | None") -> Request:
    n, allocation = design.size_and_allocation()
    request = Request(
        design.rule,
        design.information,
        design.power,
        n,
        allocation,
        design.direction,
        design.rounding,
        design.stated_count,
    )
    method = endpoint.method if isinstance(endpoint, FormulaEndpoint) else None
    if endpoint is None or (method and method.samples == 1):
        for key in ("n1", "n2", "allocation"):
            if getattr(design, key) not in (None, 1 if key == "allocation" else None):
                raise refusal(f"design.{key}", "is for an endpoint with two arms")
    has_ratio = (method.events and method.scale == "ratio") if method else endpoint is not None
    if request.rule.futility.name == "hazard_ratio" and not has_ratio:
        raise refusal("design.futility", "bounds on the hazard ratio need an endpoint that has one")
    if endpoint is None:
        return replace(request, power=request.power or DEFAULT_POWER)
    if isinstance(endpoint, FormulaEndpoint):
        missing = {
            "design.n": n is None,
            f"endpoint.{endpoint.method.effect}": endpoint.effect is None,
        }
    else:
        request = replace(request, n=_survival_size(request, endpoint))
        missing = {
            "design.n": request.n is None,
            "endpoint.hazard_ratio": endpoint.hazard_ratio is None,
            "endpoint.duration": not endpoint.has_end,
        }
    unknown = [key for key, is_missing in missing.items() if is_missing]
    if len(unknown) > 1:
        raise refusal(
            unknown[-1], f"is needed: only one of {' and '.join(unknown)} can be solved for"
        )
    if unknown and unknown != ["design.n"] and not has_formula(endpoint):
        raise refusal(
            unknown[0],
            "is needed: the primary test has no formula, so only its size can be solved for",
        )
    return replace(request, power=request.power or DEFAULT_POWER) if unknown else request


def has_formula(endpoint: "Endpoint | None") -> bool:
    return (
        endpoint is None or isinstance(endpoint, FormulaEndpoint) or endpoint.tests[0].has_formula
    )


def _survival_size(request: Request, endpoint: "SurvivalEndpoint") -> float | None:
    n = request.n
    if endpoint.accrual_is_rate and endpoint.accrual_duration is not None:
        enrolled = endpoint.enrolled_by(endpoint.accrual_duration)
        if not 2 <= enrolled * (1 + 1e-9) <= limits.PATIENTS:
            raise refusal(
                "endpoint.accrual_rate",
                f"enrols {enrolled:.6g} patients, not from 2 to {limits.PATIENTS:,}",
            )
        if n is not None and round_up(n) != round_up(enrolled):
            message = (
                f"{n:g} contradicts accrual_rate and accrual_duration, which give {enrolled:.6g}"
            )
            raise refusal("design.n", f"{message}; leave one of the three out")
        n = request.whole(enrolled)
    if endpoint.events is not None:
        if n is None:
            message = "fixes the information, so the size cannot be solved for"
            raise refusal(
                "endpoint.events",
                f"{message}; give design.n, or end the trial by duration or follow_up",
            )
        if endpoint.events > n:
            raise refusal("endpoint.events", f"{endpoint.events:g} is more than the {n:g} patients")
    return n
