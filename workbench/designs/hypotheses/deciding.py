"""Simulated trials of several hypotheses, and which of them the graph rejects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from workbench.comparison.simulating.stopping import Ending, StoppingRule
from workbench.core.numerics import Flags, Floats
from workbench.designs.hypotheses.graph import Graph
from workbench.simulation.draws import Drawing, Draws, Tilt, Tiltable, Tilted, Trials
from workbench.simulation.estimates import Count, Rate
from workbench.simulation.experiment import Columns, Decisions, Outcome, Place


@dataclass(frozen=True)
class JointTrials:
    """Some hypotheses may share patients. Each of the others, by its place, has its own."""

    together: Drawing[Sequence[Draws]] | None
    apart: dict[int, Trials]

    @property
    def is_portable(self) -> bool:
        return all(each.is_portable for each in self._all)

    @property
    def block(self) -> int:
        return min(each.block for each in self._all)

    def draw(self, rng: np.random.Generator, trials: int) -> list[Draws]:
        return self._in_order([each.draw(rng, trials) for each in self._all])

    @property
    def why_not_tilted(self) -> str | None:
        return next(filter(None, (each.why_not_tilted for each in self._all)), None)

    @property
    def parts(self) -> int:
        return sum(each.parts for each in self._tiltable)

    def draw_tilted(self, rng: np.random.Generator, tilt: Tilt) -> Tilted[list[Draws]]:
        edges = np.cumsum([0, *(each.parts for each in self._tiltable)])
        found = [
            each.draw_tilted(rng, tilt.of(slice(start, end)))
            for each, (start, end) in zip(self._tiltable, pairwise(edges), strict=True)
        ]
        drawn = self._in_order([each.drawn for each in found])
        ratios = np.sum([each.log_likelihood_ratios[:, :, -1:] for each in found], axis=0)
        return Tilted(drawn, [each.z[0] for each in drawn], ratios)

    def _in_order(self, found: list[Any]) -> list[Draws]:
        """From what each of `_all` drew."""
        drawn = list(found.pop(0)) if self.together else []
        for place, each in zip(self.apart, found, strict=True):
            drawn.insert(place, each)
        return drawn

    @property
    def _tiltable(self) -> list[Tiltable[object]]:
        return cast(list[Tiltable[object]], self._all)

    @property
    def _all(self) -> list[Drawing[object]]:
        return [*([self.together] if self.together else []), *self.apart.values()]


@dataclass(frozen=True)
class GraphDecider:
    """A sequential p-value is at most a level just if some look crosses that level's bound."""

    names: Sequence[str]
    held: Floats  # [set rejected, hypothesis]: its level
    rules: Sequence[StoppingRule]  # at the lowest level, whose futility bounds serve at all
    nulls: Sequence[bool]  # those that are true, and so ignore their nonbinding futility

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        graph: Graph,
        rules: Sequence[StoppingRule],
        nulls: Sequence[bool],
    ) -> "GraphDecider":
        held = np.zeros((2 ** len(names), len(names)))
        for rejected, levels in graph.by_rejected.items():
            held[rejected] = levels
        return cls(names, held, rules, nulls)

    def __call__(self, drawn: Sequence[Draws]) -> Decisions:
        alone = [rule.apply(each)[0] for rule, each in zip(self.rules, drawn, strict=True)]
        obeying = map(_until_futility, drawn, alone)
        rejects = self._rejected(
            [
                each if is_null else cut
                for each, cut, is_null in zip(drawn, obeying, self.nulls, strict=True)
            ]
        )
        known_at = np.full(rejects.shape[1], max(each.z.shape[2] for each in drawn) - 1)
        counted = rejects[list(self.nulls)] if any(self.nulls) else rejects
        outcomes: dict[Place, Outcome] = {
            ("reject",): Outcome(Rate, np.asarray(counted.any(axis=0)), known_at=known_at),
            ("reject_all",): Outcome(Rate, np.asarray(rejects.all(axis=0)), known_at=known_at),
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

        for name, ending, is_null, draws in zip(self.names, alone, self.nulls, drawn, strict=True):
            own = ending.rejects_without_futility if is_null else ending.rejects
            outcomes["hypotheses", name, "alone"] = Outcome(Rate, own, known_at=known_at)
            for look in range(draws.z.shape[2] - 1):
                stops = ~ending.rejects & (ending.stop == look)
                outcomes["hypotheses", name, "futility", look] = Outcome(Rate, stops)

        def columns() -> Columns:
            found: dict[str, NDArray[Any]] = {}
            for name, own, draws in zip(self.names, rejects, drawn, strict=True):
                found |= {f"hypotheses.{name}.z.{look}": z for look, z in enumerate(draws.z[0].T)}
                found[f"hypotheses.{name}.reject"] = own.astype(np.int8)
            return found

        return Decisions(outcomes, columns)

    def _rejected(self, drawn: Sequence[Draws]) -> Flags:
        """A trial is tested again when its level has risen, so only the levels met are solved."""
        rejected = np.zeros(drawn[0].z.shape[1], np.int64)
        tested_at = np.zeros((len(drawn), len(rejected)))
        for _ in self.names:  # Each round rejects one more in every trial, if any can be.
            for hypothesis, draws in enumerate(drawn):
                levels = self.held[rejected, hypothesis]
                has_risen = levels > tested_at[hypothesis]
                for level in np.unique(levels[has_risen]).tolist():
                    trials = np.flatnonzero(has_risen & (levels == level))
                    ending = self._rule(hypothesis, level).apply(draws.of(trials))[0]
                    rejected[trials[ending.rejects_without_futility]] |= 1 << hypothesis
                tested_at[hypothesis] = levels
        return np.asarray(rejected >> np.arange(len(self.names))[:, None] & 1, bool)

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
