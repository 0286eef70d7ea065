"""A trial with several hypotheses: as proposed, and as solved (Maurer and Bretz 2013)."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.comparison.contract import Findings, Proposal, Solution
from workbench.comparison.simulating.stopping import StoppingRule
from workbench.comparison.solution import doubts
from workbench.comparison.summary import analytic_summary
from workbench.contracts.plan import Description, EndpointPlan, Plan, SharingPatients
from workbench.core.errors import refusal
from workbench.core.numerics import round_up
from workbench.core.plain import count
from workbench.designs.hypotheses import plots
from workbench.designs.hypotheses.deciding import GraphDecider, JointTrials
from workbench.designs.hypotheses.graph import Graph
from workbench.designs.hypotheses.hypothesis import Hypothesis, blamed_on
from workbench.designs.hypotheses.monitoring import Evidence, evidence_of
from workbench.designs.hypotheses.protocol import protocol_sentences
from workbench.designs.hypotheses.summary import Level, Monitoring, Overall, Tested
from workbench.keys.names import key_of
from workbench.report.blocks import Row
from workbench.report.pictures import Picture
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Experiment, Threshold
from workbench.simulation.simulator import Trial
from workbench.simulation.workers import Progress

NAME = "hypotheses"
_MOST_LISTED = 200  # levels, of all the hypotheses together


@dataclass(frozen=True, kw_only=True)
class Strategy(Proposal):
    hypotheses: Sequence[Hypothesis]
    graph: Graph
    alpha: float
    n: float | None
    correlation: float

    def solve(self, progress: Progress) -> "SolvedStrategy":
        levels = [self.graph.levels_of(each) for each in range(len(self.hypotheses))]
        counts = list(map(len, levels))
        if sum(counts) > _MOST_LISTED:
            levels = [sorted({own[0], own[-1]}) for own in levels]
        sizes = {
            each.name: _patients(each.plan(own[0]))
            for each, own in zip(self.hypotheses, levels, strict=True)
            if each.has_own_size or each.comparison.solves_size
        }
        n = self.n or max(filter(None, sizes.values()), default=None)
        for name, size in sizes.items():
            if n and size and size > n * (1 + 1e-9):
                message = f"has {size:g} patients, more than the trial's design.n, {n:g}"
                raise refusal(f"hypotheses.{key_of(name)}", message)
        solved = None if self.n else n
        plans = [
            [each.plan(level, solved) for level in own]
            for each, own in zip(self.hypotheses, levels, strict=True)
        ]
        return SolvedStrategy(self, plans, counts, n)


def _patients(plan: Plan) -> float | None:
    return getattr(plan.figures(), "n", None)


@dataclass(frozen=True)
class SolvedStrategy(Solution):
    strategy: Strategy
    plans: Sequence[Sequence[Plan]]  # by hypothesis, at each listed level from the lowest
    level_counts: Sequence[int]
    n: float | None

    def findings(self) -> Findings:
        strategy, evidence = self.strategy, list(self._evidence())
        adjusted = strategy.graph.adjusted(
            np.array([each.sequential_p for each in evidence]), strategy.alpha
        )
        is_running = any(len(each.z) for each in evidence)
        tested, warnings = {}, list(strategy.warnings)
        for each, plans, levels, seen, p in zip(
            strategy.hypotheses, self.plans, self.level_counts, evidence, adjusted, strict=True
        ):
            rejected = bool(p <= strategy.alpha * (1 + 1e-9))
            tested[each.name] = Tested(
                method=plans[0].description(),
                analytic=analytic_summary(plans[0]),
                levels=[Level.of(plan) for plan in plans],
                level_count=levels,
                monitoring=Monitoring.of(seen, p, rejected) if is_running else None,
            )
            doubted = () if strategy.simulation else doubts(plans[0])
            own = (*plans[0].warnings, *doubted, *seen.warnings)
            warnings += [f"{each.name}: {warning}" for warning in own]
        quiet = dict(ChainMap(*(dict(each.method.quiet or {}) for each in tested.values())))
        is_sized = any(each.comparison.solves_size for each in strategy.hypotheses)
        return Findings(
            method=Description(
                title="Several hypotheses",
                effect="",
                scale=None,
                null=0.0,
                design=NAME,
                quiet=quiet,
            ),
            analytic=Overall(
                solved_for="size" if is_sized else "power",
                alpha=float(strategy.graph.levels.sum()),
                n=count(self.n),
                independent=[
                    each.name
                    for each in strategy.hypotheses
                    if not each.comparison.endpoint.shares_patients
                ],
            ),
            hypotheses=tested,
            warnings=tuple(warnings),
        )

    def trial(self) -> Trial:
        rules = [StoppingRule(plan.boundaries, plan.follows_information) for plan, *_ in self.plans]
        decider = GraphDecider.of(
            [each.name for each in self.strategy.hypotheses], self.strategy.graph, rules
        )
        null, alternative = (
            Experiment(self._trials(is_null), decider) for is_null in (True, False)
        )
        # Under the null, the first false rejection comes at a level that the trial starts with.
        thresholds = [
            Threshold(bounds.efficacy + (0 if each.keys.alpha else np.inf), bounds.sides)
            for each, own in zip(self.strategy.hypotheses, self.plans, strict=True)
            for bounds in [own[0].boundaries.bounds]
        ]
        return Trial(round_up(self.n or 0), null, alternative, list(self._claims()), thresholds)

    def protocol(self, row: Row) -> Iterator[str]:
        lowest = [own[0] for own in self.plans]
        return protocol_sentences(self.strategy.hypotheses, lowest, self.strategy.resolved, row)

    def pictures(self, row: Row) -> Iterator[Picture]:
        yield plots.graph(list(row["hypotheses"]), self.strategy.graph)
        yield plots.power_by_level(row)

    def _evidence(self) -> Iterator[Evidence]:
        for each, plans in zip(self.strategy.hypotheses, self.plans, strict=True):
            with blamed_on(each.name, each.keys):
                found = evidence_of(plans[0], each.comparison.observed)
            yield found

    def _trials(self, is_null: bool) -> JointTrials:
        sharing, apart = [], {}
        for place, (each, (plan, *_)) in enumerate(
            zip(self.strategy.hypotheses, self.plans, strict=True)
        ):
            assert isinstance(plan, EndpointPlan)  # Reading refuses to simulate any other.
            if len(plan.tests()) > 1:
                raise refusal(
                    "simulation", f"runs one test of each hypothesis, and {each.name} has several"
                )
            if each.comparison.endpoint.shares_patients:
                sharing.append(SharingPatients(plan, each.outcome))
            else:
                apart[place] = plan.null_trials() if is_null else plan.alternative_trials(None)
        if not sharing:
            return JointTrials(None, apart)
        return JointTrials(
            sharing[0].plan.on_same_patients(sharing, self.strategy.correlation, is_null), apart
        )

    def _claims(self) -> Iterator[Claim]:
        """Alpha that is passed on can only add to the power at the starting level."""
        alpha = float(self.strategy.graph.levels.sum())
        yield Claim(
            "alpha", "Familywise error, at most", "error", "h0", ("reject",), alpha, "upper"
        )
        for each, plans in zip(self.strategy.hypotheses, self.plans, strict=True):
            if each.keys.alpha:
                quantity, place = (
                    f"hypotheses.{each.name}.power",
                    ("hypotheses", each.name, "reject"),
                )
                yield Claim(
                    quantity,
                    f"Power of {each.name}, at least",
                    "power",
                    "h1",
                    place,
                    plans[0].power,
                    "lower",
                )
