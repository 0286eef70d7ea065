"""RMST by jackknife pseudo-values, without refitting the curve for each patient."""

import numpy as np

from workbench.core.numerics import Floats
from workbench.trial_data.trial import Trial


def pseudo_values(trial: Trial, horizon: float) -> Floats:
    """n·θ − (n − 1)·θ₋ᵢ, where θ is the area under the pooled Kaplan–Meier curve
    (Andersen, Hansen and Klein 2004).

    Without patient i the curve has one fewer at risk up to i's own time, and the same steps after.
    """
    tables = trial.tables
    rows = int(np.searchsorted(tables.time[0, : tables.rows[0]], horizon))
    at_risk, events = (each[0, :, :rows].sum(axis=0) for each in (tables.at_risk, tables.events))
    widths = np.diff(np.concatenate([[0.0], tables.time[0, :rows], [horizon]]))
    others = np.maximum(at_risk - 1, 1)

    # Entry j of each array belongs to the stretch after the first j event times.
    curve = np.append(1.0, np.cumprod(1 - events / at_risk))
    one_fewer = np.append(1.0, np.cumprod(1 - events / others))
    without_event = np.append(1.0, one_fewer[:-1] * (1 - (events - 1) / others))
    area_before = np.append(0.0, np.cumsum(one_fewer * widths)[:-1])
    area_after = np.cumsum((curve * widths)[::-1])[::-1]
    per_unit_after = np.where(curve > 0, area_after / np.where(curve > 0, curve, 1), widths)

    stretch = np.searchsorted(tables.time[0, :rows], trial.time, side="right")
    height = np.where(
        trial.event & (trial.time < horizon), without_event[stretch], one_fewer[stretch]
    )
    left_out = area_before[stretch] + height * per_unit_after[stretch]
    return np.asarray(area_after[0] + (len(trial.time) - 1) * (area_after[0] - left_out))


def rmst_differences(trial: Trial, horizons: Floats) -> tuple[Floats, Floats]:
    """The regression of pseudo-values on the arm, with its robust (HC1) variance."""
    differences, variances, n = [], [], len(trial.time)
    for horizon in horizons:
        values = pseudo_values(trial, float(horizon))
        control, experimental = values[~trial.experimental], values[trial.experimental]
        differences.append(experimental.mean() - control.mean())
        variances.append(
            (control.var() / len(control) + experimental.var() / len(experimental))
            * n
            / max(n - 2, 1)
        )
    return np.array(differences), np.array(variances)
