"""The keys of two rates."""

from collections.abc import Iterator
from typing import Annotated

from annotated_types import Ge, Gt, Le

from workbench.core.errors import refusal
from workbench.endpoints.rates.counts import Counts
from workbench.endpoints.rates.pooled import PooledCounts
from workbench.methods.method import Traits
from workbench.methods.modelled import modelled
from workbench.methods.registration import part_of


@modelled(
    "two-rates",
    Counts,
    Traits(rivals=(("exposure", "accrual_duration"), ("exposure", "follow_up"))),
    null="null_rate_ratio",
    scale="ratio",
    direction="lower",
    title="Two rates",
    margins={"null_rate_ratio": 1},
    phrases={
        "control_rate": "a control rate of {} events per patient per unit of time",
        "dispersion": "a negative binomial dispersion of {}",
        "exposure": "an exposure time of {} per patient",
        "accrual_duration": "even accrual over a time of {}",
        "follow_up": "exposure of every patient until a time of {} after accrual ends",
    },
)
def two_rates(
    rate_ratio: Annotated[float, Gt(0), "Experimental rate over control rate"],
    control_rate: Annotated[float, Gt(0), "Events per patient and unit of time"],
    null_rate_ratio: Annotated[float, Gt(0), "Rate ratio under the null: a margin"] = 1,
    dispersion: Annotated[float, Ge(0), Le(100), "Negative binomial; 0 is Poisson"] = 0,
    exposure: Annotated[float, Gt(0), "Time for which each patient is followed"] = 1,
    accrual_duration: Annotated[float | None, Ge(0), "In its place: the time of even entry"] = None,
    follow_up: Annotated[float | None, Ge(0), "With that, the time until all end together"] = None,
) -> Counts:
    return Counts(
        control_rate=control_rate,
        ratio=rate_ratio,
        null=null_rate_ratio,
        dispersion=dispersion,
        shortest=exposure if follow_up is None else follow_up,
        spread=accrual_duration or 0.0,
    )


@two_rates.faults
def _faults(accrual_duration: float | None, follow_up: float | None) -> Iterator[tuple[str, str]]:
    if accrual_duration is None and follow_up is not None:
        yield "accrual_duration", "is needed with follow_up; if all have the same, give exposure"
    elif follow_up is None and accrual_duration is not None:
        yield "follow_up", "is needed with accrual_duration; 0 if the trial ends with accrual"
    elif follow_up == accrual_duration == 0:
        yield "follow_up", "must be above 0 when everyone enters at the start"


@part_of(two_rates, "pooled")
def _pooled(
    rate_ratio: float,
    control_rate: float,
    dispersion: float,
    exposure: float,
    accrual_duration: float | None,
    follow_up: float | None,
) -> PooledCounts:
    if accrual_duration:
        message = "leaves the exposure at a blinded look unknown; give one exposure"
        raise refusal("endpoint.accrual_duration", message)
    time = exposure if follow_up is None else follow_up
    return PooledCounts(control_rate * time, rate_ratio, dispersion, time)
