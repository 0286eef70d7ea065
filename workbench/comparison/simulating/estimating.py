"""How well simulated trials estimate the effect where they stop."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.comparison.simulating.stopping import Ending
from workbench.contracts.prospect import Estimand
from workbench.core.numerics import Flags, Floats, Integers, critical_value
from workbench.sequential.crossing import Bounds
from workbench.sequential.inference import StagewiseOrdering
from workbench.simulation.draws import Draws, Fit
from workbench.simulation.estimates import Mean, Rate, RootMean
from workbench.simulation.experiment import Outcome, Place

MOST_LOOKS_ADJUSTED = 10
_Z = np.arange(-3, 7, 0.75)  # at which the adjustment is worked out; it is level beyond them


@dataclass(frozen=True)
class Adjustment:
    """What monitoring adds to z, to give the median-unbiased estimate and its limits."""

    added: Floats  # [look, figure, z]
    is_mirrored: bool

    @classmethod
    def of(cls, bounds: Bounds, information: Floats, tail: float) -> "Adjustment":
        listed = (tuple(each.tolist()) for each in (bounds.efficacy, bounds.futility, information))
        return cls(_added(*listed, bounds.sides, tail), bounds.sides == 2)

    def __call__(self, z: Floats, stop: Integers) -> Floats:
        """As [figure, trial]."""
        sides, found = np.where(self.is_mirrored & (z < 0), -1, 1), np.empty((3, len(z)))
        for look, table in enumerate(self.added):
            here = stop == look
            found[:, here] = [
                sides[here] * np.interp((sides * z)[here], _Z, each) for each in table
            ]
        return found


@lru_cache(maxsize=16)
def _added(
    efficacy: tuple[float, ...],
    futility: tuple[float, ...],
    t: tuple[float, ...],
    sides: int,
    tail: float,
) -> Floats:
    bounds, critical = (
        Bounds(np.array(efficacy), np.array(futility), sides),
        critical_value(tail, 1),
    )
    added = np.empty((len(t), 3, len(_Z)))
    added[0] = [[0.0], [-critical], [critical]]
    for look in range(1, len(t)):
        for place, z in enumerate(_Z.clip(0 if sides == 2 else -np.inf).tolist()):
            ordering = StagewiseOrdering(bounds.up_to(look + 1), np.array(t[: look + 1]), z)
            drifts = np.array([ordering.drift_at(each) for each in (0.5, tail, 1 - tail)])
            added[look, :, place] = drifts * np.sqrt(t[look]) - z
    return added


@dataclass(frozen=True)
class Estimator:
    estimand: Estimand
    level: float
    orientation: float  # 1 if a positive z means an estimate above the null value, and else −1
    planned: tuple[str, float]  # what measures the information, and the most of it
    adjustment: Adjustment | None

    def __call__(self, draws: Draws, ending: Ending) -> Iterator[tuple[Place, Outcome]]:
        z = ending.at_stop(draws.z[0])
        estimate, se, df = (
            None if each is None else ending.at_stop(np.broadcast_to(each, draws.z[0].shape))
            for each in draws.fit or self._implied(draws)
        )
        assert estimate is not None and se is not None
        error = estimate - self.estimand.value
        yield from _figures((), error, _covers(error, se, df, self.level))
        if self.adjustment:
            middle, first, second = error + self.orientation * se * self.adjustment(z, ending.stop)
            yield from _figures(("adjusted",), middle, first * second <= 0)

    def _implied(self, draws: Draws) -> Fit:
        """By z, with the true variance taken as known."""
        unit, most = self.planned
        se = (self.estimand.se or np.nan) * np.sqrt(most / draws.amounts[unit])
        return Fit(self.orientation * draws.z[0] * se, se)


def _covers(error: Floats, se: Floats, df: Floats | None, level: float) -> Flags:
    covers = np.abs(error) <= critical_value(1 - level, 2) * se
    if df is not None:  # A t interval is wider, so only the others are in doubt.
        from scipy.special import stdtrit

        others = np.flatnonzero(~covers)
        distinct, which = np.unique(df[others].round(2), return_inverse=True)
        critical = stdtrit(distinct, (1 + level) / 2)[which]
        covers[others] = np.abs(error[others]) <= critical * se[others]
    return np.asarray(covers)


def _figures(place: Place, error: Floats, covers: Flags) -> Iterator[tuple[Place, Outcome]]:
    """A trial with no estimate is left out."""
    yield (*place, "bias"), Outcome(Mean, error)
    yield (*place, "rmse"), Outcome(RootMean, error**2)
    yield (*place, "coverage"), Outcome(Rate, np.where(np.isfinite(error), covers, np.nan))
