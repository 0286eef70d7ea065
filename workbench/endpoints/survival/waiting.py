"""What a look has on average, when it waits for an event count within a window of dates.

Its time T is later than t just if the events N(t) are still short of the count d. So a look between
the dates a and b comes at a + ∫ P(N(t) < d) dt on average, and has d + E(N(a) − d)⁺ − E(d − N(b))⁺
events. The trial's expected course would put it wholly on one side of a date that is near.
"""

import numpy as np
from scipy.special import betainc

from workbench.core.numerics import Floats
from workbench.endpoints.survival.assumptions import Windows
from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.quadrature import Panels

_REACH = np.array([-7.0, -2.0, 2.0, 7.0])  # standard deviations of the count
_LAST_EVENTS = np.array([2.0, 0.05])  # still to come, where panels follow the tail of a curve


def mean_amounts(
    model: TrialModel, n: float, counts: Floats, windows: Windows
) -> dict[str, Floats]:
    earliest = np.maximum.accumulate(windows.earliest)
    looks = zip(counts.tolist(), earliest.tolist(), windows.deadlines.tolist(), strict=True)
    enrolled, events, times = np.array([_mean_look(model, n, *each) for each in looks]).T
    return {"n": enrolled, "events": events, "duration": times}


def _mean_look(
    model: TrialModel, n: float, count: float, earliest: float, latest: float
) -> tuple[float, float, float]:
    eventual, accrual = n * model.eventual_event_probability, model.accrual
    sd = np.sqrt(max(count * (1 - count / n), 1.0))
    levels = np.append(count + sd * _REACH, eventual - _LAST_EVENTS)
    marks = model.times_of(np.maximum(levels, 1e-3) / n)
    end = latest if np.isfinite(latest) else max(min(marks[3], model.exhausted), earliest)
    edges = np.clip([earliest, end, *marks, *accrual.density.starts], earliest, end)
    panels = Panels.between(np.unique(edges))
    events = np.array([_events(model, n, each) for each in panels.time.flat]).reshape(-1, 2).T
    waiting = _short_of(count, *events)
    if np.isinf(latest):  # A trial that never has the count ends with its last event.
        never = _short_of(count, *_events(model, n, model.exhausted))
        waiting = np.maximum(waiting - never * np.exp(events[0] - eventual), 0.0)
    waiting = waiting.reshape(panels.time.shape)
    entered = accrual.entered(earliest) + panels.total(waiting * accrual.density.at(panels.time))
    at_first, at_last = (_events(model, n, each) for each in (earliest, end))
    return (
        n * round(float(entered), 12),
        at_first[0] + _shortfall(count, *at_first) - _shortfall(count, *at_last),
        earliest + float(panels.total(waiting)),
    )


def _events(model: TrialModel, n: float, time: float) -> tuple[float, float]:
    """N(t) is a sum of binomials. It is taken as one, of this mean and this chance of an event."""
    shares = model.event_shares(time) if time else np.zeros(1)
    mean = float(shares.sum())
    return n * mean, float((shares**2 / model.shares).sum()) / mean if mean else 0.0


def _short_of(count: float, mean: Floats | float, chance: Floats | float) -> Floats:
    """P(N < count)."""
    p = np.clip(chance, 1e-12, 1.0)
    spare = mean / p - count + 1
    return np.where(spare > 0, betainc(np.maximum(spare, 1e-9), max(count, 1e-9), 1 - p), 1.0)


def _shortfall(count: float, mean: float, chance: float) -> float:
    """E(count − N)⁺."""
    with_one_fewer = _short_of(count - 1, mean - chance, chance)
    return float(count * _short_of(count, mean, chance) - mean * with_one_fewer)
