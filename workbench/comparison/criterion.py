"""The keys that ask for an optimal design."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from workbench.comparison.keys import DesignKeys
from workbench.core import limits
from workbench.core.errors import Problem
from workbench.keys import values
from workbench.keys.section import Number, Problems, read_by
from workbench.keys.values import NOT_NEGATIVE, Within
from workbench.sequential.families import Family
from workbench.sequential.optimal import Criterion

SPELLINGS = ("optimise", "optimize")
OPTIMAL = Family("optimal")

_SIZES = ("h0", "h1", "max", "n")


def _criterion(value: Any) -> str | dict[str, float]:
    def size(typed: Any) -> str:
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


class OptimalKeys(CriterionKeys):
    """Error rates, size and stopping boundaries."""

    finds_bounds: ClassVar = True

    def completed(self, times: int | None) -> Self:
        free = self.model_copy(
            update={"efficacy": self.efficacy or OPTIMAL, "futility": self.futility or OPTIMAL}
        )
        Problems(Problem(words, key) for key, words in free._faults(times)).raise_any()
        return DesignKeys.completed(free, times)

    def _faults(self, times: int | None) -> Iterator[tuple[str, str]]:
        if self.sides != 1:
            yield "design.sides", "must be 1 for an optimal design; the usual alpha is then 0.025"
        for key, family in (("efficacy", self.efficacy), ("futility", self.futility)):
            if family and family not in (OPTIMAL, Family()):
                message = "contradicts optimise, which finds the bounds; leave it out, or give none"
                yield f"design.{key}", f"{family.name} {message}"
        looks = len(self.looks) if isinstance(self.looks, list) else self.looks or times or 2
        if not 2 <= looks <= limits.OPTIMAL_LOOKS:
            yield "design.looks", f"an optimal design has from 2 to {limits.OPTIMAL_LOOKS} looks"
        stops, sizes = [self.efficacy, self.futility].count(OPTIMAL), set(self.criterion.weights)
        if not stops:
            yield self.criterion_key, "has no bound to find, since efficacy and futility are none"
        elif sizes == {"n"}:
            yield self.criterion_key, "n alone is least with one look; give weight to h0, h1 or max"
        elif stops == 1 and sizes <= {"max", "n"}:
            yield (
                self.criterion_key,
                "max needs both kinds of stop: with one, the worst effect never stops early",
            )
