"""Solving a survival trial for its size, its length, a constant hazard ratio or its power."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench import limits
from workbench.endpoints.plan import Forecast, against_direction
from workbench.endpoints.request import Direction, Request
from workbench.endpoints.survival.outline import Assumptions, Outline
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.plan import SurvivalPlan, towards
from workbench.errors import ScenarioError, refusal
from workbench.numerics import NoRoot, increasing_root, positive_root, probit
from workbench.sequential.solve import Boundaries, solve, solve_at_own_power

_FIRST_GUESS = 200.0  # patients; where a search starts, by formula or by simulation


def plan_survival(request: Request, endpoint: Assumptions) -> SurvivalPlan:
    """A primary test with no formula gets a provisional size, from which a search starts."""
    n, solver, solved_for = request.n, _Solver(request), "power"
    if n is None:
        _require_effect(request, endpoint)
        solved_for = "size"
        provisional = min(_FIRST_GUESS, np.floor(_most_patients(endpoint)))
        n = request.whole(solver.size(endpoint)) if endpoint.tests[0].has_formula else provisional
        n = n if request.rounding == "none" else max(n, 2)
    elif endpoint.hazard_ratio is None:
        solved_for, endpoint = "effect", solver.hazard_ratio(endpoint, n)
    elif not endpoint.has_end:
        _require_effect(request, endpoint)
        solved_for, endpoint = "duration", solver.duration(endpoint, n)
    outline = Outline(request, endpoint, n)
    boundaries = solver.boundaries(outline)
    alternative = _forecast(outline, boundaries)
    null = outline.null.forecast(
        outline.bounds(boundaries, outline.null),
        np.zeros(request.looks),
        outline.clock(outline.null),
    )
    is_own_fixed = request.looks == 1 and (solved_for != "power" or request.power is None)
    return SurvivalPlan(
        request=request,
        boundaries=boundaries,
        solved_for=solved_for,
        direction=_direction(outline),
        favourable="lower",
        null=null,
        alternative=alternative,
        power=request.rule.power(alternative.stops),
        warnings=tuple(_warnings(outline, alternative, solved_for)),
        outline=outline,
        fixed=outline if is_own_fixed else _fixed(outline, boundaries.power),
    )


def _fixed(outline: Outline, power: float) -> Outline | None:
    """With one look, the same end, and the same accrual duration or rate."""
    endpoint = outline.endpoint
    request = replace(
        outline.request, information=np.ones(1), power=power, direction=_direction(outline)
    )
    if endpoint.follow_up is None:
        end = endpoint.last_time or float(outline.alternative.times[-1])
        endpoint = replace(endpoint, duration=end, events=None, analysis_times=None)
    endpoint = replace(endpoint, tests=(endpoint.formula_test,))
    try:
        fixed = Outline(request, endpoint, request.whole(_Solver(request).size(endpoint)))
        return fixed if fixed.alternative.events[-1] > 0 else None
    except ScenarioError:
        return None


def _direction(outline: Outline) -> Direction:
    request, endpoint = outline.request, outline.endpoint
    mean = float(outline.primary_moments[0][-1])
    if request.direction and (request.rule.sides == 1 or abs(mean) < 1e-9):
        return request.direction
    ratios = outline.model.hazard_ratio.values
    # Where hazards cross, the log-rank formula cannot speak for a test that has none.
    crossing = not endpoint.tests[0].has_formula and ratios.min() < endpoint.margin
    return "upper" if mean < -1e-9 and not crossing else "lower"


def _forecast(outline: Outline, boundaries: Boundaries) -> Forecast:
    means, information = outline.primary_moments
    means = towards(means, boundaries.rule.sides, _direction(outline))
    return outline.alternative.forecast(boundaries.bounds, means, information)


def _warnings(outline: Outline, alternative: Forecast, solved_for: str) -> list[str]:
    accrual, end = outline.model.accrual.duration, float(outline.alternative.times[-1])
    warnings = []
    if alternative.means[-1] < -1e-9 and outline.endpoint.tests[0].has_formula:
        warnings.append(against_direction(_direction(outline), "this hazard ratio"))
    if outline.endpoint.events is not None and end < accrual:
        warnings.append(f"the last event is expected at time {end:.4g}, before accrual ends")
    if solved_for == "duration" and outline.end(outline.model) == accrual:
        warnings.append("the power is reached before accrual ends, so fewer patients would do")
    if outline.follows_information:
        reached = outline.clock(outline.null) / outline.planned_clock[-1]
        if (reached[:-1] >= 1).any():
            warnings.append(
                f"under the null, look {np.argmax(reached >= 1) + 1} is expected to have all the"
                " planned information, and is then the final analysis"
            )
    return warnings


def _require_effect(request: Request, endpoint: Assumptions) -> None:
    assert endpoint.hazard_ratio is not None
    ratios = endpoint.hazard_ratio.values
    if (ratios == endpoint.margin).all():
        message = f"{endpoint.margin:g} is its value under the null, so no trial can detect it"
        raise refusal("endpoint.hazard_ratio", message)
    on_that_side = (
        ratios > endpoint.margin if request.direction == "upper" else ratios < endpoint.margin
    )
    if request.direction and request.rule.sides == 1 and not on_that_side.any():
        raise refusal("design.direction", against_direction(request.direction, "this hazard ratio"))


def _most_patients(endpoint: Assumptions) -> float:
    if endpoint.accrual_duration is not None:
        return limits.PATIENTS
    return min(endpoint.enrolled_by(endpoint.last_time or np.inf), limits.PATIENTS)


class _Solver:
    """Searches run on the unrounded trial, and reuse boundaries while the fractions stay put."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._solved: dict[bytes, Boundaries] = {}
        self._best_power = 0.0
        self._obstacle: ScenarioError | None = None

    def boundaries(self, outline: Outline) -> Boundaries:
        rule, power, fractions = self._request.rule, self._request.power, outline.fractions
        if power is None:
            return solve_at_own_power(
                rule, fractions, lambda each: rule.power(_forecast(outline, each).stops)
            )
        key = fractions.round(12).tobytes()
        if key not in self._solved:
            self._solved[key] = solve(rule, fractions, power)
        return self._solved[key]

    def size(self, endpoint: Assumptions) -> float:
        most = _most_patients(endpoint)
        try:
            return positive_root(
                lambda n: self._excess(endpoint, n), _FIRST_GUESS, lowest=min(2, most), highest=most
            )
        except NoRoot as failure:
            if failure.limit < most * 0.999:
                return 2.0
            key = "endpoint.accrual_rate" if most < limits.PATIENTS else "endpoint.hazard_ratio"
            raise self._out_of_reach(key, f"up to {most:,.0f} patients") from None

    def hazard_ratio(self, endpoint: Assumptions, n: float) -> Assumptions:
        side = 1 if self._request.direction == "upper" else -1

        def at(distance: float) -> Assumptions:
            ratio = endpoint.margin * float(np.exp(side * distance))
            return replace(
                endpoint, hazard_ratio=Piecewise.of(ratio, 1.0), stated_hazard_ratio=ratio
            )

        distances = np.geomspace(1e-7, 20, 90)
        # The answer lies beyond the effect that all n patients' events could just detect.
        start = int(np.searchsorted(distances, 0.1 / np.sqrt(n)))
        return at(
            self._first_reaching(
                lambda each: self._excess(at(each), n), list(distances[start:]), "any hazard ratio"
            )
        )

    def duration(self, endpoint: Assumptions, n: float) -> Assumptions:
        model = endpoint.model(n, self._request.allocation)
        accrual, rest = model.accrual.duration, model.exhausted - model.accrual.duration
        horizons = [test.horizon or 0.0 for test in endpoint.tests]
        follow_ups = np.geomspace(1e-6, 1, 120) * max(rest, 2 * max(horizons), 1e-12)
        times = [accrual] * (accrual > 0) + list(accrual + follow_ups)
        end = self._first_reaching(
            lambda each: self._excess(replace(endpoint, duration=each), n),
            times,
            "any length of trial",
        )
        return replace(endpoint, duration=end)

    def _first_reaching(
        self, excess: Callable[[float], float], grid: list[float], what: str
    ) -> float:
        """Power can rise and fall again, as when an effect wears off; the first crossing counts."""
        for index, point in enumerate(grid):
            if excess(point) >= 0:
                if index == 0:
                    return float(point)
                before = grid[index - 1]
                root = increasing_root(
                    excess, before, point - before, lowest=before, highest=point * (1 + 1e-9)
                )
                return root if excess(root) > -1e-6 else root * (1 + 1e-9)
        raise self._out_of_reach("design.power", what)

    def _excess(self, endpoint: Assumptions, n: float) -> float:
        assert self._request.power is not None
        outline = Outline(replace(self._request, rounding="none"), endpoint, n)
        try:
            power = self._request.rule.power(_forecast(outline, self.boundaries(outline)).stops)
        except ScenarioError as obstacle:  # such as a horizon that so short a trial cannot reach
            self._obstacle = obstacle
            return -40.0
        self._best_power = max(self._best_power, power, 1e-300)
        return probit(power) - probit(self._request.power)

    def _out_of_reach(self, key: str, what: str) -> ScenarioError:
        if self._obstacle and not self._best_power:
            return self._obstacle
        rule = self._request.rule
        if self._request.direction and rule.sides == 1 and self._best_power < rule.alpha:
            return refusal(
                "design.direction", against_direction(self._request.direction, "this hazard ratio")
            )
        power, best = self._request.power, self._best_power
        return refusal(
            key, f"a power of {power:g} is out of reach: with {what} it is at most {best:.3g}"
        )
