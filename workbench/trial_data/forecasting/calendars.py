"""The scale on which patients enter: dates, or plain numbers."""

import math
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

from workbench.core.errors import quoted
from workbench.keys import values
from workbench.report.formats import measure
from workbench.trial_data.dates import day_of

Moment = str | float | None  # as it is reported; None for never


@dataclass(frozen=True)
class Numbers:
    period: ClassVar[float] = 1.0  # in which accrual is counted
    period_name: ClassVar[str] = "unit of time"
    unit: ClassVar[str] = "Time"

    def read(self, typed: object) -> float:
        try:
            return values.ANY_NUMBER(typed)
        except ValueError:
            raise ValueError(f"{quoted(typed)} must be a number, as the entries are") from None

    def reported(self, at: float) -> Moment:
        return at if math.isfinite(at) else None

    def drawn(self, at: float) -> float | date:
        return at


@dataclass(frozen=True)
class Dates(Numbers):
    """In days."""

    order: str | None
    period: ClassVar = 365.25 / 12
    period_name: ClassVar = "month"
    unit: ClassVar = "Days"

    def read(self, typed: object) -> float:
        return day_of(typed, self.order)

    def reported(self, at: float) -> Moment:
        return str(self.drawn(at)) if at < date.max.toordinal() else None

    def drawn(self, at: float) -> date:
        return date.fromordinal(min(round(at), date.max.toordinal()))


def in_words(moment: Moment) -> str:
    return "never" if moment is None else moment if isinstance(moment, str) else measure(moment)
