"""Clusters as a layout: what they go with, and the endpoint that they make."""

from collections.abc import Iterator, Mapping

from workbench.contracts.endpoint import Endpoint
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.keys.section import refuse_any
from workbench.layouts.clusters.endpoint import ClusteredEndpoint
from workbench.layouts.clusters.keys import ClusterKeys
from workbench.layouts.clusters.model import ClusterModel
from workbench.methods.endpoint import FormulaEndpoint

_GUESSED = ("icc", "size_cv", "autocorrelation")


class Clusters(ClusterKeys):
    """Clusters are randomised, and not patients."""

    def require_fit(self, document: Keys) -> None:
        own = ((f"clusters.{key}", message) for key, message in self.faults())
        refuse_any([*own, *self._misfits(document)])

    def under(self, changes: Keys) -> "Clusters":
        for key in changes.keys() - set(_GUESSED):
            message = f"cannot differ from the design's; only {', '.join(_GUESSED)} can"
            raise refusal(f"clusters.{key}", message)
        true = self.read("clusters", {**self.as_typed(), **changes})
        refuse_any(true.faults(), "clusters")
        return true

    def arranged(self, endpoint: Endpoint) -> ClusteredEndpoint:
        if endpoint.why_not_in_clusters:
            raise refusal("clusters", endpoint.why_not_in_clusters)
        assert isinstance(endpoint, FormulaEndpoint)
        return ClusteredEndpoint(ClusterModel(self, endpoint), endpoint)

    def _misfits(self, document: Keys) -> Iterator[tuple[str, str]]:
        typed = document.get("design")
        design = typed if isinstance(typed, Mapping) else {}
        if document.get("endpoint") is None:
            yield "clusters", "need an endpoint: two-means, two-proportions or two-rates"
        if document.get("hypotheses") is not None:
            yield "clusters", "cannot be combined with hypotheses; size each at its lowest level"
        for key in ("n", "n1", "n2"):
            if design.get(key) is not None:
                yield f"design.{key}", "follows from clusters.count and clusters.size; give those"
        if design.get("reestimate") is not None:
            yield "design.reestimate", "adds single patients, and this trial has clusters"
