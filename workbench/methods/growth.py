"""How the last stage of a formula method's trial grows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from workbench.contracts.endpoint import Endpoint
from workbench.contracts.growth import Factor, Growth, largest
from workbench.simulation.draws import Trials

if TYPE_CHECKING:
    from workbench.methods.plan import FormulaPlan


@dataclass(frozen=True)
class FormulaGrowth(Growth):
    plan: "FormulaPlan"

    @property
    def planned(self) -> tuple[float, ...]:
        sizes = self.plan.sizes
        counted = sizes.arms if sizes.events is None else (sizes.events,)
        return tuple(float(each[-1]) for each in counted)

    @property
    def patients_most(self) -> float:
        return self.capped(self.plan.sizes.randomised)

    @property
    def simulated_most(self) -> int:
        sizes = self.plan.whole_sizes()
        return sum(largest(sizes[arm][-1], self.most) for arm in ("n1", "n2"))

    def trials(self, factor: Factor, is_null: bool, truth: Endpoint | None) -> Trials:
        planned = self.plan.null_trials() if is_null else self.plan.alternative_trials(truth)
        return planned.growing(factor, self.most)
