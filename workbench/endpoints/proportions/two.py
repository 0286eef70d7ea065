"""Two proportions, by the score, Wald's or Fisher's test, with a margin as a difference or a ratio.

The tests are of the contrast c = p₂ − ratio·p₁ − difference, which is 0 under the null.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from annotated_types import Gt, Lt

from workbench.contracts.in_hand import ArmInHand
from workbench.contracts.outcome import Outcome
from workbench.contracts.roughness import Roughness
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, critical_value
from workbench.endpoints.proportions.fisher import fisher_z
from workbench.endpoints.proportions.grouped import Response
from workbench.endpoints.proportions.one import Continuity, Proportion, approximation, corrected_z
from workbench.endpoints.proportions.pooled import PooledShares
from workbench.methods.law_trials import law_of
from workbench.methods.method import Traits
from workbench.methods.registration import method, part_of
from workbench.methods.tails import normal_power
from workbench.simulation.draws import Fit, Tested
from workbench.simulation.laws import Bernoulli, Law, Sums


class _Contrast(NamedTuple):
    difference: float
    ratio: float

    def of(self, first: Any, second: Any) -> Any:
        return second - self.ratio * first - self.difference

    def variance(self, n1: Any, n2: Any, first: Any, second: Any) -> Any:
        return self.ratio**2 * first * (1 - first) / n1 + second * (1 - second) / n2

    def tested_variance(self, n1: Any, n2: Any, first: Any, second: Any, test: str) -> Any:
        """The score test takes it at the likeliest proportions under the null."""
        if test == "wald":
            return self.variance(n1, n2, first, second)
        control = self._likeliest_control(n2 / n1, first, second)
        return self.variance(n1, n2, control, self.ratio * control + self.difference)

    def correction(self, n1: Any, n2: Any, continuity: bool) -> Any:
        return (self.ratio / n1 + 1 / n2) / 2 if continuity else 0.0

    def z(self, n1: Any, n2: Any, first: Any, second: Any, test: str, continuity: bool) -> Floats:
        variance = self.tested_variance(n1, n2, first, second, test)
        return corrected_z(self.of(first, second), self.correction(n1, n2, continuity), variance)

    def _likeliest_control(self, r: Any, first: Any, second: Any) -> Any:
        """The root of a quadratic for a ratio, or a cubic (Farrington and Manning 1990)."""
        if self.difference:
            return _cubic_root(r, first, second, -self.difference)
        pooled = (first + r * second) / (1 + r)
        if self.ratio == 1:
            return pooled
        half = (self.ratio * (r + first) + 1 + r * second) / (2 * (1 + r))
        return pooled / (half + np.sqrt(np.maximum(half**2 - self.ratio * pooled, 0.0)))


def _cubic_root(r: Any, first: Any, second: Any, gap: float) -> Any:
    """The likeliest p₁ where p₁ − p₂ is `gap`: the middle root of x³ + bx² + cx + d."""
    b = -(1 + r + first + r * second + gap * (r + 2)) / (1 + r)
    c = (gap**2 + gap * (2 * first + r + 1) + first + r * second) / (1 + r)
    d = -first * gap * (1 + gap) / (1 + r)
    radius = np.sqrt(np.maximum(b**2 / 9 - c / 3, 1e-100))
    cosine = np.clip((b**3 / 27 - b * c / 6 + d / 2) / radius**3, -1, 1)
    root = 2 * radius * np.cos((np.pi + np.arccos(cosine)) / 3) - b / 3
    return np.clip(root, max(gap, 0), min(1 + gap, 1))


def _null(control_proportion: float, null_difference: float, null_ratio: float) -> float:
    if null_ratio == 1 and not null_difference:
        return control_proportion
    return round(null_ratio * control_proportion + null_difference, 14)


def _by_odds_ratio(odds_ratio: float, control_proportion: float) -> float:
    if not (odds_ratio > 0 and 0 < control_proportion < 1):
        raise ValueError("it must be above 0, and the control proportion between 0 and 1")
    return odds_ratio * control_proportion / (1 + (odds_ratio - 1) * control_proportion)


@method(
    "two-proportions",
    null=_null,
    control="control_proportion",
    phrases={"ratio": "a risk ratio of {}", "difference": "a risk difference of {}"},
    margins={"null_difference": 0, "null_ratio": 1},
    scale="proportion",
    title="Two proportions",
    alternatives={
        "difference": lambda difference, control_proportion: control_proportion + difference,
        "ratio": lambda ratio, control_proportion: control_proportion * ratio,
        "odds_ratio": _by_odds_ratio,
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
    null_difference: Annotated[float, Gt(-1), Lt(1), "A margin, or two limits of equivalence"] = 0,
    null_ratio: Annotated[float, Gt(0), "In its place, the ratio under the null"] = 1,
    test: Annotated[Literal["score", "wald", "fisher"], "The score, Wald or Fisher test"] = "score",
    continuity: Continuity = False,
) -> float:
    """Φ((|c| − za·s₀)/s₁), with s₀ the SE that the test uses and s₁ the true one.

    It is Farrington and Manning's (1990). Two sides add the far tail.
    """
    contrast, arms = _Contrast(null_difference, null_ratio), (control_proportion, proportion)
    tested_se = math.sqrt(max(contrast.tested_variance(n1, n2, *arms, test), 0.0))
    needed = critical_value(alpha, sides) * tested_se + contrast.correction(n1, n2, continuity)
    se = math.sqrt(max(contrast.variance(n1, n2, *arms), 1e-300))
    return normal_power(contrast.of(*arms), needed, se, sides, direction)


two_proportions.traits = Traits(takes_limits=True)


@part_of(two_proportions, "enumerated")
def _is_fishers(test: str) -> bool:
    return test == "fisher"


@two_proportions.faults
def _faults(
    proportion: float | None,
    control_proportion: float,
    null_difference: float,
    null_ratio: float,
    test: str,
    continuity: bool,
) -> Iterator[tuple[str, str]]:
    null = _null(control_proportion, null_difference, null_ratio)
    if null_difference and null_ratio != 1:
        yield "null_ratio", "contradicts null_difference; give one or the other"
    elif not 0 <= null <= 1:
        margin = "null_difference" if null_difference else "null_ratio"
        yield margin, f"puts the proportion under the null at {null:g}, outside 0 to 1"
    if test == "fisher" and (null_difference or null_ratio != 1):
        yield "test", "fisher tests for no difference, and takes no margin; use score"
    if test == "fisher" and continuity:
        yield "continuity", "corrects an approximation, and the exact test makes none"
    if proportion in (0, 1) and control_proportion in (0, 1):
        yield "proportion", "leaves no variance, since each arm's is 0 or 1"


@two_proportions.statistic
def _z(
    n1: Any,
    n2: Any,
    proportion: Any,
    control_proportion: Any,
    null_difference: float,
    null_ratio: float,
    test: str,
    continuity: bool,
    sides: int,
) -> Floats:
    if test == "fisher":
        arms = (control_proportion, round(n1)), (proportion, round(n2))
        first, second = (np.rint(share * n).astype(np.int64) for share, n in arms)
        return fisher_z(round(n1), round(n2), first, second, sides)
    contrast = _Contrast(null_difference, null_ratio)
    return contrast.z(n1, n2, control_proportion, proportion, test, continuity)


@two_proportions.statistic_against
def _z_against(
    n1: float,
    n2: float,
    proportion: float,
    control_proportion: float,
    against: float,
    null_ratio: float,
    test: str,
    continuity: bool,
) -> Floats:
    """With the margin at `against`: Mee's (1984) statistic, or for a ratio Koopman's (1984)."""
    if null_ratio == 1:
        contrast = _Contrast(against - control_proportion, 1.0)
    else:
        contrast = _Contrast(0.0, against / control_proportion if against > 0 else math.nan)
    return contrast.z(n1, n2, control_proportion, proportion, test, continuity)


@two_proportions.standard_error
def _se(n1: float, n2: float, proportion: float, control_proportion: float) -> float:
    return math.sqrt(_Contrast(0.0, 1.0).variance(n1, n2, control_proportion, proportion))


@two_proportions.formula
def _formula(
    null_difference: float, null_ratio: float, test: str, continuity: bool
) -> tuple[str, str]:
    if test == "fisher":
        return "Fisher's exact test", "enumeration"
    if test == "wald":
        return approximation("Wald test", continuity)
    has_margin = null_difference or null_ratio != 1
    name = "Farrington–Manning score test" if has_margin else "Pearson's chi-squared test"
    return approximation(name, continuity)


@part_of(two_proportions, "roughness")
def _roughness(
    n1: float,
    n2: float,
    proportion: float,
    control_proportion: float,
    null_difference: float,
    null_ratio: float,
    test: str,
) -> Roughness:
    """The skew of the contrast, which Wald's variance doubles, and the steps between counts."""
    null = _null(control_proportion, null_difference, null_ratio)
    first, second, true = (each * (1 - each) for each in (control_proportion, null, proportion))
    if test == "fisher" or not (first and second and true):
        return Roughness(count=0.0)
    third = second * (1 - 2 * null) / n2**2
    third -= null_ratio**3 * first * (1 - 2 * control_proportion) / n1**2
    skew = abs(third) / (null_ratio**2 * first / n1 + second / n2) ** 1.5
    count = 1 / (1 / (n1 * first) + 1 / (n2 * min(second, true)))
    return Roughness(skew * (2 if test == "wald" else 1) + 0.15 / math.sqrt(count), count)


@part_of(two_proportions, "nuisance")
def _other_controls(control_proportion: float) -> tuple[str, list[float]]:
    """From half the odds to twice."""
    failing = 1 - control_proportion
    shares = [each * control_proportion for each in (0.5, 0.7, 1.4, 2)]
    digits = 1 - math.floor(math.log10(min(control_proportion, failing) or 1))
    return "control_proportion", [round(each / (each + failing), digits) for each in shares]


@part_of(two_proportions, "outcome")
def _outcome(
    proportion: float,
    control_proportion: float,
    null_difference: float,
    null_ratio: float,
    test: str,
    continuity: bool,
) -> Outcome:
    first, second = (Response(each, each * (1 - each)) for each in (control_proportion, proportion))
    chosen = ["test"] * (test != "score") + ["continuity"] * continuity
    return Outcome(first, second, null_ratio, null_difference, chosen)


@law_of(two_proportions)
def _law(is_control: bool, proportion: float, control_proportion: float) -> Law:
    return Bernoulli(control_proportion if is_control else proportion)


@two_proportions.compare
def _compare(
    control: Sums,
    experimental: Sums,
    n1: Integers,
    n2: Integers,
    null_difference: float,
    null_ratio: float,
    test: str,
    continuity: bool,
    sides: int,
    control_proportion: float,
) -> Tested:
    first, second = control[:, :, 0] / n1, experimental[:, :, 0] / n2
    if test == "fisher":
        z = fisher_z(int(n1[0]), int(n2[0]), control[:, :, 0], experimental[:, :, 0], sides)
    else:
        z = _Contrast(null_difference, null_ratio).z(n1, n2, first, second, test, continuity)
    under_null = _null(control_proportion, null_difference, null_ratio) - control_proportion
    se = np.sqrt(_Contrast(0.0, 1.0).variance(n1, n2, first, second))
    return Tested(z, Fit(second - first - under_null, se))


@part_of(two_proportions, "pooled")
def _pooled(proportion: float, control_proportion: float, test: str) -> PooledShares:
    if test == "fisher":
        raise refusal("endpoint.test", "fisher is enumerated at one size; use score")
    return PooledShares(control_proportion, proportion)


@part_of(two_proportions, "in_hand", "control", "experimental")
def _in_hand(
    control: ArmInHand, experimental: ArmInHand, null_ratio: float, test: str
) -> dict[str, float]:
    first, second = (each.only("count")[0] / each.n for each in (control, experimental))
    if null_ratio != 1 and not first:
        raise refusal("observed.control.count", "is 0 at a look, which gives no ratio; give z")
    if test == "wald" and {first, second} <= {0, 1}:
        raise refusal("observed", "has a look at which Wald's test has no variance; leave it out")
    return {"control_proportion": first, "proportion": second}
