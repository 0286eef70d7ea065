"""A ratio of geometric means: two means, in parallel or in a crossover, on the logarithms."""

import math
from collections.abc import Iterator
from typing import Annotated

from annotated_types import Gt

from workbench.endpoints.means.baseline import BaselineCorrelation, adjusted
from workbench.endpoints.means.crossover import Crossover
from workbench.endpoints.means.samples import Margin, Samples
from workbench.methods.method import Traits
from workbench.methods.modelled import modelled

_HIGHEST_LIKELY_CV = 3


@modelled(
    "geometric-means",
    Samples,
    Traits(takes_limits=True, rivals=(("cv", "log_sd"),), switches=("baseline_correlation",)),
    null="null_ratio",
    scale="ratio",
    margins={"null_ratio": 1},
    title="Two geometric means",
    phrases={
        "ratio": "a ratio of geometric means of {}",
        "cv": "log-normal data with a coefficient of variation of {}",
        "log_sd": "log-normal data whose natural logarithms have a standard deviation of {}",
        "crossover": None,
    },
)
def geometric_means(
    ratio: Annotated[float, Gt(0), "Experimental geometric mean over control's"],
    cv: Annotated[float | None, Gt(0), "Coefficient of variation; in a crossover, within"] = None,
    log_sd: Annotated[float | None, Gt(0), "In its place, the SD of the natural logarithms"] = None,
    null_ratio: Margin = 1,
    crossover: Annotated[bool, "Two periods and two sequences, not parallel arms"] = False,
    baseline_correlation: BaselineCorrelation = 0,
) -> Samples:
    beyond, sd = math.log(ratio / null_ratio), log_sd or math.sqrt(math.log1p((cv or 0.0) ** 2))
    if crossover:
        return Crossover.of(beyond, sd)
    return adjusted(Samples(beyond=beyond, sd=sd), baseline_correlation)


@geometric_means.faults
def _faults(
    cv: float | None, log_sd: float | None, crossover: bool, baseline_correlation: float
) -> Iterator[tuple[str, str]]:
    if not (cv or log_sd):
        yield "cv", "is needed, or log_sd"
    if crossover and baseline_correlation:
        yield "baseline_correlation", "is for parallel arms; a crossover compares within patients"


@geometric_means.warnings
def _percentage(cv: float | None) -> Iterator[str]:
    if cv and cv > _HIGHEST_LIKELY_CV:
        yield f"endpoint.cv is {cv:g}, which is {100 * cv:g}%; for a percentage write {cv:g}%"
