"""The standard deviation of the log-rank z far from the null, where it is no longer 1.

z/√N estimates u/√v, with u the score and v its variance as in `moments`. By the delta method it is
a mean of the patients' influences (van der Vaart 1998, chapter 20). For one of arm a (0 or 1) who
is followed for X, with the event indicator δ, that is

    ψ = δ·J(X) + ∫₀ˣ g(t) dt
    J = (p − a)/√v − u·p(1 − p)/(2v^1.5) − k
    g = (2a − 1)·p(1 − p)·(d/yₐ)·(1/√v − u(1 − 2p)/(2v^1.5))

where yₐ is the arm's share at risk. k allows for a cut that moves with the events: it is the
derivative of u/√v by the share who have had one, along calendar time.
"""

import math

import numpy as np

from workbench.endpoints.survival.model import TrialModel
from workbench.endpoints.survival.moments import expected_share, quotient, weighted_logrank

_ARM = np.array([0.0, 1.0])[:, None, None]


def logrank_sd(
    model: TrialModel, cut: float, margin: float, *, stratified: bool, at_event_count: bool
) -> float:
    """Strata and arms have fixed sizes, so only the variance of ψ within them counts."""
    own = model.risk_sets(cut)
    tested = own if stratified else own.pooled()
    signal, v = weighted_logrank(tested, margin)
    if v < 1e-100:
        return 1.0
    u = signal * math.sqrt(v)
    du, dv = _gains_per_event(model, cut, margin, stratified) if at_event_count else (0.0, 0.0)
    k = du / math.sqrt(v) - u * dv / (2 * v**1.5)
    p, d = expected_share(tested, margin)[:, None], tested.events.sum(axis=1, keepdims=True)
    jump = (p - _ARM) / math.sqrt(v) - u * p * (1 - p) / (2 * v**1.5) - k
    slope = (2 * _ARM - 1) * quotient(p * (1 - p) * d, tested.at_risk)
    slope *= 1 / math.sqrt(v) - u * (1 - 2 * p) / (2 * v**1.5)
    so_far = own.panels.running(slope)
    # E[ψ] and E[ψ²] in each stratum and arm, times its share of the patients.
    first = own.seen(own.events * jump + own.at_risk * slope)
    second = own.seen(own.events * jump * (jump + 2 * so_far) + 2 * own.at_risk * slope * so_far)
    return math.sqrt(max(float((second - first**2 / model.shares).sum()), 1e-6))


def _gains_per_event(
    model: TrialModel, cut: float, margin: float, stratified: bool
) -> tuple[float, float]:
    """Of u and of v."""
    du = dv = events = 0.0
    for sets in model.coming_into_view(cut):
        signal, information = weighted_logrank(sets if stratified else sets.pooled(), margin)
        du, dv = du + signal * math.sqrt(information), dv + information
        events += float(sets.seen(sets.events).sum())
    # Once every event has come, the cut has nothing more to move with.
    return (du / events, dv / events) if events * cut > 1e-9 else (0.0, 0.0)
