"""The graphical procedure, with Bonferroni weights (Bretz and others 2009)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.numerics import Floats

_DUST = 1e-12


@dataclass(frozen=True)
class Graph:
    levels: Floats
    passes: Floats  # [from, to]: the shares of a level that move on when it is rejected

    def after(self, rejected: int) -> "Graph":
        """Its level moves along its edges, and each path through it becomes an edge.

        The share from j to k becomes (g_jk + g_ji·g_ik)/(1 − g_ji·g_ij), for the rejected i.
        """
        onward, inward = self.passes[rejected], self.passes[:, rejected]
        levels = self.levels + self.levels[rejected] * onward
        kept = 1 - inward * onward
        passes = (self.passes + np.outer(inward, onward)) / np.where(kept > _DUST, kept, np.inf)[
            :, None
        ]
        np.fill_diagonal(passes, 0.0)
        levels[rejected] = passes[rejected] = passes[:, rejected] = 0.0
        return Graph(levels, passes)

    @cached_property
    def by_rejected(self) -> dict[int, Floats]:
        """The levels after each set that can be rejected. A set has a bit for each member."""
        graphs, waiting = {0: self}, [0]
        for rejected in waiting:
            for holder in np.flatnonzero(graphs[rejected].levels > _DUST).tolist():
                if (larger := rejected | 1 << holder) not in graphs:
                    graphs[larger] = graphs[rejected].after(holder)
                    waiting.append(larger)
        return {rejected: graph.levels.round(12) for rejected, graph in graphs.items()}

    def levels_of(self, hypothesis: int) -> list[float]:
        """All the positive ones that it can hold, in rising order."""
        held = sorted({float(levels[hypothesis]) for levels in self.by_rejected.values()})
        return [
            level
            for lower, level in zip([0.0, *held], held, strict=False)
            if level - lower > 3 * _DUST
        ]

    def adjusted(self, p: Floats, alpha: float) -> Floats:
        """The least overall level that rejects each, with weights of the levels over `alpha`."""
        graph, adjusted, so_far = self, np.ones(len(p)), 0.0
        while (holds := graph.levels > _DUST).any():
            needed = np.where(holds, p * alpha / np.where(holds, graph.levels, 1.0), np.inf)
            following = int(needed.argmin())
            adjusted[following] = so_far = min(max(so_far, float(needed[following])), 1.0)
            graph = graph.after(following)
        return adjusted
