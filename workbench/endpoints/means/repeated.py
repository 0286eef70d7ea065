"""Two means at several visits, with dropout: the mixed model for repeated measures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Le, Lt

from workbench.contracts.roughness import Roughness
from workbench.core import limits
from workbench.core.numerics import Floats, Integers
from workbench.endpoints.means.baseline import BaselineCorrelation
from workbench.endpoints.means.samples import KnownSD, Margin, Samples
from workbench.endpoints.means.visits import Visits, fit, fit_as_known
from workbench.methods.method import Traits
from workbench.methods.modelled import modelled
from workbench.simulation.draws import Tested
from workbench.simulation.laws import Law, Sums


@dataclass(frozen=True, kw_only=True)
class Repeated(Samples):
    """`sd` is that of a randomised patient's share in the contrast."""

    visits: Visits
    has_baseline: bool
    contrast: str

    def degrees_of_freedom(self, n1: float, n2: float) -> float | None:
        seen = (n1 + n2) * self.visits.retention[-1]
        return None if self.known_sd else seen - 2 - self.has_baseline

    def fewest(self) -> float | None:
        """So many that those at the last visit can estimate every covariance."""
        needed = len(self.visits.retention) + 2 + self.has_baseline
        return None if self.known_sd else max(needed / 2, 2) / self.visits.retention[-1]

    def formula(self) -> tuple[str, str]:
        test = "mixed model for repeated measures" + " with a known covariance" * self.known_sd
        at = "at the last visit" if self.contrast == "last" else "over the mean of the visits"
        return f"{test} {at}", "the formula of Lu, Luo and Chen"

    def roughness(self, n1: float, n2: float) -> Roughness:
        """Each covariance that is estimated costs a little, and so does chance in the dropout."""
        retention = self.visits.retention
        cost = 1 + (
            0 if self.known_sd else len(retention) * (1 - retention[-1]) + self.has_baseline
        )
        return Roughness(count=min(n1, n2) * retention[-1] / (1.25 * cost))

    def law(self) -> Law:
        return self.visits

    def compare(self, control: Sums, experimental: Sums, n1: Integers, n2: Integers) -> Tested:
        arms, weights = (control[:, 0], experimental[:, 0]), np.array(self.visits.weights)
        found = (
            fit_as_known(*arms, weights)
            if self.known_sd
            else fit(*arms, weights, self.has_baseline)
        )
        error, *spread = (each[:, None] for each in found)
        return self._test(self.beyond / self.sd + error, *spread)


@modelled(
    "repeated-means",
    Samples,
    Traits(
        takes_limits=True, fixed=("visits",), switches=("baseline_correlation",), has_one_look=True
    ),
    null=lambda null_difference: null_difference,
    margins={"null_difference": 0},
    title="Two means at several visits",
    phrases={
        "difference": "a difference in means of {}",
        "visits": "{} visits after randomisation",
        "correlation": "a correlation of {} between neighbouring visits",
        "structure": "an {} structure of correlations",
        "retention": "shares of {} who are still seen at those visits",
        "contrast": None,
    },
)
def repeated_means(
    difference: Annotated[float, "Experimental mean less control mean, in the contrast"],
    visits: Annotated[int, Ge(1), Le(limits.VISITS), "Visits after randomisation"],
    correlation: Annotated[float, Gt(-1), Lt(1), "Between neighbouring visits"],
    sd: Annotated[float, Gt(0), "Standard deviation at each visit"] = 1,
    structure: Annotated[
        Literal["exchangeable", "autoregressive"], "Whether the correlation stays or decays"
    ] = "exchangeable",
    retention: Annotated[list[float] | None, "Share still seen at each visit; all 1"] = None,
    contrast: Annotated[Literal["last", "mean"], "The last visit, or the mean of all"] = "last",
    baseline_correlation: BaselineCorrelation = 0,
    null_difference: Margin = 0,
    known_sd: KnownSD = False,
) -> Samples:
    """Visit j adds an innovation that is seen in the share retention[j] of the patients.

    If the contrast gives it the weight w[j], a patient's variance is Σ w[j]²/retention[j]. That is
    the inverse of the information summed over the patterns of dropout (Lu, Luo and Chen 2008).
    """
    weights = _weights(visits, correlation, structure, baseline_correlation, contrast)
    shares = tuple(retention or [1.0] * visits)
    scale = math.sqrt(sum(w**2 / share for w, share in zip(weights, shares, strict=True)))
    return Repeated(
        beyond=difference - null_difference,
        sd=sd * scale,
        known_sd=known_sd,
        visits=Visits(shares, tuple(w / scale for w in weights)),
        has_baseline=bool(baseline_correlation),
        contrast=contrast,
    )


@lru_cache(maxsize=64)
def _weights(
    visits: int, correlation: float, structure: str, baseline: float, contrast: str
) -> list[float]:
    root = np.linalg.cholesky(_correlations(visits, correlation, structure) - baseline**2)
    return list((root[-1] if contrast == "last" else root.mean(axis=0)).tolist())


def _correlations(visits: int, correlation: float, structure: str) -> Floats:
    lags = np.abs(np.subtract.outer(range(visits), range(visits)))
    return np.asarray(float(correlation) ** (lags if structure == "autoregressive" else lags > 0))


@repeated_means.faults
def _faults(
    visits: int,
    correlation: float,
    structure: str,
    retention: list[float] | None,
    baseline_correlation: float,
) -> Iterator[tuple[str, str]]:
    between = _correlations(visits, correlation, structure)
    if np.linalg.eigvalsh(between)[0] < 1e-9:
        yield "correlation", f"no data can have {correlation:g} between all of {visits} visits"
    elif np.linalg.eigvalsh(between - baseline_correlation**2)[0] < 1e-9:
        most = 1 / math.sqrt(np.linalg.inv(between).sum())
        yield (
            "baseline_correlation",
            f"no data can have it: these visits allow less than {most:.3g}",
        )
    if retention and len(retention) != visits:
        yield "retention", f"has {len(retention)} entries for {visits} visits"
    elif retention and not all(0 < each <= 1 for each in retention):
        yield "retention", "must be shares above 0 and at most 1, such as 0.9 or 90%"
    elif retention and any(later > earlier for earlier, later in pairwise(retention)):
        yield "retention", "cannot rise: it is the share still seen, and not the share lost"
