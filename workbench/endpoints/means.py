"""One mean and two means: the t test, or the z test when the SD is known."""

import math
from typing import Annotated, Any

import numpy as np
from annotated_types import Gt
from numpy.random import Generator

from workbench.contracts.outcome import ArmOutcome, Outcome
from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, Integers
from workbench.methods.law_trials import law_of
from workbench.methods.registration import method, part_of
from workbench.methods.tails import mean_power, z_with_p_of
from workbench.simulation.laws import Law, Normal, Sums

_NONCENTRAL = "the noncentral t distribution"
KnownSD = Annotated[bool, "Use a z test, not a t test"]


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
    return ("z test with known SD", "") if known_sd else ("t test", _NONCENTRAL)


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
) -> Floats:
    means, squares = _moments(experimental, n)
    shift = (means + (mean - null_mean) / sd) * np.sqrt(n)
    return shift if known_sd else z_with_p_of(shift / np.sqrt(squares / (n - 1.0)), n - 1.0)


@method(
    "two-means",
    null=lambda control_mean, null_difference: control_mean + null_difference,
    control="control_mean",
    margins={"null_difference": 0},
    title="Two means",
    alternatives={"difference": lambda difference, control_mean: control_mean + difference},
    phrases={
        "difference": "a difference in means of {}",
        "experimental_sd": "a standard deviation of {} in the experimental arm",
    },
)
def two_means(
    n1: float,
    n2: float,
    alpha: float,
    sides: int,
    direction: str,
    mean: Annotated[float, "Mean of the experimental arm"],
    control_mean: Annotated[float, "Mean of the control arm"] = 0,
    null_difference: Annotated[float, "Difference under the null: a margin"] = 0,
    sd: Annotated[float, Gt(0), "Standard deviation of the control arm"] = 1,
    experimental_sd: Annotated[float | None, Gt(0), "That of the other arm, if not sd"] = None,
    known_sd: KnownSD = False,
) -> float:
    """Power at the noncentrality (mean − control − margin) / √(sd₁²/n₁ + sd₂²/n₂).

    The test is Student's (1908) if the SDs are equal, and otherwise Welch's (1947).
    """
    shift = _two_means_statistic(n1, n2, mean, control_mean, null_difference, sd, experimental_sd)
    df = _two_means_df(n1, n2, sd, experimental_sd, known_sd)
    return mean_power(shift, df, alpha, sides, direction)


@two_means.statistic
def _two_means_statistic(
    n1: float,
    n2: float,
    mean: float,
    control_mean: float,
    null_difference: float,
    sd: float,
    experimental_sd: float | None,
) -> float:
    beyond = mean - (control_mean + null_difference)
    return beyond / math.sqrt(sd**2 / n1 + (experimental_sd or sd) ** 2 / n2)


@two_means.degrees_of_freedom
def _two_means_df(
    n1: float, n2: float, sd: float, experimental_sd: float | None, known_sd: bool
) -> float | None:
    if known_sd:
        return None
    if experimental_sd is None or experimental_sd == sd:
        return n1 + n2 - 2
    return float(_satterthwaite(sd**2 / n1, experimental_sd**2 / n2, n1, n2))


@two_means.formula
def _two_means_formula(sd: float, experimental_sd: float | None, known_sd: bool) -> tuple[str, str]:
    if known_sd:
        return "z test with known SDs", ""
    test = "pooled t test" if experimental_sd in (None, sd) else "Satterthwaite's t test"
    return test, _NONCENTRAL


@part_of(two_means, "roughness")
def _two_means_roughness(
    n1: float, n2: float, sd: float, experimental_sd: float | None, known_sd: bool
) -> Roughness:
    if known_sd:
        return Roughness()
    if experimental_sd in (None, sd):
        return Roughness(count=(n1 + n2 - 2) / 2.5, is_exact_once=True)
    return Roughness(count=min(n1, n2) - 1)


class _Measured(ArmOutcome):
    def true_values(self, scores: Floats, between: float) -> Floats:
        return self.mean + math.sqrt(between) * scores

    def totals(self, rng: Generator, patients: Floats, values: Floats, within: Floats) -> Floats:
        noise = rng.standard_normal((*values.shape[:-1], 1))
        return np.asarray(patients * values + np.sqrt(patients * within) * noise)

    def covariance(self, first: Floats, second: Floats, within: float) -> Floats:
        return np.full(first.shape, within)

    def squares(self, rng: Generator, patients: Floats, totals: Floats, within: Floats) -> Floats:
        return np.asarray(2 * within * rng.standard_gamma((patients - 1) / 2, totals.shape))


@part_of(two_means, "outcome")
def _outcome(
    mean: float,
    control_mean: float,
    null_difference: float,
    sd: float,
    experimental_sd: float | None,
    known_sd: bool,
) -> Outcome:
    arms = _Measured(control_mean, sd**2), _Measured(mean, (experimental_sd or sd) ** 2)
    return Outcome(*arms, difference=null_difference, test_keys=["known_sd"] * known_sd)


@law_of(two_means)
def _two_means_law(known_sd: bool) -> Law:
    return Normal(known_sd)


@two_means.compare
def _compare_means(
    control: Sums,
    experimental: Sums,
    n1: Integers,
    n2: Integers,
    mean: float,
    control_mean: float,
    null_difference: float,
    sd: float,
    experimental_sd: float | None,
    known_sd: bool,
) -> Floats:
    (means1, squares1), (means2, squares2) = _moments(control, n1), _moments(experimental, n2)
    ratio = (experimental_sd or sd) / sd
    difference = (mean - (control_mean + null_difference)) / sd + ratio * means2 - means1
    if known_sd:
        return np.asarray(difference / np.sqrt(1 / n1 + ratio**2 / n2))
    if ratio == 1:
        df = n1 + n2 - 2.0
        return z_with_p_of(difference / np.sqrt((squares1 + squares2) / df * (1 / n1 + 1 / n2)), df)
    first, second = squares1 / (n1 - 1.0) / n1, ratio**2 * squares2 / (n2 - 1.0) / n2
    return z_with_p_of(difference / np.sqrt(first + second), _satterthwaite(first, second, n1, n2))


def _satterthwaite(first: Any, second: Any, n1: Any, n2: Any) -> Any:
    """(v₁ + v₂)² / Σ v²/(n − 1), from the variances of two means (Satterthwaite 1946)."""
    return (first + second) ** 2 / (first**2 / (n1 - 1) + second**2 / (n2 - 1))


def _moments(sums: Sums, n: Integers) -> tuple[Floats, Floats]:
    """The mean and the centred sum of squares, as [trial, look]."""
    means = sums[:, :, 0] / n
    return means, sums[:, :, 1] - n * means**2
