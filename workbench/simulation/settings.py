"""How a design is to be simulated and judged."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Bands(NamedTuple):
    """How far a simulated figure may lie from the analytic one, and still agree."""

    alpha: float  # relative
    power: float  # absolute; also for stopping rates
    size: float  # relative; also for events and duration


@dataclass(frozen=True)
class Settings:
    replicates: int
    seed: int
    level: float
    sizes: tuple[int, ...] | None
    save: bool
    calibrate: bool
    truth: Any  # an endpoint, or None
    bands: Bands
