"""The keys of an optimal design."""

from collections.abc import Iterator
from typing import Self

from workbench.comparison.criterion import OPTIMAL, CriterionKeys
from workbench.core import limits
from workbench.keys.section import refuse_any
from workbench.sequential.families import Family


class OptimalKeys(CriterionKeys):
    """Error rates, size and stopping boundaries."""

    def completed(self, times: int | None) -> Self:
        free = self.model_copy(
            update={"efficacy": self.efficacy or OPTIMAL, "futility": self.futility or OPTIMAL}
        )
        refuse_any(free._faults(times))
        return CriterionKeys.completed(free, times)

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
