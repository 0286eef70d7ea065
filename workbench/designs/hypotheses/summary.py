"""A trial with several hypotheses as parts of a result."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.comparison.summary import Analytic, BoundColumns, ByLook
from workbench.contracts.plan import Description, Plan
from workbench.core.numerics import Floats
from workbench.core.plain import optional
from workbench.designs.hypotheses.monitoring import Evidence


@dataclass(frozen=True)
class Overall:
    solved_for: str
    alpha: float
    n: float | None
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
        bounds = BoundColumns.of_bounds(plan.boundaries.bounds)
        effects = [
            None if z is None else plan.effect_of_bound(z, look)
            for look, z in enumerate(bounds.efficacy)
        ]
        return cls(plan.request.rule.alpha, bounds.efficacy, bounds.efficacy_p, effects, plan.power)


@dataclass(frozen=True)
class Monitoring:
    information: Floats
    z: Floats
    sequential_p: float
    adjusted_p: float
    rejected: bool
    decision: str
    futility: ByLook

    @classmethod
    def of(cls, seen: Evidence, adjusted_p: float, rejected: bool) -> "Monitoring":
        decision = "reject" if rejected else seen.unless_rejected
        futility = seen.futility.tolist()
        return cls(
            seen.information, seen.z, seen.sequential_p, adjusted_p, rejected, decision, futility
        )


@dataclass(frozen=True, kw_only=True)
class Tested:
    method: Description
    analytic: Analytic  # at its lowest level
    levels: Sequence[Level]  # only the lowest and the highest, in a graph that has very many
    level_count: int
    monitoring: Monitoring | None = optional()
