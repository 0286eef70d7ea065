"""What tables and protocols say of a survival trial."""

from collections.abc import Mapping
from typing import Any

from workbench.contracts import words
from workbench.core.plain import Keys
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.report.formats import in_prose, percent, series

BASES_IN_PROSE = {
    "ART's local alternative": "the local-alternative method of Barthel and others (2006)",
    "the distant alternative": "a large-sample formula that holds far from the null hypothesis",
}
QUIET = {
    "accrual_at_start": 0,
    "dropout_hazard": 0,
    "formula": "art",
    "null_hazard_ratio": 1,
    "period": 1,
    "shape": 1,
}
_PHRASES = {
    "control_hazard": "a hazard in the control arm of {}",
    "control_survival": "survival in the control arm of {}",
    "experimental_survival": "survival in the experimental arm of {}",
    "control_median": "a median survival of {} {unit} in the control arm",
    "experimental_median": "a median survival of {} {unit} in the experimental arm",
    "shape": "Weibull curves with a shape of {}",
    "cure": "a cured fraction of {} that is outside the curves and the hazard ratio",
    "experimental_cure": "a cured fraction of {} in the experimental arm",
    "dropout": "loss to follow-up of {}",
    "experimental_dropout": "loss to follow-up in the experimental arm of {}",
    "experimental_dropout_hazard": "a dropout hazard in the experimental arm of {}",
    "crossover": "crossover from control to the experimental treatment of {}",
    "discontinuation": "discontinuation of the experimental treatment of {}",
    "max_follow_up": "follow-up of each patient for at most {} {unit}",
    "accrual_duration": "accrual over {} {unit}",
    "accrual_rate": "an accrual rate of {}",
    "accrual_weights": "relative accrual rates of {}",
    "accrual_at_start": "entry of {} of the patients at the start",
    "duration": "a total duration of {} {unit}",
    "follow_up": "further follow-up for {} {unit}",
    "events": "a final analysis at {} events",
    "earliest_times": "{}",
    "latest_times": "{}",
    **dict.fromkeys(("tests", "period", "time_unit", "analysis_times", "formula", "stratified")),
    "share": None,
}
_SHARES_BY_TIME = ("dropout", "experimental_dropout", "crossover", "discontinuation")
_CURVES = ("control_survival", "experimental_survival")
_DEADLINES = {"earliest_times": "no sooner than", "latest_times": "no later than"}


def assumptions(given: Keys, typed: Keys, quiet: Keys = QUIET) -> list[str]:
    """`given` are the keys to be said: those of the endpoint, `typed`, or of one of its strata."""
    said = words.keys_worth_saying(given, _PHRASES, quiet, ["null_hazard_ratio"])
    return [phrase(key, value, typed) for key, value in said.items()]


def phrase(key: str, value: Any, typed: Keys) -> str:
    unit = typed.get("time_unit", "time units")
    if key == "strata":
        return _strata(value, typed)
    if key in _DEADLINES:
        dated = {look: time for look, time in enumerate(value, 1) if time}
        limits = [f"analysis {look} {_DEADLINES[key]} {dated[look]} {unit}" for look in dated]
        return " and ".join(limits) or "no limit on when analyses come"
    if isinstance(value, str):
        value = list(SURVIVAL_CURVES[value] if key in _CURVES else HAZARD_RATIOS[value])
    text = _over_time(key, value, in_prose(typed["period"]), unit)
    return words.template_for(key, _PHRASES).format(text, unit=unit)


def _strata(strata: Mapping[str, Mapping[str, Any]], typed: Keys) -> str:
    total, described = sum(each["share"] for each in strata.values()), []
    for name, keys in strata.items():
        own = assumptions(keys, typed, quiet={})  # A default may override what the others have.
        share = f"{percent(keys['share'] / total, 3)} of patients"
        described.append(
            f"“{name}” ({share}, with {series(own)})" if own else f"“{name}” ({share})"
        )
    return f"the strata {' and '.join(described)}"


def _over_time(key: str, value: Any, period: str, unit: str) -> str:
    """A curve has its values at the ends of its pieces; a rate, from their starts."""
    is_curve = key in _CURVES or key in _SHARES_BY_TIME
    if isinstance(value, list):
        periods = unit if period == "1" else f"periods of {period} {unit}"
        where = "at the ends of" if is_curve else "in"
        listed = series([_amount(key, each, unit) for each in value])
        return f"{listed} {where} successive {periods}"
    if is_curve and not isinstance(value, dict):
        value = {period: value}
    if isinstance(value, dict):
        when = "by" if key in _SHARES_BY_TIME else "at" if is_curve else "from"
        return series(
            [
                f"{_amount(key, each, unit)} {when} {_moment(float(time), unit)}"
                for time, each in value.items()
            ]
        )
    return _amount(key, value, unit)


def _moment(time: float, unit: str) -> str:
    if not time:
        return "the start"
    return f"{in_prose(time)} {unit.removesuffix('s') if time == 1 else unit}"


def _amount(key: str, value: float, unit: str) -> str:
    if key in (*_SHARES_BY_TIME, *_CURVES, "accrual_at_start") or key.endswith("cure"):
        return percent(value)
    if key.endswith("_hazard"):
        return f"{in_prose(value)} per {unit.removesuffix('s')}"
    if key == "accrual_rate":
        return f"{in_prose(value)} patients per {unit.removesuffix('s')}"
    return in_prose(value)
