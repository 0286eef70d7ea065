"""From the sections of a scenario to one comparison. Independent faults are reported together."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.comparison.bare import NoEndpoint
from workbench.comparison.keys import DesignKeys
from workbench.comparison.monitoring.observed import ObservedKeys, Reached
from workbench.comparison.solution import Comparison
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.layout import read_layout
from workbench.contracts.registry import read_endpoint
from workbench.contracts.request import DEFAULT_POWER, Request
from workbench.contracts.truth import true_endpoint
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.keys.section import Problems
from workbench.simulation.keys import SimulationKeys


def read_comparison(
    document: Keys,
    seed: int,
    design_keys: type[DesignKeys] = DesignKeys,
    observed_keys: type[Reached] = ObservedKeys,
) -> Comparison:
    problems, (layout, arrangement) = Problems(), read_layout(document)
    design = method = keys = simulation = seen = observed = None
    endpoint: Endpoint = NoEndpoint()
    with problems.gathered():
        design = design_keys.read("design", document.get("design"))
    with problems.gathered():
        if document.get("endpoint") is not None:
            method, keys = read_endpoint(document["endpoint"])
            has_power, has_size = (design.has_power, design.has_size) if design else (False, False)
            endpoint = layout.arranged(keys.endpoint(has_power, has_size))
    with problems.gathered():
        if design:
            design = design.completed(keys.timed_looks if keys else None)
    with problems.gathered():
        simulation = SimulationKeys.asked_for(document, seed, is_needed=not endpoint.has_formula)
    with problems.gathered():
        if document.get("observed") is not None:
            seen = observed_keys.read("observed", document["observed"])
            observed = seen.observed()
    problems.raise_any()
    assert design is not None

    request = _request(design, endpoint)
    resolved = {
        "design": design.model_copy(update={"power": request.power}).as_typed(),
        **arrangement,
    }
    if keys:
        resolved["endpoint"] = {"method": method, **keys.as_typed()}
    solves_size = "design.n" in endpoint.unknowns(request)
    settings = None
    if simulation:
        _require_simulable(endpoint, simulation, is_monitored=observed is not None)
        resolved["simulation"] = simulation.as_typed()
        if keys and simulation.truth:
            resolved["simulation"]["truth"] = true_endpoint(keys, simulation.truth)[1]
        settings = simulation.settings(request.power or DEFAULT_POWER)
    if seen:
        resolved["observed"] = seen.as_typed()
    return Comparison(
        resolved=resolved,
        simulation=settings,
        warnings=(*_warnings(design, request, solves_size), *endpoint.warnings(request)),
        alpha=design.alpha,
        sides=design.sides,
        power=request.power,
        has_formula=endpoint.has_formula,
        request=request,
        endpoint=endpoint,
        solves_size=solves_size,
        keys=keys,
        layout=layout,
        observed=observed,
    )


def _request(design: DesignKeys, endpoint: Endpoint) -> Request:
    """Whichever of size, power and effect is left out is the one to solve for."""
    stated = design.request()
    if endpoint.arms == 1:
        design.require_one_arm()
    require_scales(stated, endpoint)
    request = endpoint.completed(stated)
    unknown = endpoint.unknowns(request)
    if not unknown:
        return request
    if len(unknown) > 1:
        message = f"is needed: only one of {' and '.join(unknown)} can be solved for"
        raise refusal(unknown[-1], message)
    if unknown != ["design.n"] and not endpoint.has_formula:
        message = (
            "is needed: the primary test has no formula, so only its size or its power can be found"
        )
        raise refusal(unknown[0], message)
    return replace(request, power=request.power or DEFAULT_POWER)


def require_scales(request: Request, endpoint: Endpoint) -> None:
    """Stated bounds must be on a scale that the endpoint has."""
    if request.rule.futility.name == "hazard_ratio" and not endpoint.has_hazard_ratio:
        raise refusal("design.futility", "bounds on the hazard ratio need an endpoint that has one")
    for key, family in (("efficacy", request.rule.efficacy), ("futility", request.rule.futility)):
        if family.name == "count" and endpoint.binomial(request.allocation) is None:
            raise refusal(f"design.{key}", "counts are bounds for an exact test only; give z or p")


def _require_simulable(endpoint: Endpoint, simulation: SimulationKeys, is_monitored: bool) -> None:
    if endpoint.why_not_simulated:
        raise refusal("simulation", endpoint.why_not_simulated)
    simulation.require_planned_bounds(is_monitored)


def _warnings(design: DesignKeys, request: Request, solves_size: bool) -> Iterator[str]:
    yield from look_warnings(design)
    if solves_size and request.power is not None and request.power < 0.5:
        yield f"the trial is sized for a power of only {request.power:g}"


def look_warnings(design: DesignKeys) -> Iterator[str]:
    if isinstance(design.looks, list) and design.looks[-1] < 1:
        last = f"the last look, {design.looks[-1]:g},"
        yield f"{last} is taken as the full information; add 1 if it is an interim"
    if len(design.information) == 1 and design.rule.futility.name != "none":
        yield "with one look there is no stop for futility"
