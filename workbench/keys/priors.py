"""A prior distribution as it is typed, and its values on a key's own scale."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from workbench.core import limits
from workbench.core.errors import quoted
from workbench.core.numerics import critical_value, normal_cdf
from workbench.core.plain import as_typed
from workbench.keys import values
from workbench.keys.values import ANY_NUMBER, NOT_NEGATIVE, POSITIVE, PROBABILITY

Scale = Literal["plain", "log", "logit"]
_FORMS = {  # The keys that each needs, and one that it may have.
    ("median", "sd"): None,
    ("mean", "sd"): None,
    ("between",): "level",
    ("beta",): None,
    ("values",): "weights",
}
_NAMES = [*dict.fromkeys(key for needed in _FORMS for key in needed), "level", "weights"]
_EXAMPLES = "{median: 0.75, sd: 0.15}, {between: [0.6, 0.95]}, {beta: [12, 28]} or {values: [1, 2]}"


@dataclass(frozen=True)
class Prior:
    """Each of its methods raises ValueError with the cause, if it cannot be on that scale."""

    median: float | None = None
    mean: float | None = None
    sd: float | None = None
    between: tuple[float, ...] = ()
    level: float | None = None
    beta: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    weights: tuple[float, ...] = ()

    @classmethod
    def read(cls, typed: object) -> "Prior":
        if not isinstance(typed, Mapping):
            raise ValueError(f"{quoted(typed)} must be a distribution, such as {_EXAMPLES}")
        given = {values.choice(key, _NAMES, "part of a prior"): each for key, each in typed.items()}
        if not any(given.keys() - {extra} == set(needed) for needed, extra in _FORMS.items()):
            raise ValueError(f"must have one of these forms: {_EXAMPLES}")
        read: dict[str, Any] = {key: _read(key, each) for key, each in given.items()}
        prior = cls(**read)
        if prior.between and prior.between[0] >= prior.between[1]:
            raise ValueError("between must give the lower end first")
        if prior.weights and (len(prior.weights) != len(prior.values) or not any(prior.weights)):
            raise ValueError("weights must have an entry for each of the values, and not all 0")
        return prior

    def as_typed(self) -> dict[str, Any]:
        return {key: as_typed(each) for key, each in vars(self).items() if each not in (None, ())}

    @property
    def chances(self) -> list[float]:
        """Of each of its `values`."""
        weights = self.weights or (1.0,) * len(self.values)
        return [each / sum(weights) for each in weights]

    def normal(self, scale: Scale) -> tuple[float, float]:
        """Its mean and SD on that scale."""
        if self.between:
            lower, upper = (_linked(each, scale) for each in self.between)
            width = 2 * critical_value(1 - (self.level or 0.95), 2)
            return (lower + upper) / 2, (upper - lower) / width
        if self.sd is None:
            raise ValueError("must be normal here: give median and sd, or between")
        if self.mean is not None and scale != "plain":
            raise ValueError(f"is normal on the {scale} scale, so give median in place of mean")
        return _linked(self.mean if self.median is None else self.median, scale), self.sd

    def at(self, score: float, scale: Scale) -> float:
        """The value at the quantile of this normal score."""
        if self.values:
            place = np.searchsorted(np.cumsum(self.chances), normal_cdf(score), side="right")
            return self.values[min(int(place), len(self.values) - 1)]
        if self.beta:
            from scipy.special import betaincinv

            if scale != "logit":
                raise ValueError("beta is for a proportion")
            return min(max(float(betaincinv(*self.beta, normal_cdf(score))), 1e-12), 1 - 1e-12)
        mean, sd = self.normal(scale)
        if scale == "plain":
            return mean + sd * score
        odds = math.exp(min(max(mean + sd * score, -27), 27))
        return odds if scale == "log" else odds / (1 + odds)


class KeyPrior(NamedTuple):
    """That of an endpoint key, on the key's own scale."""

    prior: Prior
    scale: Scale

    def at(self, score: float) -> float:
        return self.prior.at(score, self.scale)


def _read(key: str, value: object) -> float | tuple[float, ...]:
    each = {"sd": POSITIVE, "level": PROBABILITY, "beta": POSITIVE, "weights": NOT_NEGATIVE}
    number = each.get(key, ANY_NUMBER)
    try:
        if key in ("median", "mean", "sd", "level"):
            return number(value)
        listed = tuple(number(item) for item in values.items(value, limits.PRIOR_VALUES))
    except ValueError as error:
        raise ValueError(f"in {key}, {error}") from None
    if key in ("between", "beta") and len(listed) != 2:
        raise ValueError(f"{key} must be two numbers")
    return listed


def _linked(value: float | None, scale: Scale) -> float:
    assert value is not None
    if scale == "plain":
        return value
    if value <= 0 or (scale == "logit" and value >= 1):
        allowed = "above 0" if scale == "log" else "between 0 and 1"
        raise ValueError(f"puts weight on {value:g}, and the value must lie {allowed}")
    return math.log(value if scale == "log" else value / (1 - value))
