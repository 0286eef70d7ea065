"""All that the simulator is told: an endpoint draws and tests, and a design decides."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import NDArray

from workbench.core.numerics import Floats, Integers
from workbench.simulation.draws import Drawing
from workbench.simulation.estimates import Summary

# Where a figure stands in the result, such as ("stopping", "efficacy", 0).
Place = tuple[str | int, ...]
Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Outcome:
    """A value for each trial of a block, and how such values are summed up."""

    summary: type[Summary]
    values: NDArray[Any]
    warning: str = ""  # for a count of odd trials: completes "so many trials ..."
    # For an outcome that is rare under the null: the look by which each trial has shown it.
    known_at: Integers | None = None


@dataclass(frozen=True)
class Decisions:
    outcomes: Mapping[Place, Outcome]
    columns: Callable[[], Columns]  # a line for each trial, if they are to be saved


@dataclass(frozen=True)
class Experiment:
    """One trial under one hypothesis."""

    trials: Drawing[Any]
    decide: Callable[[Any], Decisions]  # given what those draw


class Threshold(NamedTuple):
    """What a statistic must reach, by look, to reject."""

    efficacy: Floats
    sides: int


def aimed_at(place: int, thresholds: Sequence[Threshold]) -> list[Threshold]:
    """With every other statistic out of reach."""
    return [
        each if row == place else each._replace(efficacy=each.efficacy + math.inf)
        for row, each in enumerate(thresholds)
    ]
