"""Simulated beside analytic: whether they agree, and what it means when they do not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from workbench.core.plain import optional
from workbench.simulation.estimates import Mean
from workbench.simulation.experiment import Place
from workbench.simulation.keys import Bands

LEVEL = 0.99
VERDICTS = ("agrees", "inconclusive", "differs")
Topic = Literal["error", "power", "stopping", "amount"]

# What it means when the simulated figure is lower than the analytic one, and when it is higher.
_MEANINGS: dict[Topic, tuple[str, str]] = {
    "error": (
        "the test is conservative, so it is valid but gives away some power",
        "the test is liberal, and declares a false effect more often than the protocol would say",
    ),
    "power": (
        "the trial is less likely to succeed than planned, and may need more patients",
        "the trial is more likely to succeed than the formula says",
    ),
    "stopping": ("fewer trials stop there than planned", "more trials stop there than planned"),
    "amount": ("the trial uses less than planned", "the trial needs more than planned"),
}


@dataclass(frozen=True)
class Claim:
    """What a design's formula says of one simulated figure."""

    quantity: str
    label: str
    topic: Topic
    hypothesis: str  # h0, h1, or one that `only_null_of` names
    place: Place
    value: float
    limit: Literal["upper", "lower"] | None = None  # if the figure need only keep to one side
    is_secondary: bool = False  # about a test that does not decide the trial
    is_aside: bool = False  # checked and shown, but no part of the verdict

    def band(self, bands: Bands) -> float:
        if self.topic == "error":
            return bands.alpha * self.value
        return bands.size * self.value if self.topic == "amount" else bands.power

    def is_tested_by(self, simulated: Mean) -> bool:
        """An amount that the design fixes is no test of anything."""
        if self.topic != "amount":
            return True
        return simulated.se > 1e-9 * self.value or abs(simulated.estimate - self.value) >= 1


@dataclass(frozen=True)
class Check:
    quantity: str
    label: str
    topic: Topic
    analytic: float
    simulated: float
    lower: float
    upper: float
    band: float
    limit: str | None  # upper or lower, if the band has only that edge
    verdict: str
    note: str | None
    replicates_needed: int | None
    at_edge: bool  # of the band, so that no practical number of trials would decide it
    aside: bool = optional(False)  # It is no part of the verdict.


def judged(claim: Claim, simulated: Mean, bands: Bands, level: float = LEVEL) -> Check:
    """It agrees if its whole interval lies within the band, and differs if none of it does."""
    estimate, (lower, upper) = simulated.estimate, simulated.interval(level)
    band = claim.band(bands)
    least = -math.inf if claim.limit == "upper" else claim.value - band
    most = math.inf if claim.limit == "lower" else claim.value + band
    name = claim.label.removesuffix(", at most").removesuffix(", at least")
    found = f"{name} is {estimate:.4g}"
    note = needed = None
    at_edge = False
    if least <= lower and upper <= most:
        verdict = "agrees"
    elif upper < least or lower > most:
        verdict = "differs"
        if_lower, if_higher = _MEANINGS[claim.topic]
        note = f"{found}, not {claim.value:.4g}: {if_higher if lower > most else if_lower}."
    else:
        verdict = "inconclusive"
        if claim.topic == "error" and lower > claim.value:
            above = f"its whole interval is above {claim.value:.4g}"
            note = f"{found}: {above}, though it may be within the tolerance."
        # The interval narrows as the root of the replicates, and must clear the nearer edge.
        room = max(min(abs(estimate - least), abs(estimate - most)), band / 100, 1e-100)
        margin = max(upper - estimate, estimate - lower)
        factor = (margin / room) ** 2
        at_edge = room < band / 5 and margin < band / 2
        if math.isfinite(factor):
            needed = _two_figures_up(simulated.trials * factor)
    return Check(
        quantity=claim.quantity,
        label=claim.label,
        topic=claim.topic,
        analytic=claim.value,
        simulated=estimate,
        lower=lower,
        upper=upper,
        band=band,
        limit=claim.limit,
        verdict=verdict,
        note=note,
        replicates_needed=needed,
        at_edge=at_edge,
        aside=claim.is_aside,
    )


def worst(checks: Sequence[Check]) -> str:
    return max((check.verdict for check in checks if not check.aside), key=VERDICTS.index)


def _two_figures_up(number: float) -> int:
    unit = 10 ** max(int(math.log10(max(number, 1))) - 1, 0)
    return int((number // unit + 1) * unit)
