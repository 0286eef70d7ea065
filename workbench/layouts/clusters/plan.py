"""A cluster trial, as solved. Its looks count the clusters that have finished."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workbench.contracts.description import Description, Figures, Wording
from workbench.contracts.drawing import EndpointPlan, SimulatedTest, Truth
from workbench.contracts.forecast import Forecast
from workbench.contracts.plan import Contrast, Nuisance
from workbench.contracts.prospect import Estimand, Prospect
from workbench.contracts.request import Direction, Request
from workbench.contracts.roughness import Roughness
from workbench.contracts.words import as_printed
from workbench.core.numerics import Floats, NoRoot, normal_cdf, round_up
from workbench.core.plain import Keys
from workbench.layouts.clusters import plots, words
from workbench.layouts.clusters.enrolment import Choices, Enrolment
from workbench.layouts.clusters.model import Analysed, ClusterModel
from workbench.layouts.clusters.roughness import roughness
from workbench.layouts.clusters.trials import Clustered, ClusterTrials, cluster_trials
from workbench.methods import words as plain_words
from workbench.methods.evaluation import Formula
from workbench.methods.plan import EFFECT_RANGES
from workbench.methods.tails import t_with_p_of
from workbench.report.pictures import Picture
from workbench.sequential.solve import Boundaries
from workbench.simulation.draws import Trials


def attained(
    request: Request, boundaries: Boundaries, enrolment: Enrolment, effect: float, side: Direction
) -> tuple[float, Forecast]:
    """Each z has the mean that gives it the chance of crossing which that look's t test has."""
    model, trial, rule = enrolment.model, enrolment.analysed, request.rule
    first, second = enrolment.by_look(request)
    finished = first + second if model.keys.is_parallel else first * len(model.keys.treated)
    finished = second if model.keys.only else finished
    if rule.sides == 2:
        side = "upper" if effect >= model.endpoint.null else "lower"
    first = first * (trial.control / first[-1])  # Single patients, less withdrawal, are not whole.
    means = [
        model.drift(effect, Analysed(control, other, trial.size), tail, side)
        for control, other, tail in zip(first, second, _tails(boundaries), strict=True)
    ]
    forecast = Forecast(
        boundaries.bounds, finished / finished[-1], np.array(means), {"n": finished}
    )
    if boundaries.is_fixed:
        return model.power(effect, trial, rule.alpha, rule.sides, side), forecast
    return rule.power(forecast.stops), forecast


def _tails(boundaries: Boundaries) -> list[float]:
    """The one-sided level of each look; the design's own where it cannot reject."""
    rule, efficacy = boundaries.rule, boundaries.bounds.efficacy.tolist()
    return [
        max(normal_cdf(-z), 1e-12) if z < math.inf else rule.alpha / rule.sides for z in efficacy
    ]


def under_null(alternative: Forecast) -> Forecast:
    return replace(alternative, means=np.zeros(len(alternative.means)))


@dataclass(frozen=True, kw_only=True)
class ClusterPlan(EndpointPlan):
    enrolment: Enrolment
    effect: float

    @property
    def model(self) -> ClusterModel:
        return self.enrolment.model

    # Reported

    def figures(self) -> Figures:
        enrolment, keys = self.enrolment, self.model.keys
        found = Figures(
            effect=self.effect, n=enrolment.patients, clusters=enrolment.figures(self.effect)
        )
        if not keys.is_parallel:
            return found
        return replace(found, n1=enrolment.patients - enrolment.by_arm[1], n2=enrolment.by_arm[1])

    def description(self) -> Description:
        plain = plain_words.description(self._of_patients, self.effect, 100)
        return words.description(plain, self.model.keys, self.model.is_pooled)

    def wording(self, typed: Keys) -> Wording:
        if self.solved_for == "effect":
            typed = {self.model.endpoint.method.effect: as_printed(self.effect), **typed}
        plain = plain_words.wording(self._of_patients, self.effect, 100, typed)
        return words.wording(
            plain, self.enrolment, self.effect, self.model.is_pooled, self._power_of
        )

    def phrase(self, key: str, value: object, typed: Keys) -> str:
        return plain_words.phrase(self.model.endpoint.method, key, value)

    def roughness(self) -> Roughness | None:
        return roughness(self.model, self.enrolment.analysed, self.effect)

    def size_keys(self) -> Keys:
        return {"clusters": {"count": self.enrolment.count, "size": self.enrolment.size}}

    def nuisance(self) -> Nuisance | None:
        return self._of_patients.nuisance(self.effect)

    def how_to_fix_size(self, size: int) -> str:
        return f"set clusters.count so that {size} clusters are analysed"

    def pictures(self) -> list[Picture]:
        choices = Choices(self.model, self.request.allocation)
        curves = plots.power_curves(choices, self.enrolment, self._power_of)
        return [plots.layout(self.enrolment), curves]

    @property
    def _of_patients(self) -> Formula:
        """The same endpoint with no clusters, for its words."""
        rule = self.request.rule
        return Formula(self.model.endpoint, rule.alpha, rule.sides, 1.0, self.direction)

    def _power_of(self, enrolment: Enrolment) -> float:
        return attained(self.request, self.boundaries, enrolment, self.effect, self.direction)[0]

    # The effect

    @property
    def effect_range(self) -> tuple[float, float]:
        return EFFECT_RANGES[self.model.endpoint.method.scale]

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        return attained(self.request, self.boundaries, self.enrolment, effect, self.direction)

    def full_information(self) -> tuple[str, float]:
        return "n", float(self.null.amounts["n"][-1])

    def information_levels(self) -> Floats:
        outcome = self.model.outcome(self.effect)
        variance = self.model.variance(outcome, self.enrolment.analysed)
        if self.model.endpoint.method.scale == "ratio":
            variance /= outcome.experimental.mean**2
        return self.null.information / variance

    @property
    def contrast(self) -> Contrast:
        return self.model.endpoint.contrast

    def effect_at(self, z: float, fraction: float) -> float | None:
        endpoint, wanted = self.model.endpoint, self.orientation * z / math.sqrt(fraction)
        trial, side = self.enrolment.analysed, math.copysign(1, wanted)
        if not z:
            return endpoint.null
        try:
            return endpoint.effect_where(
                lambda each: side * (self.model.z(each, trial) - wanted), side
            )
        except NoRoot:
            return None

    def effect_of_bound(self, z: float, look: int) -> float | None:
        first, second = self.enrolment.by_look(self.request)
        so_far = Analysed(first[look], second[look], self.enrolment.size)
        df = self.model.df(self.model.outcome(self.effect), so_far)
        return super().effect_of_bound(z if df is None else t_with_p_of(z, df), look)

    def effect_for_axis(self, drift: float) -> float:
        return self.model.endpoint.effect_for_axis(drift, self.effect_at(0.5, 1.0), self.effect)

    # Simulated

    @property
    def simulated_n(self) -> int:
        return round_up(self.null.amounts["n"][-1])

    def tests(self) -> list[SimulatedTest]:
        power = (
            self.power if self.boundaries.is_fixed else float(self.alternative.stops.efficacy.sum())
        )
        return [SimulatedTest(self.model.endpoint.method.name.replace("-", "_"), "", power)]

    def null_trials(self) -> Trials:
        return self._trials(self.model, self.model.endpoint.null)

    def alternative_trials(self, truth: Truth | None) -> Trials:
        true = self._true(truth)
        return self._trials(true.model, true.effect)

    def under(self, truth: Truth | None) -> Prospect:
        true = self._true(truth)
        true.model.require_possible(true.effect)
        side, rule = 1 if self.direction == "upper" else -1, self.request.rule
        lead = side * true.model.endpoint.beyond_null(true.effect)
        lead *= math.sqrt(self.information_levels()[-1])
        found = Prospect.of(*true.at_effect(true.effect), lead, rule.sides == 2 and lead < 0)
        if not self.boundaries.is_fixed:
            return found
        trial, tail = true.enrolment.analysed, rule.alpha / rule.sides
        return found._replace(benefit=true.model.power(true.effect, trial, tail, 1, self.direction))

    def estimand(self, truth: Truth | None, is_null: bool) -> Estimand:
        true = replace(self, effect=self.model.endpoint.null) if is_null else self._true(truth)
        se = 1 / math.sqrt(true.information_levels()[-1])
        return Estimand(true.model.endpoint.beyond_null(true.effect), se)

    def _true(self, truth: Truth | None) -> "ClusterPlan":
        assert truth is None or isinstance(truth, Clustered)
        model = truth.model if truth else self.model
        effect = self.effect if model.endpoint.effect is None else model.endpoint.effect
        return replace(self, enrolment=replace(self.enrolment, model=model), effect=effect)

    def _trials(self, model: ClusterModel, effect: float) -> ClusterTrials:
        counts = self.enrolment.by_look(self.request)
        amounts = self.null.amounts
        return cluster_trials(
            [model], [effect], counts, self.enrolment.size, self.orientation, amounts
        )
