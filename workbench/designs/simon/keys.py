"""The keys of Simon's design."""

from collections.abc import Iterator
from typing import Self

from workbench.comparison.criterion import OPTIMAL, CriterionKeys
from workbench.comparison.keys import DesignKeys
from workbench.contracts.request import DEFAULT_POWER
from workbench.keys.section import refuse_any
from workbench.sequential.families import Family

_SIMON = "with an exact test, optimise gives Simon's design"


class SimonKeys(CriterionKeys):
    """Error rates, size and stopping boundaries."""

    def completed(self, times: int | None) -> Self:
        refuse_any(self._faults())
        own = {"efficacy": Family(), "futility": OPTIMAL, "binding": True}
        power = {} if self.has_power else {"power": DEFAULT_POWER}
        return DesignKeys.completed(self.model_copy(update=own | power), times)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if self.sides != 1:
            yield "design.sides", f"must be 1: {_SIMON}"
        if self.looks not in (None, 2):
            yield "design.looks", f"must be 2: {_SIMON}, and finds the size of both stages"
        if self.efficacy not in (None, Family()):
            yield "design.efficacy", f"must be none: {_SIMON}, which stops only for futility"
        if self.futility not in (None, OPTIMAL):
            yield "design.futility", f"must be left out: {_SIMON}, and finds that bound"
        if self.binding is False:
            yield "design.binding", f"must be true: {_SIMON}, whose futility stop binds"
        if self.rounding == "equal":
            yield "design.rounding", f"cannot be equal: {_SIMON}, and finds the size of both stages"
        if others := sorted(set(self.criterion.weights) - {"h0", "n"}):
            yield self.criterion_key, f"cannot have {others[0]}: {_SIMON}, which weighs h0 and n"
