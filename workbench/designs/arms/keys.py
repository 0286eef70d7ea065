"""The keys of a trial with several arms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Self

from pydantic import Field

from workbench.comparison.keys import (
    DesignKeys,
    OneSideUnlessStated,
    of_one_comparison,
    require_apart,
)
from workbench.comparison.monitoring.observed import Observed, Reached
from workbench.core import limits
from workbench.core.errors import quoted, refusal
from workbench.core.numerics import Floats
from workbench.keys.names import name_of
from workbench.keys.section import Numbers, one_of, read_by, refuse_any
from workbench.sequential import notation
from workbench.sequential.families import Kind
from workbench.sequential.solve import Rule

_STATED = ("z", "p", "hazard_ratio", "posterior")


class ArmsDesignKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    elsewhere: ClassVar = of_one_comparison("arms")
    has_any_triangle: ClassVar = True

    sides: OneSideUnlessStated = Field(
        1, description="1 or 2; with arms or hypotheses, 1 by default"
    )
    multiplicity: Annotated[str, one_of("dunnett", "bonferroni", "none")] = Field(
        "dunnett", description="With arms: dunnett, bonferroni or none. With hypotheses: all"
    )
    stopping: Annotated[str, one_of("separate", "simultaneous")] = Field(
        "separate", description="With arms: simultaneous, if the first rejection ends the trial"
    )
    power_for: Annotated[str, one_of("first", "best", "any", "all")] = Field(
        "first", description="With arms: the power is for the first, best, any or all"
    )

    def for_arms(self) -> Self:
        refuse_any(self._faults(), "design")
        completed = self.completed(None)
        if completed.request().allocation > limits.ARM_ALLOCATION:
            raise refusal("design.allocation", f"is at most {limits.ARM_ALLOCATION} with arms")
        require_integrable(completed.information, "design.looks")
        if completed.sides == 2 and completed.binding:
            message = "would make the two sides unlike: an arm is dropped on one side only"
            raise refusal("design.futility", f"if binding, {message}; set sides to 1")
        return completed

    @property
    def futility_sides(self) -> int:
        """An arm is dropped when it does too little good, whatever the sides of its test."""
        return 1

    @property
    def rule(self) -> Rule:
        """One of its sides."""
        return replace(super().rule, alpha=self.alpha / self.sides, sides=1)

    def _faults(self) -> Iterator[tuple[str, str]]:
        efficacy, futility = self.families
        shaped = "is shaped by the power of one comparison, which arms do not share"
        if efficacy.name == "pampallona-tsiatis":
            yield (
                "efficacy",
                f"pampallona-tsiatis has a futility bound that {shaped}; use triangular",
            )
        if futility.kind is not Kind.NONE and futility.name not in _STATED:
            yield (
                "futility",
                f"{futility.name} {shaped}; state it as z, p, hazard_ratio or posterior",
            )
        if efficacy.name == "count":
            yield "efficacy", "counts are bounds for an exact test only; give z or p"


def require_integrable(information: Floats, key: str) -> None:
    if len(information) > limits.ARM_LOOKS:
        raise refusal(key, f"a trial with arms has at most {limits.ARM_LOOKS} looks")
    require_apart(information, limits.ARM_LOOK_GAP, key, "a trial with arms")


def _by_arm(value: object) -> dict[str, list[float]]:
    if not isinstance(value, dict) or not value:
        raise ValueError(f"{quoted(value)} must give each arm its list, as in {{arm1: [1.2, 2.5]}}")
    return {name_of(name): notation.z_values(each) for name, each in value.items()}


class ObservedArms(Reached):
    """A running trial, look by look."""

    z: Annotated[dict[str, list[float]], read_by(_by_arm, dict[str, Numbers])] = Field(
        description="The statistic at each look so far; with arms, under each arm's name"
    )

    def observed(self) -> Observed:
        return self._with("z", max(self.z.values(), key=len))
