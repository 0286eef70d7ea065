"""The graphical procedure, with Bonferroni weights (Bretz and others 2009)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.core.numerics import Flags, Floats

_ROUNDING = 1e-15  # shares that fall short of 1 by less are meant to add to 1
_INFINITESIMAL = 1e-7  # of all the alpha: a level that only a tiny edge, or "only then", gives


@dataclass(frozen=True)
class Graph:
    levels: Floats
    passes: Floats  # [from, to]: the shares of a level that move on when it is rejected
    lost: Floats  # the share that goes to no other

    @classmethod
    def of(cls, levels: Floats, passes: Floats) -> "Graph":
        lost = np.array([math.fsum([1.0, *-row]) for row in passes])
        return cls(levels, passes, np.where(lost > _ROUNDING, lost, 0.0))

    def after(self, rejected: int) -> "Graph":
        """Its level moves along its edges, and each path through it becomes an edge.

        The share from j to k becomes (g_jk + g_ji·g_ik)/(1 − g_ji·g_ij), for the rejected i. The
        divisor is found as the sum of all that leaves j, since a subtraction would lose an edge
        of 1e-12 (Grassmann, Taksar and Heyman 1985).
        """
        onward, inward = self.passes[rejected], self.passes[:, rejected]
        levels = self.levels + self.levels[rejected] * onward
        passes = self.passes + np.outer(inward, onward)
        np.fill_diagonal(passes, 0.0)
        levels[rejected] = passes[rejected] = passes[:, rejected] = 0.0
        lost = self.lost + inward * self.lost[rejected]
        lost[passes.sum(axis=1) == 0] = 1.0
        leaving = passes.sum(axis=1) + lost
        return Graph(levels, passes / leaving[:, None], lost / leaving)

    @cached_property
    def by_rejected(self) -> dict[int, Floats]:
        """The levels after each set that can be rejected. A set has a bit for each member."""
        graphs, waiting = {0: self}, [0]
        for rejected in waiting:
            for holder in np.flatnonzero(self._held(graphs[rejected])).tolist():
                if (larger := rejected | 1 << holder) not in graphs:
                    graphs[larger] = graphs[rejected].after(holder)
                    waiting.append(larger)
        return {rejected: self._held(graph) for rejected, graph in graphs.items()}

    def _held(self, later: "Graph") -> Floats:
        """Its levels, without the traces that tiny edges leave on them."""
        if later is self:
            return self.levels
        rounded = np.array([float(f"{level:.10g}") for level in later.levels])
        is_same = later.levels - self.levels < _INFINITESIMAL * self.levels.sum()
        return np.where(is_same & (later.levels > 0), self.levels, rounded)

    def levels_of(self, hypothesis: int) -> list[float]:
        """All the positive ones that it can hold, in rising order."""
        found: list[float] = []
        for level in sorted({float(each[hypothesis]) for each in self.by_rejected.values()} - {0}):
            if not found or level - found[-1] > _INFINITESIMAL * self.levels.sum():
                found.append(level)
        return found

    def without_passing(self, silent: Flags) -> "Graph":
        """These hypotheses pass nothing on."""
        return Graph.of(self.levels, np.where(silent[:, None], 0.0, self.passes))

    def adjusted(self, p: Floats, alpha: float) -> Floats:
        """The least overall level that rejects each, with weights of the levels over `alpha`."""
        graph, adjusted, so_far = self, np.ones(len(p)), 0.0
        while (holds := graph.levels > 0).any():
            needed = np.where(holds, p * alpha / np.where(holds, graph.levels, 1.0), np.inf)
            following = int(needed.argmin())
            adjusted[following] = so_far = min(max(so_far, float(needed[following])), 1.0)
            graph = graph.after(following)
        return adjusted
