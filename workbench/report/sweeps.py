"""How a kind of design wants its sweeps shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class SweptFigure(NamedTuple):
    """A column, which is left out if no row has the figure."""

    header: str
    key: str  # dotted
    shown: Callable[[Any], str]


@dataclass(frozen=True)
class SweepLayout:
    analytic: Sequence[SweptFigure]
    simulated: Mapping[str, Sequence[SweptFigure]]  # tables, by their captions
    axis: str  # the title of what the plot shows
    lines: Mapping[str, str]  # a dotted key for each line, by its name
    warnings: Sequence[str] = ()
