"""Simulated beside analytic: whether they agree, and what it means when they do not."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from workbench.endpoints.plan import EndpointPlan, Forecast
from workbench.simulation.estimates import Estimate
from workbench.simulation.operating import Simulated
from workbench.simulation.settings import Bands

LEVEL = 0.99
VERDICTS = ("agrees", "inconclusive", "differs")

_AMOUNTS = {"n": "size", "events": "events", "duration": "duration"}
# What it means when the simulated figure is lower than the analytic one, and when it is higher.
_ERROR = (
    "the test is conservative, so it is valid but gives away some power",
    "the test is liberal, and declares a false effect more often than the protocol would say",
)
_POWER = (
    "the trial is less likely to succeed than the formula says, and may need more patients",
    "the trial is more likely to succeed than the formula says",
)
_STOP = ("fewer trials stop there than planned", "more trials stop there than planned")
_AMOUNT = ("the trial uses less than planned", "the trial needs more than planned")


@dataclass(frozen=True)
class Check:
    quantity: str
    label: str
    analytic: float
    simulated: Estimate
    band: float
    meanings: tuple[str, str]

    def judged(self, replicates: int) -> dict[str, Any]:
        estimate, (lower, upper) = self.simulated.estimate, self.simulated.interval(LEVEL)
        least, most = self.analytic - self.band, self.analytic + self.band
        note = needed = None
        if least <= lower and upper <= most:
            verdict = "agrees"
        elif upper < least or lower > most:
            verdict, higher = "differs", estimate > self.analytic
            note = (
                f"{self.label} is {estimate:.4g}, not {self.analytic:.4g}: {self.meanings[higher]}."
            )
        else:
            verdict = "inconclusive"
            if self.meanings is _ERROR and lower > self.analytic:
                note = (
                    f"{self.label} is {estimate:.4g}: its whole interval is above"
                    f" {self.analytic:.4g}, though it may be within the tolerance."
                )
            room = min(abs(estimate - least), abs(estimate - most))
            factor = (max(upper - estimate, estimate - lower) / max(room, self.band / 100)) ** 2
            needed = _two_figures_up(replicates * factor) if math.isfinite(factor) else None
        return {
            "quantity": self.quantity,
            "label": self.label,
            "analytic": self.analytic,
            "simulated": estimate,
            "lower": lower,
            "upper": upper,
            "band": self.band,
            "verdict": verdict,
            "note": note,
            "replicates_needed": needed,
        }


def _two_figures_up(number: float) -> int:
    unit = 10 ** max(int(math.log10(max(number, 1))) - 1, 0)
    return int((number // unit + 1) * unit)


def worst(checks: list[dict[str, Any]]) -> str:
    return str(max((check["verdict"] for check in checks), key=VERDICTS.index))


def error_checks(null: Simulated, alpha: float, bands: Bands) -> Iterator[Check]:
    for index, test in enumerate(null.tests):
        quantity, label = _names("alpha", "Type I error", index, test.key, test.title)
        yield Check(quantity, label, alpha, null.reject(index), bands.alpha * alpha, _ERROR)


def formula_checks(
    plan: EndpointPlan, null: Simulated, alternative: Simulated, bands: Bands
) -> Iterator[Check]:
    """Everything else that the formula predicts. How a trial stops follows its primary test."""
    tests = alternative.tests
    for index, test in enumerate(tests):
        if test.rejection is not None:
            quantity, label = _names("power", "Power", index, test.key, test.title)
            yield Check(
                quantity, label, test.rejection, alternative.reject(index), bands.power, _POWER
            )
    if tests[0].rejection is not None or plan.boundaries.looks == 1:
        yield from _course_checks(plan, "h0", plan.null, null, bands)
        yield from _course_checks(plan, "h1", plan.alternative, alternative, bands)


def _names(quantity: str, label: str, index: int, key: str, title: str) -> tuple[str, str]:
    return f"{key}.{quantity}" if index else quantity, f"{label}, {title}" if title else label


def _course_checks(
    plan: EndpointPlan, hypothesis: str, forecast: Forecast, simulated: Simulated, bands: Bands
) -> Iterator[Check]:
    name, bounds = hypothesis.upper(), plan.boundaries.bounds
    for reason, bound, chances in (
        ("efficacy", bounds.efficacy, forecast.stops.efficacy),
        ("futility", bounds.futility, forecast.stops.futility),
    ):
        for look, rate in enumerate(simulated.stopping(reason)[:-1]):
            if math.isfinite(bound[look]):
                quantity = f"stopping.{hypothesis}.{reason}.{look}"
                label = f"{reason.capitalize()} at look {look + 1}, {name}"
                yield Check(quantity, label, float(chances[look]), rate, bands.power, _STOP)
    for amount, word in _AMOUNTS.items():
        if amount in forecast.amounts:
            expected, mean = forecast.expected(amount), simulated.expected(amount)
            # An amount that the design fixes is no test of anything.
            if mean.se > 1e-9 * expected or abs(mean.estimate - expected) >= 1:
                label = f"Expected {word}, {name}"
                yield Check(
                    f"expected_{amount}.{hypothesis}",
                    label,
                    expected,
                    mean,
                    bands.size * expected,
                    _AMOUNT,
                )
