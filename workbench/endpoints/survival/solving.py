"""Solving a survival trial for its size, its length, a constant hazard ratio or its power."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.contracts.forecast import Forecast
from workbench.contracts.request import Request
from workbench.contracts.words import against_direction, tests_for_harm
from workbench.core import limits
from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import NoRoot, increasing_root, positive_root, probit
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.outline import Outline
from workbench.endpoints.survival.plan import SurvivalPlan
from workbench.sequential.crossing import ZDistribution
from workbench.sequential.gain import Gain
from workbench.sequential.solve import Boundaries, solve, solve_at_own_power

_FIRST_GUESS = 200.0  # patients; where a search starts, by formula or by simulation


def plan_survival(request: Request, stated: Assumptions) -> SurvivalPlan:
    solver = _Solver(request)
    solved_for, outline = _completed(request, stated, solver)
    planned = solver.boundaries(outline)
    alternative, null = outline.primary_forecast(planned), outline.null
    no_effect = ZDistribution(np.zeros(request.looks), outline.clock(null))
    is_own_fixed = planned.is_fixed and (solved_for != "power" or request.power is None)
    return SurvivalPlan(
        request=request,
        boundaries=outline.expected_boundaries(planned),
        solved_for=solved_for,
        direction=outline.direction,
        favourable="lower",
        null=outline.by_chance(
            null.forecast(outline.met_on(null, planned).bounds, no_effect), null
        ),
        alternative=outline.by_chance(alternative, outline.alternative),
        power=request.rule.power(alternative.stops),
        warnings=tuple(_warnings(outline, alternative, solved_for)),
        outline=outline,
        planned=planned,
        fixed=outline if is_own_fixed else _fixed(outline, planned.power),
    )


def _completed(request: Request, stated: Assumptions, solver: "_Solver") -> tuple[str, Outline]:
    """A primary test with no formula gets a provisional size, from which a search starts."""
    n = request.n
    if n is None:
        _require_effect(request, stated)
        if stated.tests[0].has_formula:
            size = request.whole(solver.size(stated))
        else:
            size = min(_FIRST_GUESS, np.floor(_most_patients(stated)))
        return "size", Outline(
            request, stated, size if request.rounding == "none" else max(size, 2)
        )
    if stated.stated_hazard_ratio is None:
        return "effect", Outline(request, solver.hazard_ratio(stated, n), n)
    if not stated.has_end:
        _require_effect(request, stated)
        return "duration", Outline(request, solver.duration(stated, n), n)
    return "power", Outline(request, stated, n)


def _fixed(outline: Outline, power: float) -> Outline | None:
    """With one look, the same end, and the same accrual duration or rate."""
    endpoint = outline.endpoint
    rule = outline.request.rule.without_stops()
    request = replace(
        outline.request, rule=rule, information=np.ones(1), power=power, direction=outline.direction
    )
    if endpoint.follow_up is None or endpoint.windows:
        stated = None if endpoint.windows else endpoint.last_time
        end = stated or float(outline.alternative.times[-1])
        endpoint = replace(endpoint, duration=end, follow_up=None, events=None, analysis_times=None)
    endpoint = replace(endpoint, tests=(endpoint.formula_test,), windows=None)
    try:
        fixed = Outline(request, endpoint, request.whole(_Solver(request).size(endpoint)))
        return fixed if fixed.alternative.events[-1] > 0 else None
    except ScenarioError:
        return None


def _warnings(outline: Outline, alternative: Forecast, solved_for: str) -> Iterator[str]:
    endpoint, accrual = outline.endpoint, outline.model.accrual.duration
    end = float(outline.alternative.times[-1])
    request = outline.request
    if request.infers_side and outline.direction == "upper":
        yield tests_for_harm(endpoint.margin, "null_hazard_ratio")
    power = request.rule.power(alternative.stops)
    if (
        solved_for == "size"
        and endpoint.tests[0].has_formula
        and power < (request.power or 0) - 0.005
    ):
        yield f"whole patients and events move the looks, and leave a power of {power:.3f}"
    if alternative.means[-1] < -1e-9 and endpoint.tests[0].has_formula:
        yield against_direction(outline.direction, "this hazard ratio")
    if endpoint.events is not None and end < accrual:
        yield f"the last event is expected at time {end:.4g}, before accrual ends"
    if solved_for == "duration" and outline.end(outline.model) == accrual:
        yield "the power is reached before accrual ends, so fewer patients would do"
    if outline.follows_information:
        for hypothesis, course in (("null", outline.null), ("alternative", outline.alternative)):
            is_full = outline.reached(course)[:-1] >= 1
            if is_full.any():
                yield (
                    f"under the {hypothesis}, look {np.argmax(is_full) + 1} is expected to have all"
                    " the planned information, and is then the final analysis"
                )


def _require_effect(request: Request, endpoint: Assumptions) -> None:
    ratios, strata = endpoint.population.ratios, endpoint.population.strata
    more_cured = np.array([each.experimental_cure - each.control.cure for each in strata])
    if endpoint.is_diluted:
        ratios = np.append(ratios, 1.0)  # that of patients who are cured, or have switched
    has_benefit = (ratios < endpoint.margin).any() or (more_cured > 0).any()
    has_harm = (ratios > endpoint.margin).any() or (more_cured < 0).any()
    if not (has_benefit or has_harm):
        message = f"{endpoint.margin:g} is its value under the null, so no trial can detect it"
        raise refusal("endpoint.hazard_ratio", message)
    is_on_that_side = has_harm if request.direction == "upper" else has_benefit
    if request.direction and request.rule.sides == 1 and not is_on_that_side:
        raise refusal("design.direction", against_direction(request.direction, "this hazard ratio"))


def _most_patients(endpoint: Assumptions) -> float:
    if endpoint.accrual_duration is not None:
        return limits.PATIENTS
    return min(endpoint.enrolled_by(endpoint.last_time or np.inf), limits.PATIENTS)


class _Solver:
    """Searches run on the unrounded trial, and reuse boundaries while the fractions stay put."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._solved: dict[tuple[bytes, Gain], Boundaries] = {}
        self._best_power = 0.0
        self._obstacle: ScenarioError | None = None

    def boundaries(self, outline: Outline) -> Boundaries:
        rule, power, fractions = self._request.rule, self._request.power, outline.fractions
        if power is None:
            return solve_at_own_power(
                rule,
                fractions,
                lambda each: rule.power(outline.primary_forecast(each).stops),
                outline.gain,
            )
        key = fractions.round(12).tobytes(), outline.gain
        if key not in self._solved:
            self._solved[key] = solve(rule, fractions, power, outline.gain)
        return self._solved[key]

    def size(self, endpoint: Assumptions) -> float:
        most = _most_patients(endpoint)
        with suppress(ScenarioError, NoRoot):
            if scaled := self._scaled_size(endpoint):
                return scaled
        try:
            return positive_root(
                lambda n: self._excess(endpoint, n), _FIRST_GUESS, lowest=min(2, most), highest=most
            )
        except NoRoot as failure:
            if failure.limit < most * 0.999:
                return 2.0
            key = "endpoint.accrual_rate" if most < limits.PATIENTS else "endpoint.hazard_ratio"
            raise self._out_of_reach(key, f"up to {most:,.0f} patients") from None

    def _scaled_size(self, endpoint: Assumptions) -> float | None:
        """If the size moves no look, z grows as √n, and the trial at one size tells of all."""
        is_timed = endpoint.accrual_duration is not None and endpoint.events is None
        if not is_timed or endpoint.windows or endpoint.formula == "lachin-foulkes":
            return None
        outline = Outline(replace(self._request, rounding="none"), endpoint, _FIRST_GUESS)
        eventual = outline.n * outline.model.eventual_event_probability
        if outline.by_events and outline.alternative.events[-1] >= eventual * (1 - 1e-9):
            return None  # Such a look is timed half an event earlier, whatever the size.
        planned = self.boundaries(outline)
        forecast = outline.primary_forecast(planned)

        def excess(n: float) -> float:
            larger = replace(forecast, means=forecast.means * np.sqrt(n / outline.n))
            return probit(self._request.rule.power(larger.stops)) - probit(planned.power)

        start = outline.n * (planned.drift / max(forecast.means[-1], 1e-9)) ** 2
        return positive_root(excess, start, lowest=2, highest=limits.PATIENTS)

    def hazard_ratio(self, endpoint: Assumptions, n: float) -> Assumptions:
        side = 1 if self._request.direction == "upper" else -1

        def at(distance: float) -> Assumptions:
            return endpoint.with_hazard_ratio(endpoint.margin * float(np.exp(side * distance)))

        if endpoint.is_diluted and self._excess(at(0.0), n) >= 0:
            message = "is needed: the cure or switching gives the power even at its null value"
            raise refusal("endpoint.hazard_ratio", message)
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
        times = [time for time in (accrual, *(accrual + follow_ups)) if time > 0]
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
            power = self._request.rule.power(
                outline.primary_forecast(self.boundaries(outline)).stops
            )
        except ScenarioError as obstacle:  # such as a horizon that so short a trial cannot reach
            self._obstacle = obstacle
            return -40.0
        self._best_power, self._obstacle = max(self._best_power, power, 1e-300), None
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
        message = f"a power of {power:g} is out of reach: with {what} it is at most {best:.3g}"
        return refusal(
            key, f"{message}; further on, {self._obstacle}" if self._obstacle else message
        )
