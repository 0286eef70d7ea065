"""The designs that a statistician would otherwise choose from."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.core.errors import ScenarioError
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Boundaries, solve

_USUAL = {
    "O'Brien–Fleming spending": (Family("spend-obrien-fleming"), Family("spend-obrien-fleming")),
    "Pocock spending": (Family("spend-pocock"), Family("spend-pocock")),
    "Kim–DeMets (2) spending": (Family("kim-demets", 2), Family("kim-demets", 2)),
    "Wang–Tsiatis (0.25)": (Family("wang-tsiatis", 0.25), Family("wang-tsiatis", 0.25)),
}


def usual_designs(own: Boundaries) -> dict[str, Boundaries]:
    """The fixed design; and each family with the same looks, error rates and kinds of stop."""
    rule = own.rule
    designs = {"Fixed": solve(rule.without_stops(), np.ones(1), own.power)}
    for name, (efficacy, futility) in _USUAL.items():
        usual = replace(
            rule,
            efficacy=rule.efficacy if rule.efficacy.kind is Kind.NONE else efficacy,
            futility=rule.futility if rule.futility.kind is Kind.NONE else futility,
        )
        with suppress(ScenarioError):  # A family may have no design at extreme error rates.
            designs[name] = solve(usual, own.information, own.power)
    return designs
