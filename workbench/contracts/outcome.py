"""One patient's outcome, as a layout that groups patients sees it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.random import Generator

from workbench.core.numerics import Floats


@dataclass(frozen=True)
class ArmOutcome(ABC):
    mean: float
    variance: float

    @property
    def room(self) -> float:
        """How far the mean lies from the ends of its scale, near which estimates are skewed."""
        return math.inf

    @property
    def most_between(self) -> float:
        """The variance that the true values of groups must stay below."""
        return math.inf

    @abstractmethod
    def true_values(self, scores: Floats, between: float) -> Floats:
        """Of groups that vary this much about the mean, at the quantiles of these normal scores."""

    @abstractmethod
    def totals(self, rng: Generator, patients: Floats, values: Floats, within: Floats) -> Floats:
        """Over a group's patients, at its true values. Along the last axis they are the same
        patients, who respond as nearly alike as those values allow.

        `within` is a patient's variance, for an outcome whose value does not settle that.
        """

    @abstractmethod
    def covariance(self, first: Floats, second: Floats, within: float) -> Floats:
        """Of such a patient's outcomes at two true values."""

    @abstractmethod
    def squares(self, rng: Generator, patients: Floats, totals: Floats, within: Floats) -> Floats:
        """The sum of squares about each group's own mean."""


class Outcome(NamedTuple):
    control: ArmOutcome
    experimental: ArmOutcome
    ratio: float = 1.0  # with `difference`, the margin
    difference: float = 0.0
    test_keys: Sequence[str] = ()  # those that were given to choose a test of single patients

    def contrast(self, first: Any, second: Any) -> Any:
        """It is 0 under the null."""
        return second - self.ratio * first - self.difference
