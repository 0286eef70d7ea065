"""`simulation.truth`: the endpoint as it really is, for a trial designed on other assumptions."""

from collections.abc import Mapping
from typing import Any

from workbench.designs.single.solving import Endpoint
from workbench.endpoints.formula.keys import FormulaKeys
from workbench.endpoints.formula.method import parameters_of
from workbench.errors import ScenarioError, problems_of, refusal
from workbench.scenario.endpoint import EndpointKeys, read_endpoint
from workbench.scenario.overrides import overridden


def true_endpoint(
    assumed: Mapping[str, Any], truth: Mapping[Any, Any]
) -> tuple[Endpoint, dict[str, Any]]:
    """The endpoint, and `truth` in its tidy form."""
    changes = {f"endpoint.{key}": value for key, value in truth.items() if value is not None}
    try:
        if "method" in truth:
            raise refusal("endpoint.method", "belongs to the design, and cannot be changed")
        if "endpoint.accrual_rate" in changes:  # The same patients then take another time to enter.
            changes.setdefault("endpoint.accrual_duration", None)
        _, keys = read_endpoint(overridden({"endpoint": assumed}, changes)["endpoint"])
        typed = {key: value for key, value in keys.as_typed().items() if key in truth}
        for key in typed:
            _require_assumption(keys, key)
        return keys.endpoint(), typed
    except ScenarioError as error:
        moved = (
            each._replace(key=each.key.replace("endpoint", "simulation.truth", 1))
            for each in problems_of(error)
        )
        raise ScenarioError(*moved) from None


def _require_assumption(keys: EndpointKeys, key: str) -> None:
    if isinstance(keys, FormulaKeys):
        method, typed = keys.described, keys.as_typed()
        is_margin = key == method.null and (method.samples == 1 or method.events)
        is_design = is_margin or isinstance(typed[key], bool | str)
        converters = [each for name, each in method.alternatives.items() if name in typed]
        if not is_design and not any(
            key in parameters_of(each) for each in (method.parts["draw"], *converters)
        ):
            raise refusal(f"endpoint.{key}", f"does not enter the data that {method.name} draws")
    else:
        is_design = key in keys.fixed_by_design
    if is_design:
        raise refusal(f"endpoint.{key}", "belongs to the design, and cannot be changed")
