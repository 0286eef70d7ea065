"""A crossover trial with two periods and two sequences."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from annotated_types import Gt

from workbench.endpoints.means.samples import NONCENTRAL, KnownSD, Margin, Samples
from workbench.methods.method import Traits
from workbench.methods.modelled import modelled


@dataclass(frozen=True, kw_only=True)
class Crossover(Samples):
    """The sequences are compared by half of each patient's change between the periods.

    That takes out patient and period, and has the SD within_sd/√2 (Hills and Armitage 1979).
    """

    @classmethod
    def of(cls, beyond: float, within_sd: float, known_sd: bool = False) -> "Crossover":
        return cls(beyond=beyond, sd=within_sd / math.sqrt(2), known_sd=known_sd)

    def sequences(self) -> bool:
        return True

    def formula(self) -> tuple[str, str]:
        if self.known_sd:
            return "z test of the period differences", ""
        return "t test of the period differences", NONCENTRAL


@modelled(
    "crossover-means",
    Samples,
    Traits(takes_limits=True, rivals=(("within_sd", "difference_sd"),)),
    null=lambda null_difference: null_difference,
    margins={"null_difference": 0},
    title="Two means in a crossover",
    phrases={
        "difference": "a difference in means of {}",
        "within_sd": "a standard deviation of {} within patients",
        "difference_sd": "a standard deviation of {} for a patient's difference",
    },
)
def crossover_means(
    difference: Annotated[float, "Experimental mean less control mean"],
    within_sd: Annotated[float | None, Gt(0), "Standard deviation within a patient"] = None,
    difference_sd: Annotated[float | None, Gt(0), "That of a difference: √2 times it"] = None,
    null_difference: Margin = 0,
    known_sd: KnownSD = False,
) -> Samples:
    within = within_sd or (difference_sd or 0.0) / math.sqrt(2)
    return Crossover.of(difference - null_difference, within, known_sd)


@crossover_means.faults
def _faults(within_sd: float | None, difference_sd: float | None) -> Iterator[tuple[str, str]]:
    if not (within_sd or difference_sd):
        yield "within_sd", "is needed, or difference_sd"
