"""What the formula predicts of the simulated trials."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from workbench.contracts.drawing import SimulatedTest
from workbench.contracts.forecast import Forecast
from workbench.contracts.plan import Solved
from workbench.sequential.crossing import Bounds
from workbench.simulation.checks import Claim
from workbench.simulation.simulator import only_null_of

AMOUNT_WORDS = {"n": "size", "events": "events", "duration": "duration"}


def claims_of(plan: Solved, tests: Sequence[SimulatedTest]) -> list[Claim]:
    """How a trial stops follows its primary test, which needs a formula for it."""
    errors, powers = [], []
    for index, test in enumerate(tests):
        place = test.key, "reject"
        names = _names("alpha", "Type I error", index, test)
        errors.append(Claim(*names, "error", "h0", place, plan.alpha, is_secondary=index > 0))
        if test.rejection is not None:
            names = _names("power", "Power", index, test)
            powers.append(Claim(*names, "power", "h1", place, test.rejection))
    claims = errors + powers
    if tests[0].rejection is not None or plan.boundaries.looks == 1:
        for case, forecast in (("h0", plan.null), ("h1", plan.alternative)):
            claims += _stopping_claims(case, forecast, plan.boundaries.bounds)
            claims += [
                amount_claim(case, each, forecast.expected(each)) for each in forecast.amounts
            ]
    if plan.request.rule.sides == 2:
        claims += _tail_claims(plan.alpha_benefit, plan.alpha - plan.alpha_benefit)
    return claims


def _tail_claims(*errors: float) -> Iterator[Claim]:
    for tail, error in zip(("benefit", "harm"), errors, strict=True):
        label = f"False {tail}, at most"
        yield Claim(f"alpha_{tail}", label, "error", "h0", (f"reject_{tail}",), error, "upper")


def _names(quantity: str, label: str, index: int, test: SimulatedTest) -> tuple[str, str]:
    """The primary test's quantity has no prefix, and a method's only test has no title."""
    own_quantity = f"{test.key}.{quantity}" if index else quantity
    return own_quantity, f"{label}, {test.title}" if test.title else label


def _stopping_claims(case: str, forecast: Forecast, bounds: Bounds) -> Iterator[Claim]:
    for reason, bound, chances in (
        ("efficacy", bounds.efficacy, forecast.stops.efficacy),
        ("futility", bounds.futility, forecast.stops.futility),
    ):
        for look in np.flatnonzero(np.isfinite(bound[:-1])).tolist():
            quantity, place = f"stopping.{case}.{reason}.{look}", ("stopping", reason, look)
            label = f"{reason.capitalize()} at look {look + 1}, {case.upper()}"
            yield Claim(quantity, label, "stopping", case, place, float(chances[look]))


def amount_claim(case: str, amount: str, mean: float) -> Claim:
    key, label = f"expected_{amount}", f"Expected {AMOUNT_WORDS[amount]}, {case.upper()}"
    return Claim(f"{key}.{case}", label, "amount", case, (key,), mean)


def other_null_claims(plan: Solved, names: Iterable[str]) -> Iterator[Claim]:
    for name in names:
        label = f"Error at {name.replace('_', ' ')}, at most"
        yield replace(only_null_claim(name, plan.alpha), label=label)


def only_null_claim(name: str, alpha: float) -> Claim:
    names = f"only_null.{name}.alpha", f"Error if only {name} is null, at most"
    return Claim(*names, "error", only_null_of(name), ("reject",), alpha, "upper")
