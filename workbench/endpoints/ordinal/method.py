"""Ordered categories under proportional odds: Wilcoxon's test, or the model's at a margin."""

import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from annotated_types import Gt

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, Integers, critical_value, normal_cdf
from workbench.methods.law_trials import law_of
from workbench.methods.registration import method, part_of
from workbench.methods.tails import wald_test
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Categorical, Law, Sums, widened

_ROUNDING = 0.005  # the most that a share loses when it is printed as a whole percentage


@method(
    "ordinal",
    null="null_odds_ratio",
    margins={"null_odds_ratio": 1},
    scale="ratio",
    title="Ordered categories",
    phrases={
        "odds_ratio": "a common odds ratio of {} for a better category",
        "control_probabilities": "probabilities of {} in the control arm, from worst to best",
    },
)
def ordinal(
    n1: float,
    n2: float,
    alpha: float,
    sides: int,
    odds_ratio: Annotated[float, Gt(0), "Of being above each cut, experimental over control"],
    control_probabilities: Annotated[list[float], "Of the categories, from worst to best"],
    null_odds_ratio: Annotated[float, Gt(0), "Odds ratio under the null: a margin"] = 1,
) -> float:
    """Φ(|ln(OR/null)|·√I − za), which counts one tail."""
    z = _z(n1, n2, odds_ratio, control_probabilities, null_odds_ratio)
    return normal_cdf(abs(z) - critical_value(alpha, sides))


@ordinal.faults
def _faults(control_probabilities: list[float]) -> Iterator[tuple[str, str]]:
    total = math.fsum(control_probabilities)
    if min(control_probabilities) < 0:
        yield "control_probabilities", "cannot be negative"
    elif abs(total - 1) > min(_ROUNDING * len(control_probabilities), 0.05) + 1e-9:
        yield "control_probabilities", f"must add to 1, not {total:.7g}"
    elif max(control_probabilities) > total - 1e-6:
        yield "control_probabilities", "need at least two categories that can occur"


@ordinal.warnings
def _rescaled(control_probabilities: list[float]) -> Iterator[str]:
    total = math.fsum(control_probabilities)
    if abs(total - 1) > 1e-6:
        yield f"endpoint.control_probabilities add to {total:.7g}, and are rescaled to add to 1"


@ordinal.statistic
def _z(
    n1: float,
    n2: float,
    odds_ratio: float,
    control_probabilities: list[float],
    null_odds_ratio: float,
) -> float:
    """ln(OR/null)·√I, with I = n₁n₂(1 − Σp̄³)/(3N) and p̄ that of all patients (Whitehead 1993)."""
    control, experimental = (_shifted(control_probabilities, each) for each in (1.0, odds_ratio))
    shares = (n1 * control + n2 * experimental) / (n1 + n2)
    information = n1 * n2 * (1 - float((shares**3).sum())) / (3 * (n1 + n2))
    return math.log(odds_ratio / null_odds_ratio) * math.sqrt(max(information, 0.0))


@ordinal.formula
def _formula(null_odds_ratio: float) -> tuple[str, str]:
    test = "Wilcoxon's test" if null_odds_ratio == 1 else "Wald test of proportional odds"
    return test, "Whitehead's formula"


@part_of(ordinal, "roughness")
def _roughness(
    n1: float,
    n2: float,
    odds_ratio: float,
    control_probabilities: list[float],
    null_odds_ratio: float,
) -> Roughness:
    """Unequal arms and a margin skew the test, the more so with a crowded end."""
    spreads = [
        1 - float((_shifted(control_probabilities, each) ** 3).sum()) for each in (1.0, odds_ratio)
    ]
    count = max(n1 * n2 * min(spreads) / (3 * (n1 + n2)), 1e-9)
    crowding = 1.3 - min(spreads)
    lopsided = abs(n2 - n1) / (n1 + n2) + abs(math.log(null_odds_ratio)) / 2
    return Roughness(2 * crowding * lopsided / math.sqrt(count), count)


@law_of(ordinal)
def _law(is_control: bool, odds_ratio: float, control_probabilities: list[float]) -> Law:
    chances = _shifted(control_probabilities, 1.0 if is_control else odds_ratio)
    return Categorical(chances, scores=chances.cumsum() - chances / 2)


@ordinal.compare
def _compare(
    control: Sums, experimental: Sums, n1: Integers, n2: Integers, null_odds_ratio: float
) -> Tested:
    if null_odds_ratio == 1:
        return Tested(_wilcoxon(control, experimental, n1, n2))
    from workbench.endpoints.ordinal.fitting import fitted

    log_ratio, variance = fitted(*map(np.ascontiguousarray, widened(control, experimental)))
    return wald_test(log_ratio - math.log(null_odds_ratio), np.sqrt(variance))


def _wilcoxon(control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Floats:
    """(U − n₁n₂/2)/√V, with V = n₁n₂(N³ − Σt³)/(12N(N − 1)) for ties of t (Lehmann 1975).

    U counts the pairs in which the experimental patient does better, and half the tied ones.
    """
    pairs, everyone = n1 * n2.astype(float), (n1 + n2).astype(float)
    control, experimental = widened(control, experimental)
    both = control + experimental
    controls_below = control.cumsum(axis=2) - control / 2
    excess = (experimental * controls_below).sum(axis=2) - pairs / 2
    ties = (both.astype(float) ** 3).sum(axis=2)
    variance = pairs * (everyone**3 - ties) / (12 * everyone * (everyone - 1))
    return np.asarray(excess / np.sqrt(np.where(variance > 0, variance, np.nan)))


def _shifted(probabilities: list[float], odds_ratio: float) -> Floats:
    """With the odds of being above each cut multiplied by the ratio."""
    below = np.cumsum(probabilities)
    below /= below[-1]
    shifted = below / (below + odds_ratio * (1 - below))
    return np.asarray(np.maximum(np.diff(shifted, prepend=0), 0.0))
