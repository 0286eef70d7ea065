"""Solving a cluster trial for its count, its size, its power or its effect."""

from collections.abc import Callable
from dataclasses import replace

from workbench.contracts.request import Direction, Request
from workbench.contracts.words import against_direction, require_detectable
from workbench.core import limits
from workbench.core.errors import ScenarioError, passing_over_refusals, refusal
from workbench.core.numerics import NoRoot
from workbench.layouts.clusters.enrolment import Choices, Enrolment
from workbench.layouts.clusters.model import ClusterModel
from workbench.layouts.clusters.plan import ClusterPlan, attained, under_null
from workbench.methods.evaluation import Formula
from workbench.sequential.solve import Boundaries, solve, solve_at_own_power


def plan_clusters(request: Request, model: ClusterModel) -> ClusterPlan:
    keys, endpoint, effect = model.keys, model.endpoint, model.endpoint.effect
    direction = request.side_for(effect, endpoint.null, endpoint.method.favourable)
    choices = Choices(model, request.allocation)
    choices.require_testable()

    def power_of(boundaries: Boundaries, enrolment: Enrolment, effect: float) -> float:
        return attained(request, boundaries, enrolment, effect, direction)[0]

    is_given = bool(request.n or (keys.count and keys.size))
    if request.power is None:
        assert effect is not None
        enrolment, stated = choices.given(request.n), effect
        boundaries = solve_at_own_power(
            request.rule, request.information, lambda each: power_of(each, enrolment, stated)
        )
    else:
        boundaries = solve(request.rule, request.information, request.power)
        if is_given:
            enrolment = choices.given(request.n)
        else:
            assert effect is not None
            stated = effect
            enrolment = _sized(request, choices, lambda each: power_of(boundaries, each, stated))
    if effect is None:
        effect = _effect(
            request, model, direction, lambda each: power_of(boundaries, enrolment, each)
        )
    model.require_possible(effect)
    plan = planned(request, boundaries, enrolment, effect, direction)
    solved_for = "effect" if endpoint.effect is None else "power" if is_given else "size"
    opposed = [against_direction(direction, f"{endpoint.method.effect} {effect:g}")]
    return replace(
        plan, solved_for=solved_for, warnings=tuple(opposed if _opposes(request, model) else ())
    )


def planned(
    request: Request, boundaries: Boundaries, enrolment: Enrolment, effect: float, side: Direction
) -> ClusterPlan:
    power, alternative = attained(request, boundaries, enrolment, effect, side)
    return ClusterPlan(
        request=request,
        boundaries=boundaries,
        solved_for="power",
        direction=side,
        favourable=enrolment.model.endpoint.method.favourable,
        null=under_null(alternative),
        alternative=alternative,
        power=power,
        enrolment=enrolment,
        effect=effect,
    )


def _opposes(request: Request, model: ClusterModel) -> bool:
    effect, rule = model.endpoint.effect, request.rule
    if effect is None or not request.direction:
        return False
    return Formula(model.endpoint, rule.alpha, rule.sides, 1.0, request.direction).opposes(effect)


def _sized(request: Request, choices: Choices, power_of: Callable[[Enrolment], float]) -> Enrolment:
    model, target = choices.model, request.power or 0.0
    endpoint = model.endpoint
    assert endpoint.effect is not None
    opposed = request.direction if _opposes(request, model) else None
    require_detectable(endpoint.method.effect, endpoint.effect, endpoint.null, opposed)

    def has_power(enrolment: Enrolment) -> bool:
        with passing_over_refusals():  # too few clusters for the looks
            return power_of(enrolment) >= target
        return False

    if found := choices.first(has_power):
        return found
    if not model.keys.count:
        message = f"a power of {target:g} needs more than {limits.CLUSTERS:,} clusters"
        raise refusal(f"endpoint.{endpoint.method.effect}", message)
    raise _too_few(choices, target, power_of(choices.at(limits.CLUSTER_SIZE)), has_power)


def _too_few(
    choices: Choices, target: float, most: float, has_power: Callable[[Enrolment], bool]
) -> ScenarioError:
    keys = choices.model.keys
    unbounded = keys.model_copy(update={"count": None, "size": limits.CLUSTER_SIZE})
    fewest = replace(choices, model=replace(choices.model, keys=unbounded)).first(has_power)
    cure = f"at least {fewest.count:,}" if fewest else f"more than {limits.CLUSTERS:,}"
    message = f"{keys.count} clusters give a power of at most {most:.3g}, however large they are"
    return refusal("clusters.count", f"{message}; {target:g} takes {cure}")


def _effect(
    request: Request, model: ClusterModel, side: Direction, power_at: Callable[[float], float]
) -> float:
    endpoint, target = model.endpoint, request.power or 0.0
    try:
        return endpoint.effect_where(
            lambda each: power_at(each) - target, 1 if side == "upper" else -1
        )
    except NoRoot:
        message = f"no {endpoint.method.effect} on the {side} side gives a power of {target:g}"
        raise refusal("design.power", f"{message} with these clusters") from None
