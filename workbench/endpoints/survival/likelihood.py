"""The likelihood of survival data whose hazards are tilted."""

import numpy as np

from workbench.numerics import Floats


def log_likelihood_ratios(shifts: Floats, events: Floats, expected: Floats) -> Floats:
    """For hazards times exp(shift): Σ d·shift − (exp(shift) − 1)·H, over groups of patients.

    A group has d events, and H is the untilted cumulative hazard of the time that it was seen
    for. Both are given as [trial, look, group], and the shifts as [component, group].
    """
    gained = np.einsum("cg,tlg->ctl", shifts, events)
    return np.asarray(gained - np.einsum("cg,tlg->ctl", np.expm1(shifts), expected))
