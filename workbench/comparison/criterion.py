"""The keys that ask for the best design of its kind, and what that makes least."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

from pydantic import Field

from workbench.comparison.keys import DesignKeys
from workbench.comparison.solution import Comparison
from workbench.keys import values
from workbench.keys.section import Number, read_by
from workbench.keys.values import NOT_NEGATIVE, Within
from workbench.report.formats import percent, series
from workbench.sequential.families import Family
from workbench.sequential.optimal import Criterion

SPELLINGS = ("optimise", "optimize")
NO_SEARCH = {"design": dict.fromkeys((*SPELLINGS, "max_information_ratio"))}  # as a change of keys
OPTIMAL = Family("optimal")

_SIZES = {
    "h0": "the expected size under the null hypothesis",
    "h1": "the expected size under the alternative",
    "max": "the expected size at the worst effect",
    "n": "the maximum size",
}


def _criterion(value: object) -> str | dict[str, float]:
    def size(typed: object) -> str:
        return values.choice(typed, _SIZES, "h0, h1, max or n")

    if not isinstance(value, Mapping):
        return size(value)
    weights = {size(key): NOT_NEGATIVE(each) for key, each in value.items()}
    if not any(weights.values()):
        raise ValueError("needs a weight above 0, as in {h0: 0.75, n: 0.25}")
    return weights


_Criterion = Annotated[str | dict[str, float] | None, read_by(_criterion, str | dict[str, Number])]


class CriterionKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    finds_bounds: ClassVar = True
    rivals: ClassVar = (*DesignKeys.rivals, SPELLINGS)
    elsewhere: ClassVar = {
        **DesignKeys.elsewhere,
        "reestimate": "optimal bounds are for a trial that cannot grow; give one or the other",
    }

    optimise: _Criterion = Field(
        None, description="The size to make least: h0, h1 or max, or weights on those and on n"
    )
    optimize: _Criterion = Field(None, description="Another spelling of optimise")
    max_information_ratio: Annotated[float | None, read_by(Within(above=1))] = Field(
        None, description="With optimise: a cap on the size, as a multiple of the fixed one"
    )

    @property
    def criterion_key(self) -> str:
        return "design.optimise" if self.optimise else "design.optimize"

    @property
    def criterion(self) -> Criterion:
        typed = self.optimise or self.optimize
        assert typed
        weights = {typed: 1.0} if isinstance(typed, str) else typed
        shares = {key: each / sum(weights.values()) for key, each in weights.items() if each}
        return Criterion(shares, self.max_information_ratio)


class BestOfItsKind(Comparison):
    @property
    def criterion(self) -> Criterion:
        return CriterionKeys.read("design", self.resolved["design"]).criterion


def criterion_in_words(criterion: Criterion) -> str:
    parts = [f"{_SIZES[key]} ({percent(each, 3)})" for key, each in criterion.weights.items()]
    words = f"a weighted mean of {series(parts)}"
    if len(parts) == 1:
        words = _SIZES[next(iter(criterion.weights))]
    if criterion.cap:
        words += f", with at most {criterion.cap:g} times the size of a single analysis"
    return words
