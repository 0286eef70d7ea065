"""Optimal one-sided designs: every interim bound is free, and an expected size is made least."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from workbench.core.numerics import Floats, normal_quantile, probit
from workbench.sequential.crossing import Bounds
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Boundaries, Rule, solve

MOST_STEPS = 400

_FURTHEST = 7.0  # a z that no trial reaches, for all that the criterion can tell
_NARROWEST = 1e-3  # between futility and efficacy
_NUDGE = 1e-6


@dataclass(frozen=True)
class Criterion:
    """Weights on the sizes that `relative_sizes` gives, which add to 1, and any cap on `n`."""

    weights: Mapping[str, float]
    cap: float | None = None

    def of(self, sizes: Mapping[str, float]) -> float:
        return sum(weight * sizes[key] for key, weight in self.weights.items())


def relative_sizes(boundaries: Boundaries) -> dict[str, float]:
    """As multiples of the fixed size: expected under h0, under h1 and at worst, and the maximum."""
    bounds, t = boundaries.bounds, boundaries.information
    sizes = boundaries.information_ratio * t
    return {
        "h0": bounds.stops_at_drift(t, 0.0).expected(sizes),
        "h1": bounds.stops_at_drift(t, boundaries.drift).expected(sizes),
        "max": bounds.largest_expected(t, sizes),
        "n": float(sizes[-1]),
    }


def optimal_rule(
    rule: Rule, information: Floats, power: float, criterion: Criterion, on_step: Callable[[], None]
) -> Rule:
    """The rule with its best interim bounds stated as z. A family of `none` stays so.

    The bounds and the drift are searched together, by sequential quadratic programming (Kraft
    1988), with alpha and power as constraints.
    """
    from scipy.optimize import minimize

    space = _Space(rule, information, power, criterion)
    start = space.start()
    # A bound that few trials meet hardly moves the criterion, so it is searched in long strides.
    stride = space.strides(start)

    @lru_cache(maxsize=1)
    def figures(point: bytes) -> tuple[Floats, float]:
        x = np.frombuffer(point) * stride
        slowest = space.slowest_drift(x)
        return space.figures(x, slowest), slowest

    @lru_cache(maxsize=1)
    def slopes(point: bytes) -> Floats:
        # The worst effect is a maximum, so its own movement adds nothing to the slope.
        x, (here, slowest) = np.frombuffer(point) * stride, figures(point)
        nudged = [space.figures(each, slowest) for each in x + _NUDGE * np.eye(len(x))]
        return np.ascontiguousarray((np.array(nudged) - here).T / _NUDGE * stride)

    gaps = space.gaps() * stride
    error_rates = {
        "type": "eq",
        "fun": lambda point: figures(point.tobytes())[0][1:],
        "jac": lambda point: slopes(point.tobytes())[1:],
    }
    in_order = {"type": "ineq", "fun": lambda x: gaps @ x - _NARROWEST, "jac": lambda _: gaps}
    found = minimize(
        lambda point: figures(point.tobytes())[0][0],
        start / stride,
        jac=lambda point: slopes(point.tobytes())[0].copy(),
        method="SLSQP",
        bounds=space.limits() / stride[:, None],
        constraints=[error_rates, in_order] if len(gaps) else [error_rates],
        callback=lambda _: on_step(),
        options={"maxiter": MOST_STEPS, "ftol": 1e-10},
    )
    if not found.success:
        raise ArithmeticError("the search for the optimal bounds did not converge")
    return space.stated(found.x * stride)


@dataclass(frozen=True)
class _Space:
    """A point has the free efficacy bounds, the free futility bounds, the last bound, the drift."""

    rule: Rule
    t: Floats
    power: float
    criterion: Criterion

    @property
    def _free(self) -> tuple[int, int]:
        efficacy, futility = (
            0 if each.kind is Kind.NONE else len(self.t) - 1
            for each in (self.rule.efficacy, self.rule.futility)
        )
        return efficacy, futility

    @property
    def _fixed_drift(self) -> float:
        return self.rule.critical_value + normal_quantile(self.power)

    def bounds(self, x: Floats) -> Bounds:
        upper, lower = self._free
        efficacy, futility = np.full(len(self.t), np.inf), np.full(len(self.t), -np.inf)
        efficacy[:upper], efficacy[-1] = x[:upper], x[-2]
        futility[:lower] = x[upper:-2]
        return Bounds(efficacy, np.minimum(futility, efficacy), sides=1)

    def stated(self, x: Floats) -> Rule:
        efficacy, futility = (
            Family("z", values=tuple(each.round(9).tolist())) if len(each) else Family()
            for each in np.split(x[:-2], self._free[:1])
        )
        return replace(self.rule, efficacy=efficacy, futility=futility)

    def start(self) -> Floats:
        """Errors spent as a power of t, the higher if that is needed to meet the cap."""
        upper, lower = self._free
        for rho in (2, 3, 5, 10):
            efficacy, futility = (
                Family("kim-demets", rho) if free else Family() for free in (upper, lower)
            )
            usual = solve(
                replace(self.rule, efficacy=efficacy, futility=futility), self.t, self.power
            )
            if usual.information_ratio <= (self.criterion.cap or np.inf):
                break
        bounds = usual.bounds
        x = [*bounds.efficacy[:upper], *bounds.futility[:lower], bounds.efficacy[-1], usual.drift]
        return np.asarray(np.clip(x, *self.limits().T))

    def limits(self) -> Floats:
        fixed = self._fixed_drift
        most = fixed * np.sqrt(self.criterion.cap or 1 / self.t[0])
        z = [-_FURTHEST, self.rule.critical_value + _FURTHEST]
        return np.array([*[z] * (sum(self._free) + 1), [fixed, most]])

    def strides(self, x: Floats) -> Floats:
        """One over the root of the criterion's curvature, which goes with the density of z."""
        t = np.concatenate([self.t[:free] for free in self._free])
        drifts = np.array([[0.0], [0.5], [1.0]]) * x[-1]
        density = np.exp(-((x[:-2] - drifts * np.sqrt(t)) ** 2) / 2).max(axis=0)
        return np.append(np.sqrt(10 * len(self.t) / np.maximum(density, 0.01)), [1.0, 1.0])

    def gaps(self) -> Floats:
        """A matrix that gives efficacy minus futility at each interim look that has both."""
        both = min(self._free)
        columns = sum(self._free) + 2
        return np.eye(both, columns) - np.eye(both, columns, k=both)

    def slowest_drift(self, x: Floats) -> float:
        if "max" not in self.criterion.weights:
            return 0.0
        return self.bounds(x).slowest_drift(self.t, self.t)

    def figures(self, x: Floats, slowest: float) -> Floats:
        """The criterion, and how far alpha and the power are off on the probit scale."""
        bounds, t, drift = self.bounds(x), self.t, float(x[-1])
        sizes = t * (drift / self._fixed_drift) ** 2
        null, alternative = bounds.stops_at_drift(t, 0.0), bounds.stops_at_drift(t, drift)
        expected = {"h0": null.expected(sizes), "h1": alternative.expected(sizes), "n": sizes[-1]}
        if "max" in self.criterion.weights:
            expected["max"] = bounds.stops_at_drift(t, slowest).expected(sizes)
        if self._free[1] and not self.rule.binding:
            null = bounds.without_futility().stops_at_drift(t, 0.0)
        return np.array(
            [
                self.criterion.of(expected),
                probit(float(null.above.sum())) + self.rule.critical_value,
                probit(float(alternative.futility.sum())) + normal_quantile(self.power),
            ]
        )
