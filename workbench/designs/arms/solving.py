"""The bounds, the size and the chances of a trial with several arms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from workbench.comparison.scales import are_alike, as_z, needs_trial
from workbench.comparison.summary import BoundColumns
from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.drawing import EndpointPlan
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import Request
from workbench.core import limits
from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import Floats, probit
from workbench.sequential.crossing import Bounds
from workbench.sequential.families import Kind
from workbench.sequential.shared_control.bounds import FamilywiseError, counted, solve_bounds
from workbench.sequential.shared_control.chances import Chances
from workbench.sequential.shared_control.paths import (
    LARGEST_SHARE,
    ControlPaths,
    Shares,
    refined_root,
)
from workbench.sequential.solve import Rule

# The events that power can be for.
EVENTS: dict[str, Callable[[Chances], float]] = {
    "first": lambda chances: chances.rejected(0),
    "best": lambda chances: chances.first_is_best,
    "any": lambda chances: chances.any_rejected,
    "all": lambda chances: chances.all_rejected,
}
_FEWEST = 4  # patients in the smaller arm, where the search for a size ends


@dataclass(frozen=True, kw_only=True)
class ArmsRequest:
    request: Request  # With two sides it is one of them, at half of alpha.
    sides: int
    names: Sequence[str]
    endpoints: Sequence[Endpoint]  # none, for the boundaries alone
    solves_size: bool
    has_power: bool  # stated
    multiplicity: str
    is_simultaneous: bool
    power_for: str
    found_shares: Shares = ()  # once the endpoint has given them

    @property
    def shares(self) -> Shares:
        """Control's part of each arm's variance; r/(1 + r) if all patients vary alike."""
        return self.found_shares or tuple(each / (1 + each) for each in self.request.allocations)

    @property
    def sizes(self) -> ArmSizes | None:
        request = self.request
        if request.n is None or not self.endpoints:
            return None
        n = request.n if request.rounding == "none" else round(request.n)
        return ArmSizes.of(request.split_as_solved(n, self.endpoints[0].withheld))

    def at_size(self, n: int) -> "ArmsRequest":
        return replace(self, request=self.request.at_size(n), solves_size=False, has_power=False)

    def paths(self, is_rough: bool = False) -> ControlPaths:
        return ControlPaths.of(self.request.information, self.shares, is_rough)

    def forecast(self, request: Request, sizes: ArmSizes | None) -> ArmsForecast:
        return self.endpoints[0].with_arms(self.endpoints, request, sizes)

    def controlled(self, rule: Rule, information: Floats) -> tuple[Rule, FamilywiseError]:
        """The error that the bounds hold, and at what level."""
        arms = len(self.names)
        alpha = rule.alpha / arms if self.multiplicity == "bonferroni" else rule.alpha
        together = self.shares if self.multiplicity == "dunnett" else self.shares[:1]
        return replace(rule, alpha=alpha), FamilywiseError(information, together)


@dataclass(frozen=True)
class ArmsPlan:
    trial: ArmsRequest
    rule: Rule  # with any hazard ratios as z
    bounds: Bounds
    forecast: ArmsForecast | None
    uses_power: bool = False

    @property
    def information(self) -> Floats:
        """At the rounded sizes."""
        return self.forecast.information if self.forecast else self.trial.request.information

    def columns(self, bounds: Bounds) -> BoundColumns:
        """The p-values of efficacy have its sides. Futility has no mirror image."""
        found = BoundColumns.of(bounds, self.has_futility)
        efficacy_p = [p and self.trial.sides * p for p in found.efficacy_p]
        return replace(found, efficacy_p=efficacy_p)

    @property
    def has_futility(self) -> bool:
        return self.rule.futility.kind is not Kind.NONE and len(self.information) > 1

    @cached_property
    def pair(self) -> EndpointPlan | None:
        return self.forecast.pair() if self.forecast else None

    @cached_property
    def alpha_by_look(self) -> Floats:
        """At the planned fractions, as the bounds are."""
        family = FamilywiseError(self.trial.request.information, self.trial.shares)
        return self.trial.sides * family.by_look(self._under_null)

    @property
    def _under_null(self) -> Bounds:
        correction = self.forecast.correction if self.forecast else 0.0
        return counted(self.rule, self.bounds).raised(correction)

    @property
    def alpha_pairwise(self) -> float:
        stops = self._under_null.stops_at_drift(self.trial.request.information, 0.0)
        return self.trial.sides * float(stops.above.sum())

    def chances(self, means: Floats) -> Chances:
        bounds = self.bounds
        if self.trial.sides == 2:  # An arm that is shown to harm leaves too.
            bounds = replace(bounds, futility=np.maximum(bounds.futility, -bounds.efficacy))
        return Chances(self._paths, self.trial.shares, bounds, means, self.trial.is_simultaneous)

    @cached_property
    def _paths(self) -> ControlPaths:
        return ControlPaths.of(self.information, self.trial.shares)


def plan_arms(trial: ArmsRequest) -> ArmsPlan:
    trial.paths()  # If there are too many, the refusal comes before the work.
    stated, t = trial.request.rule, trial.request.information

    def implied(plan: ArmsPlan | None) -> Rule:
        def error_of(fractions: Floats, bounds: Bounds) -> float:
            held, family = trial.controlled(stated, t)
            return float(family.by_look(bounds).sum()) * stated.alpha / held.alpha

        pair, futility = (
            (plan.pair, plan.bounds.futility) if plan and needs_trial(stated) else (None, None)
        )
        return as_z(stated, t, pair, futility, error_of)

    rule = implied(None)
    # The correlations, and the z of some stated bounds, depend on the size, and it on the bounds.
    for _ in range(12):
        plan = _planned(trial, rule)
        if not plan.forecast:
            break
        before, rule = rule, implied(plan)
        shares = np.minimum(plan.forecast.control_shares, LARGEST_SHARE)
        if not np.allclose(shares, trial.shares, rtol=0, atol=1e-4):
            trial = replace(trial, found_shares=tuple(shares.round(6).tolist()))
        elif are_alike(before, rule):
            break
    return plan


def _planned(trial: ArmsRequest, rule: Rule) -> ArmsPlan:
    bounds = solve_bounds(*trial.controlled(rule, trial.request.information))
    if not trial.endpoints:
        return ArmsPlan(trial, rule, bounds, None)
    if trial.solves_size or (trial.has_power and trial.sizes):
        try:
            solved = trial.forecast(trial.request, _needed_sizes(trial, bounds))
            # A solved size that is typed back in keeps the looks that it was solved with.
            if trial.solves_size or solved.randomised == trial.sizes:
                return ArmsPlan(trial, rule, bounds, solved, uses_power=True)
        except ScenarioError:
            if trial.solves_size:
                raise
    return ArmsPlan(trial, rule, bounds, trial.forecast(trial.request, trial.sizes))


def _needed_sizes(trial: ArmsRequest, bounds: Bounds) -> ArmSizes:
    """The search is over the logarithm of the control arm's size."""
    request = replace(trial.request, rounding="none")
    assert request.power is not None
    target, t, ratios = request.power, request.information, request.allocations
    paths, obstacles = cache(trial.paths), list[ScenarioError]()

    def sizes(logarithm: float) -> ArmSizes:
        control = math.exp(logarithm)
        return ArmSizes(control, [control * each for each in ratios], is_solved=True)

    @cache
    def means(logarithm: float) -> Floats:
        return trial.forecast(request, sizes(logarithm)).means

    def excess(logarithm: float, is_rough: bool) -> float:
        try:
            means(logarithm)
        except ScenarioError as obstacle:  # such as more patients than the accrual rate gives
            obstacles.append(obstacle)
            return 10.0
        if trial.power_for == "first" and not trial.is_simultaneous:
            power = float(bounds.stops(t, means(logarithm)[0]).above.sum())
        else:
            chances = Chances(
                paths(is_rough), trial.shares, bounds, means(logarithm), trial.is_simultaneous
            )
            [power] = chances.summed(lambda part: [EVENTS[trial.power_for](part)])
        return probit(power) - probit(target)

    lowest = math.log(_FEWEST * max(1, 1 / min(ratios)))
    drifts = trial.forecast(request, sizes(lowest + 1)).drifts
    drift = {"any": drifts.max(), "all": drifts.min()}.get(trial.power_for, drifts[0])
    if drift < 1e-6:
        message = (
            f"{trial.power_for} needs an effect on the side of the test, so no size has the power"
        )
        raise refusal("design.power_for", message)
    # The drift grows about as the root of the size.
    start = lowest + 1 + 2 * math.log((bounds.efficacy[-1] + probit(target) + 1e-3) / drift)
    highest = math.log(limits.PATIENTS / (1 + sum(ratios)))
    found = refined_root(excess, start, lowest, highest)
    if obstacles and abs(excess(found, False)) > 1e-3:
        raise obstacles[0]
    if found >= highest - 1e-9:
        message = f"no size gives a power of {target:g} for {trial.power_for} with these effects"
        raise refusal("design.power", message)
    return sizes(found)


def expected_n(forecast: ArmsForecast, chances: Chances) -> float:
    """Each stage's patients, times the chance that their arm is still in the trial."""
    controls, others = (np.diff(each, prepend=0) for each in (forecast.n1, forecast.n2))
    return float(chances.control_present @ controls + (chances.arms_present * others).sum())
