"""Designs from Python, for those who prefer code to YAML."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench.comparison.contract import Solution
from workbench.comparison.solution import SolvedComparison
from workbench.core.errors import ScenarioError, arithmetic_as_refusal, refusal
from workbench.core.numerics import Floats
from workbench.core.plain import Keys
from workbench.designs.registry import read_design
from workbench.questions import curves
from workbench.scenario.document import from_python
from workbench.simulation.workers import no_progress

Boundary = str | Mapping[str, Sequence[float | None]]


class Design:
    """A solved design. It comes from `boundaries`, `design` or `Result.design`."""

    def __init__(self, solution: Solution) -> None:
        if not isinstance(solution, SolvedComparison):
            raise ScenarioError("this trial has several comparisons, and a Design is of one")
        self._solution, self._plan = solution, solution.whole_plan

    @property
    def alpha(self) -> float:
        """The type I error, as attained."""
        return self._plan.alpha

    @property
    def power(self) -> float:
        """The power, as attained."""
        return self._plan.power

    @property
    def effect(self) -> Any:
        """The method's first key or, with no endpoint, the drift."""
        return self._plan.figures().effect

    @property
    def efficacy(self) -> Floats:
        """The z at or above which each look rejects; infinite where it cannot."""
        return self._plan.boundaries.bounds.efficacy.copy()

    @property
    def futility(self) -> Floats:
        """The z below which each look stops for futility; minus infinity where it cannot."""
        boundaries = self._plan.boundaries
        return np.where(boundaries.has_futility, boundaries.bounds.futility, -np.inf)

    @property
    def information(self) -> Floats:
        """The planned fraction of the information at each look."""
        return self._plan.boundaries.information.copy()

    @property
    def information_ratio(self) -> float:
        """The maximum information over that of the one-look design of the same power."""
        return self._plan.boundaries.information_ratio

    @property
    def information_levels(self) -> Floats:
        """One over the variance of the estimate at each look; of its logarithm, for a ratio.

        With no endpoint, the unit is the information of the one-look design.
        """
        return self._plan.information_levels()

    @property
    def covariance(self) -> Floats:
        """Of the z statistics at the looks."""
        levels = self._plan.null.information
        return np.sqrt(np.minimum.outer(levels, levels) / np.maximum.outer(levels, levels))

    @property
    def n(self) -> Floats | None:
        """Patients at each look."""
        return self._amount("n")

    @property
    def events(self) -> Floats | None:
        """Events at each look."""
        return self._amount("events")

    def power_at(self, effects: ArrayLike) -> Floats:
        """The power of this very trial at other values of `effect`: means, say, not differences."""
        return curves.power_at(self._solution, effects)

    def expected_size_at(self, effects: ArrayLike) -> Floats:
        """Expected events where the looks count them, and otherwise patients.

        With no size it is the expected information, in the unit of `information_levels`.
        """
        return curves.expected_size_at(self._solution, effects)

    def __repr__(self) -> str:
        shown = ["alpha", "power", "efficacy", "futility", "n", "events"]
        figures = {name: getattr(self, name) for name in shown if getattr(self, name) is not None}
        listed = (f"{name}={np.round(each, 4).tolist()}" for name, each in figures.items())
        return f"Design({', '.join(listed)})"

    def _amount(self, name: str) -> Floats | None:
        amounts = self._plan.alternative.amounts
        return amounts[name].copy() if name in amounts else None


def boundaries(
    *,
    alpha: float = 0.05,
    sides: Literal[1, 2] = 2,
    power: float | None = None,
    looks: int | Sequence[float] | None = None,
    efficacy: Boundary | None = None,
    futility: Boundary | None = None,
    binding: bool | None = None,
) -> Design:
    """Stopping boundaries with no endpoint. The arguments are the keys of a scenario's `design`.

    >>> boundaries(looks=2, efficacy="pocock").efficacy.round(4).tolist()
    [2.1783, 2.1783]
    """
    return _solved({"design": locals()})


def design(
    method: str,
    *,
    alpha: float = 0.05,
    sides: Literal[1, 2] = 2,
    direction: Literal["upper", "lower"] | None = None,
    power: float | None = None,
    n: float | None = None,
    allocation: float = 1,
    looks: int | Sequence[float] | None = None,
    efficacy: Boundary | None = None,
    futility: Boundary | None = None,
    binding: bool | None = None,
    rounding: Literal["up", "equal", "none"] = "up",
    **endpoint: Any,
) -> Design:
    """A design by formula. The arguments are the keys of a scenario's `design` and `endpoint`.

    >>> design("one-mean", mean=0.7, known_sd=True, looks=2).n.tolist()
    [9.0, 17.0]
    """
    keys = {key: value for key, value in locals().items() if key not in ("method", "endpoint")}
    return _solved({"design": keys, "endpoint": {"method": method, **endpoint}})


@arithmetic_as_refusal()
def _solved(document: Keys) -> Design:
    proposal = read_design(from_python(document), seed=0)
    if proposal.simulation:  # which nobody asked for, so that it must be needed
        raise refusal("endpoint.tests", "the primary test has no formula; use workbench.run")
    return Design(proposal.solve(no_progress))
