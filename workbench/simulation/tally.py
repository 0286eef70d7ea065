"""The outcomes of many trials, summed up."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from workbench.simulation.estimates import Mean, Summary
from workbench.simulation.experiment import Outcome, Place


@dataclass(frozen=True)
class Tally:
    summaries: Mapping[Place, Summary]
    warnings: Mapping[Place, str]

    @classmethod
    def of(cls, outcomes: Mapping[Place, Outcome]) -> "Tally":
        return cls(
            {place: each.summary.of(each.values) for place, each in outcomes.items()},
            {place: each.warning for place, each in outcomes.items() if each.warning},
        )

    def __add__(self, other: "Tally") -> "Tally":
        sums = {place: each + other.summaries[place] for place, each in self.summaries.items()}
        return Tally(sums, self.warnings)

    def for_benefit(self) -> "Tally":
        """With `reject` as the rejections on the favourable side alone."""
        own = self.summaries.get(("reject_benefit",), self.summaries["reject",])
        return Tally({**self.summaries, ("reject",): own}, self.warnings)

    def mean(self, *place: str | int) -> Mean:
        found = self.summaries[place]
        assert isinstance(found, Mean)
        return found

    def reported(self, level: float) -> dict[str, Any]:
        """Each figure at its place. Numbered places, which come in order, make lists."""
        nested: dict[Any, Any] = {}
        for (*parents, last), summary in self.summaries.items():
            branch = nested
            for parent in parents:
                branch = branch.setdefault(parent, {})
            branch[last] = summary.reported(level)
        return dict(_with_lists(nested))

    def oddities(self, hypothesis: str) -> list[str]:
        """A sentence for each kind of trial that did not run as a textbook one does."""
        odd = [(self.summaries[place], words) for place, words in self.warnings.items()]
        return [
            f"{int(count.total):,} of {count.trials:,} trials under the {hypothesis} {words}"
            for count, words in odd
            if count.total
        ]


def _with_lists(branch: Any) -> Any:
    if not isinstance(branch, dict):
        return branch
    if 0 in branch:
        return [_with_lists(each) for each in branch.values()]
    return {key: _with_lists(each) for key, each in branch.items()}
