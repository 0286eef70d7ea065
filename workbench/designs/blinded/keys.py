"""The keys that ask for blinded re-estimation, and those of its one look."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field

from workbench.comparison.keys import DesignKeys
from workbench.comparison.monitoring.observed import Observed, ObservedKeys
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.keys import values
from workbench.keys.names import key_of
from workbench.keys.section import FLAG, Section, as_mapping, read_by, refuse_any
from workbench.keys.values import POSITIVE, Within

KEY = "design.reestimate"
_POOLED = "pooled_sd", "pooled_proportion", "pooled_rate", "pooled_dispersion"


def is_blinded(document: Keys) -> bool:
    design = document.get("design")
    rule = design.get("reestimate") if isinstance(design, Mapping) else None
    given = (
        [rule[key] for key in rule if key_of(key) == "blinded"] if isinstance(rule, dict) else []
    )
    try:
        return any(each is not None and values.flag(each) for each in given)
    except ValueError:  # Reading then says what is wrong with it.
        return True


class RuleKeys(Section):
    """How the size is found again from the pooled data."""

    elsewhere: ClassVar = dict.fromkeys(("promising", "test"), "it needs the arms unblinded")

    blinded: Annotated[bool, FLAG] = Field(description="Whether only the pooled data are seen")
    at: Annotated[float, read_by(Within(above=0, at_most=1))] = Field(
        0.5, description="The share of the planned patients after which they are seen"
    )
    least: Annotated[float, read_by(Within(above=0, at_most=limits.GROWTH))] = Field(
        1, description="The smallest size, as a multiple of the planned one"
    )
    most: Annotated[float, read_by(Within(at_least=1, at_most=limits.GROWTH))] = Field(
        description="The largest size, as a multiple of the planned one"
    )
    target: Annotated[float | None, read_by(Within(above=0, below=1))] = Field(
        None, description="The power to reach; the planned trial's by default"
    )


def _rule(value: object) -> RuleKeys:
    return RuleKeys.read(KEY, {key_of(key): each for key, each in as_mapping(KEY, value).items()})


class BlindedKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    reestimate: Annotated[RuleKeys | None, read_by(_rule, RuleKeys)] = Field(
        None, description="How the size is found again at an interim look"
    )

    def _typed(self, value: object) -> Any:
        return value.as_typed() if isinstance(value, RuleKeys) else super()._typed(value)

    def completed(self, times: int | None) -> Self:
        design = super().completed(times)
        refuse_any(design._faults())
        return design

    def _faults(self) -> Iterator[tuple[str, str]]:
        rule = self.reestimate
        assert rule
        if len(self.information) > 1:
            yield (
                "design.looks",
                "must be 1: a blinded look tests nothing, and reestimate.at sets it",
            )
        if self.families[0].name == "posterior":
            yield "design.efficacy", "is no one bound once the size can change; give z"
        if rule.least < rule.at:
            yield f"{KEY}.least", f"{rule.least:g} is less than the {rule.at:g} who are seen"
        if rule.least >= rule.most:
            yield f"{KEY}.most", f"must exceed least, {rule.least:g}, or the size cannot change"
        if rule.target and rule.target <= self.alpha:
            yield f"{KEY}.target", f"{rule.target:g} must exceed alpha, {self.alpha:g}"


@dataclass(frozen=True, kw_only=True)
class ObservedBlindly(Observed):
    """Its other fields are those of the final analysis, if there has been one."""

    pooled: Mapping[str, float]
    n_at_look: float | None


def _one(allowed: Within) -> Any:
    """A list of one will do, since the other keys are lists."""
    return read_by(lambda each: allowed(each[0] if type(each) is list and len(each) == 1 else each))


class PooledKeys(ObservedKeys):
    """A running trial, look by look."""

    pooled_sd: Annotated[float | None, _one(POSITIVE)] = Field(
        None, description="At a blinded look, the SD of all outcomes together"
    )
    pooled_proportion: Annotated[float | None, _one(Within(at_least=0, at_most=1))] = Field(
        None, description="The share of all patients who respond"
    )
    pooled_rate: Annotated[float | None, _one(Within(at_least=0))] = Field(
        None, description="The rate of all patients together"
    )
    pooled_dispersion: Annotated[float | None, _one(Within(at_least=0, at_most=100))] = Field(
        None, description="Their dispersion"
    )

    def observed(self) -> ObservedBlindly:
        pooled = {key: getattr(self, key) for key in _POOLED if getattr(self, key) is not None}
        has_arms, n = bool(self.control or self.experimental), self.n or []
        has_ended = has_arms or self.z is not None
        if not (pooled or has_ended):
            raise refusal("observed", "needs what the pooled data show, or the final z")
        if self.events or self.information:
            raise refusal("observed.n", "is needed: a blinded look counts patients")
        if self.final not in (None, has_ended):
            raise refusal("observed.final", "is decided by whether the final analysis is given")
        if len(n) != bool(pooled) + (self.z is not None) and (n or self.z):
            wanted = (
                "one value for the pooled look, and one for the final z, as far as each is given"
            )
            raise refusal("observed.n", f"has {len(n)} values; give {wanted}")
        last = Observed(np.empty(0), "n", np.empty(0), True)
        if has_ended:
            own = self.model_copy(update={"n": None if has_arms else n[-1:], "final": True})
            last = ObservedKeys.observed(own)
        if len(last.reached) > 1:
            raise refusal("observed", "has several unblinded looks, and this design has one")
        return ObservedBlindly(
            **vars(last), pooled=pooled, n_at_look=n[0] if pooled and n else None
        )
