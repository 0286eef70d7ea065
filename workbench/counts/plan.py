"""An exact design as solved, in the shape of any other comparison."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from workbench.contracts.binomial import Binomial, ExactSizes
from workbench.contracts.description import Description, Figures, Wording
from workbench.contracts.drawing import EndpointPlan, SimulatedTest, Truth
from workbench.contracts.forecast import Forecast
from workbench.contracts.prospect import Estimand, Prospect
from workbench.contracts.request import Direction, Request
from workbench.contracts.words import as_printed
from workbench.core.numerics import Floats, Integers, highest
from workbench.core.plain import Keys
from workbench.counts.bounds import CountBounds, Look, exact_z
from workbench.counts.limits import Limits
from workbench.counts.trials import CountTrials
from workbench.sequential.crossing import Bounds, Stops
from workbench.simulation.draws import Fit


@dataclass(frozen=True)
class Orientation:
    """Between an endpoint's own counts, and those of the outcomes that favour the design's side."""

    model: Binomial
    direction: Direction

    @classmethod
    def of(cls, request: Request, model: Binomial) -> "Orientation":
        return cls(model, request.side_for(model.effect, model.null, "upper"))

    @cached_property
    def is_mirrored(self) -> bool:
        """Whether it is few of the endpoint's own that reject."""
        rises = self.model.effect_of(0.75) > self.model.effect_of(0.25)
        return rises != (self.direction == "upper")

    @cached_property
    def null(self) -> float:
        return self.chance(self.model.null)

    def chance(self, effect: float) -> float:
        return float(self.turned(self.model.chance(effect), 1))

    def effect_of(self, chance: float) -> float:
        return self.model.effect_of(self.turned(chance, 1))

    def fit(self, shares: Floats, n: Integers) -> Fit:
        return self.model.fit(self.turned(shares, 1), n)

    def turned(self, count: Any, n: Any) -> Any:
        """From either kind of count to the other."""
        return n - count if self.is_mirrored else count


@dataclass(frozen=True, kw_only=True)
class ExactForecast(Forecast):
    counts: CountBounds
    chance: float

    @cached_property
    def stops(self) -> Stops:
        return self.counts.stops(self.chance)

    @cached_property
    def ignoring_futility(self) -> Stops:
        return self.counts.stops(self.chance, obeys_futility=False)


def z_bounds(looks: Sequence[Look], null: float, sides: int, ends: bool = True) -> Bounds:
    """The z of the least count that rejects, and of the greatest that stops for futility."""
    efficacy, futility = np.full(len(looks), np.inf), np.full(len(looks), -np.inf)
    for index, look in enumerate(looks):
        z = exact_z(look.n, null, sides)
        if look.high <= look.n:
            efficacy[index] = z[look.high]
        if look.futile:
            stopping = z[look.futile.start : look.futile.stop]
            futility[index] = np.abs(stopping).max() if sides == 2 else stopping.max()
    if ends:
        futility[-1] = efficacy[-1]
    return Bounds(efficacy, futility, sides)


@dataclass(frozen=True, kw_only=True)
class ExactPlan(EndpointPlan):
    limits: Limits
    side: Orientation
    counts: CountBounds
    effect: float
    sizes: ExactSizes

    @property
    def model(self) -> Binomial:
        return self.side.model

    @property
    def alpha(self) -> float:
        return float(self.alpha_by_look.sum())

    def full_information(self) -> tuple[str, float]:
        return self.model.unit, self.sizes.most

    def information_levels(self) -> Floats:
        """By the delta method, from the binomial variance."""
        chance = min(max(self.model.chance(self.effect), 1e-6), 1 - 1e-6)
        slope = (self.model.effect_of(chance + 1e-7) - self.model.effect_of(chance - 1e-7)) / 2e-7
        return self.null.amounts[self.model.unit] / (chance * (1 - chance) * slope**2)

    def largest_expected(self, amount: str) -> float:
        sizes = self.null.amounts[amount]
        if len(sizes) == 1:
            return float(sizes[0])
        # The trial is longest at a chance between the first look's bounds, or at an end.
        near = self.side.null + np.linspace(-3, 4, 36) / math.sqrt(sizes[0])
        grid = np.unique(np.clip([0, 1, *near], 0, 1))
        return highest(lambda chance: self.counts.stops(chance).expected(sizes), grid)

    def how_to_fix_size(self, size: int) -> str:
        return self.model.how_to_fix_size(size)

    @property
    def effect_range(self) -> tuple[float, float]:
        lowest, highest = sorted(self.model.effect_of(each) for each in (0.0, 1.0))
        return lowest, highest

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        chance = self.side.chance(effect)
        forecast = exact_forecast(self.boundaries.bounds, self.counts, chance, self.model.unit)
        return min(float(forecast.stops.efficacy.sum()), 1.0), forecast

    def effect_at(self, z: float, fraction: float) -> float | None:
        """The estimate at the count whose z is nearest."""
        n = round(fraction * self.sizes.most)
        own = exact_z(n, self.side.null, self.request.rule.sides)
        return self.side.effect_of(int(np.argmin(np.abs(own - self.lean * z))) / n)

    def effect_for_axis(self, drift: float) -> float:
        """On the arcsine scale a proportion's SE is 1/(2√n) everywhere."""
        angle = math.asin(math.sqrt(self.side.null))
        angle += self.lean * drift / (2 * math.sqrt(self.sizes.most))
        return self.side.effect_of(math.sin(min(max(angle, 0.03), math.pi / 2 - 0.03)) ** 2)

    def figures(self) -> Figures:
        return self.model.figures(self.request, self.effect, self.sizes)

    def description(self) -> Description:
        return self.model.description()

    def wording(self, typed: Keys) -> Wording:
        if self.solved_for == "effect":
            typed = {self.description().effect: as_printed(self.effect), **typed}
        return self.model.wording(self.direction, typed)

    def phrase(self, key: str, value: object, typed: Keys) -> str:
        return self.model.phrase(key, value)

    @property
    def simulated_n(self) -> int:
        return self.sizes.most

    def tests(self) -> list[SimulatedTest]:
        return [SimulatedTest(str(self.description().name).replace("-", "_"), "", self.power)]

    def null_trials(self) -> CountTrials:
        return self._trials(self.side.null)

    def alternative_trials(self, truth: Truth | None) -> CountTrials:
        return self._trials(self.chance_under(truth))

    def under(self, truth: Truth | None) -> Prospect:
        chance = self.chance_under(truth)
        forecast = exact_forecast(self.boundaries.bounds, self.counts, chance, self.model.unit)
        power = min(float(forecast.stops.efficacy.sum()), 1.0)
        return Prospect.of(power, forecast, chance - self.side.null, is_mirrored=False)

    def estimand(self, truth: Truth | None, is_null: bool) -> Estimand | None:
        chance = self.side.null if is_null else self.chance_under(truth)
        value = float(self.side.fit(np.array(chance), np.array(1)).estimate)
        return Estimand(value) if math.isfinite(value) else None

    def chance_under(self, truth: Truth | None) -> float:
        true_model = truth.binomial(self.request.allocation) if truth else None
        if true_model is None or true_model.effect is None:
            return self.side.chance(self.effect)
        return self.side.chance(true_model.effect)

    def _trials(self, chance: float) -> CountTrials:
        sizes, sides = [look.n for look in self.counts.looks], self.request.rule.sides
        z = [self.lean * exact_z(n, self.side.null, sides) for n in sizes]
        return CountTrials(np.array(sizes), self.model.unit, chance, z, self.side.fit)


def exact_forecast(bounds: Bounds, counts: CountBounds, chance: float, unit: str) -> ExactForecast:
    """Nothing exact rests on the means of z, so there are none."""
    sizes = np.array([look.n for look in counts.looks], float)
    no_means = np.full(len(sizes), np.nan)
    return ExactForecast(
        bounds, sizes / sizes[-1], no_means, {unit: sizes}, counts=counts, chance=chance
    )
