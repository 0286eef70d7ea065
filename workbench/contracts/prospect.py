"""One comparison, held fixed, under a truth that may not be the one it was designed for."""

from dataclasses import replace
from typing import NamedTuple

from workbench.contracts.forecast import Forecast


class Prospect(NamedTuple):
    power: float  # as the design's own power is counted
    benefit: float  # the chance of rejecting on the design's side
    forecast: Forecast  # with z positive on that side
    lead: float  # how far the effect lies beyond the null on that side; for a normal z, as a drift

    @classmethod
    def of(cls, power: float, forecast: Forecast, lead: float, is_mirrored: bool) -> "Prospect":
        """A two-sided forecast follows the effect, and is mirrored if that is on the other side."""
        forecast = replace(forecast, means=-forecast.means) if is_mirrored else forecast
        return cls(power, min(float(forecast.stops.above.sum()), power), forecast, lead)


class Estimand(NamedTuple):
    """The true difference or log ratio, less that under the null."""

    value: float
    se: float | None = None  # at the last look, for trials that give only their z
