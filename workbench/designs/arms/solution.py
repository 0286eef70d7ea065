"""A trial with several arms: as proposed, and as solved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from workbench.comparison.contract import Proposal, Solution
from workbench.comparison.parts import by_part
from workbench.comparison.real import Printed, Rates
from workbench.comparison.rows import Row
from workbench.comparison.simulating.claims import amount_claim, only_null_claim
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.solving import overspending
from workbench.comparison.stating import fixed_bounds, restated
from workbench.comparison.truths import Chance, Prospects
from workbench.contracts.arms import ArmsForecast
from workbench.contracts.description import Description, Power
from workbench.contracts.endpoint import Endpoint, EndpointKeys
from workbench.contracts.plan import Nuisance
from workbench.contracts.words import against_direction
from workbench.core.errors import refusal, suggestion
from workbench.core.numerics import Floats, probit, round_up
from workbench.core.plain import Keys
from workbench.designs.arms import plots
from workbench.designs.arms.deciding import ArmsDecider
from workbench.designs.arms.keys import ObservedArms
from workbench.designs.arms.monitoring import monitor
from workbench.designs.arms.protocol import protocol_sentences
from workbench.designs.arms.solving import EVENTS, ArmsPlan, ArmsRequest, plan_arms
from workbench.designs.arms.summary import ArmsAnalytic, ArmsRow, analytic_summary, sized_by
from workbench.keys.names import key_of
from workbench.report.pictures import Picture
from workbench.sequential.crossing import Bounds
from workbench.sequential.shared_control.bounds import counted
from workbench.sequential.shared_control.paths import LARGEST_SHARE
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Experiment, Threshold, aimed_at
from workbench.simulation.simulator import OnlyNull, Trial
from workbench.simulation.workers import Progress

_BARE = Description(title="Boundaries for several arms", effect="drift", scale=None, null=0.0)
_MOST_PROBIT_GAP = 0.03  # between two formulas; at most 0.012 of power


@dataclass(frozen=True, kw_only=True)
class ArmsProposal(Proposal):
    trial: ArmsRequest
    keys: Sequence[EndpointKeys]  # by arm
    observed: ObservedArms | None

    def truths(self, truth: Keys) -> list[Keys]:
        """By arm."""
        shared, own = by_part(truth, "arms", self.trial.names)
        return [self.keys[0].overlaid(shared, own.get(name, {})) for name in self.trial.names]

    def tidied(self, truth: Keys) -> Keys:
        shared, own = by_part(truth, "arms", self.trial.names)
        tidy, keys = dict(self.tidied_for(next(iter(self.keys), None), shared)), {}
        for name, each, whole in zip(self.trial.names, self.keys, self.truths(truth), strict=True):
            for key in own.get(name, {}).keys() - set(each.arm_keys):
                message = f"is not a key in which arms can differ; {suggestion(key, each.arm_keys)}"
                raise refusal(f"simulation.truth.arms.{key_of(name)}.{key}", message)
            typed = self.tidied_for(each, whole)
            keys[name] = {key: typed[key] for key in own.get(name, {}) if key in typed}
        return tidy | ({"arms": {name: keys[name] for name in own}} if own else {})

    def solve(self, progress: Progress) -> "SolvedArms":
        return SolvedArms(proposal=self, solved=plan_arms(self.trial))


@dataclass(frozen=True, kw_only=True)
class SolvedArms(Solution):
    proposal: ArmsProposal
    solved: ArmsPlan
    truths: Sequence[Endpoint] = ()  # by arm
    is_moved: bool = False  # from the planned bounds

    @property
    def n(self) -> int:
        return self._forecast.patients

    @property
    def amounts(self) -> tuple[float | None, float | None]:
        """Its looks count the events of the control arm."""
        events = self._analytic.looks.control_events
        return self.n, events[-1] if events else None

    def under(self, truth: Keys) -> Self:
        by_arm = zip(self.proposal.keys, self.proposal.truths(truth), strict=True)
        return replace(self, truths=[self.proposal.endpoint_under(*each) for each in by_arm])

    def chance(self) -> Chance:
        forecast, event = self._true_forecast, self.solved.trial.power_for
        [success] = self.solved.chances(forecast.means).summed(lambda part: [EVENTS[event](part)])
        drifts = forecast.drifts
        lead = {"any": drifts.max(), "all": drifts.min()}.get(event, drifts[0])
        return Chance(float(np.clip(success, 0, 1)), float(lead))

    def prospects(self) -> Prospects:
        found = sized_by(self.solved, self._true_forecast)
        arms = {name: Power(each.power) for name, each in found.arms.items()}
        return Prospects(power=found.power, expected_n=found.expected_n.h1, arms=arms)

    @property
    def _true_forecast(self) -> ArmsForecast:
        return self._forecast.under(self.truths) if self.truths else self._forecast

    def alternative(self) -> Experiment:
        trial = self.solved.trial
        trials = self._forecast.trials(self.truths or trial.endpoints, [True] * len(trial.names))
        decider = ArmsDecider(
            trial.names, self._mirrored, trial.is_simultaneous, trial.power_for, False
        )
        return Experiment(trials, decider)

    def at_size(self, n: int) -> Self:
        return replace(self, solved=plan_arms(self.solved.trial.at_size(n)), is_moved=False)

    def with_efficacy(self, bounds: Sequence[Floats]) -> Self:
        moved = self.solved.bounds.with_efficacy(bounds[0])
        return replace(self, solved=replace(self.solved, bounds=moved), is_moved=True)

    def balanced(self, n: float) -> int:
        trial = self.solved.trial
        return trial.endpoints[0].balanced(trial.request, n, len(trial.names))

    def stated(self) -> Keys:
        plan, resolved = self.solved, self.proposal.resolved
        size = self._forecast.size_keys(), {"design": {"power": None, "beta": None}}
        return restated(
            resolved,
            *(size if self.proposal.solves_size else ()),
            fixed_bounds(plan.bounds, plan.has_futility, resolved["design"])
            if self.is_moved
            else {},
        )

    @property
    def allowed_alpha(self) -> float:
        """With no correction, alpha is each arm's, and the formula says what they add up to."""
        trial = self.solved.trial
        return self._analytic.alpha if trial.multiplicity == "none" else self.proposal.alpha

    def nuisance(self) -> Nuisance | None:
        return self.solved.pair.nuisance() if self.solved.pair else None

    def spendings(self) -> list[Spending]:
        plan, trial = self.solved, self.solved.trial
        rule, error = trial.controlled(plan.rule, trial.request.information)
        spending = Spending(
            key="arms",
            bounds=self._mirrored,
            cumulative=trial.sides * error.by_look(counted(plan.rule, plan.bounds)).cumsum(),
            level=trial.sides * rule.alpha,
            binding=plan.rule.binding,
            statistics=replace,
            is_familywise=trial.multiplicity == "dunnett",
        )
        return [spending]

    def trial(self) -> Trial:
        plan, trial, forecast = self.solved, self.solved.trial, self._forecast
        decider = partial(ArmsDecider, trial.names, self._mirrored, trial.is_simultaneous)
        arms = len(trial.names)
        null = forecast.trials(trial.endpoints, [False] * arms)

        thresholds = [Threshold(plan.bounds.efficacy, trial.sides)] * arms

        def with_only_null(arm: int) -> OnlyNull:
            trials = forecast.trials(trial.endpoints, [each != arm for each in range(arms)])
            experiment = Experiment(trials, decider("any", not plan.rule.binding, arm))
            return OnlyNull(experiment, aimed_at(arm, thresholds))

        return Trial(
            n=sum(map(round_up, [forecast.n1[-1], *forecast.n2[:, -1]])),
            null=Experiment(null, decider("any", not plan.rule.binding)),
            alternative=self.alternative(),
            claims=list(self._claims()),
            thresholds=thresholds,
            only_null={name: with_only_null(arm) for arm, name in enumerate(self._several)},
        )

    def printed(self) -> Printed | None:
        plan, pair, sized = self.solved, self.solved.pair, self._analytic.sized
        if not (pair and sized) or plan.trial.endpoints[0].why_not_simulated:
            return None
        roughness, distant = pair.roughness(), pair.power_distant
        by_look = plan.bounds.efficacy, plan.information, plan.alpha_by_look.cumsum()
        # The first arm speaks for the others only if they are of its size.
        is_in_range = bool(sized.n2 and roughness and roughness.allows(*by_look))
        if is_in_range and distant is not None:  # The formula chosen may be a poor one.
            is_in_range = abs(probit(distant) - probit(pair.power)) < _MOST_PROBIT_GAP
        arms = {name: Power(each.power) for name, each in sized.arms.items()}
        rates = Rates(alpha=self._analytic.alpha, power=sized.power, arms=arms)
        return Printed(rates, is_in_range)

    def findings(self) -> ArmsRow:
        observed, pair = self.proposal.observed, self.solved.pair
        monitoring = monitor(self.solved, observed) if observed else None
        seen = monitoring.warnings if monitoring else ()
        return ArmsRow(
            method=pair.description() if pair else _BARE,
            analytic=self._analytic,
            monitoring=monitoring,
            warnings=(*self.proposal.warnings, *self._warnings(), *seen),
        )

    def protocol(self, row: Row) -> Iterator[str]:
        assert isinstance(row, ArmsRow)
        return protocol_sentences(self.solved.pair, self.solved.trial.names, row)

    def pictures(self, row: Row) -> Iterator[Picture]:
        assert isinstance(row, ArmsRow)
        if row.analytic.looks.are_several or row.monitoring:
            yield plots.boundaries(row)
        if row.analytic.sized and not row.is_tuned:
            yield plots.powers(row.analytic.sized)

    @property
    def _mirrored(self) -> Bounds:
        return replace(self.solved.bounds, sides=self.solved.trial.sides)

    @property
    def _forecast(self) -> ArmsForecast:
        assert self.solved.forecast  # Reading refuses to simulate the boundaries alone.
        return self.solved.forecast

    @property
    def _several(self) -> Sequence[str]:
        """With one arm, its null is the only one."""
        names = self.solved.trial.names
        return names if len(names) > 1 else ()

    @cached_property
    def _analytic(self) -> ArmsAnalytic:
        return analytic_summary(self.solved)

    def _warnings(self) -> Iterator[str]:
        plan, trial = self.solved, self.solved.trial
        if trial.has_power and not plan.uses_power:
            yield "design.power is not used: with arms it only sets the size"
        rule = trial.controlled(plan.rule, plan.information)[0]
        held = self._analytic.alpha if trial.multiplicity == "dunnett" else plan.alpha_pairwise
        yield from overspending(replace(rule, alpha=trial.sides * rule.alpha), held)
        if plan.forecast:
            if plan.forecast.control_shares.max() > LARGEST_SHARE:
                yield (
                    f"the arms' statistics have a correlation above {LARGEST_SHARE:g}, and the"
                    " formula takes that; so its familywise error is a little too high"
                )
            for name, drift in zip(trial.names, plan.forecast.drifts, strict=True):
                if drift < -1e-6:
                    yield against_direction(plan.forecast.direction, f"the effect of {name}")
            looks, sized = self._analytic.looks, self._analytic.sized
            last, stated = (
                round_up((looks.control_events or looks.n1)[-1]),
                trial.request.stated_count,
            )
            if sized and stated not in (None, last, sized.n):
                yield f"design.looks ends at {stated}, but gives only shares of the information"

    def _claims(self) -> Iterator[Claim]:
        alpha, sized = self._analytic.alpha, self._analytic.sized
        assert sized
        yield Claim("alpha", "Familywise error", "error", "h0", ("reject",), alpha)
        label = f"Power, {self.solved.trial.power_for}"
        yield Claim("power", label, "power", "h1", ("reject",), sized.power)
        for name, arm in sized.arms.items():
            place, power = ("arms", name, "reject"), arm.power or 0.0
            yield Claim(f"arms.{name}.power", f"Power of {name}", "power", "h1", place, power)
        yield amount_claim("h0", "n", sized.expected_n.h0)
        yield amount_claim("h1", "n", sized.expected_n.h1)
        together = {"best": sized.power_best, "any": sized.power_any, "all": sized.power_all}
        for event, power in together.items():
            if event != self.solved.trial.power_for and self._several:
                place_of_event = (f"reject_{event}",)
                yield Claim(
                    f"power_{event}", f"Power, {event}", "power", "h1", place_of_event, power
                )
        yield from (only_null_claim(name, alpha) for name in self._several)
