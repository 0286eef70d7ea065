"""A forecast, as it is reported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from workbench.core.numerics import Floats, Integers
from workbench.core.plain import Keys
from workbench.trial_data.forecasting.calendars import Moment
from workbench.trial_data.forecasting.cut import Cut


@dataclass(frozen=True)
class Target:
    events: int
    median: Moment
    lower: Moment
    upper: Moment
    reached: float  # the chance that it ever is


@dataclass(frozen=True)
class Weighed:
    weight: float
    aic: float


@dataclass(frozen=True, kw_only=True)
class Findings:
    format: int
    version: str
    options: Keys
    n: int
    events: int
    lost: int
    cutoff: Moment
    n_planned: int
    accrual_rate: float | None
    level: float
    seed: int
    models: Mapping[str, Weighed]
    targets: Sequence[Target]
    warnings: Sequence[str]


@dataclass(frozen=True)
class Bands:
    """For the plots. Each band is its median, and its lower and upper limits."""

    cut: Cut
    counts: Integers
    dates: Floats  # [figure, count]
    times: Floats
    survival: Floats  # [figure, time]
