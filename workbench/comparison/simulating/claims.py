"""What the formula predicts of the simulated trials."""

import math
from collections.abc import Iterator, Sequence

from workbench.contracts.plan import EndpointPlan, Forecast, SimulatedTest
from workbench.sequential.crossing import Bounds
from workbench.simulation.checks import Claim
from workbench.simulation.experiment import Threshold

_AMOUNTS = {"n": "size", "events": "events", "duration": "duration"}


def error_claims(plan: EndpointPlan, alpha: float) -> list[Claim]:
    return [
        Claim(
            *_names("alpha", "Type I error", index, test),
            "error",
            "h0",
            (test.key, "reject"),
            alpha,
        )
        for index, test in enumerate(plan.tests())
    ]


def formula_claims(plan: EndpointPlan) -> list[Claim]:
    """Everything else. How a trial stops follows its primary test, which needs a formula for it."""
    tests = plan.tests()
    claims = [
        Claim(
            *_names("power", "Power", index, test),
            "power",
            "h1",
            (test.key, "reject"),
            test.rejection,
        )
        for index, test in enumerate(tests)
        if test.rejection is not None
    ]
    if tests[0].rejection is not None or plan.boundaries.looks == 1:
        for hypothesis, forecast in (("h0", plan.null), ("h1", plan.alternative)):
            claims += _stopping_claims(hypothesis, forecast, plan.boundaries.bounds)
            claims += _amount_claims(hypothesis, forecast)
    return claims


def thresholds(plan: EndpointPlan, by_test: Sequence[Bounds] | None = None) -> list[Threshold]:
    by_test = by_test or [plan.boundaries.bounds] * len(plan.tests())
    return [Threshold(each.efficacy, each.sides) for each in by_test]


def _names(quantity: str, label: str, index: int, test: SimulatedTest) -> tuple[str, str]:
    """The primary test's quantity has no prefix, and a method's only test has no title."""
    own_quantity = f"{test.key}.{quantity}" if index else quantity
    return own_quantity, f"{label}, {test.title}" if test.title else label


def _stopping_claims(hypothesis: str, forecast: Forecast, bounds: Bounds) -> Iterator[Claim]:
    for reason, bound, chances in (
        ("efficacy", bounds.efficacy, forecast.stops.efficacy),
        ("futility", bounds.futility, forecast.stops.futility),
    ):
        for look, chance in enumerate(chances[:-1]):
            if math.isfinite(bound[look]):
                yield Claim(
                    quantity=f"stopping.{hypothesis}.{reason}.{look}",
                    label=f"{reason.capitalize()} at look {look + 1}, {hypothesis.upper()}",
                    topic="stopping",
                    hypothesis=hypothesis,
                    place=("stopping", reason, look),
                    value=float(chance),
                )


def _amount_claims(hypothesis: str, forecast: Forecast) -> Iterator[Claim]:
    for amount in forecast.amounts:
        yield Claim(
            quantity=f"expected_{amount}.{hypothesis}",
            label=f"Expected {_AMOUNTS[amount]}, {hypothesis.upper()}",
            topic="amount",
            hypothesis=hypothesis,
            place=(f"expected_{amount}",),
            value=forecast.expected(amount),
        )
