"""The large-sample mean and information of each test that has a formula."""

from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats
from workbench.endpoints.survival.model import RiskSets, TrialModel
from workbench.endpoints.survival.tests import SurvivalTest, Weights


class Moments(NamedTuple):
    """For N patients, z has mean `signal`·√N and the information is `information`·N.

    A positive signal favours the experimental arm.
    """

    signal: float
    information: float


def moments(
    model: TrialModel, test: SurvivalTest, cut: float, margin: float, stratified: bool
) -> Moments:
    """The test's moments at a calendar time. `margin` is the hazard ratio under the null."""
    if test.horizon is not None:
        return _kaplan_meier(model, cut, test.horizon, is_area=test.name == "rmst")
    weights = test.weights
    sets = model.risk_sets(cut, breaks=[weights.until] if weights else [])
    return weighted_logrank(sets if stratified else sets.pooled(), margin, weights)


def weighted_logrank(sets: RiskSets, margin: float, weights: Weights | None = None) -> Moments:
    """The score has mean ∫w(p·d − d₁) and variance ∫w²p(1 − p)d, added over strata.

    d is the density of events, d₁ that of the experimental arm's, and p that arm's expected share
    of them under the null. It is ART's local alternative (Barthel and others 2006).
    """
    p, events = expected_share(sets, margin), sets.events.sum(axis=1)
    w = _weight(sets, weights) if weights else 1.0
    score = float(sets.seen(w * (p * events - sets.events[:, 1])).sum())
    information = float(sets.seen(w**2 * p * (1 - p) * events).sum())
    if information <= 0:
        return Moments(0.0, 0.0)
    return Moments(score / np.sqrt(information), information)


def control_share(model: TrialModel, cut: float, test: SurvivalTest, margin: float) -> float:
    """Control's part of the variance of z: ∫w²p²d₀ over ∫w²p(1 − p)d, under the null.

    The tests of Kaplan–Meier curves have about the log-rank test's.
    """
    sets = model.risk_sets(cut)
    p, w = expected_share(sets, margin), _weight(sets, test.weights) if test.weights else 1.0
    control, other = (
        float(sets.seen((w * part) ** 2 * sets.events[:, arm]).sum())
        for arm, part in enumerate((p, 1 - p))
    )
    return control / (control + other)


def expected_share(sets: RiskSets, margin: float) -> Floats:
    """margin·y₁/(y₀ + margin·y₁), from those at risk in each stratum."""
    experimental = margin * sets.at_risk[:, 1]
    return quotient(experimental, sets.at_risk[:, 0] + experimental)


def quotient(part: Floats, whole: Floats) -> Floats:
    """0 where nobody is left."""
    return part / np.maximum(whole, 1e-200)


def _weight(sets: RiskSets, weights: Weights) -> Floats:
    """S^rho (1 − S)^gamma, with S what each stratum's pooled Kaplan–Meier curve estimates."""
    hazard = quotient(sets.events.sum(axis=1), sets.at_risk.sum(axis=1))
    counted = hazard * (sets.panels.time < weights.until)
    cumulative = np.clip(sets.panels.running(counted), 0.0, 100.0)
    return np.asarray(np.exp(-weights.rho * cumulative) * (-np.expm1(-cumulative)) ** weights.gamma)


def _kaplan_meier(model: TrialModel, cut: float, horizon: float, *, is_area: bool) -> Moments:
    """The arms' difference in survival at the horizon, or in the area up to it; strata are pooled.

    An arm's estimate has the variance ∫A²·d/y², where A is the survival at the horizon, or the
    area from that time on (Andersen, Borgan, Gill and Keiding 1993, section IV.3).
    """
    # Few patients are followed to a late horizon, so variances are steep just before it.
    closing_in = min(cut, horizon) * (1 - 4.0 ** -np.arange(1, 12))
    sets = model.risk_sets(cut, until=horizon, breaks=list(closing_in)).pooled()
    panels, at_risk = sets.panels, sets.at_risk[0]
    hazard = quotient(sets.events[0], at_risk)
    if is_area:
        survival = np.exp(-np.maximum(panels.running(hazard), 0.0))
        values = panels.total(survival)
        # From the horizon backwards, so that a small area is not lost beside a large one.
        at_stake = panels.reversed().running(survival[:, ::-1, ::-1])[:, ::-1, ::-1]
    else:
        values = np.exp(-panels.total(hazard))
        at_stake = values[:, None, None]
    variance = float(panels.total(quotient(at_stake**2 * hazard, at_risk * sets.entered)).sum())
    if not 0 < variance < np.inf:
        return Moments(0.0, 0.0)
    return Moments(float(values[1] - values[0]) / np.sqrt(variance), 1 / variance)
