"""The keys that ask for the size to be re-estimated."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from workbench.comparison.keys import DesignKeys
from workbench.contracts.request import DEFAULT_POWER
from workbench.core import limits
from workbench.core.errors import quoted
from workbench.keys import values
from workbench.keys.names import key_of
from workbench.keys.section import FLAG, Numbers, Section, as_mapping, one_of, read_by, refuse_any
from workbench.keys.values import Within

KEY = "design.reestimate"

_USUALLY_PROMISING = 0.3


def _zone(value: object) -> list[float]:
    ends = [Within(at_least=0, at_most=1)(each) for each in values.items(value, limits.LOOKS)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"{quoted(value)} must be two rising conditional powers, as in [0.3, 0.8]")
    return ends


class ZoneKeys(Section):
    """How the last stage grows if the interim result is promising."""

    elsewhere: ClassVar = dict.fromkeys(("at", "least"), "it goes with blinded: true")

    blinded: Annotated[bool | None, FLAG] = Field(
        None, description="Whether only the pooled data are seen"
    )
    most: Annotated[float, read_by(Within(above=1, at_most=limits.GROWTH))] = Field(
        description="The largest size, as a multiple of the planned one"
    )
    target: Annotated[float | None, read_by(Within(above=0, at_most=1))] = Field(
        None, description="The conditional power to reach; design.power by default, or 0.8"
    )
    promising: Annotated[list[float] | None, read_by(_zone, Numbers)] = Field(
        None, description="The conditional powers at which it grows; [0.3, target] by default"
    )
    test: Annotated[str, one_of("weighted", "conventional")] = Field(
        "weighted", description="weighted, which keeps alpha, or conventional, which may not"
    )


def _section(value: object) -> ZoneKeys:
    if not isinstance(value, dict):
        raise ValueError(f"{quoted(value)} must give the largest size, as in {{most: 2}}")
    return ZoneKeys.read(KEY, {key_of(key): each for key, each in as_mapping(KEY, value).items()})


class ReestimationKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    usual_looks: ClassVar = 2

    reestimate: Annotated[ZoneKeys | None, read_by(_section, ZoneKeys)] = Field(
        None, description="How the last stage grows if the interim result is promising"
    )

    def _typed(self, value: object) -> Any:
        return value.as_typed() if isinstance(value, ZoneKeys) else super()._typed(value)

    def completed(self, times: int | None) -> Self:
        design, zone = super().completed(times), self.reestimate
        assert zone
        target = zone.target or design.power or DEFAULT_POWER
        promising = zone.promising or [_USUALLY_PROMISING, target]
        refuse_any(design._faults(promising[0], target))
        zone = zone.model_copy(update={"target": target, "promising": promising})
        return design.model_copy(update={"reestimate": zone})

    def _faults(self, least_promising: float, target: float) -> Iterator[tuple[str, str]]:
        if self.sides != 1:
            yield "design.sides", "must be 1 for re-estimation; the usual alpha is then 0.025"
        if self.families[0].name == "posterior":
            yield "design.efficacy", "is no posterior chance once the stages are weighted; give z"
        if len(self.information) < 2:
            yield "design.looks", "must be 2 or more: the size is re-estimated at an interim look"
        if target <= least_promising:
            message = f"{target:g} must exceed {least_promising:g}, where the promising zone starts"
            yield f"{KEY}.target", f"{message}, or no trial would grow"
