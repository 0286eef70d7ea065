"""One design, read and checked: all that the engine needs to give one row of results."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from workbench.designs.keys import DEFAULT_POWER, DesignKeys
from workbench.designs.single.monitoring import Observed
from workbench.designs.single.solving import Endpoint
from workbench.endpoints.formula.evaluation import FormulaEndpoint
from workbench.endpoints.formula.keys import FormulaKeys
from workbench.endpoints.request import Request
from workbench.errors import refusal
from workbench.keys import values
from workbench.keys.section import Problems
from workbench.scenario.document import SECTIONS, Document
from workbench.scenario.endpoint import EndpointKeys, read_endpoint
from workbench.scenario.truth import true_endpoint
from workbench.scenario.unknowns import has_formula, request_for
from workbench.simulation.keys import ObservedKeys, SimulationKeys
from workbench.simulation.settings import Settings


@dataclass(frozen=True)
class Scenario:
    request: Request
    endpoint: "Endpoint | None"
    simulation: Settings | None
    observed: Observed | None
    resolved: Document  # its sections with every default filled in
    warnings: list[str]

    @property
    def has_formula(self) -> bool:
        return has_formula(self.endpoint)

    @property
    def searches(self) -> bool:
        """Whether the size is found by simulation."""
        asked = bool(self.simulation and self.simulation.sizes)
        return self.request.n is None and (asked or not self.has_formula)


def resolve(document: Document, seed: int) -> Scenario:
    """`seed` is for a scenario that simulates and has none."""
    problems, resolved = Problems(), dict[str, Any]()
    design = endpoint = keys = simulation = observed = settings = None
    with problems.gathered():
        design = DesignKeys.read("design", document.get("design"))
    with problems.gathered():
        if document.get("endpoint") is not None:
            method, keys = read_endpoint(document["endpoint"])
            endpoint, resolved["endpoint"] = (
                _endpoint(keys, design),
                {"method": method, **keys.as_typed()},
            )
    with problems.gathered():
        times = getattr(keys, "analysis_times", None)
        design = design and design.completed(times and len(times))
    with problems.gathered():
        simulation = _simulation_keys(document, needed=not has_formula(endpoint))
    with problems.gathered():
        if document.get("observed") is not None:
            observed_keys = ObservedKeys.read("observed", document["observed"])
            observed, resolved["observed"] = observed_keys.observed(), observed_keys.as_typed()
    problems.raise_any()
    assert design is not None

    request = request_for(design, endpoint)
    resolved["design"] = design.model_copy(update={"power": request.power}).as_typed()
    if simulation is not None:
        _require_data(endpoint)
        if simulation.calibrate and observed:
            message = "would be judged by the planned bounds, not the calibrated ones"
            raise refusal("observed", f"{message}; leave it out, and compare z with their table")
        simulation, truth = simulation.completed(seed), None
        typed = resolved["simulation"] = simulation.as_typed()
        if simulation.truth:
            truth, typed["truth"] = true_endpoint(resolved["endpoint"], simulation.truth)
        settings = simulation.settings(request.power or DEFAULT_POWER, truth)
    in_order = {name: resolved[name] for name in SECTIONS if name in resolved}
    return Scenario(
        request,
        endpoint,
        settings,
        observed,
        in_order,
        [
            *_design_warnings(design, request, settings),
            *_endpoint_warnings(request, resolved.get("endpoint", {})),
        ],
    )


def _endpoint(keys: EndpointKeys, design: DesignKeys | None) -> Endpoint:
    if not isinstance(keys, FormulaKeys):
        return keys.endpoint()
    solves_effect = (
        design and (design.power or design.beta) and (design.n or design.n1 or design.n2)
    )
    return keys.endpoint(use_default_effect=not solves_effect)


def _simulation_keys(document: Document, needed: bool) -> SimulationKeys | None:
    typed = document.get("simulation", False)
    if isinstance(typed, bool | str):
        try:
            wanted = values.flag(typed)
        except ValueError:
            return SimulationKeys.read("simulation", typed)
        return SimulationKeys.read("simulation", {}) if wanted or needed else None
    return SimulationKeys.read("simulation", typed)


def _require_data(endpoint: "Endpoint | None") -> None:
    if endpoint is None:
        raise refusal("simulation", "needs an endpoint, whose data it draws")
    if isinstance(endpoint, FormulaEndpoint) and "draw" not in endpoint.method.parts:
        raise refusal("simulation", f"{endpoint.method.name} has no function that draws its data")


def _design_warnings(design: DesignKeys, request: Request, settings: Settings | None) -> list[str]:
    warnings = []
    if isinstance(design.looks, list) and design.looks[-1] < 1:
        last = f"the last look, {design.looks[-1]:g},"
        warnings.append(f"{last} is taken as the full information; add 1 if it is an interim")
    if request.looks == 1 and request.rule.futility.name != "none":
        warnings.append("with one look there is no stop for futility")
    if settings and settings.sizes and request.n is not None:
        warnings.append("simulation.sizes is not used, since the size is given")
    if request.n is None and (request.power or 1) < 0.5:
        warnings.append(f"the trial is sized for a power of only {request.power:g}")
    return warnings


def _endpoint_warnings(request: Request, typed: Document) -> Iterator[str]:
    """Inputs that are valid, but more often a slip."""
    ratio, null = typed.get("hazard_ratio"), typed.get("null_hazard_ratio")
    side_is_inferred = request.rule.sides == 1 and request.direction is None
    if side_is_inferred and isinstance(ratio, int | float) and null and ratio > null:
        yield (
            f"the one-sided test is for harm, a hazard ratio above {null:g}; a margin goes in"
            " null_hazard_ratio, and design.direction states the side"
        )
    survival = typed.get("control_survival")
    if typed.get("method") == "survival" and isinstance(survival, float) and typed["period"] == 1:
        yield f"control_survival is {survival:g} at time 1; otherwise write {{time: survival}}"
