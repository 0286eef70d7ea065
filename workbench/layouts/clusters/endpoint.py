"""An endpoint whose patients come in clusters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import Request
from workbench.keys.section import refuse_any
from workbench.layouts.clusters.arms import forecast_arms
from workbench.layouts.clusters.enrolment import Choices
from workbench.layouts.clusters.plan import ClusterPlan
from workbench.layouts.clusters.solving import plan_clusters
from workbench.layouts.clusters.trials import Clustered


@dataclass(frozen=True)
class ClusteredEndpoint(Clustered, Endpoint):
    of_patients: Endpoint

    def completed(self, request: Request) -> Request:
        refuse_any(self._faults(request))
        return self.of_patients.completed(request)

    def unknowns(self, request: Request) -> list[str]:
        keys, endpoint = self.model.keys, self.model.endpoint
        is_missing = {
            "design.n": not (request.n or (keys.count and keys.size)),
            f"endpoint.{endpoint.method.effect}": endpoint.effect is None,
        }
        return [key for key in is_missing if is_missing[key]]

    def plan(self, request: Request) -> ClusterPlan:
        return plan_clusters(request, self.model)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        return forecast_arms(
            [each.model for each in arms if isinstance(each, Clustered)], request, sizes
        )

    def balanced(self, request: Request, n: float, others: int) -> int:
        return Choices(self.model, request.allocation, others).given(n).patients

    def warnings(self, request: Request) -> list[str]:
        unused = self.model.outcome(self.model.endpoint.null).test_keys
        own = [f"endpoint.{key} is not used: the test is one of clusters" for key in unused]
        return [*self.of_patients.warnings(request), *own]

    def _faults(self, request: Request) -> Iterator[tuple[str, str]]:
        keys, endpoint = self.model.keys, self.model.endpoint
        if endpoint.effect is None and not (keys.count and keys.size):
            both = f"only one of it and clusters.{'size' if keys.count else 'count'}"
            yield f"endpoint.{endpoint.method.effect}", f"is needed: {both} can be solved for"
        if request.rounding != "up":
            yield "design.rounding", "must be up, since clusters are whole"
        if request.allocation != 1 and keys.matched:
            yield "design.allocation", "must be 1, since the clusters are in pairs"
        if request.allocation != 1 and not keys.is_parallel:
            yield "design.allocation", "must be 1: every sequence has the same count; repeat a row"
        if request.looks > 1 and not keys.is_parallel:
            yield "design.looks", "are for a parallel layout, whose clusters finish one by one"
