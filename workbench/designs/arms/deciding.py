"""What becomes of each arm of a simulated trial."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.comparison.simulating.stopping import evidence, first_crossing
from workbench.core.numerics import Flags, Floats, Integers
from workbench.sequential.crossing import Bounds
from workbench.simulation.draws import Draws
from workbench.simulation.estimates import Count, Mean, Rate
from workbench.simulation.experiment import Columns, Decisions, Outcome, Place


class Endings(NamedTuple):
    """As [arm, trial]."""

    stop: Integers
    rejects: Flags
    first_is_best: Flags  # by trial


@dataclass(frozen=True)
class ArmsDecider:
    names: Sequence[str]
    bounds: (
        Bounds  # With two sides, an arm that is shown to harm leaves; only efficacy is mirrored.
    )
    is_simultaneous: bool
    counts: str  # the event that `reject` counts
    ignores_futility: bool  # there, as a type I error with nonbinding futility does
    only: int | None = None  # the one arm that it counts, in place of that event

    def __call__(self, draws: Draws) -> Decisions:
        if self.only is not None:
            return self._of_one(draws.z, self.only)
        stop, rejects, first_is_best = self._endings(draws.z)
        events = {"best": first_is_best, "any": rejects.any(axis=0), "all": rejects.all(axis=0)}
        counted = (events | {"first": rejects[0]})[self.counts]
        known_at = last = stop.max(axis=0)
        if self.ignores_futility:
            counted, known_at = first_crossing(np.any(self._crosses(draws.z), axis=0))
        others = _at(np.broadcast_to(draws.amounts["n2"], draws.z.shape), stop).sum(axis=0)
        n = _at(draws.amounts["n1"], last) + others
        outcomes: dict[Place, Outcome] = {
            ("reject",): Outcome(Rate, np.asarray(counted), known_at=known_at)
        }
        outcomes |= {
            (f"reject_{key}",): Outcome(Rate, np.asarray(each), known_at=last)
            for key, each in events.items()
        }
        for name, each in zip(self.names, rejects, strict=True):
            outcomes["arms", name, "reject"] = Outcome(Rate, each, known_at=last)
        outcomes["expected_n",] = Outcome(Mean, n.astype(float))
        reached = np.arange(draws.z.shape[2]) <= stop[:, :, None]
        words = "had a look at which an arm's statistic had no variance, and could not reject"
        undefined = (np.isnan(draws.z) & reached).any(axis=(0, 2))
        outcomes["no_variance",] = Outcome(Count, np.asarray(undefined), words)
        if draws.short is not None:
            words = "ran out of follow-up before a count of control events, and ended there"
            outcomes["short_of_events",] = Outcome(Count, _at(draws.short, last), words)

        def columns() -> Columns:
            by_arm = {"look": stop + 1, "z": _at(draws.z, stop), "reject": rejects.astype(np.int8)}
            return {"look": last + 1, "n": n.astype(np.int64)} | {
                f"arms.{name}.{key}": each[arm]
                for arm, name in enumerate(self.names)
                for key, each in by_arm.items()
            }

        return Decisions(outcomes, columns)

    def _of_one(self, z: Floats, arm: int) -> Decisions:
        bounds = self.bounds.without_futility() if self.ignores_futility else self.bounds
        stop = replace(self, bounds=bounds)._endings(z).stop
        either = _at(self._crosses(z[arm]), stop[arm])
        return Decisions({("reject",): Outcome(Rate, either, known_at=stop[arm])}, dict)

    def _crosses(self, z: Floats) -> Flags:
        return evidence(z, self.bounds.sides)[0] >= self.bounds.efficacy

    def _endings(self, z: Floats) -> Endings:
        for_efficacy, for_futility = evidence(z, 1)
        crosses, looks = for_efficacy >= self.bounds.efficacy, z.shape[2]
        leaves = (
            self._crosses(z)
            | (for_futility < self.bounds.futility)
            | (np.arange(looks) == looks - 1)
        )
        stop = leaves.argmax(axis=2)
        rejects = _at(crosses, stop)
        first_rejection = np.where(rejects, stop, looks).min(axis=0)
        then = np.where(
            stop >= stop[0], _at(for_efficacy, np.broadcast_to(stop[0], stop.shape)), -np.inf
        )
        first_is_best = rejects[0] & (stop[0] == first_rejection) & (then[0] >= then.max(axis=0))
        if self.is_simultaneous:
            stop, rejects = np.minimum(stop, first_rejection), rejects & (stop == first_rejection)
        return Endings(stop, rejects, first_is_best)


def _at(values: NDArray[Any], looks: Integers) -> NDArray[Any]:
    """Of values with the looks on their last axis."""
    return np.take_along_axis(values, looks[..., None], axis=-1)[..., 0]
