"""Two means in parallel arms: by the t test, the analysis of covariance, or ranks."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from annotated_types import Gt
from numpy.random import Generator

from workbench.contracts.in_hand import ArmInHand
from workbench.contracts.outcome import ArmOutcome, Outcome
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.endpoints.means.baseline import BaselineCorrelation, adjusted
from workbench.endpoints.means.pooled import PooledMeans
from workbench.endpoints.means.ranks import Ranked
from workbench.endpoints.means.samples import KnownSD, Margin, Samples
from workbench.methods.method import Traits
from workbench.methods.modelled import modelled
from workbench.methods.registration import part_of


@modelled(
    "two-means",
    Samples,
    Traits(takes_limits=True, switches=("baseline_correlation",)),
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
    mean: Annotated[float, "Mean of the experimental arm"],
    control_mean: Annotated[float, "Mean of the control arm"] = 0,
    null_difference: Margin = 0,
    sd: Annotated[float, Gt(0), "Standard deviation of the control arm"] = 1,
    experimental_sd: Annotated[float | None, Gt(0), "That of the other arm, if not sd"] = None,
    known_sd: KnownSD = False,
    baseline_correlation: BaselineCorrelation = 0,
    test: Annotated[Literal["t", "wilcoxon"], "The t test, or the rank-sum test"] = "t",
) -> Samples:
    plain = (Ranked if test == "wilcoxon" else Samples)(
        beyond=mean - (control_mean + null_difference),
        sd=sd,
        experimental_sd=experimental_sd,
        known_sd=known_sd,
    )
    return adjusted(plain, baseline_correlation)


@two_means.faults
def _faults(test: str, known_sd: bool, baseline_correlation: float) -> Iterator[tuple[str, str]]:
    if test == "wilcoxon" and known_sd:
        yield "known_sd", "chooses a z test, and contradicts test: wilcoxon"
    if test == "wilcoxon" and baseline_correlation:
        yield "baseline_correlation", "needs a regression, and the rank test adjusts for nothing"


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
    baseline_correlation: float,
    test: str,
) -> Outcome:
    if baseline_correlation:
        message = "is for single patients; with clusters, a baseline is a period of their layout"
        raise refusal("endpoint.baseline_correlation", message)
    arms = _Measured(control_mean, sd**2), _Measured(mean, (experimental_sd or sd) ** 2)
    chosen = ["known_sd"] * known_sd + ["test"] * (test != "t")
    return Outcome(*arms, difference=null_difference, test_keys=chosen)


@part_of(two_means, "pooled")
def _pooled(
    mean: float,
    control_mean: float,
    null_difference: float,
    sd: float,
    experimental_sd: float | None,
    known_sd: bool,
    baseline_correlation: float,
    test: str,
) -> PooledMeans:
    if test == "wilcoxon":
        raise refusal("endpoint.test", "wilcoxon rests on ranks, which a pooled SD does not size")
    if known_sd and baseline_correlation:
        raise refusal("endpoint.known_sd", "takes the baseline's slope as known; leave it out")
    return PooledMeans(
        difference=mean - control_mean,
        null_difference=null_difference,
        sd=sd,
        experimental_sd=experimental_sd or sd,
        known_sd=known_sd,
        baseline_correlation=baseline_correlation,
    )


@part_of(two_means, "in_hand", "control", "experimental")
def _in_hand(
    control: ArmInHand,
    experimental: ArmInHand,
    sd: float,
    experimental_sd: float | None,
    known_sd: bool,
    baseline_correlation: float,
    test: str,
) -> dict[str, float | None]:
    if test == "wilcoxon" or baseline_correlation:
        raise refusal("observed.control", "cannot give a test of ranks or with a baseline; give z")
    if known_sd:
        return {"control_mean": control.only("mean")[0], "mean": experimental.only("mean")[0]}
    (mean1, sd1), (mean2, sd2) = (each.only("mean", "sd") for each in (control, experimental))
    if min(control.n, experimental.n) < 2:
        raise refusal("observed", "needs two patients in each arm for an SD")
    means = {"control_mean": mean1, "mean": mean2}
    if experimental_sd not in (None, sd):
        return {**means, "sd": sd1, "experimental_sd": sd2}
    squares = (control.n - 1) * sd1**2 + (experimental.n - 1) * sd2**2
    pooled = math.sqrt(squares / (control.n + experimental.n - 2))
    return {**means, "sd": pooled, "experimental_sd": None}
