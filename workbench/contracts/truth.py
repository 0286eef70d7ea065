"""`simulation.truth`: the endpoint as it really is, for a trial designed on other assumptions."""

from collections.abc import Mapping
from typing import Any

from workbench.contracts.endpoint import BELONGS_TO_DESIGN, Endpoint, EndpointKeys
from workbench.core.errors import refusal, under_key


def true_endpoint(
    assumed: EndpointKeys, truth: Mapping[Any, Any]
) -> tuple[Endpoint, dict[str, Any]]:
    """The endpoint, and `truth` in its tidy form."""
    changes = {key: value for key, value in truth.items() if value is not None}
    with under_key("simulation.truth", instead_of="endpoint"):
        if "method" in truth:
            raise refusal("endpoint.method", BELONGS_TO_DESIGN)
        keys = assumed.read("endpoint", assumed.with_truth(assumed.as_typed(), changes))
        typed = {key: value for key, value in keys.as_typed().items() if key in truth}
        for key in typed:
            if reason := keys.why_fixed(key):
                raise refusal(f"endpoint.{key}", reason)
        return keys.endpoint(), typed
