"""A method with its inputs bound, solved for whichever of power, size and effect is wanted."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench.contracts.plan import Contrast, Nuisance
from workbench.contracts.request import Direction
from workbench.core import limits
from workbench.core.errors import quoted, refusal
from workbench.core.numerics import (
    Floats,
    NoRoot,
    critical_value,
    normal_cdf,
    positive_root,
    probit,
    root_or_limit,
)
from workbench.core.plain import Keys
from workbench.methods.method import Method, call, fault, parameters_of

_FURTHEST = {"difference": 1e100, "ratio": 100.0, "proportion": 60.0}  # on the link scale


@dataclass(frozen=True)
class Assumptions:
    """A method and the values of its keys. `effect` is None when it is to be solved for."""

    method: Method
    values: Keys
    effect: float | None
    events: float | None = None  # the size, if it is stated in events
    withdrawal: float = 0.0  # the share who give no outcome, if the workbench allows for it
    design_effect: float = 1.0  # The formula is that of a trial so many times smaller.

    @property
    def control(self) -> float | None:
        return None if self.method.control is None else float(self.values[self.method.control])

    @property
    def withheld(self) -> float | None:
        return None if self.method.events else self.withdrawal

    @property
    def margin_keys(self) -> list[str]:
        """Those that state a margin."""
        return [key for key, none in self.method.margins.items() if self.values[key] != none]

    @property
    def has_sequences(self) -> bool:
        return self.method.says("sequences", {**self.values, self.method.effect: self.null})

    @cached_property
    def null(self) -> float:
        null = self.method.null
        if callable(null):
            return float(call(self.method.name, null, self.values))
        return float(self.values[null] if isinstance(null, str) else null)

    @property
    def contrast(self) -> Contrast:
        """One arm is measured from its null value, and two from each other."""
        if self.method.scale == "ratio":
            return Contrast(True, math.log(self.null))
        return Contrast(
            False, self.null - (self.control or 0.0) if self.method.samples == 2 else 0.0
        )

    def beyond_null(self, effect: float) -> float:
        """On the scale of its contrast."""
        return self.distance(effect) if self.method.scale == "ratio" else effect - self.null

    def distance(self, effect: float) -> float:
        """From the null, on the scale where the effect is unbounded."""
        return self._link(effect) - self._link(self.null)

    def at_distance(self, distance: float) -> float:
        linked = self._link(self.null) + distance
        if self.method.scale == "difference":
            return linked
        odds = math.exp(min(linked, 700))
        return (
            odds if self.method.scale == "ratio" else min(max(odds / (1 + odds), 1e-15), 1 - 1e-15)
        )

    def effect_where(
        self, excess: Callable[[float], float], side: float, origin: float | None = None
    ) -> float:
        """The effect at which `excess`, growing to one side of the null or `origin`, is zero."""
        start = 0.0 if origin is None else self.distance(origin)
        distance = positive_root(
            lambda each: excess(self.at_distance(start + side * each)),
            0.01,
            lowest=1e-30,
            highest=_FURTHEST[self.method.scale],
        )
        return self.at_distance(start + side * distance)

    def effect_for_axis(self, drift: float, at_half: float | None, designed: float) -> float:
        """Roughly that which gives z this mean, from the one that gives it 0.5, if any does."""
        per_z = 2 * self.distance(designed if at_half is None else at_half)
        furthest = np.inf if self.method.scale == "difference" else 3.0
        return self.at_distance(float(np.clip(drift * per_z, -furthest, furthest)))

    def _link(self, effect: float) -> float:
        if self.method.scale == "difference":
            return effect
        if self.method.scale == "ratio":
            return math.log(effect)
        inside = min(max(effect, 1e-13), 1 - 1e-13)
        return math.log(inside / (1 - inside))


@dataclass(frozen=True)
class Formula:
    """Sizes here are unrounded totals: of patients or, in a method that counts them, events."""

    endpoint: Assumptions
    alpha: float
    sides: int
    allocation: float
    direction: Direction

    @property
    def method(self) -> Method:
        return self.endpoint.method

    def power(self, size: float, effect: float) -> float:
        """Of the one-look test: the method's own, or else Φ(drift − za) from its size formula.

        The drift is negative if the effect lies on the side that a one-sided test does not look at.
        """
        za = critical_value(self.alpha, self.sides)
        if not self.method.gives_size:
            power = self._evaluate(self._facing(effect).arguments(effect, size))["power"]
            if not self.opposes(effect) or "direction" in parameters_of(self.method.function):
                return power
            drift = za + probit(power)
        elif effect == self.endpoint.null:
            drift = 0.0
        else:
            drift = root_or_limit(
                lambda each: self._size_as_given(normal_cdf(each - za), effect) / size - 1,
                za,
                1.0,
                lowest=1e-9,
                highest=za + 8,
            )
        return normal_cdf((-drift if self.opposes(effect) else drift) - za)

    def power_on_its_side(self, size: float, effect: float) -> float:
        return replace(self, alpha=self.alpha / self.sides, sides=1).power(size, effect)

    def size(self, power: float, effect: float) -> float:
        """The fixed size for an effect on either side of the null; infinite if there is none."""
        if effect == self.endpoint.null:
            return math.inf
        if self.method.gives_size:
            return self._size_as_given(power, effect)
        toward = self._toward(effect)
        try:
            return positive_root(
                lambda size: toward.power(size, effect) - power,
                100,
                lowest=self.smallest,
                highest=limits.PATIENTS,
            )
        except NoRoot as failure:
            return self.smallest if failure.limit < limits.PATIENTS / 2 else math.inf

    def effect(self, power: float, power_at: Callable[[float], float]) -> float:
        try:
            return self.endpoint.effect_where(
                lambda effect: power_at(effect) - power,
                1 if self.direction == "upper" else -1,
            )
        except NoRoot:
            message = f"no {self.method.effect} on the {self.direction} side gives a power of"
            raise refusal("design.power", f"{message} {power:g} at this size") from None

    @property
    def is_distant(self) -> bool:
        return "distant" in self.method.parts and self.endpoint.values.get("formula") == "distant"

    def with_values(self, **values: Any) -> "Formula":
        return replace(
            self, endpoint=replace(self.endpoint, values={**self.endpoint.values, **values})
        )

    @property
    def uncorrected(self) -> "Formula":
        return self.with_values(continuity=False) if self.is_corrected else self

    def correction(self, sizes: Floats) -> Floats:
        """What a continuity correction takes off z under the null, at each of these sizes."""
        if not self.is_corrected:
            return np.zeros(len(sizes))
        centred = replace(self, alpha=0.5, sides=1)
        return np.array([-probit(centred.power(each, self.endpoint.null)) for each in sizes])

    @property
    def is_corrected(self) -> bool:
        return bool(self.endpoint.values.get("continuity")) and not self.method.gives_size

    def attained_alpha(self, size: float) -> float | None:
        """Of the one-look test, if it is known to differ from the nominal level."""
        return None

    def opposes(self, effect: float) -> bool:
        """Whether a one-sided test looks the other way."""
        return self.sides == 1 and self._toward(effect).direction != self.direction

    @property
    def smallest(self) -> float:
        arms = 1.0 if self.method.samples == 1 else 1 + max(self.allocation, 1 / self.allocation)
        return arms * self.fewest

    @cached_property
    def fewest(self) -> float:
        """In an arm: one patient, or two where a variance is estimated, unless its test says."""
        null, factor = self.endpoint.null, self.endpoint.design_effect
        many = 1000 * factor * max(self.allocation, 1 / self.allocation)
        is_estimated = self.part("degrees_of_freedom", null, many) is not None
        own = self.part("fewest", null, many) or (2 if is_estimated else 1)
        return float(max(own * factor, 1))

    def events_per_patient(self, effect: float) -> float:
        """After withdrawal; 1 in a method that does not count events."""
        if not self.method.events:
            return 1.0
        return self.event_probability(effect) * (
            1 - float(self.endpoint.values.get("withdrawal", 0))
        )

    def event_probability(self, effect: float) -> float:
        function = self.method.parts.get("event_probability")
        if function is None:
            return 1.0
        available = self.arguments(effect)
        value = call(self.method.name, function, available)
        if not (isinstance(value, int | float) and 0 < value <= 1):
            what = f"gave an event probability of {quoted(value)}"
            raise fault(self.method.name, function, available, what)
        return float(value)

    def extra_columns(self, size: float, power: float, effect: float) -> dict[str, float]:
        if not self.method.columns:
            return {}
        figures = self._evaluate(self._facing(effect).arguments(effect, size) | {"power": power})
        return {key: figures[key] for key in self.method.columns}

    def nuisance(self, effect: float) -> Nuisance | None:
        found = self.part("nuisance", effect, self.smallest)
        return Nuisance(found[0], found[1], self.direction) if found else None

    def part(self, name: str, effect: Any, size: float) -> Any:
        """What an optional part of the method returns, or None if it has no such part."""
        function = self.method.parts.get(name)
        if function is None:
            return None
        return call(self.method.name, function, self.arguments(effect, size))

    def number(self, name: str, effect: float, size: float) -> float:
        """The same for a part that the method has, and that must give a number."""
        value = self.part(name, effect, size)
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if math.isnan(number):
            function, what = self.method.parts[name], f"gave a {name} of {quoted(value)}"
            raise fault(self.method.name, function, self.arguments(effect, size), what)
        return number

    def arguments(self, effect: Any, size: float | None = None) -> dict[str, Any]:
        available = {
            **self.endpoint.values,
            self.method.effect: effect,
            "alpha": self.alpha,
            "sides": self.sides,
            "allocation": self.allocation,
            "direction": self.direction,
        }
        if size is None:
            return available
        size /= self.endpoint.design_effect
        n = size / self.events_per_patient(effect)
        n1 = n / (1 + self.allocation) if self.method.samples == 2 else n
        return available | {"n": n, "n1": n1, "n2": n - n1, "events": size}

    def _toward(self, effect: float) -> "Formula":
        if effect == self.endpoint.null:
            return self
        direction: Direction = "upper" if effect > self.endpoint.null else "lower"
        return type(self)(self.endpoint, self.alpha, self.sides, self.allocation, direction)

    def _facing(self, effect: float) -> "Formula":
        return self._toward(effect) if self.sides == 2 else self

    def _size_as_given(self, power: float, effect: float) -> float:
        figures = self._evaluate(self._toward(effect).arguments(effect) | {"power": power})
        return figures["size"] * self.endpoint.design_effect

    def _evaluate(self, available: Keys) -> dict[str, float]:
        name, function = self.method.name, self.method.function
        key, most = ("size", math.inf) if self.method.gives_size else ("power", 1 + 1e-9)
        returned = call(name, function, available)
        figures = returned if isinstance(returned, Mapping) else {key: returned}
        try:
            numbers = {each: float(figures[each]) for each in (key, *self.method.columns)}
        except (KeyError, TypeError, ValueError):
            wanted = ", ".join([key, *self.method.columns])
            raise fault(
                name, function, available, f"gave {quoted(returned)} for {wanted}"
            ) from None
        if not 0 <= numbers[key] <= most:
            raise fault(name, function, available, f"gave a {key} of {quoted(numbers[key])}")
        return numbers
