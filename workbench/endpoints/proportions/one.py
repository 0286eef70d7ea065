"""One proportion: by the normal approximation, or by the exact test."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from annotated_types import Ge, Le

from workbench.core.numerics import Floats, Integers, critical_value
from workbench.methods.law_trials import law_of
from workbench.methods.registration import method
from workbench.methods.tails import normal_power
from workbench.simulation.draws import Fit, Tested
from workbench.simulation.laws import Bernoulli, Law, Sums

Proportion = Annotated[float, Ge(0), Le(1)]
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
    null_proportion: Annotated[float, "Proportion under the null"],
    test: Annotated[Literal["score", "wald", "exact"], "The score, Wald or exact test"] = "score",
    continuity: Continuity = False,
) -> float:
    """Φ((|p − p₀| − za·s₀)/s₁), with s the SE under the null and under the alternative.

    The Wald test has s₁ for s₀ (Fleiss, Levin and Paik 2003, chapter 2).
    """
    se = _se(n, _short_of_the_ends(proportion))
    null_se = _se(n, null_proportion) if test == "score" else se
    needed = critical_value(alpha, sides) * null_se + continuity / (2 * n)
    return normal_power(proportion - null_proportion, needed, se, sides, direction)


@one_proportion.faults
def _faults(proportion: float | None, test: str, continuity: bool) -> Iterator[tuple[str, str]]:
    if test != "exact" and proportion in (0, 1):
        yield "proportion", f"{proportion:g} has no variance, so it needs test: exact"
    if test == "exact" and continuity:
        yield "continuity", "corrects an approximation, and the exact test makes none"


@one_proportion.exact
def _is_exact(test: str) -> bool:
    return test == "exact"


@one_proportion.statistic
def _one_proportion_z(
    n: Any, proportion: Any, null_proportion: float, test: str, continuity: bool
) -> Floats:
    variance = (
        null_proportion * (1 - null_proportion)
        if test == "score"
        else proportion * (1 - proportion)
    )
    return corrected_z(proportion - null_proportion, continuity / (2 * n), variance / n)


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
    if test == "exact":
        return "exact binomial test", ""
    return approximation("score test" if test == "score" else "Wald test", continuity)


@law_of(one_proportion)
def _law(proportion: float) -> Law:
    return Bernoulli(proportion)


@one_proportion.compare
def _test_responders(
    experimental: Sums,
    n: Integers,
    null_proportion: float,
    test: str,
    continuity: bool,
) -> Tested:
    observed = experimental[:, :, 0] / n
    fit = Fit(observed - null_proportion, np.sqrt(observed * (1 - observed) / n))
    return Tested(_one_proportion_z(n, observed, null_proportion, test, continuity), fit)


def _short_of_the_ends(proportion: float) -> float:
    return min(max(proportion, 1e-15), 1 - 1e-15)


def corrected_z(difference: Any, correction: Any, variance: Any) -> Floats:
    """NaN where there is no variance."""
    shrunk = np.sign(difference) * np.maximum(np.abs(difference) - correction, 0)
    return np.asarray(shrunk / np.sqrt(np.where(variance > 0, variance, np.nan)))


def approximation(test: str, continuity: bool) -> tuple[str, str]:
    named = f"{test} with continuity correction" if continuity else test
    return named, "the normal approximation"
