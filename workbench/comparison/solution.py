"""One comparison: as proposed, and as solved. A kind of design overrides what it does otherwise."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

from workbench.comparison import plots
from workbench.comparison.contract import Proposal, Solution
from workbench.comparison.enumeration import Enumeration, Exact
from workbench.comparison.keys import OF_TWO_ARMS
from workbench.comparison.monitoring.judging import Monitoring, monitor
from workbench.comparison.monitoring.observed import Observed
from workbench.comparison.protocol.rule import levels_in_words, respending
from workbench.comparison.protocol.trial import protocol_sentences
from workbench.comparison.real import ERROR_FACTOR, Printed, Rates
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.simulating.claims import claims_of, other_null_claims
from workbench.comparison.simulating.deciding import Decider
from workbench.comparison.simulating.estimating import MOST_LOOKS_ADJUSTED, Adjustment, Estimator
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import PlannedStops, Rule, StoppingRule
from workbench.comparison.solving import TOO_HIGH, plan_for
from workbench.comparison.stating import fixed_bounds, restated
from workbench.comparison.summary import Analytic, Stopping, analytic_summary
from workbench.comparison.truths import Chance, Prospects
from workbench.contracts.drawing import EndpointPlan, SimulatedTest
from workbench.contracts.endpoint import Endpoint, EndpointKeys
from workbench.contracts.forecast import Forecast
from workbench.contracts.layout import LAYOUTS
from workbench.contracts.plan import Nuisance, Plan
from workbench.contracts.prospect import Prospect
from workbench.contracts.request import Request
from workbench.core.numerics import Floats, round_up
from workbench.core.plain import Keys
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Bounds
from workbench.sequential.inference import Belief
from workbench.sequential.solve import Boundaries
from workbench.simulation.draws import Draws, Trials
from workbench.simulation.experiment import Experiment, Threshold
from workbench.simulation.simulator import OnlyNull, Trial
from workbench.simulation.workers import Progress


@dataclass(frozen=True, kw_only=True)
class Comparison(Proposal):
    request: Request
    keys: EndpointKeys | None
    endpoint: Endpoint
    observed: Observed | None

    @property
    def idle_keys(self) -> Sequence[str]:
        return [f"design.{key}" for key in OF_TWO_ARMS] if self.endpoint.arms == 1 else []

    def tidied(self, truth: Keys) -> Keys:
        return self.tidied_for(self.keys, truth)

    def solve(self, progress: Progress) -> "SolvedComparison":
        return SolvedComparison(proposal=self, plan=plan_for(self.request, self.endpoint))


@dataclass(frozen=True, kw_only=True)
class SolvedComparison(Solution):
    proposal: Comparison
    plan: Plan
    truth: Endpoint | None = None
    moved: tuple[Bounds, ...] = ()  # for each test, in place of the planned bounds

    # Held fixed

    @property
    def n(self) -> int:
        return round_up(self.plan.figures().n or self.with_data.simulated_n)

    @property
    def amounts(self) -> tuple[float | None, float | None]:
        figures = self.plan.figures()
        return figures.n, figures.events

    def under(self, truth: Keys) -> Self:
        assert self.proposal.keys  # Reading refuses a truth with no endpoint.
        return replace(self, truth=self.proposal.endpoint_under(self.proposal.keys, truth))

    def at_size(self, n: int) -> Self:
        plan = plan_for(self.proposal.request.at_size(n), self.proposal.endpoint)
        return replace(self, plan=plan, moved=())

    def with_efficacy(self, bounds: Sequence[Floats]) -> Self:
        return replace(self, moved=tuple(map(self.plan.boundaries.bounds.with_efficacy, bounds)))

    def balanced(self, n: float) -> int:
        endpoint = self.proposal.endpoint
        return endpoint.balanced(self.plan.request, n, endpoint.arms - 1)

    def stated(self) -> Keys:
        plan, figures = self.plan, self.plan.figures()
        solved: dict[str, Keys] = {
            "effect": {"endpoint": {plan.description().effect: figures.effect}},
            "duration": {"endpoint": {"duration": figures.duration}},
        }
        size = plan.size_keys() if self.proposal.solves_size else {}
        changes = size, solved.get(plan.solved_for, {}), *self._rule_keys()
        return restated(self.proposal.resolved, *changes)

    def _rule_keys(self) -> Sequence[Keys]:
        """Those that state its bounds, unless the scenario's own still do."""
        return self._fixed_rule() if self.moved else ()

    def _fixed_rule(self) -> Sequence[Keys]:
        typed, has_futility = self.proposal.resolved["design"], self.plan.boundaries.has_futility
        return fixed_bounds(self.bounds, has_futility, typed), self.plan.look_keys()

    def nuisance(self) -> Nuisance | None:
        return self.plan.nuisance()

    def prospect(self) -> Prospect:
        return self.with_data.under(self.truth) if self.truth else self.plan.as_designed()

    def chance(self) -> Chance | None:
        found = self.prospect() if self.proposal.has_formula else None
        return Chance(found.benefit, found.lead) if found else None

    def prospects(self) -> Prospects | None:
        if not self.proposal.has_formula:
            return None
        power, benefit, forecast, _ = self.prospect()
        expected = {amount: forecast.expected(amount) for amount in forecast.amounts}
        is_whole = self.plan.boundaries.is_fixed  # Its power then has any far tail in it.
        return Prospects(
            power=power if is_whole else min(float(forecast.stops.efficacy.sum()), 1.0),
            power_benefit=benefit if self.proposal.sides == 2 else None,
            stopping=Stopping.of(forecast.stops),
            expected_n=expected.get("n"),
            expected_events=expected.get("events"),
            expected_duration=expected.get("duration"),
        )

    def believing(self, belief: Belief) -> Self:
        observed = self.proposal.observed and replace(self.proposal.observed, belief=belief)
        return replace(self, proposal=replace(self.proposal, observed=observed))

    def in_words(self, truth: Keys) -> list[str]:
        typed = self.proposal.resolved["endpoint"]
        own = [self.with_data.phrase(key, truth[key], typed) for key in truth if key not in LAYOUTS]
        return own + super().in_words({key: truth[key] for key in truth if key in LAYOUTS})

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        return self.plan.at_effect(effect)

    @cached_property
    def known_effects(self) -> dict[float, tuple[float, float]]:
        """The power and the expected size at each that a curve has asked for."""
        return {}

    @property
    def bounds(self) -> Bounds:
        return self.moved[0] if self.moved else self.plan.boundaries.bounds

    @property
    def whole_plan(self) -> Plan:
        """With the chances of the whole rule, if a kind of design adds to the plan's."""
        return self.plan

    # Simulated

    @property
    def with_data(self) -> EndpointPlan:
        assert isinstance(self.plan, EndpointPlan)  # Reading refuses to simulate any other.
        return self.plan

    def spendings(self) -> list[Spending]:
        planned = self.plan.boundaries
        return [
            Spending(
                key=test.key,
                bounds=self.moved[index] if self.moved else planned.bounds,
                level=planned.rule.alpha,
                cumulative=planned.alpha_spent,
                binding=planned.rule.binding,
                statistics=partial(_of_test, self._rule(), index),
            )
            for index, test in enumerate(self._tests())
        ]

    def enumeration(self) -> Enumeration | None:
        return self._enumeration

    @cached_property
    def _enumeration(self) -> Enumeration | None:
        plan = self.plan
        return Enumeration.of(plan, self.truth) if isinstance(plan, EndpointPlan) else None

    def enumerated(self) -> Rates | None:
        enumeration = self.enumeration()
        return enumeration.rates(self.bounds, self.plan.lean) if enumeration else None

    def printed(self) -> Printed | None:
        proposal, whole, planned = self.proposal, self.whole_plan, self.plan
        if proposal.keys and proposal.endpoint.why_not_simulated:
            return None
        benefit = whole.alpha_benefit if proposal.sides == 2 else None
        distant = planned.power_distant
        return Printed(
            Rates(alpha=whole.alpha, power=whole.power, alpha_benefit=benefit),
            self._is_in_range(),
            distant if distant is None else min(distant + (whole.power - planned.power), 1.0),
            proposal.has_formula,
            planned.exact_test,
        )

    def _is_in_range(self) -> bool:
        roughness, planned = self.plan.roughness(), self.plan.boundaries
        if roughness is None:
            return False
        if roughness.is_exact_once and planned.is_fixed:
            return True
        by_look = planned.bounds.efficacy, self.plan.null.information, planned.alpha_spent
        return roughness.allows(*(each.tolist() for each in by_look))

    def alternative(self) -> Experiment:
        return self._experiment(is_null=False)

    def _experiment(self, is_null: bool) -> Experiment:
        plan, tests = self.with_data, tuple(self._tests())
        ignores_futility = is_null and not plan.request.rule.binding
        benefit = plan.lean if plan.request.rule.sides == 2 else None
        decider = Decider(self._rule(), tests, ignores_futility, benefit, self._estimator(is_null))
        stops = PlannedStops(self._bounds_by_test, ignores_futility)
        return Experiment(plan.with_foresight(self.trials(is_null), stops), decider)

    @property
    def _bounds_by_test(self) -> tuple[Bounds, ...]:
        return self.moved or (self.plan.boundaries.bounds,) * len(self._tests())

    def _estimator(self, is_null: bool) -> Estimator | None:
        plan, level = self.with_data, self.estimates_at
        if not (level and (estimand := plan.estimand(self.truth, is_null))):
            return None
        planned = plan.size_unit, float(plan.null.amounts[plan.size_unit][-1])
        return Estimator(estimand, level, plan.orientation, planned, self._adjustment())

    def _adjustment(self) -> Adjustment | None:
        """That of its monitoring, where that rests on a normal z for the estimate."""
        plan, rule = self.plan, self.plan.request.rule
        if not (1 < plan.boundaries.looks <= MOST_LOOKS_ADJUSTED and plan.contrast):
            return None
        obeyed = self.bounds if rule.binding else self.bounds.without_futility()
        return Adjustment.of(obeyed, plan.null.information, rule.alpha / rule.sides)

    def trial(self) -> Trial:
        plan, tests, others = self.with_data, self._tests(), self.with_data.other_nulls()
        thresholds = [Threshold(each.efficacy, each.sides) for each in self._bounds_by_test]
        null = self._experiment(is_null=True)
        plainly = replace(self, estimates_at=None)._experiment(is_null=True) if others else null
        return Trial(
            n=plan.simulated_n,
            null=null,
            alternative=self.alternative(),
            claims=[*claims_of(self.whole_plan, tests), *other_null_claims(plan, others)],
            thresholds=thresholds,
            unstopped=self.trials(is_null=True),
            only_null={
                name: OnlyNull(replace(plainly, trials=each), thresholds)
                for name, each in others.items()
            },
        )

    def trials(self, is_null: bool) -> Trials:
        plan = self.with_data
        return plan.null_trials() if is_null else plan.alternative_trials(self.truth)

    def _tests(self) -> list[SimulatedTest]:
        return self.with_data.tests()

    def _rule(self) -> Rule:
        return StoppingRule(self.plan.boundaries, self.with_data.follows_information, self.moved)

    # Reported

    def findings(self) -> ComparisonRow:
        observed, exact = self.proposal.observed, self._exact()
        monitoring = self._monitored(observed) if observed else None
        return ComparisonRow(
            method=self.plan.description(),
            analytic=self._analytic(),
            exact=exact,
            monitoring=monitoring,
            warnings=(
                *self.plan.warnings,
                *self.proposal.warnings,
                *self._doubts(exact),
                *(monitoring.warnings if monitoring else ()),
            ),
        )

    def _analytic(self) -> Analytic:
        return analytic_summary(self.plan)

    def _exact(self) -> Exact | None:
        enumeration = self.enumeration() if self.proposal.endpoint.arms == 1 else None
        return enumeration.summary(self.bounds) if enumeration else None

    def _monitored(self, observed: Observed) -> Monitoring:
        if not observed.in_hand:
            return self._monitoring(observed)
        plan, z = self.plan.with_figures(observed.in_hand)
        return replace(self, plan=plan)._monitoring(replace(observed, seen=z))

    def _monitoring(self, observed: Observed) -> Monitoring:
        return monitor(self.plan, observed)

    def _doubts(self, exact: Exact | None) -> Iterator[str]:
        """A larger excess is for the second opinion to tell."""
        settings, nominal = self.proposal.simulation, self.plan.alpha
        most = ERROR_FACTOR * nominal if self.proposal.has_opinion else 1.0
        if (
            exact
            and TOO_HIGH * nominal < exact.alpha <= most
            and not (settings and settings.moves_bounds)
        ):
            remedy = self.plan.exact_test or "simulation.repair: true"
            excess = f"the exact type I error is {exact.alpha:.4g}, not {nominal:.4g}"
            yield f"{excess}; {remedy} mends it"

    def protocol(self, row: Row) -> Iterator[str]:
        assert isinstance(row, ComparisonRow)
        return protocol_sentences(self.plan, row, self._rule_in_words(row))

    def _rule_in_words(self, row: ComparisonRow) -> Iterator[str]:
        yield from levels_in_words(row)
        yield from respending(row.design)

    def pictures(self, row: Row) -> Iterator[Picture]:
        assert isinstance(row, ComparisonRow)
        if row.is_sequential or row.monitoring:
            yield self._boundaries_picture(row)
        yield from self._other_pictures(row)
        yield from self.plan.pictures()

    def _boundaries_picture(self, row: ComparisonRow) -> Picture:
        return plots.boundaries_picture(self.plan, row)

    def _other_pictures(self, row: ComparisonRow) -> list[Picture]:
        return []

    @property
    def rivals(self) -> Mapping[str, Boundaries]:
        """Other designs of the same power, by name, to draw beside its expected size."""
        return {}


def _of_test(rule: Rule, index: int, draws: Draws) -> Draws:
    return replace(draws, z=rule.tested(draws)[[index]])
