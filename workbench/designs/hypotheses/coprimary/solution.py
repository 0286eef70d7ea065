"""The size and the chance of winning, by the intersection–union test (Berger 1982)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations
from typing import Self

from workbench.comparison.contract import Solution
from workbench.comparison.real import POWER_GAP, Real
from workbench.comparison.rows import Row
from workbench.comparison.simulating.claims import only_null_claim
from workbench.comparison.stating import restated
from workbench.comparison.truths import Chance
from workbench.contracts.drawing import EndpointPlan
from workbench.contracts.plan import Plan
from workbench.contracts.prospect import Prospect
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import NoRoot, positive_root, probit
from workbench.core.plain import Keys
from workbench.designs.hypotheses.coprimary import words
from workbench.designs.hypotheses.deciding import GraphDecider
from workbench.designs.hypotheses.power import Factor, together
from workbench.designs.hypotheses.solution import SolvedStrategy, Strategy, claims_at_lowest_level
from workbench.designs.hypotheses.summary import StrategyRow
from workbench.report.pictures import Picture
from workbench.sequential.shared_control.paths import LARGEST_SHARE
from workbench.simulation.checks import Claim
from workbench.simulation.estimates import Figure
from workbench.simulation.results import Simulated
from workbench.simulation.tying import latent_correlation
from workbench.simulation.workers import Progress

_WAYS = ("formula", "distant", "enumeration", "simulation")  # of a second opinion, by roughness


@dataclass(frozen=True, kw_only=True)
class CoPrimaryRow(StrategyRow):
    def with_real(self, found: Mapping[str, Real]) -> Self:
        """The chance of winning moves as it would if each test of one look had its real power."""
        row, power = super().with_real(found), self.analytic.power or 0.0
        if found.keys() != self.hypotheses.keys():
            return row
        printed = [each.analytic.power for each in self.hypotheses.values()]
        real = [each.power for each in found.values()]
        gap = together(self.correlation, real) - together(self.correlation, printed)
        is_told = any("power" in each.differs for each in found.values()) and abs(gap) > POWER_GAP
        whole = Real(
            alpha=max(each.alpha for each in found.values()),
            power=min(max(power + gap, 0.0), 1.0),
            by=max((each.by for each in found.values()), key=_WAYS.index),
            differs=["power"] if is_told else (),
        )
        return replace(row, real=whole)

    def found_rates(self) -> tuple[float, float, str]:
        return StrategyRow.found_rates(replace(self, real=None))

    def simulated_error(self, simulated: Simulated) -> Figure:
        """If the others are sure to be rejected, it is that of the one true null's own test."""
        each = (simulated.h0.at("hypotheses", name, "alone") for name in self.hypotheses)
        return max(each, key=lambda figure: figure.estimate)


@dataclass(frozen=True, kw_only=True)
class CoPrimary(Strategy):
    def solve(self, progress: Progress) -> "SolvedCoPrimary":
        given = SolvedCoPrimary(**vars(super().solve(progress)))
        solved = given.with_power() if self.solves_size else given
        _require_attainable(self.correlation or 0.0, solved.plans)
        return solved


def _require_attainable(correlation: float, plans: list[Plan]) -> None:
    """Two responses that differ much in frequency cannot be closely correlated."""
    counted = [
        (found.alternative, 1 if plan.direction == "upper" else -1)
        for plan in plans
        if correlation and isinstance(plan, EndpointPlan) and (found := plan.responders(None))
    ]
    for (first, sign), (second, other_sign) in combinations(counted, 2):
        for chances in zip(first, second, strict=False):
            latent_correlation(
                -probit(chances[0]), -probit(chances[1]), sign * other_sign * correlation
            )


@dataclass(frozen=True, kw_only=True)
class SolvedCoPrimary(SolvedStrategy):
    @property
    def plans(self) -> list[Plan]:
        return [own[0].plan for own in self._designs]

    @cached_property
    def power(self) -> float:
        return self.chance().success

    @property
    def _tests(self) -> list[Prospect]:
        return [own[0] for own in self._prospects]

    @cached_property
    def _factor(self) -> Factor | None:
        return Factor.of(self.proposal.correlation or 0.0, self._tests)

    def chance(self) -> Chance:
        if not self._factor:
            raise refusal(
                "design.correlation",
                f"must lie from 0 to {LARGEST_SHARE:g} with interim looks, of which there may be"
                f" {limits.ARM_LOOKS - 1}, at least {limits.ARM_LOOK_GAP:.0%} apart",
            )
        return Chance(
            self._factor.all_rejected(self._tests), min(each.lead for each in self._tests)
        )

    def with_power(self) -> Self:
        """No fewer patients will do than the most that any hypothesis needs alone."""
        alpha, target = self.proposal.alpha, self.proposal.power or 0.0
        alone = [each.size_for(alpha, target) for each in self._hypotheses if not each.has_own_size]
        least, at = max(*alone, self.size or 0.0), cache(lambda n: replace(self, size=n))
        is_whole = self.proposal.resolved["design"]["rounding"] != "none"

        def shared(n: float) -> float:
            return at(least).balanced(n) if is_whole else n

        try:
            n = positive_root(
                lambda each: probit(at(shared(each)).power) - probit(target),
                least,
                lowest=least,
                highest=min(1000 * least, limits.PATIENTS),
            )
        except NoRoot as failure:
            if (most := at(shared(failure.limit)).power) < target:
                message = (
                    f"{target:g} is out of reach: those with sizes of their own leave {most:.3g}"
                )
                raise refusal("design.power", message) from None
            n = least
        # The root lies at a step of the whole sizes, on one side of it or the other.
        sizes = sorted({shared(n), shared(n + 1)}) if is_whole else [n]
        return next((at(each) for each in sizes if at(each).power >= target), at(sizes[-1]))

    def stated(self) -> Keys:
        graph = super().stated()
        tested = {
            name: {key: value for key, value in keys.items() if key != "alpha"}
            for name, keys in graph["hypotheses"].items()
        }
        return restated(
            graph, {"design": {"alpha": float(self.graph.levels[0])}, "hypotheses": tested}
        )

    def targets(self) -> list[Claim]:
        own = Solution.targets(self)
        return [replace(each, label="Power to win, at least") for each in own]

    def _deciding(self, decider: GraphDecider) -> GraphDecider:
        return replace(decider, needs_all=True)

    def _claims(self) -> Iterator[Claim]:
        alpha, names = float(self.graph.levels[0]), [each.name for each in self._hypotheses]
        yield Claim(
            "alpha", "Winning if none works, at most", "error", "h0", ("reject",), alpha, "upper"
        )
        for name in names:
            quantity, label = f"hypotheses.{name}.analytic.alpha", f"Error of {name}, at most"
            yield Claim(
                quantity, label, "error", "h0", ("hypotheses", name, "alone"), alpha, "upper"
            )
        yield Claim("power", "Power to win", "power", "h1", ("reject_all",), self.power)
        for name, plan in zip(names, self.plans, strict=True):
            for claim in claims_at_lowest_level(name, plan):
                yield replace(claim, label=claim.label.removesuffix(" at its lowest level"))
        yield from (only_null_claim(name, alpha) for name in names if len(names) > 1)

    @property
    def _powers(self) -> list[float | None]:
        return [each.benefit for each in self._tests]

    def findings(self) -> CoPrimaryRow:
        if self.truth:
            return self.under({}).findings()
        row, alpha = super().findings(), float(self.graph.levels[0])
        analytic = replace(row.analytic, alpha=alpha, power=self.power)
        method = replace(row.method, title="Co-primary endpoints")
        return CoPrimaryRow(**vars(replace(row, analytic=analytic, method=method)))

    def protocol(self, row: Row) -> Iterator[str]:
        assert isinstance(row, StrategyRow)
        return words.protocol_sentences(self._hypotheses, self.plans, row)

    def pictures(self, row: Row) -> Iterator[Picture]:
        def power_at(correlation: float) -> float | None:
            factor = Factor.of(correlation, self._tests)
            return factor.all_rejected(self._tests) if factor else None

        assert isinstance(row, StrategyRow)
        if not row.is_tuned:
            yield words.power_by_correlation(row, power_at)
