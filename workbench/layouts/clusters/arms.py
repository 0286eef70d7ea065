"""Several arms of parallel clusters, against one control."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.drawing import Truth
from workbench.contracts.request import Direction, Request
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, round_up
from workbench.core.plain import Keys
from workbench.keys.section import refuse_any
from workbench.layouts.clusters.enrolment import Choices, Enrolment
from workbench.layouts.clusters.keys import ClusterKeys
from workbench.layouts.clusters.model import Analysed, ClusterModel
from workbench.layouts.clusters.plan import ClusterPlan
from workbench.layouts.clusters.solving import planned
from workbench.layouts.clusters.trials import Clustered, ClusterTrials, cluster_trials
from workbench.sequential.solve import solve


@dataclass(frozen=True, kw_only=True)
class ClusterArms(ArmsForecast):
    enrolment: Enrolment

    def pair(self) -> ClusterPlan:
        request = replace(self.request, rule=self.request.rule.without_stops())
        boundaries = solve(request.rule, request.information, 0.8)
        effect = _effect_of(self.enrolment.model)
        return planned(request, boundaries, self.enrolment, effect, self.direction)

    def under(self, truths: Sequence[Truth]) -> Self:
        models = [each.model for each in truths if isinstance(each, Clustered)]
        drifts, shifts = _drifts(models, self.enrolment.analysed, self.request, self.direction)
        return replace(self, means=np.outer(drifts, np.sqrt(self.information)), drifts=shifts)

    def size_keys(self) -> Keys:
        return {"clusters": {"count": self.enrolment.count}}

    def trials(self, truths: Sequence[Truth], works: Sequence[bool]) -> ClusterTrials:
        models = [each.model for each in truths if isinstance(each, Clustered)]
        pairs = zip(models, works, strict=True)
        effects = [
            _effect_of(each) if has_effect else each.endpoint.null for each, has_effect in pairs
        ]
        sign, amounts = (
            1.0 if self.direction == "upper" else -1.0,
            {"n1": self.n1, "n2": self.n2[0]},
        )
        return cluster_trials(
            models, effects, (self.n1, self.n2[0]), self.enrolment.size, sign, amounts
        )


def forecast_arms(
    models: Sequence[ClusterModel], request: Request, sizes: ArmSizes | None
) -> ClusterArms:
    first, keys, ratio = models[0], models[0].keys, request.allocation
    refuse_any(_faults(keys), "clusters")
    if len(set(request.allocations)) > 1:
        raise refusal("arms", "must all have the same allocation in a trial of clusters")
    assert keys.size
    choices = Choices(first, ratio, len(models))
    choices.require_testable()
    fewest = max(2.0, 2 / ratio)
    wanted = max(sizes.control / keys.size, fewest) if sizes and sizes.is_solved else None
    enrolment = (
        choices.with_analysed(round_up(wanted), keys.size) if wanted else choices.given(request.n)
    )
    if wanted and request.rounding == "none":  # The search for a size needs a smooth power.
        trial = Analysed(wanted, wanted * ratio, keys.size)
        n1, n2 = request.by_look(trial.control), request.by_look(trial.experimental)
    else:
        trial, (n1, n2) = enrolment.analysed, enrolment.by_look(request)
    endpoint, information = first.endpoint, (n1 + n2) / (n1[-1] + n2[-1])
    side = request.side_for(endpoint.effect, endpoint.null, endpoint.method.favourable)
    drifts, shifts = _drifts(models, trial, request, side)
    control, other = first.arm_variances(
        first.outcome(endpoint.null), Analysed(1e6, 1e6 * ratio, keys.size)
    )
    return ClusterArms(
        request=request,
        direction=side,
        randomised=ArmSizes(enrolment.by_arm[0], enrolment.by_arm[1:] * len(models)),
        information=information,
        means=np.outer(drifts, np.sqrt(information)),
        drifts=shifts,
        control_shares=np.full(len(models), control / (control + other)),
        n1=n1,
        n2=np.tile(n2, (len(models), 1)),
        clusters=enrolment.figures(_effect_of(first)),
        enrolment=enrolment,
    )


def _drifts(
    models: Sequence[ClusterModel], trial: Analysed, request: Request, side: Direction
) -> tuple[list[float], Floats]:
    """By arm: the mean of a z that has its t test's power; and the noncentrality."""
    for each in models:
        each.require_possible(_effect_of(each))
    drifts = [each.drift(_effect_of(each), trial, request.rule.alpha, side) for each in models]
    shifts = np.array([each.z(_effect_of(each), trial) for each in models])
    return drifts, shifts if side == "upper" else -shifts


def _effect_of(model: ClusterModel) -> float:
    assert model.endpoint.effect is not None  # With arms it is never solved for.
    return model.endpoint.effect


def _faults(keys: ClusterKeys) -> Iterator[tuple[str, str]]:
    if not keys.is_parallel:
        yield "layout", "must be parallel in a trial with arms"
    for key in ("matched", "only"):
        if getattr(keys, key):
            yield key, "is for a trial with one experimental arm"
    if not keys.size:
        yield "size", "is needed: with arms, only the count is solved for"
