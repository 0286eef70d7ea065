"""Event times that a Gaussian copula ties together."""

import math
from functools import cache

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats

_REACH, _STEPS_IN_UNIT = 12, 128


def tied_log_survival(normals: Floats, correlation: float) -> Floats:
    """ln Φ of normals that are tied, from independent ones as [outcome, trial, patient].

    m normals have the correlation c if their mean is scaled by √(1 + (m − 1)c), and the rest
    by √(1 − c).
    """
    count, own = len(normals), math.sqrt(1 - correlation)
    shared = math.sqrt(max(1 + (count - 1) * correlation, 0.0))
    return _tied(normals, own, (shared - own) / count, _cubics())


@cache
def _cubics() -> Floats:
    """Hermite's, of ln Φ between the points of a grid, as [step, power].

    They have seven digits, as simulated times do, and take a tenth of the time of SciPy's.
    """
    from scipy.special import log_ndtr

    z = np.linspace(-_REACH, _REACH, 2 * _REACH * _STEPS_IN_UNIT + 1)
    values = log_ndtr(z)
    slopes = np.exp(-(z**2) / 2 - values) / math.sqrt(2 * math.pi) / _STEPS_IN_UNIT
    rise, before, after = np.diff(values), slopes[:-1], slopes[1:]
    powers = values[:-1], before, 3 * rise - 2 * before - after, before + after - 2 * rise
    return np.column_stack(powers)


@kernel
def _tied(normals: Floats, own: float, of_sum: float, cubics: Floats) -> Floats:
    outcomes, trials, patients = normals.shape
    found, total = np.empty(normals.shape), np.empty(patients)
    for trial in range(trials):
        total[:] = 0.0
        for outcome in range(outcomes):
            for patient in range(patients):
                total[patient] += normals[outcome, trial, patient]
        for outcome in range(outcomes):
            for patient in range(patients):
                z = own * normals[outcome, trial, patient] + of_sum * total[patient]
                place = min(max((z + _REACH) * _STEPS_IN_UNIT, 0.0), len(cubics) - 1e-6)
                step = np.uint32(place)
                x = place - step
                higher = cubics[step, 1] + x * (cubics[step, 2] + x * cubics[step, 3])
                found[outcome, trial, patient] = cubics[step, 0] + x * higher
    return found
