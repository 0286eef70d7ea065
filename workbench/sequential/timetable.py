"""When a design means its looks to come."""

from dataclasses import dataclass

from workbench.core.numerics import Floats
from workbench.sequential.solve import Rule


@dataclass(frozen=True)
class Timetable:
    """The looks are shares of the planned information."""

    unit: str  # the key of `observed` that measures information
    most: float  # its planned maximum
    stated: Floats
    rounded: Floats  # at whole patients or events
    expected: Floats  # if the design holds; a date may move a look
    rule: Rule

    @property
    def looks(self) -> int:
        return len(self.stated)
