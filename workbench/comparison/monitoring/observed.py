"""The `observed` section: a running trial, look by look."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.keys import values
from workbench.keys.section import FLAG, Numbers, Section, read_by
from workbench.keys.values import Within
from workbench.sequential import notation
from workbench.sequential.inference import Belief

_COUNTS = read_by(lambda value: values.levels(value, Within(above=0, is_count=True)), Numbers)


@dataclass(frozen=True)
class Observed:
    seen: Floats  # z, or for an exact test the count
    unit: str  # n, events or information
    reached: Floats
    final: bool | None
    belief: Belief | None = None  # the prior of the effect, if it is not flat


class Reached(Section):
    """When the looks were taken."""

    rivals: ClassVar = (("n", "events", "information"),)

    n: Annotated[list[float] | None, _COUNTS] = Field(None, description="Patients at each look")
    events: Annotated[list[float] | None, _COUNTS] = Field(None, description="Events at each look")
    information: Annotated[list[float] | None, read_by(values.levels, Numbers)] = Field(
        None, description="Fractions of the planned maximum"
    )
    final: Annotated[bool | None, FLAG] = Field(
        None, description="Whether the last look is the final analysis; inferred if absent"
    )

    @abstractmethod
    def observed(self) -> Observed: ...

    def _unit(self) -> tuple[str, list[float]]:
        unit = next((key for key in self.rivals[0] if getattr(self, key)), None)
        if unit is None:
            raise refusal("observed", "needs n, events or information at each look")
        return unit, getattr(self, unit)

    def _with(self, key: str, seen: list[float]) -> Observed:
        unit, reached = self._unit()
        if len(reached) != len(seen):
            raise refusal(
                f"observed.{key}", f"has {len(seen)} values, but {unit} has {len(reached)}"
            )
        return Observed(np.array(seen), unit, np.array(reached), self.final)


class ObservedKeys(Reached):
    """A running trial, look by look."""

    elsewhere: ClassVar = {"count": "it is for an exact test, and this one takes z"}

    z: Annotated[list[float], read_by(notation.z_values, Numbers)] = Field(
        description="The statistic at each look so far"
    )

    def observed(self) -> Observed:
        return self._with("z", self.z)
