"""Solving an exact design for its size, its power or its effect."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from workbench.contracts.binomial import Binomial, ExactSizes
from workbench.contracts.request import DEFAULT_POWER, Request, require_distinct
from workbench.contracts.words import against_direction, require_detectable
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import NoRoot, increasing_root, probit, round_up
from workbench.counts.limits import Limits
from workbench.counts.plan import ExactPlan, Orientation, exact_forecast, z_bounds
from workbench.counts.spending import Attained, Spender
from workbench.sequential.binomial import advance
from workbench.sequential.solve import Boundaries, overspent, require_open


def plan_exact(request: Request, model: Binomial) -> ExactPlan:
    side = Orientation.of(request, model)
    size, effect = model.size(request), model.effect
    _require_countable(request, size)
    if request.rule.efficacy.is_calibrated:
        assert size
        request = _calibrated(request, side, size)
    solver = _Solver(request, side)
    stable = None
    if size is None:
        assert effect is not None
        solved_for, (size, stable) = "size", solver.size(effect)
    elif effect is None:
        solved_for, effect = "effect", solver.effect(size)
    else:
        solved_for = "power"
    return plan_of_size(request, side, size, effect, solved_for, stable)


def _calibrated(request: Request, side: Orientation, size: int) -> Request:
    """With the lowest posterior threshold, to five decimals, that keeps to alpha."""

    def at(step: int) -> Request:
        efficacy = request.rule.efficacy.with_threshold(step / 100_000, request.looks)
        return replace(request, rule=replace(request.rule, efficacy=efficacy))

    def keeps_alpha(step: int) -> bool:
        chance = side.null if side.model.effect is None else side.chance(side.model.effect)
        return _Solver(at(step), side).attained(size, chance).alpha <= request.rule.alpha

    step = 1 + bisect_left(range(1, 100_000), True, key=keeps_alpha)
    if step == 100_000:
        raise refusal("design.efficacy", "has no threshold up to 0.99999 that keeps to this alpha")
    return at(step)


def plan_of_size(
    request: Request,
    side: Orientation,
    size: int,
    effect: float,
    solved_for: str,
    stable: int | None = None,
) -> ExactPlan:
    solver, model = _Solver(request, side), side.model
    attained = solver.attained(size, side.chance(effect))
    solver.require_sound(attained)
    is_ordinary = request.looks == 1 and request.rule.efficacy.last is None
    is_own_fixed = is_ordinary and (solved_for != "power" or request.power is None)
    fixed = size if is_own_fixed else solver.fixed_size(effect, request.power or attained.power)
    warnings = []
    if side.chance(effect) < side.null:
        what = f"{model.description().effect} {effect:g}"
        warnings.append(against_direction(side.direction, what))
    if not attained.alpha:
        warnings.append(f"{size} is too few for any count to reject at this alpha")
    rule, power, counts = request.rule, solver.limits.power, attained.bounds
    bounds = z_bounds(counts.looks, side.null, rule.sides)
    alternative = exact_forecast(bounds, counts, side.chance(effect), model.unit)
    # The drift has no part in the design; it carries the information ratio.
    drift = (rule.critical_value + probit(power)) * math.sqrt(size / fixed if fixed else math.nan)
    return ExactPlan(
        request=request,
        boundaries=Boundaries(rule, request.information, bounds, drift, power),
        solved_for=solved_for,
        direction=side.direction,
        favourable="upper",
        null=exact_forecast(bounds, counts, side.null, model.unit),
        alternative=alternative,
        power=min(float(alternative.stops.efficacy.sum()), 1.0),
        warnings=tuple(warnings),
        limits=solver.limits,
        side=side,
        counts=counts,
        effect=effect,
        sizes=ExactSizes(size, fixed, stable),
    )


def size_range(request: Request, side: Orientation, effect: float) -> tuple[int, int | None]:
    """The size below which no design has the power, and that of the one-look design."""
    solver = _Solver(request, side)
    solver.require_detectable(effect)
    power = solver.limits.power
    return solver.least_possible(side.chance(effect), power), solver.fixed_size(effect, power)


def powers_by_size(plan: ExactPlan, sizes: range) -> dict[int, float]:
    """Of the same rule at other sizes."""
    solver, chance = _Solver(plan.request, plan.side), plan.side.chance(plan.effect)
    return {size: solver.attained(size, chance).power for size in sizes if solver.can_have(size)}


def _require_countable(request: Request, size: int | None) -> None:
    for key, family in (("efficacy", request.rule.efficacy), ("futility", request.rule.futility)):
        if family.name == "count" and (size is None or request.rule.sides == 2):
            raise refusal(f"design.{key}", "counts are bounds for one side, and a given size")
        if family.prior and not family.prior.beta:
            message = "is for an exact test, so its prior is {beta: [a, b]}, of the binomial chance"
            raise refusal(f"design.{key}", message)
    if size is None and request.rule.efficacy.is_calibrated:
        raise refusal("design.efficacy", "an exact test's threshold is calibrated at a given size")
    if size is None:
        return
    if size * request.looks > limits.ENUMERATED_COUNTS:
        message = f"{size:,} times {request.looks} looks is more than {limits.ENUMERATED_COUNTS:,}"
        raise refusal("design", f"is too large for an exact test: {message}")
    require_distinct(replace(request, rounding="up").by_look(size), "in all")
    if request.rounding == "equal":
        request.by_look_within(size, "design.rounding")


@dataclass(frozen=True)
class _Solver:
    request: Request
    side: Orientation

    @cached_property
    def limits(self) -> Limits:
        request = self.request
        return Limits(request.rule, request.information, request.power or DEFAULT_POWER)

    def sizes(self, size: int) -> list[int]:
        return [max(round_up(size * each), 1) for each in self.request.information.tolist()]

    def can_have(self, size: int) -> bool:
        """Whether its looks are distinct, and evenly spaced if that is asked for."""
        is_uneven = self.request.rounding == "equal" and size % self.request.looks
        return not is_uneven and all(first < second for first, second in pairwise(self.sizes(size)))

    def attained(self, size: int, chance: float) -> Attained:
        rule, sizes, is_mirrored = self.request.rule, self.sizes(size), self.side.is_mirrored
        efficacy = self.limits.efficacy(sizes, is_mirrored)
        futility = self.limits.futility(sizes, is_mirrored)
        for key, stated in (("efficacy", efficacy), ("futility", futility)):
            for look, (limit, n) in enumerate(zip(stated, sizes, strict=True), 1):
                if limit.count is not None and not 0 <= limit.count <= n:
                    raise refusal(f"design.{key}", f"has a count above the {n} of look {look}")
        spender = Spender(self.side.null, chance, rule.sides, rule.binding)
        return spender.spend(sizes, efficacy, futility)

    def require_sound(self, attained: Attained) -> None:
        rule = self.request.rule
        if self._overspends(attained):
            raise refusal("design.efficacy", overspent(rule))
        if rule.futility.name in ("z", "count", "posterior"):
            interims = attained.bounds.looks[:-1]
            require_open(0 < len(each.futile) >= each.high - each.low - 1 for each in interims)

    def require_detectable(self, effect: float) -> None:
        side, model = self.side, self.side.model
        opposed = side.direction if side.chance(effect) < side.null else None
        require_detectable(model.description().effect, effect, model.null, opposed)

    def size(self, effect: float) -> tuple[int, int | None]:
        """The smallest with the power, and the smallest from which all up to twice it have it."""
        chance, power = self.side.chance(effect), self.limits.power
        self.require_detectable(effect)
        self.limits.require_room()
        smallest = stable = None
        for size, has_power in self._tried(chance, power):
            if stable is not None and size > 2 * stable:
                break
            stable = (stable or size) if has_power else None
            smallest = smallest or stable
            if stable is None and size > self._largest:
                break
        if smallest is None:
            message = f"no size up to {self._largest:,} gives the exact test a power of {power:g}"
            raise refusal(
                "design.power", f"{message}; give the size, or see the limits in the manual"
            )
        return smallest, stable

    def fixed_size(self, effect: float, power: float) -> int | None:
        rule = self.request.rule.without_stops()
        solver = _Solver(replace(self.request, rule=rule, information=np.ones(1)), self.side)
        chance = self.side.chance(effect)
        if chance <= self.side.null:
            return None
        for size, has_power in solver._tried(chance, min(power, 1 - 1e-9)):
            if has_power or size > solver._largest:
                return size if has_power else None
        return None

    def effect(self, size: int) -> float:
        null, power = self.side.null, self.limits.power
        try:
            chance = increasing_root(
                lambda each: self.attained(size, each).power - power,
                null,
                0.05,
                lowest=null,
                highest=1,
            )
        except NoRoot:
            message = f"no effect on the {self.side.direction} side gives a power of {power:g}"
            raise refusal("design.power", f"{message} at this size") from None
        # Beta spending makes the power jump; the answer is on the side that has it.
        if self.attained(size, chance).power < power - 1e-9:
            chance = min(chance + 1e-9, 1.0)
        effect = self.side.effect_of(chance)
        if not math.isfinite(effect):
            raise refusal(
                "design.power", f"no finite effect gives a power of {power:g} at this size"
            )
        return effect

    @property
    def _largest(self) -> int:
        return min(limits.EXACT_SEARCH, limits.EXACT_SEARCH_BY_LOOKS // self.request.looks)

    def _overspends(self, attained: Attained) -> bool:
        rule = self.request.rule
        return rule.efficacy.last is None and attained.alpha > rule.alpha * (1 + 1e-6)

    def _tried(self, chance: float, power: float) -> Iterator[tuple[int, bool]]:
        """Every size that might have the power, in turn, and whether it does."""
        step = self.request.looks if self.request.rounding == "equal" else 1
        least = self.least_possible(chance, power) if self.request.rule.efficacy.last is None else 1
        if least > self._largest:
            return
        for size in range(step * round_up(least / step), 3 * self._largest, step):
            if not self.can_have(size):
                yield size, False
            else:
                attained = self.attained(size, chance)
                yield size, attained.power >= power and not self._overspends(attained)

    def least_possible(self, chance: float, power: float) -> int:
        """No design beats the randomised one-look test (Neyman and Pearson 1933).

        Its power, unlike theirs, rises with every patient, so it can be found by halving.
        """

        def best_power(n: int) -> float:
            null, alternative = (
                advance(np.ones(1), n, each)[::-1] for each in (self.side.null, chance)
            )
            spent, gained = np.append(0.0, np.cumsum(null)), np.append(0.0, np.cumsum(alternative))
            return float(np.interp(self.request.rule.alpha, spent, gained))

        sizes = range(1, self._largest + 1)
        return 1 + bisect_left(sizes, power - 1e-9, key=best_power)
