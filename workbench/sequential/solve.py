"""From a stopping rule and a power to the boundaries and the information that they need."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import (
    Floats,
    Integers,
    NoRoot,
    critical_value,
    increasing_root,
    normal_cdf,
    normal_quantile,
    probit,
    root_or_limit,
)
from workbench.sequential.crossing import Bounds, Stops, strictly_rising
from workbench.sequential.families import Family, Kind, by_look_number
from workbench.sequential.gain import STEADY, Gain
from workbench.sequential.integration import spend_errors

_OVERSHOOT = 0.583  # Whitehead's correction for watching a continuous path at discrete looks


@dataclass(frozen=True)
class Rule:
    """When a trial stops, before any number has been computed."""

    alpha: float
    sides: int
    efficacy: Family
    futility: Family
    binding: bool

    @property
    def critical_value(self) -> float:
        return critical_value(self.alpha, self.sides)

    @property
    def classical(self) -> Family | None:
        """A family of this rule that holds only at the planned looks, if there is one."""
        fixed = (Kind.CLASSICAL, Kind.TRIANGULAR)
        return next((each for each in (self.efficacy, self.futility) if each.kind in fixed), None)

    def without_stops(self) -> "Rule":
        return replace(self, efficacy=Family(), futility=Family())

    def with_efficacy(self, bounds: Floats) -> "Rule":
        *interim, last = (z if math.isfinite(z) else None for z in bounds.tolist())
        return replace(self, efficacy=Family("z", values=tuple(interim), last=last))

    def off_plan(self, planned: Bounds, planned_t: Floats, t: Floats) -> tuple[Floats, Floats]:
        """Interim efficacy and futility bounds at the fractions `t`; NaN if spending decides.

        In a design of one look, only a spending function for efficacy gives added looks a bound.
        """
        if len(planned_t) == 1:
            efficacy = np.nan if self.efficacy.is_spending_function else np.inf
            return np.full(t.shape, efficacy), np.full(t.shape, -np.inf)

        def carried(family: Family, bounds: Floats) -> Floats:
            if family.kind is Kind.SPENDING:
                return np.full(t.shape, np.nan)
            if family.follows_last:
                return _wedge(_trend_bounds(family, t, planned.efficacy[-1]), self.sides)
            if weight := family.of_posterior:
                deviates = weight.deviates(bounds, planned_t)[:-1]
                return weight.z(by_look_number(deviates, t.shape[-1]), t)
            growth = 0.5 if family.of_fixed_effect else 0.0
            at_full = (bounds / planned_t**growth)[:-1]
            return np.asarray(by_look_number(at_full, t.shape[-1]) * t**growth)

        return carried(self.efficacy, planned.efficacy), carried(self.futility, planned.futility)

    def last_bound(self, t: Floats) -> Floats | float:
        """Of a final look at each of these fractions; NaN if it spends what is left."""
        last, weight = self.efficacy.last, self.efficacy.of_posterior
        if last and weight:
            return weight.z(weight.deviates(np.array(last), np.array(1.0)), t)
        return last or np.nan

    def power(self, stops: Stops) -> float:
        """Power counts the right tail only, unless beta is spent on a two-sided inner wedge."""
        both = self.sides == 2 and self.futility.kind is Kind.SPENDING and len(stops.above) > 1
        return min(float((stops.efficacy if both else stops.above).sum()), 1.0)


@dataclass(frozen=True)
class Boundaries:
    """A solved rule: if the last z has the mean `drift`, it has the `power`."""

    rule: Rule
    information: Floats
    bounds: Bounds
    drift: float
    power: float
    gain: Gain = STEADY

    @property
    def looks(self) -> int:
        return len(self.information)

    @property
    def is_fixed(self) -> bool:
        """Whether it is the ordinary test, with one look at the level alpha."""
        return self.looks == 1 and self.rule.efficacy.last is None

    @property
    def fixed_drift(self) -> float:
        return self.rule.critical_value + normal_quantile(self.power)

    @property
    def information_ratio(self) -> float:
        return (self.drift / self.fixed_drift) ** 2

    @property
    def has_futility(self) -> bool:
        return self.rule.futility.kind is not Kind.NONE and self.looks > 1

    @property
    def essence(self) -> tuple[object, ...]:
        """The drift and the power shape nothing but a futility bound."""
        shaping = (self.drift, self.power, self.gain) if self.has_futility else ()
        return self.rule, self.information, self.bounds, *shaping

    @cached_property
    def alpha_spent(self) -> Floats:
        bounds = self.bounds if self.rule.binding else self.bounds.without_futility()
        return np.cumsum(bounds.stops_at_drift(self.information, 0.0).efficacy)

    @cached_property
    def beta_spent(self) -> Floats:
        means = self.gain.means(self.information, self.drift)
        return np.cumsum(self.bounds.stops(self.information, means).futility)

    def respend(self, information: Floats, final: Integers) -> tuple[Floats, Floats]:
        """Efficacy and futility bounds at observed fractions, with a row per trial.

        The look numbered `final` spends what is left; a number past the last column means that
        the trial goes on. Bounds that spend nothing keep their interim values on their own scale.
        """
        t, look = strictly_rising(information), np.arange(information.shape[1])
        efficacy, futility = self.rule.off_plan(self.bounds, self.information, t)
        efficacy = np.where(look == final[:, None], self.rule.last_bound(t), efficacy)
        _spender(self.rule, t, final, 1 - self.power, self.gain)(efficacy, futility, self.drift)
        efficacy[look > final[:, None]] = np.inf
        return efficacy, futility

    def at_level(self, alpha: float) -> "Boundaries":
        """The efficacy bounds alone, with another total to spend."""
        rule = replace(self.rule, alpha=alpha, futility=Family())
        return replace(self, rule=rule, bounds=self.bounds.without_futility()).at(self.information)

    def at(self, information: Floats) -> "Boundaries":
        """Those of a trial that reaches these fractions of the planned information."""
        efficacy, futility = self.respend(information[None], final_look(information[None]))
        bounds = Bounds(efficacy[0], futility[0], self.rule.sides)
        return replace(self, information=information, bounds=bounds)


def final_look(information: Floats) -> Integers:
    """For each trial, the first look with all the planned information, or else the last."""
    return np.asarray((np.maximum.accumulate(information[:, :-1], axis=1) < 1).sum(axis=1))


def solve(rule: Rule, information: Floats, power: float, gain: Gain = STEADY) -> Boundaries:
    """The boundaries at these information fractions, and the drift that gives this power."""
    fixed_drift = rule.critical_value + normal_quantile(power)
    if len(information) == 1:
        bound = rule.efficacy.last or rule.critical_value
        bounds = Bounds(np.array([bound]), np.array([-np.inf]), rule.sides)
        return Boundaries(rule, information, bounds, bound + normal_quantile(power), power)
    if rule.efficacy.kind is Kind.TRIANGULAR:
        return _triangular(rule, information, power)
    bounds_at = cache(_bounds_by_drift(rule, information, 1 - power, gain))

    def excess_power(drift: float) -> float:
        attained = rule.power(bounds_at(drift).stops(information, gain.means(information, drift)))
        # The probit of power is nearly straight in the drift, so few steps are needed.
        return probit(attained) - normal_quantile(power)

    try:
        drift = increasing_root(excess_power, fixed_drift, 0.2, lowest=1e-6, highest=1e4)
    except NoRoot:
        raise refusal("design", f"no size gives these boundaries a power of {power:g}") from None
    boundaries = Boundaries(rule, information, bounds_at(drift), drift, power, gain)
    _require_sound(boundaries)
    return boundaries


def solve_at_own_power(
    rule: Rule, information: Floats, attained: Callable[[Boundaries], float], gain: Gain = STEADY
) -> Boundaries:
    """The boundaries whose shaping power is the power that they then attain.

    A hopeless or a certain trial is shaped at the nearest power that still makes sense.
    """

    @cache
    def shaped_at(z: float) -> Boundaries:
        return solve(rule, information, normal_cdf(z), gain)

    def excess(z: float) -> float:
        return z - probit(attained(shaped_at(z)))

    lowest = normal_quantile(min(2 * rule.alpha, (1 + rule.alpha) / 2))
    return shaped_at(root_or_limit(excess, 1.0, 0.5, lowest, highest=4.75))


def _spender(
    rule: Rule, information: Floats, final: Integers, beta: float, gain: Gain
) -> Callable[[Floats, Floats, float], None]:
    """A function that fills in NaN bounds at a drift. Futility meets efficacy at the final look."""
    look = np.arange(information.shape[1])
    ended, reached = look >= final[:, None], look <= final[:, None]
    last = np.minimum(final, look[-1]).astype(np.int64)

    def cumulative(family: Family, total: float) -> Floats:
        spends = family.kind is Kind.SPENDING and len(family.values) != 1
        return np.where(ended, total, family.spent(total, information) if spends else 0.0)

    due = cumulative(rule.efficacy, rule.alpha / rule.sides), cumulative(rule.futility, beta)
    two_sided, shares = rule.sides == 2, gain.at(information)

    def fill_in(efficacy: Floats, futility: Floats, drift: float) -> None:
        futility[ended] = np.inf
        means = drift * shares
        spend_errors(information, last, means, *due, two_sided, rule.binding, efficacy, futility)
        if (reached & (np.isnan(efficacy) | np.isnan(futility))).any():
            raise ArithmeticError("the search for a spending bound did not converge")

    return fill_in


def _bounds_by_drift(rule: Rule, t: Floats, beta: float, gain: Gain) -> Callable[[float], Bounds]:
    """A function that gives the bounds of size alpha for any drift."""
    fill_in = _spender(rule, t[None], np.array([len(t) - 1]), beta, gain)
    no_futility = np.full(len(t), -np.inf)

    def spend(efficacy: Floats, futility: Floats, drift: float) -> Bounds:
        rows = efficacy[None].copy(), futility[None].copy()
        fill_in(*rows, drift)
        return Bounds(rows[0][0], rows[1][0], rule.sides)

    def of_size_alpha(futility_at: Callable[[float], Floats], drift: float, tied: bool) -> Bounds:
        """`tied` says that interim bounds depend on the last, which then takes a search."""

        def bounds_at(last: float) -> Bounds:
            return spend(_efficacy(rule.efficacy, t, last), futility_at(last), drift)

        def unspent(last: float) -> float:
            return rule.alpha - float(bounds_at(last).stops_at_drift(t, 0.0).efficacy.sum())

        if rule.efficacy.last is not None:
            return bounds_at(rule.efficacy.last)
        if not tied and rule.efficacy.kind is not Kind.CLASSICAL:
            return bounds_at(math.nan)
        return bounds_at(root_or_limit(unspent, rule.critical_value, 0.2, 1e-9, 40.0))

    if rule.binding and rule.futility.kind is not Kind.NONE:
        tied = rule.futility.kind is Kind.CLASSICAL or rule.futility.follows_last
        return lambda drift: of_size_alpha(
            lambda last: _futility(rule, t, drift, last), drift, tied
        )
    efficacy = of_size_alpha(lambda _: no_futility, 0.0, tied=False).efficacy
    if not 1e-9 < efficacy[-1] < 40 and rule.efficacy.kind is not Kind.SPENDING:
        raise refusal("design.efficacy", overspent(rule))
    if rule.futility.kind is Kind.NONE:
        return lambda _: Bounds(efficacy, no_futility, rule.sides)
    return lambda drift: spend(efficacy, _futility(rule, t, drift, efficacy[-1]), drift)


def _efficacy(family: Family, t: Floats, last: float) -> Floats:
    """Efficacy bounds that end at `last`, with NaN for those that spending decides."""
    if family.kind is Kind.CLASSICAL:
        return last * family.shape(t)
    if family.kind is Kind.SPENDING:
        return np.append(np.full(len(t) - 1, np.nan), last)
    return np.append(family.interim_values(len(t) - 1, np.inf), last)


def _futility(rule: Rule, t: Floats, drift: float, last: float) -> Floats:
    """Futility bounds given the `last` efficacy bound, with NaN for those that spending decides.

    A classical one is θ√t − (θ − last)·t^(D − ½) at the drift θ (Pampallona and Tsiatis 1994).
    """
    family = rule.futility
    if family.kind is Kind.SPENDING:
        return np.full(len(t), np.nan)
    if family.kind is Kind.CLASSICAL:
        bounds = drift * np.sqrt(t) - (drift - last) * family.shape(t)
    elif family.follows_last:
        bounds = np.append(_trend_bounds(family, t[:-1], last), last)
    else:
        bounds = np.append(family.interim_values(len(t) - 1, -np.inf), last)
    return _wedge(bounds, rule.sides)


def _trend_bounds(family: Family, t: Floats, last: float) -> Floats:
    """The z at which the current trend has the stated chance of passing the `last` bound.

    For a chance c it is √t·(last + √(1 − t)·Φ⁻¹(c)) (Lan and Wittes 1988). Predictive power
    under a flat prior has last·√t + √(1 − t)·Φ⁻¹(c) (Spiegelhalter, Freedman and Blackburn 1986).
    """
    deviates = np.array(
        [-np.inf if each is None else normal_quantile(each) for each in family.values]
    )
    to_come = np.sqrt(np.maximum(1 - t, 1e-300))
    spread = to_come if family.name == "predictive_power" else to_come * np.sqrt(t)
    return np.asarray(np.sqrt(t) * last + spread * by_look_number(deviates, t.shape[-1]))


def _wedge(futility: Floats, sides: int) -> Floats:
    """A two-sided design has no futility stop where the bound is not positive."""
    return np.where(futility > 0, futility, -np.inf) if sides == 2 else futility


def _triangular(rule: Rule, t: Floats, power: float) -> Boundaries:
    """The triangular test (Whitehead and Stratton 1983), with a maximum information of 1.

    The score z√t rejects above a + slope·t/4, and stops for futility below 3·slope·t/4 − a.
    """
    za = rule.critical_value
    overshoot = _OVERSHOOT / math.sqrt(len(t))
    log_odds = math.log(rule.sides / (2 * rule.alpha))
    slope = math.sqrt(4 * overshoot**2 + 8 * log_odds) - 2 * overshoot
    intercept = 2 * log_odds / slope - overshoot
    efficacy = (intercept + slope * t / 4) / np.sqrt(t)
    futility = np.minimum((3 * slope * t / 4 - intercept) / np.sqrt(t), efficacy)
    drift = slope * (za + normal_quantile(power)) / (2 * za)
    bounds = Bounds(efficacy, _wedge(futility, rule.sides), rule.sides)
    return Boundaries(rule, t, bounds, drift, power)


def overspent(rule: Rule) -> str:
    return f"the interim bounds alone spend more than alpha, {rule.alpha:g}; raise them"


def require_open(is_closed: Iterable[bool]) -> None:
    """Of the interim looks."""
    for look in (look for look, each in enumerate(is_closed, 1) if each):
        message = f"reaches the efficacy bound at look {look}, so no trial could go on"
        raise refusal("design.futility", message)


def _require_sound(boundaries: Boundaries) -> None:
    rule, bounds = boundaries.rule, boundaries.bounds
    if rule.futility.kind is Kind.GIVEN:
        require_open(bounds.futility[:-1] >= bounds.efficacy[:-1])
    if rule.efficacy.last is not None:  # Then alpha is a result.
        return
    spent = boundaries.alpha_spent[-1]
    if spent > rule.alpha * (1 + 1e-6):
        raise refusal("design.efficacy", overspent(rule))
    if spent < rule.alpha * (1 - 1e-6):
        message = f"stops so many trials that only {spent:.4g} of alpha can be spent; lower it"
        raise refusal("design.futility", message)
