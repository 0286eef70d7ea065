"""What an analysis holds. The fields are the keys of `Analysis.to_dict()`, in their order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from workbench.core.plain import EMPTY, Keys, merged, optional

# Where the data cannot give one: NaN as it is worked out, and None once it is stored.
Figure = float | None


@dataclass(frozen=True)
class Outcome:
    column: str
    values: Sequence[str]  # those that are events
    censored: Sequence[str]


@dataclass(frozen=True)
class Arm:
    value: str
    n: int
    events: int


@dataclass(frozen=True)
class Description:
    """How the table was read."""

    n: int
    events: int
    dropped: int
    not_selected: int
    time: str
    arm: str
    event: Outcome
    control: Arm
    experimental: Arm


@dataclass(frozen=True)
class Test:
    z: Figure
    p: Figure


@dataclass(frozen=True)
class LogRank(Test):
    chi2: Figure
    null_hazard_ratio: float


@dataclass(frozen=True)
class Cox:
    hazard_ratio: Figure
    lower: Figure
    upper: Figure
    se: Figure
    test: Test = merged()


@dataclass(frozen=True)
class Contrast:
    control: float
    control_se: Figure
    experimental: float
    experimental_se: Figure
    difference: float
    se: Figure
    lower: Figure
    upper: Figure
    test: Test = merged()


@dataclass(frozen=True, kw_only=True)
class Rmst:
    tau: float
    contrast: Contrast = merged()
    ratio: Figure
    ratio_lower: Figure
    ratio_upper: Figure
    ratio_p: Figure


@dataclass(frozen=True)
class Milestone:
    time: float
    contrast: Contrast = merged()


@dataclass(frozen=True, kw_only=True)
class FlemingHarrington:
    rho: float
    gamma: float
    test: Test = merged()
    chi2: Figure


@dataclass(frozen=True, kw_only=True)
class ModestlyWeighted:
    time: float
    test: Test = merged()
    chi2: Figure


@dataclass(frozen=True)
class MaxComboPart:
    rho: float
    gamma: float
    z: Figure


@dataclass(frozen=True)
class MaxCombo(Test):
    parts: Sequence[MaxComboPart]


@dataclass(frozen=True)
class Horizons:
    time: Sequence[Figure]
    difference: Sequence[Figure]
    z: Sequence[Figure]


@dataclass(frozen=True)
class Combined(Test):
    p_logrank: Figure
    p_rmst: Figure
    p_max: Figure
    time: Figure  # of the RMST difference with the largest z
    difference: Figure
    rmst_method: str
    horizons: Horizons


@dataclass(frozen=True)
class Median:
    median: Figure
    lower: Figure
    upper: Figure


@dataclass(frozen=True)
class Proportionality:
    z: Figure
    chi2: Figure
    p: Figure


@dataclass(frozen=True, kw_only=True)
class Findings:
    format: int
    version: str
    options: Keys
    description: Description = merged()
    sides: int
    level: float
    strata: int
    logrank: LogRank
    cox: Cox
    rmst: Rmst
    milestone: Milestone
    fleming_harrington: FlemingHarrington
    maxcombo: MaxCombo
    combined: Combined
    modestly_weighted: ModestlyWeighted | None = optional()
    # Version 1.0 had neither of these two.
    median: Mapping[str, Median] = optional(EMPTY)
    proportional_hazards: Proportionality | None = optional()
    warnings: Sequence[str] = ()
