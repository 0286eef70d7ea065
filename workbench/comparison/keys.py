"""The `design` section: its keys, and the stopping rule and sizes that they ask for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from workbench.contracts.request import Direction, Request
from workbench.core import limits
from workbench.core.errors import Problem, quoted, refusal
from workbench.core.numerics import Floats, round_up
from workbench.core.plain import Keys
from workbench.keys import values
from workbench.keys.section import FLAG, Numbers, Problems, Section, one_of, read_by, text_such_as
from workbench.keys.values import Within
from workbench.sequential import notation
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Rule

_SIZE = read_by(Within(at_least=1, at_most=limits.PATIENTS, is_count=True))
_CHANCE = read_by(Within(at_least=1e-9, at_most=1 - 1e-9))
_BOUNDARY = read_by(
    notation.boundary,
    text_such_as(notation.EXAMPLES)
    | dict[str, list[float | str | None] | str | float | dict[str, Any]],
)
OF_TWO_ARMS = "n1", "n2", "allocation"
_ONE_SIDED = "a Bayesian rule is one-sided; set design.sides to 1"
_SIDES = {"one": 1, "onesided": 1, "1sided": 1, "two": 2, "twosided": 2, "2sided": 2}


def _sides(value: object) -> float:
    return _SIDES.get(values.squeezed(value)) or values.SIDES(value)


OneSideUnlessStated = Annotated[int, read_by(_sides)]


def allocation_of(value: object) -> float:
    if isinstance(value, str) and value.replace(" ", "") == "1:1":
        return 1.0
    if isinstance(value, str) and ":" in value:
        raise ValueError(
            f"{quoted(value)} does not say which arm is which;"
            " give experimental patients per control patient, such as 2"
        )
    return Within(at_least=1e-3, at_most=1e3)(value)


def gives(document: Keys, *keys: str) -> bool:
    """Whether a scenario's design has any of these keys."""
    design = document.get("design")
    return isinstance(design, Mapping) and any(design.get(key) is not None for key in keys)


def of_one_comparison(what: str) -> dict[str, str]:
    """What to say of the keys that a trial with several comparisons cannot have."""
    optimal = f"bounds are optimised for a single comparison, and this trial has {what}"
    return {
        **dict.fromkeys(("optimise", "optimize", "max_information_ratio"), optimal),
        "reestimate": f"the size follows a single comparison, and this trial has {what}",
    }


def unstated_side(design: "DesignKeys") -> Iterator[str]:
    """For a kind of design whose default, unlike that of one comparison, is one side."""
    if "sides" not in design.model_fields_set and design.alpha >= 0.05:
        yield (
            f"alpha, {design.alpha:g}, is one-sided here; state design.sides: 2 for a two-sided"
            " test, or 1 to confirm it"
        )


def require_apart(information: Floats, least: float, key: str, design: str) -> None:
    if np.diff(information, prepend=0).min() < least * information[-1] * (1 - 1e-9):
        raise refusal(
            key, f"the looks of {design} must be at least {least:.0%} of the information apart"
        )


class DesignKeys(Section):
    """Error rates, size and stopping boundaries."""

    rivals: ClassVar[Sequence[Sequence[str]]] = (("n", "n1"), ("n", "n2"))
    restatements: ClassVar = (("power", "beta", "assurance"),)
    elsewhere: ClassVar = {
        **dict.fromkeys(("stopping", "power_for"), "it is for a trial with arms"),
        "multiplicity": "it is for a whole trial with arms or hypotheses",
        "correlation": "it is for a whole trial with hypotheses",
        "max_information_ratio": "it caps an optimal design, which design.optimise asks for",
        "margin": "it belongs under endpoint, as null_hazard_ratio, null_difference or the like",
        **dict.fromkeys(
            ("dropout", "withdrawal"),
            "it belongs under endpoint: dropout for survival, else withdrawal",
        ),
    }
    goes_with: ClassVar = {"binding": "design.futility", "assurance": "prior"}
    usual: ClassVar = ("alpha", "sides", "power", "n", "looks", "efficacy", "futility")
    finds_bounds: ClassVar[bool] = False
    usual_looks: ClassVar[int] = 1  # if no boundary is named
    has_any_triangle: ClassVar[bool] = False  # Whitehead's own needs equally spaced looks.

    alpha: Annotated[float, read_by(Within(at_least=1e-12, below=0.5))] = Field(
        0.05, description="Type I error, both tails together when sides is 2"
    )
    sides: Annotated[int, read_by(_sides)] = Field(
        2, description="1 or 2: the tails in which the test can reject", examples=[1, 2]
    )
    direction: Annotated[Direction | None, one_of("upper", "lower")] = Field(
        None, description="upper or lower: the side of a one-sided test, or of an effect solved for"
    )
    power: Annotated[float | None, _CHANCE] = Field(
        None, description="The chance of detecting the effect; 0.8 unless it is solved for"
    )
    beta: Annotated[float | None, _CHANCE] = Field(None, description="1 − power")
    assurance: Annotated[float | None, _CHANCE] = Field(
        None, description="In place of power: the chance of success over the prior, to size for"
    )
    n: Annotated[float | None, _SIZE] = Field(
        None, description="Maximum total size; solved for if it is left out"
    )
    n1: Annotated[float | None, _SIZE] = Field(None, description="Maximum size of the control arm")
    n2: Annotated[float | None, _SIZE] = Field(
        None, description="Maximum size of the experimental arm"
    )
    allocation: Annotated[float | None, read_by(allocation_of)] = Field(
        None, description="Experimental patients per control patient; 1 by default"
    )
    looks: Annotated[int | list[float] | None, read_by(notation.looks, Numbers)] = Field(
        None, description="The analyses: how many, or when, as in [0.5, 0.75, 1]"
    )
    efficacy: Annotated[Family | None, _BOUNDARY] = Field(
        None, description="The boundary for stopping with success, such as spend-obrien-fleming"
    )
    futility: Annotated[Family | None, _BOUNDARY] = Field(
        None, description="The boundary for giving up, such as hwang-shih-decani(-2)"
    )
    binding: Annotated[bool | None, FLAG] = Field(
        None, description="Whether futility stops count in the type I error; false by default"
    )
    rounding: Annotated[str, one_of("up", "equal", "none")] = Field(
        "up", description="Of the sizes: up, equal (equal whole increments) or none"
    )

    second_opinion: Annotated[bool | None, FLAG] = Field(
        None, description="false leaves out the real error rates that stand beside the formula's"
    )

    @field_validator("beta")
    @classmethod
    def _agrees_with_power(cls, beta: float, info: ValidationInfo) -> float:
        power = info.data.get("power")
        if power is not None and not math.isclose(power + beta, 1):
            raise ValueError(f"{beta:g} contradicts power, {power:g}; give one or the other")
        return beta

    def _typed(self, value: object) -> Any:
        return notation.boundary_as_typed(value) if isinstance(value, Family) else value

    def completed(self, times: int | None) -> Self:
        """With the defaults that depend on other keys. `times` counts the stated analysis times."""
        futility = self.futility or Family()
        efficacy = self.efficacy or Family(
            "obrien-fleming" if futility.kind is Kind.NONE else "none"
        )
        named = [each for each in (self.efficacy, futility) if each and each.kind is not Kind.NONE]
        listed = [
            _looks_needed(each, is_futility=each is futility) for each in named if each.values
        ]
        beta = self.beta or (futility.values[-1] if futility.name == "spend" else None)
        power = self.power or (round(1 - beta, 15) if beta else None)
        usual_looks = 2 if named else self.usual_looks
        defaults = {
            "power": power,
            "allocation": self.allocation or (None if self.n1 and self.n2 else 1),
            "looks": self.looks or times or (listed[0] if listed else usual_looks),
            "efficacy": efficacy,
            "futility": futility,
            "binding": efficacy.sets_both_bounds if self.binding is None else self.binding,
        }
        completed = self.model_copy(update=defaults)
        completed._require_consistent(times)
        return completed

    @property
    def information(self) -> Floats:
        assert self.looks
        levels = (
            np.arange(1.0, self.looks + 1) if isinstance(self.looks, int) else np.array(self.looks)
        )
        return np.asarray(levels / levels[-1])

    @property
    def _stated_count(self) -> int | None:
        """Whole numbers read as counts, unless they are ratios such as 1 2 4, or percentages."""
        looks = self.looks if isinstance(self.looks, list) else [0]
        are_whole = all(float(each).is_integer() for each in looks)
        return int(looks[-1]) if are_whole and looks[-1] > 10 and looks[-1] != 100 else None

    @property
    def families(self) -> tuple[Family, Family]:
        """For efficacy and for futility, as they were named."""
        return self.efficacy or Family(), self.futility or Family()

    @property
    def rule(self) -> Rule:
        (efficacy, futility), looks = self.families, len(self.information)
        futility = efficacy if efficacy.sets_both_bounds else futility.at_every(looks - 1)
        efficacy = efficacy.at_every(looks)
        stops = (
            efficacy.for_looks(looks, self.sides),
            futility.for_looks(looks, self.futility_sides),
        )
        return Rule(self.alpha, self.sides, *stops, bool(self.binding))

    @property
    def futility_sides(self) -> int:
        return self.sides

    @property
    def has_power(self) -> bool:
        return bool(self.power or self.beta)

    @property
    def has_size(self) -> bool:
        return bool(self.n or self.n1 or self.n2)

    def request(self) -> Request:
        n, allocation = self._size_and_allocation()
        return Request(
            rule=self.rule,
            information=self.information,
            power=self.power,
            n=n,
            allocation=allocation,
            direction=self.direction,
            rounding=self.rounding,
            stated_count=self._stated_count,
            states_arms=bool(self.n1 or self.n2),
        )

    def size(self) -> float | None:
        return self._size_and_allocation()[0]

    def require_one_arm(self) -> None:
        for key in OF_TWO_ARMS:
            if getattr(self, key) is not None and (key, self.allocation) != ("allocation", 1):
                raise refusal(f"design.{key}", "is for an endpoint with two arms")

    def _size_and_allocation(self) -> tuple[float | None, float]:
        def whole(size: float) -> float:
            return size if self.rounding == "none" else round_up(size)

        allocation = self.allocation or 1.0
        if not (self.n1 or self.n2):
            return whole(self.n) if self.n else None, allocation
        n1 = whole(self.n1 or (self.n2 or 0) / allocation)
        n2 = whole(self.n2 or n1 * allocation)
        if self.n1 and self.n2 and self.allocation and not math.isclose(n2 / n1, allocation):
            raise refusal(
                "design.allocation", f"{allocation:g} contradicts n2/n1, which is {n2 / n1:g}"
            )
        return n1 + n2, n2 / n1

    def _require_consistent(self, times: int | None) -> None:
        problems, information = Problems(), self.information
        if self.assurance:  # That of a whole trial has been taken out by now.
            problems.note("design.assurance", "is for the whole trial, and not one hypothesis")
        if self.power is not None and self.power <= self.alpha:
            problems.note(
                "design.beta" if self.beta else "design.power",
                f"a power of {self.power:g} must exceed alpha, {self.alpha:g}",
            )
        if times and self.looks != times:
            message = f"contradicts the {times} endpoint.analysis_times, which set the information"
            problems.note("design.looks", f"{message} at each look; leave it out")
        levels = information.tolist()
        evenly_spaced = all(
            math.isclose(each, look * levels[0], rel_tol=1e-8)
            for look, each in enumerate(levels, 1)
        )
        if self.rounding == "equal" and (times or not evenly_spaced) and len(information) > 1:
            problems.note("design.rounding", "equal needs equally spaced looks")
        efficacy = self.rule.efficacy
        needs_even = efficacy.kind is Kind.TRIANGULAR and not self.has_any_triangle
        if needs_even and (times or not evenly_spaced):
            problems.note("design.looks", "a triangular design needs equally spaced looks")
        for key, messages in (
            ("efficacy", self._efficacy_faults()),
            ("futility", self._futility_faults()),
        ):
            problems.extend(Problem(message, f"design.{key}") for message in messages)
        for key, family in (("efficacy", self.efficacy), ("futility", self.futility)):
            if family == Family("optimal") and not self.finds_bounds:
                problems.note(f"design.{key}", "optimal needs design.optimise, such as h0 or h1")
        if efficacy.sets_both_bounds and not self.binding:
            problems.note("design.binding", f"{efficacy.name} bounds are always binding")
        problems.raise_any()

    def _efficacy_faults(self) -> Iterator[str]:
        family, looks = self.families[0], len(self.information)
        if not (family.name in ("z", "p", "count") and len(family.values) == looks):
            yield from self._length_faults(family, is_futility=False)
        if family.name == "posterior" and family.values[-1:] == (None,):
            yield "needs a posterior chance at the last look"
        if family.name == "posterior" and self.sides == 2:
            yield _ONE_SIDED
        if family.name == "p" and any(p is not None and p >= self.sides / 2 for p in family.values):
            yield "a one-sided p-value that rejects must be below 0.5"
        if family.name == "hazard_ratio" or family.follows_last:
            yield f"{family.name} is a scale for futility only; give z"
        if family.name == "z" and any(z is not None and z <= 0 for z in family.values):
            yield "a positive z is evidence for the alternative, so the bounds must be above 0"
        if family.name == "spend" and not math.isclose(family.values[-1] or 0, self.alpha):
            yield f"spend must end at alpha, {self.alpha:g}, not at {family.values[-1]:g}"

    def _futility_faults(self) -> Iterator[str]:
        efficacy, family = self.families
        yield from self._length_faults(family, is_futility=True)
        if family.is_calibrated:
            yield "only the threshold of efficacy can be calibrated"
        if family.name in ("posterior", "predictive_power") and self.sides == 2:
            yield _ONE_SIDED
        if family.sets_both_bounds or family.name == "haybittle-peto":
            yield f"{family.name} is given as efficacy"
        elif efficacy.sets_both_bounds and family.kind is not Kind.NONE:
            yield f"{efficacy.name} sets the futility bounds itself; leave this out"
        elif {efficacy.kind, family.kind} == {Kind.CLASSICAL, Kind.SPENDING}:
            classical = efficacy if efficacy.kind is Kind.CLASSICAL else family
            cure = f"use {classical.spending_counterpart} in place of {classical.name}"
            yield f"classical and spending bounds do not mix; {cure}"
        if family.name == "spend" and not math.isclose(
            family.values[-1] or 0, 1 - (self.power or 0)
        ):
            yield f"spend must end at beta, {1 - (self.power or 0):g}, not at {family.values[-1]:g}"
        if (
            family.name == "z"
            and self.futility_sides == 2
            and any(z is not None and z < 0 for z in family.values)
        ):
            yield (
                "a two-sided design stops when |z| is below the bound, so none can be negative;"
                " use null to skip a look, or set sides to 1"
            )

    def _length_faults(self, family: Family, is_futility: bool) -> Iterator[str]:
        looks = len(self.information)
        if family.values and _looks_needed(family, is_futility) != looks:
            per = "look" if _lists_last(family, is_futility) else "interim look"
            yield f"has {len(family.values)} values for {looks} looks; give one per {per}"


def _lists_last(family: Family, is_futility: bool) -> bool:
    return family.name == "spend" or (family.name == "posterior" and not is_futility)


def _looks_needed(family: Family, is_futility: bool) -> int:
    return len(family.values) + (not _lists_last(family, is_futility))
