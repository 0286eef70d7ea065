"""Repeated confidence intervals, which hold at all looks at once (Jennison and Turnbull 1989)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.comparison.summary import ByLook
from workbench.contracts.description import Estimate
from workbench.contracts.plan import Monitored
from workbench.core.numerics import Floats, normal_cdf


@dataclass(frozen=True)
class Repeated:
    contrast: str | None  # difference or ratio; None if they are of the effect itself
    estimate: ByLook
    lower: ByLook
    upper: ByLook
    level: float

    @classmethod
    def of(cls, found: Sequence[Estimate], has_bound: Sequence[bool], level: float) -> "Repeated":
        shown = [each.shown for each in found]
        return cls(
            found[0].contrast,
            [each.estimate for each in shown],
            [each.lower if has else None for each, has in zip(shown, has_bound, strict=True)],
            [each.upper if has else None for each, has in zip(shown, has_bound, strict=True)],
            level,
        )


def repeated(plan: Monitored, z: Floats, t: Floats, efficacy: Floats, level: float) -> Repeated:
    """The effects that the efficacy bounds would not reject: those of z ± the bound."""
    has_bound = np.isfinite(efficacy)
    looks = zip(z, np.where(has_bound, efficacy, 0.0), t, strict=True)
    found = [plan.estimate(each, each - bound, each + bound, at) for each, bound, at in looks]
    return Repeated.of(found, has_bound.tolist(), level)


def joint_level(plan: Monitored) -> float:
    """They hold whatever is decided, so binding futility gets no credit for the alpha it saves."""
    boundaries = plan.boundaries
    ignoring = boundaries.bounds.without_futility().stops_at_drift(boundaries.information, 0.0)
    return level_with(float(ignoring.above.sum()))


def level_with(tail: float) -> float:
    """Without the dust of integration."""
    return 1 - float(f"{2 * tail:.6g}")


def nominal_p(z: Floats, sides: int) -> list[float]:
    return [sides * normal_cdf(-abs(each) if sides == 2 else -each) for each in z]
