"""A picture as it is asked for. It is drawn only when files are written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from workbench.core.numerics import Floats
from workbench.report.drawing import Axes

Panel = Callable[[Axes], Axes]


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    panels: Mapping[str, Panel]  # from left to right, each under its name in `workbench.plots`
    height: float = 4.4  # inches
    values: Mapping[str, Floats | Sequence[float]] | None = None  # columns for a CSV file
