"""A real trial as the scenario of the next one."""

import math
from typing import Any, Unpack

import numpy as np

from workbench.core import limits
from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import Floats
from workbench.core.plain import as_typed
from workbench.endpoints.survival.statistics.kaplan_meier import kaplan_meier
from workbench.keys.values import POSITIVE
from workbench.trial_data import spline
from workbench.trial_data.options import ReadingOptions, checked
from workbench.trial_data.trial import Data, Trial, naming_the_file, read_trial

_DEGREES_OF_FREEDOM = (1, 2, 3, 4, 5, 7, 10, 14, 20, 28)
_EVENTS_PER_PARAMETER = 10


def capture(
    data: Data, *, period: float | None = None, **reading: Unpack[ReadingOptions]
) -> dict[str, Any]:
    """A scenario with this trial's control curve and hazard ratio, period by period.

    Both come from the Royston–Parmar spline model with the best AIC. By default the period is a
    round number that gives about ten. The other arguments are those of `analyze`.
    """
    period = checked("--period", period, POSITIVE)
    with naming_the_file(data):
        trial = read_trial(data, reading)
        patients = spline.grouped(trial)
        if not trial.follow_up:
            raise ScenarioError("an arm has no follow-up beyond time 0")
        period = period or _round_period(trial.follow_up)
        periods = int(trial.follow_up / period + 0.5)
        if not 1 <= periods <= limits.PIECES:
            message = f"{period:g} must cut the follow-up, {trial.follow_up:g}, into"
            raise refusal("--period", f"{message} 1 to {limits.PIECES:,} periods")
        ends = period * np.arange(1.0, periods + 1)
        fitted = _best_fit(patients, ends)
    control, experimental = (_increments(fitted, ends, arm) for arm in (0, 1))
    endpoint = {
        "method": "survival",
        **({"time_unit": trial.time_unit} if trial.time_unit else {}),
        "period": period,
        "control_survival": _rounded(np.exp(-np.cumsum(control)), 5),
        "hazard_ratio": _rounded(experimental / control, 4),
        "accrual_duration": _rounded(ends[-1:] / 2, 10)[0],
        "duration": _rounded(ends[-1:], 10)[0],
    }
    return {
        "description": _description(trial, fitted) + _misfit(trial, fitted, ends),
        "design": {"alpha": 0.05, "power": 0.9},
        "endpoint": as_typed(endpoint),
    }


def _round_period(follow_up: float) -> float:
    unit = 10.0 ** math.floor(math.log10(follow_up / 10))
    choices = (float(f"{unit * step:.1g}") for step in (1, 2, 5, 10))
    return min(choices, key=lambda period: abs(math.log(follow_up / period / 10)))


def _best_fit(patients: spline.Grouped, ends: Floats) -> spline.Fit:
    """Among the fits whose hazards are positive in every period."""
    most = max(patients.events.sum() / _EVENTS_PER_PARAMETER, 3)
    fits = (
        spline.fit(patients, df, effect_df)
        for df in _DEGREES_OF_FREEDOM
        for effect_df in (0, *_DEGREES_OF_FREEDOM)
        if effect_df <= df and df + effect_df + 2 <= most
    )
    sound = [
        each
        for each in fits
        if each and all((_increments(each, ends, arm) > 0).all() for arm in (0, 1))
    ]
    if not sound:
        raise ScenarioError("has too few distinct event times for a model to be fitted")
    return min(sound, key=lambda each: each.aic)


def _increments(fitted: spline.Fit, ends: Floats, arm: int) -> Floats:
    return np.diff(fitted.cumulative_hazard(ends, arm), prepend=0)


def _rounded(values: Floats, digits: int) -> list[float]:
    return [float(f"{max(each, 1e-12):.{digits}g}") for each in values]


def _misfit(trial: Trial, fitted: spline.Fit, ends: Floats) -> str:
    """A smooth model cannot follow steps, such as those of coarsely rounded times."""
    observed = kaplan_meier(trial.tables, ends[None]).survival
    gaps = np.abs(
        np.exp([-fitted.cumulative_hazard(ends, arm) for arm in (0, 1)]) - observed.value[0]
    )
    if not (gaps > 0.01 + 3 * np.sqrt(observed.variance[0]))[:, ends <= trial.follow_up].any():
        return ""
    return f" Note: the model is up to {gaps.max():.2g} from the Kaplan–Meier curves; check it."


def _description(trial: Trial, fitted: spline.Fit) -> str:
    read, effect_df = trial.description, len(fitted.basis.effect) - 1
    effect = (
        f"{effect_df} df for the change in the hazard ratio"
        if effect_df
        else "proportional hazards"
    )
    sentences = [
        f"Captured from {read.n} patients with {read.events} events"
        f" ({read.event.column} = {', '.join(read.event.values)}),"
        f" with {read.arm} = {read.control.value} as control"
        f" and {read.experimental.value} as experimental.",
        f"Spline model with {len(fitted.basis.baseline) - 1} df for the baseline and {effect}.",
        *(f"Note: {each}." for each in trial.warnings),
    ]
    return " ".join(sentences)
