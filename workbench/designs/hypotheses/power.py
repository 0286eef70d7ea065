"""Each hypothesis's power under the whole strategy, if their statistics are independent."""

from collections.abc import Callable

import numpy as np

from workbench.core.numerics import Floats
from workbench.designs.hypotheses.graph import Graph


def strategy_powers(graph: Graph, power_at: Callable[[int, float], float]) -> Floats:
    """`power_at` gives the power of a hypothesis, by its place, at a positive level.

    Just the set T is rejected if its members reject among themselves, with the chance f(T), and
    each other one fails at the level that it then holds. Within any set these chances add to 1,
    which gives f of that set from those of its subsets.
    """
    sets = np.array(sorted(graph.by_rejected))
    is_member = (sets[:, None] >> np.arange(len(graph.levels)) & 1).astype(bool)
    fails = np.array(
        [
            [1 - power_at(place, level) if level else 1.0 for place, level in enumerate(levels)]
            for levels in (graph.by_rejected[each] for each in sets.tolist())
        ]
    )
    fails[is_member] = 1.0
    among_themselves = np.zeros(len(sets))
    for index, members in enumerate(is_member):
        subsets = np.flatnonzero(sets[:index] & ~sets[index] == 0)
        rest_fail = fails[np.ix_(subsets, members)].prod(axis=1)
        among_themselves[index] = 1 - among_themselves[subsets] @ rest_fail
    return np.asarray(np.clip(among_themselves * fails.prod(axis=1) @ is_member, 0.0, 1.0))
