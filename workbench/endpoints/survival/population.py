"""Who is in a survival trial: its strata, and what becomes of their patients after entry."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.core.numerics import Floats
from workbench.endpoints.survival.curves import ALL_GONE, EARLY_LEVELS, LEVELS, Arm, Curve, Hazard
from workbench.endpoints.survival.piecewise import NEVER, Piecewise


@dataclass(frozen=True)
class Stratum:
    """Pairs are for control and then the experimental arm."""

    control: Curve
    hazard_ratio: Piecewise  # of those who are not cured
    experimental_cure: float = 0.0
    dropout: tuple[Piecewise, Piecewise] = (NEVER, NEVER)
    switching: tuple[Piecewise, Piecewise] = (NEVER, NEVER)
    max_follow_up: float = np.inf
    name: str = ""
    share: float = 1.0
    null_margin: float | None = None  # If set, it alone gives the experimental curve.

    @cached_property
    def arms(self) -> tuple[Arm, Arm]:
        control = self.control
        if self.null_margin is None:
            experimental = Curve(control.uncured * self.hazard_ratio, self.experimental_cure)
        else:
            experimental = control.times(self.null_margin)
        return (
            Arm(control, experimental, self.switching[0], self.dropout[0], self.max_follow_up),
            Arm(experimental, control, self.switching[1], self.dropout[1], self.max_follow_up),
        )

    @property
    def essence(self) -> tuple[object, ...]:
        """Under the null, the stated effect is in neither arm."""
        return self.arms, self.share

    @property
    def has_stated_ratio(self) -> bool:
        """Whether its arms have the stated hazard ratio, with nothing to dilute it."""
        switches = any(each.total for each in self.switching)
        return not (switches or self.control.cure or self.experimental_cure)


@dataclass(frozen=True)
class Population:
    strata: tuple[Stratum, ...]

    def with_hazard_ratio(self, constant: float) -> "Population":
        ratio = Piecewise.constant(constant)
        return Population(tuple(replace(each, hazard_ratio=ratio) for each in self.strata))

    def under_null(self, margin: float) -> "Population":
        """The experimental treatment has control's whole hazard, times the margin."""
        return Population(tuple(replace(each, null_margin=margin) for each in self.strata))

    @property
    def ratios(self) -> Floats:
        """Every stated hazard ratio."""
        return np.concatenate([each.hazard_ratio.values for each in self.strata])

    @property
    def constant_ratio(self) -> float | None:
        """The one hazard ratio that is stated for all times and strata, if there is one."""
        ratios = self.ratios.tolist()
        return float(ratios[0]) if max(ratios) - min(ratios) <= 1e-12 * ratios[0] else None

    @property
    def arms(self) -> list[Arm]:
        return [arm for stratum in self.strata for arm in stratum.arms]

    @cached_property
    def last_event(self) -> float:
        return max(arm.last_event for arm in self.arms)

    @cached_property
    def breaks(self) -> Floats:
        """Follow-up times between which every curve is smooth, and none falls far."""
        hazards = [hazard for arm in self.arms for hazard in arm.hazards]
        early = np.min([each.time_reaching(EARLY_LEVELS) for each in hazards], axis=0)
        limits = [arm.max_follow_up for arm in self.arms]
        times = np.concatenate(
            [early, _steps(hazards), limits, *(each.corners for each in hazards)]
        )
        return np.unique(times[np.isfinite(times)])


def _steps(hazards: list[Hazard]) -> Floats:
    """Times at which some cumulative hazard has grown by a few; they are shared, to be few."""
    times = np.unique([each.time_reaching(LEVELS) for each in hazards])
    times = times[np.isfinite(times)]
    reached = np.minimum([each.integral(times) for each in hazards], ALL_GONE)
    fastest = np.diff(reached, prepend=0).max(axis=0)
    is_kept = np.diff(np.floor(np.cumsum(fastest) / 2), prepend=-1) > 0
    return np.asarray(times[is_kept])
