"""Solving a formula method for its size, its power or its effect, with one look or many."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.contracts.request import (
    DEFAULT_POWER,
    Request,
    require_distinct,
    require_patients_for,
)
from workbench.contracts.words import against_direction, require_detectable
from workbench.core import limits
from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import Floats, positive_root
from workbench.methods.evaluation import Assumptions, Formula
from workbench.methods.plan import FormulaPlan
from workbench.methods.sizes import Sizes, attained, under_null
from workbench.sequential.solve import Boundaries, solve, solve_at_own_power


def plan_formula(
    request: Request, endpoint: Assumptions, kind: type[FormulaPlan] = FormulaPlan
) -> FormulaPlan:
    method, effect, n = endpoint.method, endpoint.effect, request.n
    direction = request.side_for(effect, endpoint.null, method.favourable)
    formula = kind.formula_type(
        endpoint, request.rule.alpha, request.rule.sides, request.allocation, direction
    )
    if endpoint.events is not None:
        counted = endpoint.events
        boundaries, effect = _at_given_size(request, formula, lambda effect: counted)
        sizes = _enrolled(
            request, formula, request.by_look_within(counted, "endpoint.events"), effect
        )
        sizes = sizes if n is None else _among(request, formula, n, sizes)
    elif solved := _solved(request, formula):
        assert effect is not None
        boundaries, sizes = solved
        formula = _at_real_allocation(formula, sizes) if boundaries.is_fixed else formula
    else:
        assert n is not None
        randomised = _split(request, endpoint, n)
        arms = tuple(request.evaluable(each, endpoint.withdrawal) for each in randomised)
        if not all(arms):
            raise refusal("design.n", f"{n:g} leaves an arm with no evaluable patient")
        evaluable = sum(arms) if endpoint.withdrawal else n
        if not method.events:
            formula = replace(formula, allocation=arms[-1] / arms[0])
        if evaluable < formula.smallest * (1 - 1e-9):
            raise refusal("design.n", f"{n:g} is too few: the test needs {formula.smallest:.3g}")
        boundaries, effect = _at_given_size(
            request, formula, lambda effect: evaluable * formula.events_per_patient(effect)
        )
        sizes = _divided(request, formula, arms, randomised, effect)
    _require_testable(formula, sizes, effect)
    warnings = []
    if formula.opposes(effect):
        warnings.append(against_direction(direction, f"{method.effect} {effect:g}"))
    power, alternative = attained(formula, boundaries, sizes, effect)
    solved_for = _solved_for(request, endpoint)
    is_own_fixed = boundaries.is_fixed and (solved_for != "power" or request.power is None)
    return kind(
        request=request,
        boundaries=boundaries,
        solved_for=solved_for,
        direction=direction,
        favourable=method.favourable,
        null=under_null(formula, boundaries, sizes),
        alternative=alternative,
        power=power,
        is_corrected=formula.is_corrected or formula.attained_alpha(sizes.size) is not None,
        warnings=tuple(warnings),
        formula=formula,
        effect=effect,
        sizes=sizes,
        fixed=sizes if is_own_fixed else _fixed(request, formula, boundaries.power, effect),
    )


def _solved(request: Request, formula: Formula) -> tuple[Boundaries, Sizes] | None:
    """The trial that has the power; None if another size was given.

    Its events and its looks are rounded from an unrounded size, which its whole n does not tell.
    So that n, typed back in, is solved for again.
    """
    effect, n = formula.endpoint.effect, request.n
    hides_rounding = request.rounding != "none" and (request.looks > 1 or formula.method.events)
    if effect is None or (n is not None and not hides_rounding):
        return None
    try:
        boundaries = solve(request.rule, request.information, request.power or DEFAULT_POWER)
        size = _needed_size(request, formula, boundaries, effect)
    except ScenarioError:
        if n is None:
            raise
        return None
    sizes = _rounded(request, formula, size, effect)
    is_as_given = n is None or sizes.randomised == _split(request, formula.endpoint, n)
    return (boundaries, sizes) if is_as_given else None


def _split(request: Request, endpoint: Assumptions, n: float) -> tuple[float, ...]:
    return request.split_as_solved(n, endpoint.withheld) if endpoint.method.samples == 2 else (n,)


def _among(request: Request, formula: Formula, n: float, counted: Sizes) -> Sizes:
    """The same events, among patients whose number is stated too."""
    arms = _split(request, formula.endpoint, n)
    staying = n * (1 - float(formula.endpoint.values.get("withdrawal", 0)))
    require_patients_for(counted.size, staying, "patients who stay")
    return replace(
        counted, arms=tuple(np.full(request.looks, float(each)) for each in arms), randomised=arms
    )


def _solved_for(request: Request, endpoint: Assumptions) -> str:
    if request.n is None and endpoint.events is None:
        return "size"
    return "effect" if endpoint.effect is None else "power"


def _needed_size(
    request: Request, formula: Formula, boundaries: Boundaries, effect: float
) -> float:
    name, null = formula.method.effect, formula.endpoint.null
    require_detectable(name, effect, null, formula.direction if formula.opposes(effect) else None)
    size = boundaries.information_ratio * formula.size(boundaries.power, effect)
    if not size / formula.events_per_patient(effect) <= limits.PATIENTS:
        message = f"{effect:.10g} against {null:.10g} needs more than {limits.PATIENTS:,} patients"
        raise refusal(f"endpoint.{name}", message)
    if formula.is_distant:
        return positive_root(
            lambda each: _power(request, formula, boundaries, each, effect) - boundaries.power, size
        )
    return max(size, 1e-9)


def _power(
    request: Request, formula: Formula, boundaries: Boundaries, size: float, effect: float
) -> float:
    """At an unrounded maximum size: that of one look with the size over the information ratio."""
    if formula.is_distant:
        unrounded = _rounded(replace(request, rounding="none"), formula, size, effect)
        return attained(formula, boundaries, unrounded, effect)[0]
    fixed = size / boundaries.information_ratio
    return formula.power(fixed if formula.method.events else max(fixed, formula.smallest), effect)


def _at_given_size(
    request: Request, formula: Formula, size_at: Callable[[float], float]
) -> tuple[Boundaries, float]:
    """`size_at` gives the patients or events, which may depend on the effect."""

    def power_at(boundaries: Boundaries, effect: float) -> float:
        return _power(request, formula, boundaries, size_at(effect), effect)

    effect = formula.endpoint.effect
    if request.power is None:
        assert effect is not None
        power_of = partial(power_at, effect=effect)
        return solve_at_own_power(request.rule, request.information, power_of), effect
    boundaries = solve(request.rule, request.information, request.power)
    if effect is None:
        return boundaries, formula.effect(request.power, partial(power_at, boundaries))
    return boundaries, effect


def _shares(formula: Formula) -> tuple[float, ...]:
    allocation = formula.allocation
    if formula.method.samples == 1:
        return (1.0,)
    return 1 / (1 + allocation), allocation / (1 + allocation)


def _enrolled(
    request: Request, formula: Formula, events: Floats, effect: float, needed: float | None = None
) -> Sizes:
    """The patients who give the last look's events, or the unrounded number that is `needed`."""
    n = (needed or events[-1]) / formula.events_per_patient(effect)
    arms = [np.full(request.looks, float(request.whole(n * share))) for share in _shares(formula)]
    return Sizes(tuple(arms), events, float(events[-1]), tuple(arm[-1] for arm in arms))


def _rounded(request: Request, formula: Formula, size: float, effect: float) -> Sizes:
    """Whole numbers for a size that was solved for."""
    if formula.method.events:
        needed = None if request.rounding == "equal" else size
        return _enrolled(request, formula, request.by_look(size), effect, needed)
    request = replace(request, allocation=formula.allocation)
    arms = request.arms_by_look(size * _shares(formula)[0])[: formula.method.samples]
    randomised = tuple(request.to_randomise(arm[-1], formula.endpoint.withdrawal) for arm in arms)
    return Sizes(arms, None, float(sum(arm[-1] for arm in arms)), randomised)


def _divided(
    request: Request,
    formula: Formula,
    arms: tuple[float, ...],
    randomised: tuple[float, ...],
    effect: float,
) -> Sizes:
    """The looks of a trial whose maximum size was given."""
    if not formula.method.events:
        what = "an arm of " if len(arms) == 2 else ""
        return Sizes(
            tuple(request.by_look_within(arm, "design.n", what) for arm in arms),
            None,
            sum(arms),
            randomised,
        )
    expected = sum(arms) * formula.events_per_patient(effect)
    events = request.by_look(expected)
    enrolled = tuple(np.full(request.looks, float(arm)) for arm in arms)
    return Sizes(
        enrolled, events, expected if request.looks == 1 else float(events[-1]), randomised
    )


def _fixed(request: Request, formula: Formula, power: float, effect: float) -> Sizes | None:
    size = formula.size(power, effect)
    if math.isinf(size) or formula.opposes(effect):
        return None
    return _rounded(replace(request, information=np.ones(1)), formula, size, effect)


def _at_real_allocation(formula: Formula, sizes: Sizes) -> Formula:
    if formula.method.events:
        return formula
    return replace(formula, allocation=float(sizes.arms[-1][-1] / sizes.arms[0][-1]))


def _require_testable(formula: Formula, sizes: Sizes, effect: float) -> None:
    unit = "events" if formula.method.events else "n"
    require_distinct(sizes.amounts[unit], "events" if formula.method.events else "patients")
    if sizes.events is not None and sizes.events[-1] > sizes.amounts["n"][-1] + 1e-6:
        message = f"{sizes.events[-1]:g} events in equal steps are more than the patients"
        raise refusal("design.rounding", message)
    first = min(float(arm[0]) for arm in sizes.arms)
    has_t = formula.part("degrees_of_freedom", effect, sizes.size) is not None
    if has_t and first < formula.fewest - 1e-9:
        message = f"the first look has {first:.3g} in an arm, and a t test needs"
        raise refusal("design.looks", f"{message} {formula.fewest:.3g}; take it later")
