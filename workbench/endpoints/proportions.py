"""One proportion and two proportions, by the normal approximation."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from annotated_types import Gt, Lt
from numpy.polynomial import Polynomial
from numpy.random import Generator

from workbench.endpoints.formula.registration import method
from workbench.endpoints.formula.tails import normal_power
from workbench.numerics import Floats, Integers, critical_value

Proportion = Annotated[float, Gt(0), Lt(1)]
Continuity = Annotated[bool, "Apply a continuity correction"]


@method(
    "one-proportion",
    null="null_proportion",
    scale="proportion",
    title="One proportion",
    alternatives={"difference": lambda difference, null_proportion: null_proportion + difference},
)
def one_proportion(
    n: float,
    alpha: float,
    sides: int,
    direction: str,
    proportion: Annotated[Proportion, "Proportion under the alternative"],
    null_proportion: Annotated[Proportion, "Proportion under the null"],
    test: Annotated[Literal["score", "wald"], "The score test or the Wald test"] = "score",
    continuity: Continuity = False,
) -> float:
    """Φ((|p − p₀| − za·s₀)/s₁), with s the SE under the null and under the alternative.

    The Wald test has s₁ for s₀ (Fleiss, Levin and Paik 2003, chapter 2).
    """
    se = _se(n, proportion)
    null_se = _se(n, null_proportion) if test == "score" else se
    needed = critical_value(alpha, sides) * null_se + continuity / (2 * n)
    return normal_power(proportion - null_proportion, needed, se, sides, direction)


@one_proportion.statistic
def _one_proportion_z(
    n: Any, proportion: Any, null_proportion: float, test: str, continuity: bool
) -> Floats:
    variance = (
        null_proportion * (1 - null_proportion)
        if test == "score"
        else proportion * (1 - proportion)
    )
    return _corrected_z(proportion - null_proportion, continuity / (2 * n), variance / n)


@one_proportion.statistic_against
def _one_proportion_against(
    n: float, proportion: float, against: float, test: str, continuity: bool
) -> Floats:
    return _one_proportion_z(n, proportion, _short_of_the_ends(against), test, continuity)


@one_proportion.standard_error
def _se(n: float, proportion: float) -> float:
    return math.sqrt(proportion * (1 - proportion) / n)


@one_proportion.formula
def _one_proportion_formula(test: str, continuity: bool) -> tuple[str, str]:
    return _approximation("score test" if test == "score" else "Wald test", continuity)


@one_proportion.draw
def _draw_one_proportion(
    rng: Generator,
    trials: int,
    n: Integers,
    proportion: float,
    null_proportion: float,
    test: str,
    continuity: bool,
) -> Floats:
    observed = _running_share(rng, trials, n, proportion)
    return _one_proportion_z(n, observed, null_proportion, test, continuity)


@method(
    "two-proportions",
    null="control_proportion",
    scale="proportion",
    title="Two proportions",
    alternatives={
        "difference": lambda difference, control_proportion: control_proportion + difference
    },
)
def two_proportions(
    n1: float,
    n2: float,
    alpha: float,
    sides: int,
    direction: str,
    proportion: Annotated[Proportion, "Proportion in the experimental arm"],
    control_proportion: Annotated[Proportion, "Proportion in the control arm"],
    continuity: Continuity = False,
) -> float:
    """Φ((|p₂ − p₁| − za·s₀)/s₁), with s₀ pooled and s₁ not (Fleiss, Levin and Paik 2003)."""
    null_se = math.sqrt(_pooled_variance(n1, n2, proportion, control_proportion))
    needed = critical_value(alpha, sides) * null_se + continuity * (1 / n1 + 1 / n2) / 2
    se = _unpooled_se(n1, n2, proportion, control_proportion)
    return normal_power(proportion - control_proportion, needed, se, sides, direction)


@two_proportions.statistic
def _two_proportions_z(
    n1: Any, n2: Any, proportion: Any, control_proportion: Any, continuity: bool
) -> Floats:
    variance = _pooled_variance(n1, n2, proportion, control_proportion)
    correction = continuity * (1 / n1 + 1 / n2) / 2
    return _corrected_z(proportion - control_proportion, correction, variance)


@two_proportions.statistic_against
def _two_proportions_against(
    n1: float,
    n2: float,
    proportion: float,
    control_proportion: float,
    against: float,
    continuity: bool,
) -> Floats:
    """Mee's (1984) statistic, with its variance at the likeliest proportions under `against`."""
    difference = against - control_proportion
    first = Polynomial([0, 1])
    second = first + difference
    score = n1 * (control_proportion - first) * second * (1 - second)
    score += n2 * (proportion - second) * first * (1 - first)
    control = float(np.sort(score.roots().real)[1])  # The other two roots are no proportions.
    arms = _short_of_the_ends(control + difference), _short_of_the_ends(control)
    correction = continuity * (1 / n1 + 1 / n2) / 2
    return _corrected_z(proportion - against, correction, _unpooled_se(n1, n2, *arms) ** 2)


@two_proportions.standard_error
def _unpooled_se(n1: float, n2: float, proportion: float, control_proportion: float) -> float:
    return math.hypot(_se(n1, control_proportion), _se(n2, proportion))


@two_proportions.formula
def _two_proportions_formula(continuity: bool) -> tuple[str, str]:
    return _approximation("Pearson's chi-squared test", continuity)


@two_proportions.draw
def _draw_two_proportions(
    rng: Generator,
    trials: int,
    n1: Integers,
    n2: Integers,
    proportion: float,
    control_proportion: float,
    continuity: bool,
) -> Floats:
    control = _running_share(rng, trials, n1, control_proportion)
    return _two_proportions_z(
        n1, n2, _running_share(rng, trials, n2, proportion), control, continuity
    )


def _short_of_the_ends(proportion: float) -> float:
    return min(max(proportion, 1e-15), 1 - 1e-15)


def _pooled_variance(n1: Any, n2: Any, proportion: Any, control_proportion: Any) -> Any:
    pooled = (n1 * control_proportion + n2 * proportion) / (n1 + n2)
    return pooled * (1 - pooled) * (1 / n1 + 1 / n2)


def _corrected_z(difference: Any, correction: Any, variance: Any) -> Floats:
    """NaN where there is no variance."""
    shrunk = np.sign(difference) * np.maximum(np.abs(difference) - correction, 0)
    return np.asarray(shrunk / np.sqrt(np.where(variance > 0, variance, np.nan)))


def _running_share(rng: Generator, trials: int, n: Integers, proportion: float) -> Floats:
    responders = rng.binomial(np.diff(n, prepend=0), proportion, (trials, len(n)))
    return np.asarray(responders.cumsum(axis=1) / n)


def _approximation(test: str, continuity: bool) -> tuple[str, str]:
    named = f"{test} with continuity correction" if continuity else test
    return named, "the normal approximation"
