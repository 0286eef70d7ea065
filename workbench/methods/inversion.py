"""From a test statistic back to the estimate that gave it, and to its confidence limits.

Statistics here are positive above the null value. A proportion can lie at an end of its scale.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

from workbench.core.errors import ScenarioError
from workbench.core.numerics import NoRoot, root_or_limit
from workbench.methods.evaluation import Formula

_HAIR = 1e-12  # A statistic may be undefined at 0 and at 1 themselves.
_ROUNDING = 0.01  # of a z as it is reported

Figures = tuple[float | None, float | None, float | None]


@dataclass(frozen=True)
class Inversion:
    formula: Formula
    size: float

    def interval(self, z: float, least: float, most: float) -> tuple[Formula, Figures]:
        """The estimate, and the limits whose statistics would be `least` and `most`.

        They belong to the formula that is returned: its control arm may differ from the plan.
        """
        fitted = Inversion(self._with_control_for(z), self.size)
        estimate = fitted._effect(z)
        if estimate is None or "statistic_against" not in self.formula.method.parts:
            return fitted.formula, (estimate, fitted._effect(least), fitted._effect(most))
        lower, upper = (fitted._limit(z - each, estimate) for each in (least, most))
        return fitted.formula, (estimate, lower, upper)

    def against(self, statistic: float, estimate: float) -> float | None:
        """The true effect against which a known estimate has this statistic."""
        if "statistic_against" in self.formula.method.parts:
            return self._limit(statistic, estimate)
        return self._effect(self._statistic(estimate) - statistic) if statistic else estimate

    def reaches(self, z: float) -> bool:
        """Whether some estimate gives this statistic."""
        return self._shortfall(z) <= _ROUNDING

    def _shortfall(self, z: float) -> float:
        """By how much z is more extreme than the statistic at the end of the scale."""
        if not self._is_proportion:
            return -math.inf
        return abs(z) - abs(self._statistic(_near_end(z)))

    @property
    def _is_proportion(self) -> bool:
        return self.formula.method.scale == "proportion"

    def _statistic(self, effect: float) -> float:
        return self.formula.number("statistic", effect, self.size)

    def _with_control_for(self, z: float) -> Formula:
        """If even 0 or 1 in the other arm falls short of z, control was further from it."""
        formula, end = self.formula, _near_end(z)
        if formula.endpoint.control is None or self._shortfall(z) <= 0:
            return formula

        def with_control(control: float) -> Formula:
            return formula.with_values(**{str(formula.method.control): control})

        def excess(control: float) -> float:
            return z - with_control(control).number("statistic", end, self.size)

        return with_control(root_or_limit(excess, formula.endpoint.control, 0.05, 1e-9, 1 - 1e-9))

    def _effect(self, z: float) -> float | None:
        endpoint, side = self.formula.endpoint, math.copysign(1, z)
        if z == 0:
            return endpoint.null
        if self._shortfall(z) > -1e-8:
            return float(z > 0)
        try:
            return endpoint.effect_where(lambda effect: side * (self._statistic(effect) - z), side)
        except NoRoot:
            return None

    def _limit(self, statistic: float, estimate: float) -> float | None:
        """The true effect against which the estimate has this statistic."""
        if statistic == 0:
            return estimate
        side = -math.copysign(1, statistic)
        seen = min(max(estimate, _HAIR), 1 - _HAIR) if self._is_proportion else estimate

        def excess(truth: float) -> float:
            against = self.formula.with_values(against=truth)
            return statistic - against.number("statistic_against", seen, self.size)

        if not self._is_proportion:
            try:
                return self.formula.endpoint.effect_where(
                    lambda truth: side * excess(truth), side, origin=estimate
                )
            except NoRoot:
                return None
        limit = root_or_limit(excess, seen, 0.01, _HAIR, 1 - _HAIR)
        if _HAIR < limit < 1 - _HAIR:
            return limit
        if (control := self.formula.endpoint.control) is not None:
            # A difference can pass the planned control arm's distance from the end.
            with suppress(ScenarioError):  # A user's statistic need not be defined there.
                return root_or_limit(excess, limit, 0.01, control - 1 + 1e-9, control + 1 - 1e-9)
        return float(round(limit))


def _near_end(z: float) -> float:
    return 1 - _HAIR if z > 0 else _HAIR
