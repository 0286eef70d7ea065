"""One mean: the t test, or the z test when the SD is known."""

import math
from typing import Annotated

import numpy as np
from annotated_types import Gt

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Integers
from workbench.endpoints.means.samples import NONCENTRAL, KnownSD, moments
from workbench.methods.law_trials import law_of
from workbench.methods.registration import method, part_of
from workbench.methods.tails import mean_power, wald_test
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Law, Normal, Sums


@method(
    "one-mean",
    null="null_mean",
    title="One mean",
    alternatives={"difference": lambda difference, null_mean: null_mean + difference},
)
def one_mean(
    n: float,
    alpha: float,
    sides: int,
    direction: str,
    mean: Annotated[float, "Mean under the alternative"],
    null_mean: Annotated[float, "Mean under the null"] = 0,
    sd: Annotated[float, Gt(0), "Standard deviation"] = 1,
    known_sd: KnownSD = False,
) -> float:
    """Power of Student's (1908) test, whose noncentrality is (mean − null)·√n / sd."""
    shift = _one_mean_statistic(n, mean, null_mean, sd)
    return mean_power(shift, _one_mean_df(n, known_sd), alpha, sides, direction)


@one_mean.statistic
def _one_mean_statistic(n: float, mean: float, null_mean: float, sd: float) -> float:
    return (mean - null_mean) * math.sqrt(n) / sd


@one_mean.degrees_of_freedom
def _one_mean_df(n: float, known_sd: bool) -> float | None:
    return None if known_sd else n - 1


@one_mean.formula
def _one_mean_formula(known_sd: bool) -> tuple[str, str]:
    return ("z test with known SD", "") if known_sd else ("t test", NONCENTRAL)


@part_of(one_mean, "roughness")
def _one_mean_roughness(n: float, known_sd: bool) -> Roughness:
    return Roughness() if known_sd else Roughness(count=(n - 1) / 2.5, is_exact_once=True)


@law_of(one_mean)
def _one_mean_law(known_sd: bool) -> Law:
    return Normal(known_sd)


@one_mean.compare
def _test_one_mean(
    experimental: Sums,
    n: Integers,
    mean: float,
    null_mean: float,
    sd: float,
    known_sd: bool,
) -> Tested:
    means, squares = moments(experimental, n)
    estimate = sd * means + (mean - null_mean)
    if known_sd:
        return wald_test(estimate, sd / np.sqrt(n))
    return wald_test(estimate, sd * np.sqrt(squares / (n - 1.0) / n), n - 1.0)
