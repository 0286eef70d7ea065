"""The large-sample mean and information of each test that has a formula."""

from typing import NamedTuple

import numpy as np

from workbench.endpoints.survival.model import Arm, TrialModel, quadrature
from workbench.endpoints.survival.tests import SurvivalTest
from workbench.numerics import Floats


class Moments(NamedTuple):
    """For N patients, z has mean `signal`·√N and the information is `information`·N.

    A positive signal favours the experimental arm.
    """

    signal: float
    information: float


def moments(model: TrialModel, test: SurvivalTest, cut: float, margin: float) -> Moments:
    """The test's moments at a calendar time. `margin` is the hazard ratio under the null."""
    if test.horizon is None:
        return _weighted_logrank(model, cut, margin, test.parameters)
    control, experimental = (
        _kaplan_meier(model, arm, cut, test.horizon, area=test.name == "rmst") for arm in model.arms
    )
    variance = control[1] + experimental[1]
    if not 0 < variance < np.inf:
        return Moments(0.0, 0.0)
    return Moments((experimental[0] - control[0]) / np.sqrt(variance), 1 / variance)


def _weighted_logrank(
    model: TrialModel, cut: float, margin: float, exponents: tuple[float, ...]
) -> Moments:
    """ART's local alternative: the mean is ∫w(p − q)d and the variance ∫w²p(1 − p)d."""
    edges = model.panels(cut)
    time, weight = quadrature(edges[:-1], edges[1:])
    at_risk = [arm.remaining(time) for arm in model.arms]
    weight = weight * model.accrual.entered(cut - time)
    events = [
        weight * each * arm.hazard.at(time) for each, arm in zip(at_risk, model.arms, strict=True)
    ]
    both = events[0] + events[1]
    expected_share = _share(margin * at_risk[1], at_risk[0])
    score, variance = (
        both * expected_share - events[1],
        both * expected_share * (1 - expected_share),
    )
    if exponents:
        hazard = _pooled_cumulative_hazard(model, edges, time)
        emphasis = np.exp(-exponents[0] * hazard) * (-np.expm1(-hazard)) ** exponents[1]
        score, variance = emphasis * score, emphasis**2 * variance
    information = float(variance.sum())
    if information <= 0:
        return Moments(0.0, 0.0)
    return Moments(float(score.sum() / np.sqrt(information)), information)


def _share(part: Floats, rest: Floats) -> Floats:
    return part / np.maximum(part + rest, 1e-300)


def _pooled_cumulative_hazard(model: TrialModel, edges: Floats, time: Floats) -> Floats:
    """What the pooled Kaplan–Meier curve estimates; with unequal dropout it is no mixture."""
    control, experimental = model.arms

    def between(starts: Floats, ends: Floats) -> Floats:
        nodes, weights = quadrature(starts, ends)
        share = _share(experimental.remaining(nodes), control.remaining(nodes))
        hazard = (1 - share) * control.hazard.at(nodes) + share * experimental.hazard.at(nodes)
        return np.asarray((weights * hazard).sum(axis=-1))

    whole_panels = between(edges[:-1], edges[1:])
    before = np.cumsum(whole_panels) - whole_panels
    return before[:, None] + between(edges[:-1, None], time)


def _kaplan_meier(
    model: TrialModel, arm: Arm, cut: float, horizon: float, *, area: bool
) -> tuple[float, float]:
    """An arm's survival at the horizon, or the area up to it, and N times its variance."""
    edges = model.panels(cut, horizon)
    time, weight = quadrature(edges[:-1], edges[1:])
    if area:
        by_panel = (weight * arm.survival(time)).sum(axis=1)
        nodes, weights = quadrature(time, edges[1:, None])
        later_panels = np.append(np.cumsum(by_panel[:0:-1])[::-1], 0.0)
        at_stake = (weights * arm.survival(nodes)).sum(axis=-1) + later_panels[:, None]
        value = float(by_panel.sum())
    else:
        value = float(arm.survival(horizon))
        at_stake = np.full_like(time, value)
    at_risk = np.maximum(arm.remaining(time) * model.accrual.entered(cut - time), 1e-200)
    return value, float(np.sum(weight * at_stake**2 * arm.hazard.at(time) / at_risk))
