"""What tables and protocols say of a survival trial."""

from collections.abc import Mapping
from typing import Any

from workbench.endpoints import words
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.report.blocks import series, stated

QUIET = {"accrual_at_start": 0, "dropout_hazard": 0, "null_hazard_ratio": 1, "period": 1}
_PHRASES = {
    "null_hazard_ratio": "a hazard ratio of {} under the null hypothesis",
    "control_median": "a median survival of {} {unit} in the control arm",
    "accrual_duration": "accrual over {} {unit}",
    "accrual_rate": "an accrual rate of {}",
    "accrual_weights": "relative accrual rates of {}",
    "accrual_at_start": "a share of {} entering at the start",
    "duration": "a trial of {} {unit}",
    "follow_up": "follow-up for {} {unit} after accrual",
    "events": "a final analysis at {} events",
    **dict.fromkeys(("tests", "period", "time_unit", "analysis_times")),
}


def assumptions(typed: Mapping[str, Any]) -> list[str]:
    said = words.keys_worth_saying(typed, _PHRASES, QUIET)
    return [phrase(key, value, typed) for key, value in said.items()]


def phrase(key: str, value: Any, typed: Mapping[str, Any]) -> str:
    unit = typed.get("time_unit", "time units")
    is_curve = key == "control_survival"
    if isinstance(value, str):
        value = list(SURVIVAL_CURVES[value] if is_curve else HAZARD_RATIOS[value])
    pieces = _over_time(value, is_curve, stated(typed["period"]), unit)
    return words.template_for(key, _PHRASES).format(pieces, unit=unit)


def _over_time(value: Any, is_curve: bool, period: str, unit: str) -> str:
    """A curve has its values at the ends of its pieces; a rate, from their starts."""
    if isinstance(value, list):
        length = f"{period} {unit.removesuffix('s') if period == '1' else unit}"
        where = "at the ends of" if is_curve else "in"
        return f"{series([stated(each) for each in value])} {where} successive periods of {length}"
    if isinstance(value, dict):
        when = "at" if is_curve else "from"
        return series([f"{each} {when} {time} {unit}" for time, each in value.items()])
    return f"{value} at {period} {unit}" if is_curve else stated(value)
