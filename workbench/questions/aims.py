"""A trial whose size or bounds are not the formula's is judged by what was asked for."""

from dataclasses import replace

from workbench.comparison.contract import Solution
from workbench.simulation.keys import Settings
from workbench.simulation.simulator import Trial


def held_to_aims(trial: Trial, formula: Solution, settings: Settings) -> Trial:
    """Alpha is an upper limit, of which each tail keeps its share, and the power a lower one.

    Only a calibration gives a secondary test bounds of its own. With the planned bounds the
    formula's other claims still mean something, so they are checked, but aside.
    """
    errors = [each for each in trial.claims if each.topic == "error"]
    scale = formula.allowed_alpha / errors[0].value if errors[0].value else 0.0
    whole, *others = (
        replace(
            each,
            label=each.label if each.limit else f"{each.label}, at most",
            value=round(each.value * scale, 14) or formula.allowed_alpha,
            limit="upper",
            is_aside=each.is_secondary and not settings.calibrate,
        )
        for each in errors
    )
    aims = [whole, *formula.targets(), *others]
    asked = {each.quantity for each in aims}
    aside = [replace(each, is_aside=True) for each in trial.claims if each.quantity not in asked]
    return replace(trial, claims=aims if settings.moves_bounds else aims + aside)
