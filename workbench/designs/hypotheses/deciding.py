"""Simulated trials of several hypotheses, and which of them the graph rejects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.comparison.simulating.stopping import Ending, StoppingRule
from workbench.core.numerics import Flags, Floats, Integers
from workbench.designs.hypotheses.graph import Graph
from workbench.simulation.draws import Draws
from workbench.simulation.estimates import Count, Rate
from workbench.simulation.experiment import Columns, Decisions, Outcome, Place


@dataclass(frozen=True)
class GraphDecider:
    """A sequential p-value is at most a level just if some look crosses that level's bound."""

    names: Sequence[str]
    held: Floats  # [set rejected, hypothesis]: its level
    rules: Sequence[StoppingRule]  # at the lowest level, whose futility bounds serve at all
    nulls: Sequence[bool]  # those that are true, and so ignore their nonbinding futility
    leans: Sequence[float]  # the sign of z that claims benefit
    needs_all: bool = False  # to win; otherwise any rejection counts

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        graph: Graph,
        rules: Sequence[StoppingRule],
        nulls: Sequence[bool],
        leans: Sequence[float],
    ) -> "GraphDecider":
        held = np.zeros((2 ** len(names), len(names)))
        for rejected, levels in graph.by_rejected.items():
            held[rejected] = levels
        return cls(names, held, rules, nulls, leans)

    def __call__(self, drawn: Sequence[Draws]) -> Decisions:
        alone = [rule.apply(each)[0] for rule, each in zip(self.rules, drawn, strict=True)]
        obeying = map(_until_futility, drawn, alone)
        helps, harms = self._rejected(
            [
                each if is_null else cut
                for each, cut, is_null in zip(drawn, obeying, self.nulls, strict=True)
            ]
        )
        rejects = helps | (harms & np.array(self.nulls)[:, None])  # Only an error counts harm.
        known_at = np.full(rejects.shape[1], max(each.z.shape[2] for each in drawn) - 1)
        counted = rejects[list(self.nulls)] if any(self.nulls) else rejects
        wins = np.asarray(helps.all(axis=0))
        succeeds = wins if self.needs_all else np.asarray(counted.any(axis=0))
        outcomes: dict[Place, Outcome] = {
            ("reject",): Outcome(Rate, succeeds, known_at=known_at),
            ("reject_all",): Outcome(Rate, wins, known_at=known_at),
        }
        for name, own, draws in zip(self.names, rejects, drawn, strict=True):
            outcomes["hypotheses", name, "reject"] = Outcome(Rate, own, known_at=known_at)
            words = f"had a look at which the statistic of {name} had no variance"
            undefined = np.asarray(np.isnan(draws.z[0]).any(axis=1))
            outcomes["hypotheses", name, "no_variance"] = Outcome(Count, undefined, words)
            if draws.short is not None:
                words = f"ran out of follow-up before an event count of {name}"
                outcomes["hypotheses", name, "short_of_events"] = Outcome(
                    Count, draws.short[:, -1], words
                )

        for place, (ending, draws) in enumerate(zip(alone, drawn, strict=True)):
            own_outcomes = self._alone(place, ending, draws, known_at)
            outcomes |= {("hypotheses", self.names[place], *at): each for at, each in own_outcomes}

        def columns() -> Columns:
            found: dict[str, NDArray[Any]] = {}
            for name, own, draws in zip(self.names, rejects, drawn, strict=True):
                found |= {f"hypotheses.{name}.z.{look}": z for look, z in enumerate(draws.z[0].T)}
                found[f"hypotheses.{name}.reject"] = own.astype(np.int8)
            return found

        return Decisions(outcomes, columns)

    def _alone(
        self, place: int, ending: Ending, draws: Draws, known_at: Integers
    ) -> Iterator[tuple[Place, Outcome]]:
        """One hypothesis at its lowest level."""
        rejects, stop = ending.rejects, ending.stop
        if self.nulls[place]:
            rejects, stop = ending.rejects_without_futility, ending.stop_without_futility
        yield ("alone",), Outcome(Rate, rejects, known_at=known_at)
        if self.rules[place].boundaries.rule.sides == 2:
            helps = self.leans[place] * draws.z[0, np.arange(len(stop)), stop] > 0
            yield ("alone_benefit",), Outcome(Rate, rejects & helps, known_at=known_at)
            yield ("alone_harm",), Outcome(Rate, rejects & ~helps, known_at=known_at)
        for look in range(draws.z.shape[2] - 1):
            yield ("futility", look), Outcome(Rate, ~ending.rejects & (ending.stop == look))

    def _rejected(self, drawn: Sequence[Draws]) -> tuple[Flags, Flags]:
        """For benefit; and for harm, which passes no alpha on.

        A trial is tested again when its level has risen, so only the levels met are solved.
        """
        rejected = np.zeros(drawn[0].z.shape[1], np.int64)
        tested_at = np.zeros((len(drawn), len(rejected)))
        harms = np.zeros(tested_at.shape, bool)
        for _ in self.names:  # Each round rejects one more in every trial, if any can be.
            for hypothesis, draws in enumerate(drawn):
                levels = self.held[rejected, hypothesis]
                has_risen = (levels > tested_at[hypothesis]) & ~harms[hypothesis]
                for level in np.unique(levels[has_risen]).tolist():
                    trials = np.flatnonzero(has_risen & (levels == level))
                    ending = self._rule(hypothesis, level).apply(draws.of(trials))[0]
                    z = draws.z[0, trials, ending.stop_without_futility]
                    crosses, helps = ending.rejects_without_futility, self.leans[hypothesis] * z > 0
                    rejected[trials[crosses & helps]] |= 1 << hypothesis
                    harms[hypothesis, trials[crosses & ~helps]] = True
                tested_at[hypothesis] = levels
        return np.asarray(rejected >> np.arange(len(self.names))[:, None] & 1, bool), harms

    def _rule(self, hypothesis: int, level: float) -> StoppingRule:
        if (hypothesis, level) not in self._known_rules:
            rule = self.rules[hypothesis]
            boundaries = rule.boundaries.at_level(level)
            self._known_rules[hypothesis, level] = replace(rule, boundaries=boundaries)
        return self._known_rules[hypothesis, level]

    @cached_property
    def _known_rules(self) -> dict[tuple[int, float], StoppingRule]:
        return {}


def _until_futility(draws: Draws, ending: Ending) -> Draws:
    """With no statistic after a stop for futility."""
    is_after = ~ending.rejects[:, None] & (np.arange(draws.z.shape[2]) > ending.stop[:, None])
    return replace(draws, z=np.where(is_after, np.nan, draws.z))
