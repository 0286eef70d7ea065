"""A trial with several arms: as proposed, and as solved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from workbench.comparison.contract import Findings, Proposal, Solution
from workbench.comparison.solving import TOO_HIGH
from workbench.contracts.plan import Description, EndpointPlan, against_direction
from workbench.core.numerics import round_up
from workbench.designs.arms import plots
from workbench.designs.arms.deciding import ArmsDecider
from workbench.designs.arms.keys import ObservedArms
from workbench.designs.arms.monitoring import monitor
from workbench.designs.arms.protocol import protocol_sentences
from workbench.designs.arms.solving import ArmsPlan, ArmsRequest, plan_arms
from workbench.designs.arms.summary import Analytic, analytic_summary
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.sequential.shared_control.paths import LARGEST_SHARE
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Experiment, Threshold
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

NAME = "arms"
_BARE = Description(title="Boundaries for several arms", effect="drift", scale=None, null=0.0)


@dataclass(frozen=True, kw_only=True)
class ArmsProposal(Proposal):
    trial: ArmsRequest
    observed: ObservedArms | None

    def solve(self, progress: Progress) -> "SolvedArms":
        return SolvedArms(self, plan_arms(self.trial))


@dataclass(frozen=True)
class SolvedArms(Solution):
    proposal: ArmsProposal
    solved: ArmsPlan

    def findings(self) -> Findings:
        observed = self.proposal.observed
        monitoring = monitor(self.solved, observed, self._pair) if observed else None
        return Findings(
            method=replace(self._pair.description() if self._pair else _BARE, design=NAME),
            analytic=self._analytic,
            monitoring=monitoring,
            warnings=(
                *self.proposal.warnings,
                *self._warnings(),
                *(monitoring.warnings if monitoring else ()),
            ),
        )

    def trial(self) -> Trial:
        plan, trial, forecast = self.solved, self.solved.trial, self.solved.forecast
        assert forecast  # Reading refuses to simulate the boundaries alone.
        decider = partial(ArmsDecider, trial.names, plan.bounds, trial.is_simultaneous)
        return Trial(
            n=round_up(forecast.n1[-1]) + len(trial.names) * round_up(forecast.n2[-1]),
            null=Experiment(forecast.trials(is_null=True), decider("any", not plan.rule.binding)),
            alternative=Experiment(forecast.trials(is_null=False), decider(trial.power_for, False)),
            claims=list(self._claims()),
            thresholds=[Threshold(plan.bounds.efficacy, 1)] * len(trial.names),
        )

    def protocol(self, row: Row) -> Iterator[str]:
        return protocol_sentences(self._pair, self.proposal.resolved, self.solved.trial.names, row)

    def pictures(self, row: Row) -> Iterator[Picture]:
        if len(self.solved.information) > 1 or "monitoring" in row:
            yield plots.boundaries(row)
        if "arms" in row["analytic"]:
            yield plots.powers(row)

    @cached_property
    def _pair(self) -> EndpointPlan | None:
        return self.solved.forecast.pair() if self.solved.forecast else None

    @cached_property
    def _analytic(self) -> Analytic:
        return analytic_summary(self.solved, self._pair)

    def _warnings(self) -> Iterator[str]:
        plan, trial = self.solved, self.solved.trial
        if trial.has_power and not plan.uses_power:
            yield "design.power is not used: with arms it only sets the size"
        rule = trial.controlled(plan.rule, plan.information)[0]
        held = self._analytic.alpha if trial.multiplicity == "dunnett" else plan.alpha_pairwise
        if rule.efficacy.last is not None and held > TOO_HIGH * rule.alpha:
            yield f"the stated bounds have a type I error of {held:.4g}, above {rule.alpha:g}"
        if plan.forecast:
            if plan.forecast.control_shares.max() > LARGEST_SHARE:
                yield (
                    f"the arms' statistics have a correlation above {LARGEST_SHARE:g}, and the"
                    " formula takes that; so its familywise error is a little too high"
                )
            for name, drift in zip(trial.names, plan.forecast.drifts, strict=True):
                if drift < -1e-6:
                    yield against_direction(plan.forecast.direction, f"the effect of {name}")
            events = plan.forecast.control_events
            counts, stated = (
                plan.forecast.n1 if events is None else events,
                trial.request.stated_count,
            )
            if stated not in (
                None,
                round_up(counts[-1]),
                self._analytic.sized and self._analytic.sized.n,
            ):
                yield f"design.looks ends at {stated}, but gives only shares of the information"

    def _claims(self) -> Iterator[Claim]:
        alpha, sized = self._analytic.alpha, self._analytic.sized
        assert sized
        yield Claim("alpha", "Familywise error", "error", "h0", ("reject",), alpha)
        yield Claim(
            "power",
            f"Power, {self.solved.trial.power_for}",
            "power",
            "h1",
            ("reject",),
            sized.power,
        )
        for name, arm in sized.arms.items():
            place = ("arms", name, "reject")
            yield Claim(
                f"arms.{name}.power", f"Power of {name}", "power", "h1", place, arm["power"]
            )
        for case, n in sized.expected_n.items():
            label = f"Expected size, {case.upper()}"
            yield Claim(f"expected_n.{case}", label, "amount", case, ("expected_n",), n)
