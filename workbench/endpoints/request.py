"""What a design asks for, and how its sizes become whole numbers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from workbench.errors import refusal
from workbench.numerics import Floats, round_down, round_up
from workbench.sequential.solve import Rule

Direction = Literal["upper", "lower"]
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

    @property
    def looks(self) -> int:
        return len(self.information)

    @property
    def infers_side(self) -> bool:
        """Whether a one-sided test is left to take the side of the effect."""
        return self.rule.sides == 1 and self.direction is None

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

    def split(self, n: float) -> tuple[float, float]:
        """A total as control and experimental patients. An odd patient goes to control."""
        controls = self.whole(n / (1 + self.allocation))
        if self.rounding != "none":
            if n < 2:
                raise refusal("design.n", f"{n:g} patient cannot fill two arms")
            controls = min(controls, n - 1)
        return controls, n - controls


def require_distinct(counts: Floats, unit: str) -> None:
    same = np.flatnonzero(np.diff(counts) <= 0)
    if len(same):
        look = int(same[0]) + 1
        message = f"looks {look} and {look + 1} both come at {counts[look]:g} {unit}"
        raise refusal("design.looks", f"{message}; take fewer looks, or space them further apart")
