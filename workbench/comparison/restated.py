"""What a result holds of a trial whose size or bounds are no longer the formula's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from workbench.comparison.summary import BoundColumns, ByLook
from workbench.core.plain import Keys, merged, optional


@dataclass(frozen=True, kw_only=True)
class Calibration:
    by: str
    alpha: float
    replicates: int | None = optional()
    primary: BoundColumns = merged()
    tests: Mapping[str, BoundColumns]


@dataclass(frozen=True, kw_only=True)
class Restated:
    """The trial that a search or a calibration ends with, while `analytic` stays the formula's."""

    scenario: Keys
    findings: Keys = merged()  # the parts of a row that describe it


@dataclass(frozen=True, kw_only=True)
class Before:
    """The formula's trial, with its real error rates."""

    n: float | None
    events: float | None
    alpha: float
    power: float


@dataclass(frozen=True, kw_only=True)
class OtherNulls:
    """The type I error at other values of a key that the null hypothesis leaves open."""

    key: str
    values: Sequence[float]
    alpha: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class Repair:
    n: float | None
    events: float | None
    efficacy: ByLook
    moved_bounds: bool
    by: str
    before: Before | None  # None if the test has no formula for its size
    nuisance: OtherNulls | None = optional()
    scenario: Keys
