"""The three user methods of Stata's manuals, as a plug-in.

workbench run FILE --plugin scenarios/manual_methods.py
"""

from math import log, sqrt
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Lt
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.stats import norm

import workbench


@workbench.method("z-test", title="One-sample z test", hypothesis="H0: the mean is 0")
def z_test(n: float, alpha: float, sides: int, standardized_difference: float) -> float:
    """Power from the nearer tail alone, as the manuals have it."""
    return norm.cdf(abs(standardized_difference) * sqrt(n) - norm.isf(alpha / sides))


@z_test.draw
def draw_z(rng: Generator, trials: int, n: NDArray, standardized_difference: float) -> NDArray:
    added = np.diff(n, prepend=0)
    sums = rng.normal(standardized_difference * added, np.sqrt(added), (trials, len(n)))
    return sums.cumsum(axis=1) / np.sqrt(n)


@workbench.method(
    "pooled-proportions",
    null="p1",
    scale="proportion",
    title="Two proportions, pooled z test",
    hypothesis="H0: p2 = p1",
    columns={"pooled": ("Pooled proportion", ".3f")},
)
def pooled_proportions(
    n1: float, n2: float, alpha: float, sides: int, p2: float, p1: float
) -> dict[str, float]:
    pooled = (n1 * p1 + n2 * p2) / (n1 + n2)
    needed = norm.isf(alpha / sides) * sqrt(pooled * (1 - pooled) * (1 / n1 + 1 / n2))
    se = sqrt(p1 * (1 - p1) / n1 + p2 * (1 - p2) / n2)
    near, far = norm.cdf((abs(p2 - p1) - needed) / se), norm.cdf((-abs(p2 - p1) - needed) / se)
    return {"power": near + far if sides == 2 else near, "pooled": pooled}


@workbench.method(
    "margin-logrank",
    null="margin",
    scale="ratio",
    events=True,
    title="Log-rank test with a margin",
    hypothesis="H0: the hazard ratio equals the margin",
)
def margin_logrank(
    power: float,
    alpha: float,
    sides: int,
    allocation: float,
    hazard_ratio: float,
    margin: float = 1,
    survival: Annotated[float, Ge(0), Lt(1), "Control survival at the end"] = 0,
    withdrawal: float = 0,
    formula: Literal["freedman", "schoenfeld"] = "freedman",
) -> float:
    """The number of events. The workbench itself allows for a key named withdrawal."""
    ratio = hazard_ratio / margin
    if formula == "freedman":
        per_event = (1 - ratio) / (1 + allocation * ratio)
    else:
        per_event = log(ratio) / (1 + allocation)
    return ((norm.isf(alpha / sides) + norm.ppf(power)) / per_event) ** 2 / allocation


@margin_logrank.event_probability
def share_with_events(allocation: float, hazard_ratio: float, survival: float) -> float:
    return 1 - (survival + allocation * survival**hazard_ratio) / (1 + allocation)
