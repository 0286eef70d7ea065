"""A design's sizes by look, and the power that they attain."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.contracts.forecast import Forecast
from workbench.core.numerics import Floats, probit
from workbench.core.plain import count
from workbench.methods.evaluation import Formula
from workbench.methods.method import call
from workbench.sequential.crossing import ZDistribution
from workbench.sequential.solve import Boundaries


@dataclass(frozen=True)
class Sizes:
    """A design's sizes by look. `size` is what its formula counts: patients or events."""

    arms: tuple[Floats, ...]
    events: Floats | None
    size: float
    randomised: tuple[float, ...]  # by arm; `arms` has only those who give an outcome

    @property
    def amounts(self) -> dict[str, Floats]:
        n = {"n": np.sum(self.arms, axis=0)}
        return n if self.events is None else n | {"events": self.events}

    def most(self, amount: str) -> float:
        most: float = count(self.amounts[amount][-1])
        return most

    @property
    def information(self) -> Floats:
        counts = self.amounts["n"] if self.events is None else self.events
        return np.asarray(counts / counts[-1])


def under_null(formula: Formula, boundaries: Boundaries, sizes: Sizes) -> Forecast:
    """A continuity correction moves z towards 0, which with two sides is to move the bounds out."""
    bounds, correction = boundaries.bounds, formula.correction(sizes.information * sizes.size)
    if (alpha := formula.attained_alpha(sizes.size)) is not None:
        correction = -probit(alpha / bounds.sides) - bounds.efficacy
    if bounds.sides == 1:
        return Forecast(bounds, sizes.information, 0.0 - correction, sizes.amounts)
    return Forecast.canonical(bounds.raised(correction), sizes.information, 0.0, sizes.amounts)


def attained(
    formula: Formula, boundaries: Boundaries, sizes: Sizes, effect: float
) -> tuple[float, Forecast]:
    """Power at the rounded sizes, where the drift is (za + zb)·√(size / unrounded fixed size)."""
    if formula.is_distant:
        return far_from_null(formula, boundaries, sizes, effect)
    if boundaries.is_fixed:
        power = formula.power(sizes.size, effect)
        drift = boundaries.rule.critical_value + probit(power)
        forecast = Forecast.canonical(boundaries.bounds, sizes.information, drift, sizes.amounts)
        return min(power, 1.0), forecast
    drift = boundaries.fixed_drift * math.sqrt(sizes.size / formula.size(boundaries.power, effect))
    drift = -drift if formula.opposes(effect) else drift
    forecast = Forecast.canonical(boundaries.bounds, sizes.information, drift, sizes.amounts)
    return boundaries.rule.power(forecast.stops), forecast


def far_from_null(
    formula: Formula, boundaries: Boundaries, sizes: Sizes, effect: float
) -> tuple[float, Forecast]:
    """Power by the method's `distant` part."""
    method, amounts = formula.method, sizes.amounts
    by_look = {
        "n1": sizes.arms[0],
        "n2": amounts["n"] - sizes.arms[0],
        "events": amounts["n"],
        **amounts,
    }
    by_look = {key: each / formula.endpoint.design_effect for key, each in by_look.items()}
    found = call(method.name, method.parts["distant"], formula.arguments(effect) | by_look)
    z = ZDistribution(*(np.asarray(each, float) for each in found))
    is_below = z.means[-1] < 0 if formula.sides == 2 else formula.direction == "lower"
    forecast = Forecast.of(boundaries.bounds, z.mirrored() if is_below else z, amounts)
    return boundaries.rule.power(forecast.stops), forecast
