"""The second opinion: what the trial as printed, with its real test, would do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.contracts.description import Power
from workbench.core.plain import EMPTY, optional

# A real figure past these limits is warned of.
ERROR_FACTOR = 1.2
POWER_GAP = 0.02
LOGRANK_POWER_GAP = 0.01


@dataclass(frozen=True, kw_only=True)
class Rates:
    alpha: float
    power: float
    alpha_benefit: float | None = optional()  # with two sides
    arms: Mapping[str, Power] = optional(EMPTY)

    @property
    def errors(self) -> dict[str, float]:
        """By key. The whole error comes first, and then any tails."""
        if self.alpha_benefit is None:
            return {"alpha": self.alpha}
        harm = self.alpha - self.alpha_benefit
        return {"alpha": self.alpha, "alpha_benefit": self.alpha_benefit, "alpha_harm": harm}

    @property
    def powers(self) -> dict[str, float]:
        arms = {f"arms.{name}.power": arm.power or 0.0 for name, arm in self.arms.items()}
        return {"power": self.power, **arms}


@dataclass(frozen=True, kw_only=True)
class Real(Rates):
    by: str  # formula, distant, enumeration or simulation
    replicates: int | None = optional()
    differs: Sequence[str] = optional(())  # the keys of the figures that are warned of

    @property
    def how(self) -> str:
        return {"distant": "the formula for distant alternatives"}.get(self.by, self.by)

    def differing(self, printed: Rates) -> Iterator[tuple[str, float, float]]:
        """In words, with the real and the printed figure. The whole stands for its parts."""
        for own, theirs in ((self.errors, printed.errors), (self.powers, printed.powers)):
            whole, *parts = own
            for key in [whole] if whole in self.differs else parts:
                if key in self.differs:
                    yield _in_words(key), own[key], theirs[key]


def _in_words(key: str) -> str:
    if key.startswith("arms."):
        return f"power of {key.removeprefix('arms.').removesuffix('.power')}"
    if key.startswith("alpha_"):
        return f"chance of wrongly claiming {key.removeprefix('alpha_')}"
    return "type I error" if key == "alpha" else key


class Printed(NamedTuple):
    """What a formula says of a design, and how far that can be trusted without a trial."""

    rates: Rates
    is_in_range: bool
    distant: float | None = None  # the log-rank test's power, by the formula for that
    has_power: bool = True  # or it is another test's
    exact_test: str | None = None  # the key that asks for one, if there is one

    @property
    def power_gap(self) -> float:
        return POWER_GAP if self.distant is None else LOGRANK_POWER_GAP
