"""A trial with several hypotheses: as proposed, and as solved (Maurer and Bretz 2013)."""

import math
from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Any, Self

import numpy as np

from workbench.comparison.contract import Compared, Proposal, Solution
from workbench.comparison.parts import by_part
from workbench.comparison.rows import Row
from workbench.comparison.simulating.claims import only_null_claim
from workbench.comparison.simulating.spending import Spending
from workbench.comparison.simulating.stopping import StoppingRule
from workbench.comparison.solution import SolvedComparison
from workbench.comparison.stating import restated
from workbench.comparison.summary import analytic_summary
from workbench.comparison.truths import Chance, Prospects
from workbench.contracts.description import Description, Power
from workbench.contracts.plan import Plan
from workbench.contracts.prospect import Prospect
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, round_up
from workbench.core.plain import EMPTY, Keys, as_typed, count
from workbench.designs.hypotheses import plots
from workbench.designs.hypotheses.deciding import GraphDecider
from workbench.designs.hypotheses.drawing import Drawn, JointTrials, joint_trials
from workbench.designs.hypotheses.graph import Graph
from workbench.designs.hypotheses.hypothesis import Hypothesis, blamed_on
from workbench.designs.hypotheses.monitoring import Evidence, evidence_of
from workbench.designs.hypotheses.power import Chances, Factor, strategy_powers
from workbench.designs.hypotheses.protocol import protocol_sentences
from workbench.designs.hypotheses.summary import Level, Monitoring, Overall, StrategyRow, Tested
from workbench.keys.names import key_of
from workbench.keys.section import Section
from workbench.report.pictures import Picture
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Experiment, Threshold, aimed_at
from workbench.simulation.simulator import OnlyNull, Trial
from workbench.simulation.workers import Progress

_MOST_LISTED = 200  # levels, of all the hypotheses together


@dataclass(frozen=True, kw_only=True)
class Strategy(Proposal):
    hypotheses: Sequence[Hypothesis]
    graph: Graph
    n: float | None
    correlation: float | None  # of the statistics, if it is stated
    copula: float | None  # the simulation's own

    @property
    def ties_all(self) -> bool:
        """Whether a simulation draws every outcome on the same patients."""
        tie = self.correlation if self.copula is None else self.copula
        return self.correlation is not None and bool(tie) and len(self.hypotheses) > 1

    def truths(self, truth: Keys) -> list[Keys]:
        """By hypothesis."""
        shared, own = by_part(truth, "hypotheses", [each.name for each in self.hypotheses])
        return [
            (each.comparison.keys or Section).overlaid(shared, own.get(each.name, {}))
            for each in self.hypotheses
        ]

    def tidied(self, truth: Keys) -> Keys:
        shared, own = by_part(truth, "hypotheses", [each.name for each in self.hypotheses])
        tidy: dict[str, Any] = dict(as_typed(shared))
        for each, whole in zip(self.hypotheses, self.truths(truth), strict=True):
            with blamed_on(each.name, each.keys):
                typed = each.comparison.tidied(whole)
            tidy |= {
                key: typed[key]
                for key in shared
                if key in typed and key not in own.get(each.name, {})
            }
            if each.name in own:
                keys = {key: typed[key] for key in own[each.name] if key in typed}
                tidy.setdefault("hypotheses", {})[each.name] = keys
        return tidy

    def solve(self, progress: Progress) -> "SolvedStrategy":
        sizes = {
            each.name: each.solved(self.graph.levels_of(place)[0]).plan.figures().n
            for place, each in enumerate(self.hypotheses)
            if each.has_own_size or each.comparison.solves_size
        }
        n = self.n or max(filter(None, sizes.values()), default=None)
        for name, size in sizes.items():
            if n and size and size > n * (1 + 1e-9):
                message = f"has {size:g} patients, more than the trial's design.n, {n:g}"
                raise refusal(f"hypotheses.{key_of(name)}", message)
        return SolvedStrategy(proposal=self, graph=self.graph, size=n)


@dataclass(frozen=True, kw_only=True)
class SolvedStrategy(Solution):
    proposal: Strategy
    graph: Graph
    size: float | None
    truth: Keys = EMPTY

    @property
    def n(self) -> int:
        return round_up(self.size or 0)

    @property
    def amounts(self) -> tuple[float | None, float | None]:
        """The events are those of the first hypothesis."""
        return count(self.size), self._designs[0][0].amounts[1]

    def under(self, truth: Keys) -> Self:
        true = replace(self, truth=truth)
        vars(true)["_designs"] = self._designs  # They need not be solved again.
        return true

    def at_size(self, n: int) -> Self:
        return replace(self, size=n)

    def with_efficacy(self, bounds: Sequence[Floats]) -> Self:
        """Every level is lowered by one factor, until each test is as strict as these bounds."""
        factor = 1.0
        for (_, _, design), efficacy in zip(self._ends(), bounds, strict=True):
            planned = design.plan.boundaries
            moved = replace(planned, bounds=planned.bounds.with_efficacy(efficacy))
            factor = min(factor, float(moved.alpha_spent[-1] / planned.alpha_spent[-1]))
        if factor > 1 - 1e-6:
            return self
        levels = np.array([_three_figures_down(factor * each) for each in self.graph.levels])
        return replace(self, graph=replace(self.graph, levels=levels))

    def spendings(self) -> list[Spending]:
        return [
            replace(design.spendings()[0], key=key, statistics=itemgetter(place))
            for place, key, design in self._ends()
        ]

    def _ends(self) -> Iterator[tuple[int, str, SolvedComparison]]:
        """Each hypothesis at its highest level; and at its lowest, where a skew tells most."""
        for place, (each, designs) in enumerate(zip(self._hypotheses, self._designs, strict=True)):
            yield place, each.name, designs[-1]
            if len(designs) > 1:
                yield place, f"{each.name}.lowest", designs[0]

    def balanced(self, n: float) -> int:
        return max(own[0].balanced(n) for own in self._designs)

    def stated(self) -> Keys:
        resolved, levels = self.proposal.resolved, self.graph.levels.tolist()
        tested = {
            each.name: each.at_level(resolved["hypotheses"][each.name], level)
            for each, level in zip(self._hypotheses, levels, strict=True)
        }
        size: dict[str, object] = {}
        if self.proposal.solves_size:
            size = {"n": self.size}
            if resolved["design"]["rounding"] == "equal":
                size["rounding"] = "up"
            if not any(own[0].plan.boundaries.has_futility for own in self._designs):
                size |= {"power": None, "beta": None}
        return restated(resolved, {"design": size, "hypotheses": tested})

    def targets(self) -> list[Claim]:
        return [
            replace(
                claim,
                quantity=f"hypotheses.{each.name}.analytic.power",
                label=f"Power of {each.name} at its lowest level, at least",
                place=self.comparisons()[each.name].place,
            )
            for each, (lowest, *_) in zip(self._hypotheses, self._designs, strict=True)
            for claim in lowest.targets()
        ]

    def chance(self) -> Chance | None:
        """Of any rejection, of which the first comes at a level that the trial starts with."""
        holders = [
            own[0] for own, level in zip(self._prospects, self.graph.levels, strict=True) if level
        ]
        factor = self._factor
        lead = max(each.lead for each in holders)
        return Chance(factor.any_rejected(holders), lead) if factor else None

    def prospects(self) -> Prospects | None:
        whole, names = self.chance(), [each.name for each in self._hypotheses]
        powers = {name: Power(each) for name, each in zip(names, self._powers, strict=True)}
        return Prospects(power=whole.success if whole else None, hypotheses=powers)

    def alternative(self) -> Experiment:
        return self._experiment([])

    def _experiment(self, nulls: Sequence[str]) -> Experiment:
        plans, names = (
            [own[0].with_data for own in self._designs],
            [each.name for each in self._hypotheses],
        )
        rules = [StoppingRule(plan.boundaries, plan.follows_information) for plan in plans]
        are_null, leans = [name in nulls for name in names], [each.lean for each in plans]
        design = self.under(EMPTY) if nulls and self.truth else self
        decider = self._deciding(GraphDecider.of(names, self.graph, rules, are_null, leans))
        return Experiment(design._trials([not each for each in are_null]), decider)

    def trial(self) -> Trial:
        plans, experiment = [own[0].with_data for own in self._designs], self._experiment
        names, sides = [each.name for each in self._hypotheses], self.proposal.sides

        # Under the null, the first false rejection comes at a level that the trial starts with.
        thresholds = [
            Threshold(plan.boundaries.bounds.efficacy + (0 if level else np.inf), sides)
            for plan, level in zip(plans, self.graph.levels, strict=True)
        ]
        # A null that is the only true one may come to hold its highest level.
        highest = [Threshold(own[-1].bounds.efficacy, sides) for own in self._designs]
        return Trial(
            n=self.n,
            null=experiment(names),
            alternative=experiment([]),
            claims=list((self.under(EMPTY) if self.truth else self)._claims()),
            thresholds=thresholds,
            aims=[Threshold(own[0].bounds.efficacy, sides) for own in self._designs],
            only_null={
                name: OnlyNull(experiment([name]), aimed_at(place, highest))
                for place, name in enumerate(names)
                if len(names) > 1
            },
        )

    def _deciding(self, decider: GraphDecider) -> GraphDecider:
        return decider

    def comparisons(self) -> dict[str, Compared]:
        return {
            each.name: Compared(lowest, ("hypotheses", each.name, "alone"))
            for each, (lowest, *_) in zip(self._hypotheses, self._designs, strict=True)
        }

    def findings(self) -> StrategyRow:
        if self.truth:
            return self.under(EMPTY).findings()
        strategy, evidence = self.proposal, list(self._evidence())
        sequential_p = np.array([each.sequential_p for each in evidence])
        graph = self.graph.without_passing(np.array([each.is_of_harm for each in evidence]))
        adjusted = graph.adjusted(sequential_p, strategy.alpha).tolist()
        is_running = any(len(each.z) for each in evidence)
        tested, warnings = {}, list(strategy.warnings)
        for place, each in enumerate(self._hypotheses):
            plans, seen, p = (
                [own.plan for own in self._designs[place]],
                evidence[place],
                adjusted[place],
            )
            rejected = p <= strategy.alpha * (1 + 1e-9)
            tested[each.name] = Tested(
                method=plans[0].description(),
                analytic=analytic_summary(plans[0]),
                levels=[Level.of(plan) for plan in plans],
                power=self._powers[place],
                level_count=len(self.graph.levels_of(place)),
                monitoring=Monitoring.of(seen, p, rejected) if is_running else None,
            )
            own = (*plans[0].warnings, *seen.warnings)
            warnings += [f"{each.name}: {warning}" for warning in own]
        quiet = dict(ChainMap(*(dict(each.method.quiet) for each in tested.values())))
        apart = [each for each in self._hypotheses if not each.comparison.endpoint.shares_patients]
        return StrategyRow(
            method=Description(
                title="Several hypotheses", effect="", scale=None, null=0.0, quiet=quiet
            ),
            analytic=Overall(
                solved_for="size" if strategy.solves_size else "power",
                alpha=float(self.graph.levels.sum()),
                n=count(self.size),
                independent=[] if strategy.ties_all else [each.name for each in apart],
            ),
            hypotheses=tested,
            warnings=tuple(warnings),
        )

    def protocol(self, row: Row) -> Iterator[str]:
        assert isinstance(row, StrategyRow)
        return protocol_sentences(self._hypotheses, [own[0].plan for own in self._designs], row)

    def pictures(self, row: Row) -> Iterator[Picture]:
        assert isinstance(row, StrategyRow)
        yield plots.graph(list(row.hypotheses), self.graph)
        if not row.is_tuned:
            yield plots.power_by_level(row)

    @property
    def _hypotheses(self) -> Sequence[Hypothesis]:
        return self.proposal.hypotheses

    @cached_property
    def _designs(self) -> list[list[SolvedComparison]]:
        """By hypothesis, at each listed level from the lowest."""
        levels = [self.graph.levels_of(each) for each in range(len(self._hypotheses))]
        if sum(map(len, levels)) > _MOST_LISTED:
            levels = [sorted({own[0], own[-1]}) for own in levels]
        n = None if self.size == self.proposal.n else self.size
        return [
            [each.solved(level, n) for level in own]
            for each, own in zip(self._hypotheses, levels, strict=True)
        ]

    @cached_property
    def _powers(self) -> Sequence[float | None]:
        """Under the whole strategy, if a formula gives them."""
        designs, graph = self._designs, self.graph
        are_listed = all(len(own) == len(graph.levels_of(at)) for at, own in enumerate(designs))
        keep_futility = all(
            np.array_equal(own[0].bounds.futility[:-1], own[-1].bounds.futility[:-1])
            for own in designs
        )
        factor = self._factor if are_listed and keep_futility else None
        if not factor:
            return [None] * len(designs)
        chances = [
            {design.proposal.alpha: factor.rejects(each) for design, each in zip(*own, strict=True)}
            for own in zip(designs, self._prospects, strict=True)
        ]

        def rejects(place: int, level: float) -> Chances:
            return chances[place][min(chances[place], key=lambda each: abs(each - level))]

        found = strategy_powers(graph, factor.weights, rejects)
        return [None] * len(designs) if found is None else list(found.tolist())

    @cached_property
    def _factor(self) -> Factor | None:
        """None where survival times share patients, and nothing says how closely."""
        sharing = sum(each.comparison.endpoint.shares_patients for each in self._hypotheses)
        if sharing > 1 and self.proposal.correlation is None:
            return None
        return Factor.of(self.proposal.correlation or 0.0, [own[0] for own in self._prospects])

    @cached_property
    def _true(self) -> list[list[SolvedComparison]]:
        """Its `_designs`, under its truth."""
        truths = self.proposal.truths(self.truth)
        return [
            [each.under(design, truth) for design in own] if truth else own
            for each, own, truth in zip(self._hypotheses, self._designs, truths, strict=True)
        ]

    @cached_property
    def _prospects(self) -> list[list[Prospect]]:
        return [[each.prospect() for each in own] for own in self._true]

    def _evidence(self) -> Iterator[Evidence]:
        for each, (lowest, *_) in zip(self._hypotheses, self._designs, strict=True):
            with blamed_on(each.name, each.keys):
                found = evidence_of(lowest.plan, each.comparison.observed)
            yield found

    def _trials(self, works: Sequence[bool]) -> JointTrials:
        drawn, strategy = [], self.proposal
        for each, (design, *_), has_effect in zip(self._hypotheses, self._true, works, strict=True):
            if len(design.with_data.tests()) > 1:
                message = f"runs one test of each hypothesis, and {each.name} has several"
                raise refusal("simulation", message)
            drawn.append(Drawn(each.name, design.plan, design.trials(not has_effect), each.outcome))
        return joint_trials(drawn, strategy.correlation, strategy.copula, strategy.ties_all)

    def _claims(self) -> Iterator[Claim]:
        alpha, label = float(self.graph.levels.sum()), "Familywise error, at most"
        yield Claim("alpha", label, "error", "h0", ("reject",), alpha, "upper")
        plans = [own[0].plan for own in self._designs]
        for each, plan, power in zip(self._hypotheses, plans, self._powers, strict=True):
            quantity, label = f"hypotheses.{each.name}.power", f"Power of {each.name}"
            place = "hypotheses", each.name, "reject"
            if power is not None:
                yield Claim(quantity, label, "power", "h1", place, power)
            elif each.keys.alpha:  # Alpha that is passed on can only add to the power.
                label += ", at least"
                yield Claim(
                    quantity, label, "power", "h1", place, plan.as_designed().benefit, "lower"
                )
        for each, plan in zip(self._hypotheses, plans, strict=True):
            yield from claims_at_lowest_level(each.name, plan)
        if len(plans) > 1:
            yield from (only_null_claim(each.name, alpha) for each in self._hypotheses)


def claims_at_lowest_level(name: str, plan: Plan) -> Iterator[Claim]:
    prefix, place = f"hypotheses.{name}.analytic", ("hypotheses", name)
    label = f"Power of {name} at its lowest level"
    yield Claim(f"{prefix}.power", label, "power", "h1", (*place, "alone"), plan.power)
    for look in np.flatnonzero(np.isfinite(plan.boundaries.bounds.futility[:-1])).tolist():
        names = (
            f"{prefix}.stopping.h1.futility.{look}",
            f"Futility of {name} at look {look + 1}, H1",
        )
        chance = float(plan.alternative.stops.futility[look])
        yield Claim(*names, "stopping", "h1", (*place, "futility", look), chance)


def _three_figures_down(level: float) -> float:
    digits = 2 - math.floor(math.log10(level or 1))
    return float(math.floor(level * 10**digits) / 10**digits)
