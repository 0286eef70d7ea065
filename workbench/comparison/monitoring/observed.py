"""The `observed` section: a running trial, look by look."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench.contracts.in_hand import ArmInHand, LookInHand
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.keys import values
from workbench.keys.names import key_of
from workbench.keys.section import FLAG, Numbers, Section, as_mapping, read_by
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
    in_hand: Sequence[LookInHand] = ()  # in place of z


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


def _by_look(each: Callable[[object], float]) -> Any:
    return read_by(lambda value: list(map(each, values.items(value, limits.LOOKS))), Numbers)


class ArmKeys(Section):
    """One arm's figures, each of all its patients up to a look."""

    n: Annotated[list[float], _by_look(Within(at_least=1, whole=True, is_count=True))] = Field(
        description="Patients with an outcome"
    )
    count: Annotated[
        list[float] | None, _by_look(Within(at_least=0, whole=True, is_count=True))
    ] = Field(None, description="For proportions: those who respond")
    mean: Annotated[list[float] | None, _by_look(values.ANY_NUMBER)] = Field(
        None, description="For means: the mean"
    )
    sd: Annotated[list[float] | None, _by_look(values.POSITIVE)] = Field(
        None, description="For means: the standard deviation"
    )

    def in_hand(self, name: str) -> list[ArmInHand]:
        figures = {key: each for key, each in self if key != "n" and each is not None}
        for key, each in figures.items():
            if len(each) != len(self.n):
                message = f"has {len(each)} values, but n has {len(self.n)}"
                raise refusal(f"observed.{name}.{key}", message)
        if (np.diff(self.n) < 0).any():
            raise refusal(f"observed.{name}.n", "cannot fall: it counts all patients so far")
        if self.count and (np.array(self.count) > self.n).any():
            raise refusal(f"observed.{name}.count", "cannot be more than n")
        if self.count and (np.diff([self.count, np.subtract(self.n, self.count)]) < 0).any():
            raise refusal(f"observed.{name}.count", "cannot fall, or rise by more than n does")
        return [
            ArmInHand(name, n, {key: each[look] for key, each in figures.items()})
            for look, n in enumerate(self.n)
        ]


def _arm(name: str) -> Any:
    def read(typed: object) -> ArmKeys:
        path = f"observed.{name}"
        return ArmKeys.read(path, {key_of(k): each for k, each in as_mapping(path, typed).items()})

    return read_by(read, ArmKeys)


class ObservedKeys(Reached):
    """A running trial, look by look."""

    elsewhere: ClassVar = {
        "count": "it is for an exact test; this one takes z, or control and experimental",
        **dict.fromkeys(
            ("pooled_sd", "pooled_proportion", "pooled_rate", "pooled_dispersion"),
            "it needs design.reestimate, with blinded: true",
        ),
    }

    z: Annotated[list[float] | None, read_by(notation.z_values, Numbers)] = Field(
        None, description="The statistic at each look so far"
    )
    control: Annotated[ArmKeys | None, _arm("control")] = Field(
        None, description="In place of z and n: the control arm's figures"
    )
    experimental: Annotated[ArmKeys | None, _arm("experimental")] = Field(
        None, description="Those of the experimental arm"
    )

    def _typed(self, value: object) -> Any:
        return value.as_typed() if isinstance(value, ArmKeys) else value

    def observed(self) -> Observed:
        if self.control or self.experimental:
            return self._from_figures()
        if self.z is None:
            raise refusal("observed.z", "is needed")
        return self._with("z", self.z)

    def _from_figures(self) -> Observed:
        for key in ("z", *self.rivals[0]):
            if getattr(self, key):
                raise refusal(f"observed.{key}", "follows from the arms' figures; leave it out")
        if not (self.control and self.experimental):
            raise refusal(f"observed.{'experimental' if self.control else 'control'}", "is needed")
        first, second = self.control.in_hand("control"), self.experimental.in_hand("experimental")
        if len(first) != len(second):
            message = f"has {len(second)} looks, but control has {len(first)}"
            raise refusal("observed.experimental.n", message)
        reached = np.add(self.control.n, self.experimental.n, dtype=float)
        if (np.diff(reached) <= 0).any():
            raise refusal("observed.control.n", "or that of the other arm must rise at each look")
        looks = list(zip(first, second, strict=True))
        return Observed(np.full(len(looks), np.nan), "n", reached, self.final, in_hand=looks)
