"""What a design asks for, and how its sizes become whole numbers."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Floats, normal_cdf, round_down, round_up
from workbench.sequential.solve import Rule

Direction = Literal["upper", "lower"]
ByArm = tuple[float, ...]  # control, and then each experimental arm
DEFAULT_POWER = 0.8


@dataclass(frozen=True)
class Request:
    """`power` or `n` is None when it is to be solved for."""

    rule: Rule
    information: Floats
    power: float | None
    n: float | None
    allocation: float
    direction: Direction | None
    rounding: str
    stated_count: int | None = None  # the last look, if the looks read as patients or events
    states_arms: bool = False  # by their own sizes, of which `allocation` is then the exact ratio
    several_arms: tuple[float, ...] = ()  # the allocation of each; `allocation` is the first's

    @property
    def allocations(self) -> tuple[float, ...]:
        return self.several_arms or (self.allocation,)

    @property
    def looks(self) -> int:
        return len(self.information)

    @property
    def infers_side(self) -> bool:
        """Whether a one-sided test is left to take the side of the effect."""
        return self.rule.sides == 1 and self.direction is None

    def side_for(self, effect: float | None, null: float, favourable: Direction) -> Direction:
        """That of the effect, unless a one-sided test states its own."""
        if effect is None or effect == null:
            return self.direction or favourable
        side: Direction = "upper" if effect > null else "lower"
        return (self.direction or side) if self.rule.sides == 1 else side

    def at_size(self, n: float) -> "Request":
        """Equal steps would allow only some sizes."""
        return replace(self, n=n, rounding="up" if self.rounding == "equal" else self.rounding)

    def at_stated_level(self) -> "Request":
        """One look with a stated bound, as the ordinary test at that bound's own level."""
        if (bound := self.rule.efficacy.last) is None:
            return self
        alpha = self.rule.sides * normal_cdf(-bound)
        return replace(self, rule=replace(self.rule.without_stops(), alpha=alpha))

    def whole(self, amount: float) -> float:
        return amount if self.rounding == "none" else max(round_up(amount), 1)

    def evaluable(self, randomised: float, withdrawal: float) -> float:
        left = randomised * (1 - withdrawal)
        return left if self.rounding == "none" else round_down(left)

    def by_look(self, most: float) -> Floats:
        """A count of patients or events at each look."""
        if self.rounding == "equal":
            return self.whole(most / self.looks) * np.arange(1.0, self.looks + 1)
        return np.array([self.whole(most * fraction) for fraction in self.information], float)

    def by_look_within(self, most: float, key: str, what: str = "") -> Floats:
        """The same for a maximum that the user has fixed."""
        counts = self.by_look(most)
        if counts[-1] > self.whole(most):
            message = f"{what}{most:g} does not divide into {self.looks} equal steps"
            raise refusal(key, f"{message}; {counts[-1]:g} does")
        return counts

    def arms_by_look(self, control: float) -> tuple[Floats, ...]:
        """Control and each experimental arm, from the controls that a formula needs."""
        controls = self.by_look(control)
        unit = controls[0] if self.looks == 1 else control
        return controls, *(self.by_look(ratio * unit) for ratio in self.allocations)

    def to_randomise(self, evaluable: float, withdrawal: float) -> float:
        return self.whole(evaluable / (1 - withdrawal))

    def arms_for(self, control: float, withdrawal: float | None = None) -> ByArm:
        """Those to randomise. With no `withdrawal` they are there to give events, not outcomes."""
        if withdrawal is None:
            return tuple(self.whole(control * ratio) for ratio in (1, *self.allocations))
        return tuple(self.to_randomise(each[-1], withdrawal) for each in self.arms_by_look(control))

    def split(self, n: float) -> ByArm:
        """Odd patients go to control."""
        ratios = self.allocations
        others = [n * ratio / (1 + sum(ratios)) for ratio in ratios]
        if self.rounding == "none":
            return n - sum(others), *others
        if n < 1 + len(ratios) or (len(ratios) > 1 and min(others) < 1 - 1e-9):
            patients = "1 patient" if n == 1 else f"{n:g} patients"
            raise refusal("design.n", f"{patients} cannot fill {len(ratios) + 1} arms")
        whole = [max(round_down(each), 1) for each in others]
        return round(n) - sum(whole), *whole

    def split_as_solved(self, n: float, withdrawal: float | None = None) -> ByArm:
        """A total that `arms_for` can give is split as it does, so that it can be typed back in."""
        low, high = 0.0, n + 1.0
        are_unequal = set(self.allocations) != {1}
        may_differ = self.rounding != "none" and are_unequal and not self.states_arms
        while may_differ and high - low > 1e-6 + 1e-14 * n:
            middle = (low + high) / 2
            arms = self.arms_for(middle, withdrawal)
            if sum(arms) == n:
                return arms
            low, high = (middle, high) if sum(arms) < n else (low, middle)
        return self.split(n)


def require_distinct(counts: Floats, unit: str) -> None:
    same = np.flatnonzero(np.diff(counts) <= 0)
    if len(same):
        look = int(same[0]) + 1
        message = f"looks {look} and {look + 1} both come at {counts[look]:g} {unit}"
        raise refusal("design.looks", f"{message}; take fewer looks, or space them further apart")


def require_patients_for(events: float, n: float, who: str = "patients") -> None:
    if events > n:
        raise refusal("endpoint.events", f"{events:g} is more than the {n:g} {who}")
