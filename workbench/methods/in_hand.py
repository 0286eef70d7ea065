"""A look of a running trial, with its own data in place of the planning values."""

import math
from dataclasses import dataclass, replace

from workbench.contracts.in_hand import LookInHand
from workbench.core.numerics import Floats
from workbench.methods.evaluation import Formula
from workbench.methods.inversion import Inversion
from workbench.methods.method import call


@dataclass(frozen=True)
class Seen:
    """Statistics here are positive above the null value."""

    formula: Formula
    effect: float
    size: float

    @classmethod
    def of(cls, planned: Formula, look: LookInHand) -> "Seen":
        method, (control, experimental) = planned.method, look
        arms = {"control": control, "experimental": experimental}
        values = call(method.name, method.parts["in_hand"], planned.arguments(None) | arms)
        effect = values.pop(method.effect)
        formula = replace(planned.with_values(**values), allocation=experimental.n / control.n)
        return cls(formula, effect, control.n + experimental.n)

    @property
    def _df(self) -> float | None:
        df: float | None = self.formula.part("degrees_of_freedom", self.effect, self.size)
        return df

    @property
    def z(self) -> float:
        """Arms that have no variance and do not differ are no evidence."""
        from workbench.methods.tails import z_with_p_of

        statistic: Floats = self.formula.part("statistic", self.effect, self.size)
        if math.isnan(statistic):
            return 0.0
        return float(statistic if self._df is None else z_with_p_of(statistic, self._df))

    def effect_for(self, z: float) -> float | None:
        """The true effect against which these data fall short of their own z by this much."""
        from workbench.methods.tails import t_with_p_of

        gap = self.z - z
        gap = 0.0 if abs(gap) < 1e-9 else gap if self._df is None else t_with_p_of(gap, self._df)
        return Inversion(self.formula, self.size).against(gap, self.effect)
