"""A planned comparison under its adaptive rule."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from workbench.contracts.drawing import EndpointPlan
from workbench.contracts.forecast import Forecast
from workbench.contracts.growth import Growth
from workbench.core.numerics import Floats, highest
from workbench.designs.reestimation.forecast import AdaptiveForecast
from workbench.designs.reestimation.keys import ZoneKeys
from workbench.designs.reestimation.zone import Adaptation

Amounts = Callable[[Floats], Mapping[str, Floats]]  # at the last look, by its size


@dataclass(frozen=True)
class AdaptivePlan:
    planned: EndpointPlan
    adaptation: Adaptation
    growing: Growth

    @classmethod
    def of(cls, planned: EndpointPlan, keys: ZoneKeys, bound: float) -> "AdaptivePlan":
        assert keys.promising and keys.target
        growth, t = planned.growth(keys.most), float(planned.null.information[-2])
        rule = Adaptation(
            t=t,
            reached=t,
            bound=bound,
            promising=(keys.promising[0], keys.promising[1]),
            target=keys.target,
            most=growth.cap / sum(growth.planned),
            is_weighted=keys.test == "weighted",
        )
        return cls(planned, rule, growth)

    @cached_property
    def alternative(self) -> AdaptiveForecast:
        others = partial(self.growing.other_amounts, is_null=False)
        return self.adapted(self.planned.alternative, others)

    @cached_property
    def whole(self) -> EndpointPlan:
        """The same comparison, but with the chances and the sizes of the whole rule."""
        null = self.adapted(self.planned.null, partial(self.growing.other_amounts, is_null=True))
        power = float(self.alternative.stops.above.sum())
        return replace(self.planned, null=null, alternative=self.alternative, power=power)

    def adapted(self, planned: Forecast, others: Amounts = lambda _: {}) -> AdaptiveForecast:
        """It keeps only the amounts that are known for a trial that grows."""
        unit = self.planned.size_unit

        def grown(sizes: Floats) -> Mapping[str, Floats]:
            return {unit: sizes * planned.amounts[unit][-1], **others(sizes)}

        known = grown(np.ones(1))
        amounts = {key: each for key, each in planned.amounts.items() if key in known}
        course = planned.bounds, planned.information, planned.means, amounts, planned.sds
        return AdaptiveForecast(*course, adaptation=self.adaptation, grown=grown)

    def largest_expected(self, amount: str) -> float | None:
        null, rule = self.adapted(self.planned.null), self.adaptation
        if amount != self.planned.size_unit:
            return None

        def expected(drift: float) -> float:
            return replace(null, means=drift * np.sqrt(null.information)).expected(amount)

        # A trial is longest where it is likeliest to be promising, or else where it never stops.
        middle = rule.z_at(sum(rule.promising) / 2)
        return highest(expected, (middle + np.array([-12, *range(-6, 7), 12])) / np.sqrt(rule.t))
