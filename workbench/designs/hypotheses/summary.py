"""A trial with several hypotheses as parts of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from workbench.comparison.real import Real
from workbench.comparison.rows import Row
from workbench.comparison.summary import Analytic, BoundColumns, ByLook, Headline, effects_of
from workbench.comparison.truths import Prospects
from workbench.contracts.description import Description, Power
from workbench.contracts.plan import Plan
from workbench.core.plain import optional
from workbench.designs.hypotheses.monitoring import Evidence


@dataclass(frozen=True, kw_only=True)
class Overall(Headline):
    n: float | None
    power: float | None = optional()  # of winning, if all must be rejected
    independent: Sequence[str]  # the hypotheses that a simulation draws on patients of their own


@dataclass(frozen=True)
class Level:
    alpha: float
    efficacy: ByLook
    efficacy_p: ByLook
    efficacy_effect: ByLook
    power: float

    @classmethod
    def of(cls, plan: Plan) -> "Level":
        bounds = BoundColumns.of(plan.boundaries.bounds, has_futility=False)
        effects = effects_of(plan, bounds.efficacy)
        return cls(plan.request.rule.alpha, bounds.efficacy, bounds.efficacy_p, effects, plan.power)


@dataclass(frozen=True)
class Monitoring:
    information: Sequence[float]
    z: Sequence[float]
    sequential_p: float
    adjusted_p: float
    rejected: bool
    decision: str
    futility: ByLook
    harm: bool = optional(False)  # It is rejected on the other side.

    @classmethod
    def of(cls, seen: Evidence, adjusted_p: float, rejected: bool) -> "Monitoring":
        decision = "reject" if rejected else seen.unless_rejected
        t, z, futility = seen.information.tolist(), seen.z.tolist(), seen.futility.tolist()
        harm = rejected and seen.is_of_harm
        return cls(t, z, seen.sequential_p, adjusted_p, rejected, decision, futility, harm)


@dataclass(frozen=True, kw_only=True)
class Tested:
    method: Description
    analytic: Analytic  # at its lowest level
    real: Real | None = optional()
    power: float | None = optional()  # under the whole strategy, if a formula gives it
    levels: Sequence[Level]  # only the lowest and the highest, in a graph that has very many
    level_count: int
    monitoring: Monitoring | None = optional()


@dataclass(frozen=True, kw_only=True)
class StrategyRow(Row):
    analytic: Overall
    hypotheses: Mapping[str, Tested]

    def with_real(self, found: Mapping[str, Real]) -> Self:
        tested = self.hypotheses.items()
        with_own = {name: replace(each, real=found.get(name)) for name, each in tested}
        return replace(self, hypotheses=with_own)

    @property
    def second_opinions(self) -> Mapping[str, Real]:
        return {name: each.real for name, each in self.hypotheses.items() if each.real}

    @property
    def correlation(self) -> float:
        return float(self.scenario["design"].get("correlation", 0))

    @property
    def success(self) -> str:
        needs_all = self.scenario["design"].get("multiplicity") == "all"
        return f"rejecting {'every' if needs_all else 'any'} hypothesis"

    def as_planned(self) -> tuple[None, Prospects]:
        powers = {name: Power(each.power) for name, each in self.hypotheses.items()}
        return None, Prospects(power=self.analytic.power, hypotheses=powers)

    def is_conditional(self, name: str, level: Level) -> bool:
        """Whether the hypothesis holds this level only after another's rejection."""
        return bool(level.alpha > self.scenario["hypotheses"][name].get("alpha", 1) * (1 + 1e-9))

    @property
    def held_alpha(self) -> float:
        """Levels that were lowered hold the real error at the whole alpha."""
        return self.design.alpha if self.has_moved_bounds else self.analytic.alpha

    def lowest_power(self, name: str) -> float:
        if self.is_tuned and self.verification:
            return self.verification.simulated.h1.at("hypotheses", name, "alone").estimate
        return self.hypotheses[name].levels[0].power

    def strategy_power(self, name: str) -> tuple[float, str] | None:
        """With alpha passed on; and how it was found."""
        power = self.hypotheses[name].power
        if power is not None and not self.is_tuned:
            return (
                power,
                f"at a correlation of {self.correlation:g}"
                if self.correlation
                else "if independent",
            )
        if self.verification:
            simulated = self.verification.simulated.h1.at("hypotheses", name, "reject")
            return simulated.estimate, "simulated"
        return None

    @property
    def monitored(self) -> dict[str, Monitoring]:
        return {name: each.monitoring for name, each in self.hypotheses.items() if each.monitoring}
