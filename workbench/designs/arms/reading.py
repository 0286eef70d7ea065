"""From the sections of a scenario to a trial with several arms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.comparison.keys import allocation_of, unstated_side
from workbench.comparison.reading import look_warnings, require_scales
from workbench.contracts.endpoint import Endpoint, EndpointKeys
from workbench.contracts.layout import read_layout
from workbench.contracts.registry import read_endpoint
from workbench.contracts.request import DEFAULT_POWER, Request
from workbench.contracts.truth import true_endpoint
from workbench.core import limits
from workbench.core.errors import refusal, suggestion, under_key
from workbench.core.plain import Keys, as_typed
from workbench.designs.arms.keys import ArmsDesignKeys, ObservedArms
from workbench.designs.arms.solution import ArmsProposal
from workbench.designs.arms.solving import ArmsRequest
from workbench.keys import values
from workbench.keys.names import key_of, name_of
from workbench.keys.section import Problems, as_mapping
from workbench.simulation.keys import SimulationKeys


def read_arms(document: Keys, seed: int) -> ArmsProposal:
    problems, (layout, arrangement) = Problems(), read_layout(document)
    design = simulation = observed = keys = None
    typed: dict[str, Keys] = {}
    with problems.gathered():
        design = ArmsDesignKeys.read("design", document.get("design")).for_arms()
    with problems.gathered():
        typed = _named(document["arms"])
    with problems.gathered():
        if document.get("endpoint") is not None:
            method, keys = read_endpoint(document["endpoint"])
    with problems.gathered():
        simulation = SimulationKeys.asked_for(document, seed, is_needed=False)
    with problems.gathered():
        if document.get("observed") is not None:
            observed = ObservedArms.read("observed", document["observed"])
    problems.raise_any()
    assert design

    ratios = {name: _allocation_of(name, each) for name, each in typed.items()}
    typed = {
        name: {key: each[key] for key in each if key != "allocation"}
        for name, each in typed.items()
    }
    own = {name: _keys_of_arm(name, each, keys, document) for name, each in typed.items() if keys}
    if not keys:
        _require_no_endpoint_needed(design, typed, is_simulated=simulation is not None)
    endpoints = [layout.arranged(each.endpoint(has_size=design.has_size)) for each in own.values()]
    request = _request(design, dict(zip(own, endpoints, strict=True)), list(ratios.values()))
    trial = ArmsRequest(
        request=request,
        sides=design.sides,
        names=list(typed),
        endpoints=endpoints,
        solves_size=bool(endpoints and endpoints[0].unknowns(request)),
        has_power=design.has_power,
        multiplicity=design.multiplicity,
        is_simultaneous=design.stopping == "simultaneous",
        power_for=design.power_for,
    )
    power = request.power if trial.solves_size else design.power
    resolved = {"design": design.model_copy(update={"power": power}).as_typed(), **arrangement}
    if keys:
        resolved["endpoint"] = {"method": method, **keys.as_typed()}
    tidy = {name: {key: own[name].as_typed()[key] for key in each} for name, each in typed.items()}
    for name in filter(ratios.get, ratios):
        tidy[name] = {**tidy[name], "allocation": as_typed(ratios[name])}
    resolved["arms"] = tidy if isinstance(document["arms"], Mapping) else len(typed)
    if simulation:
        simulation.require_planned_bounds(is_monitored=observed is not None)
        resolved["simulation"] = simulation.as_typed()
        for each in own.values() if simulation.truth else ():
            resolved["simulation"]["truth"] = true_endpoint(each, simulation.truth or {})[1]
    if observed:
        resolved["observed"] = observed.as_typed()
    return ArmsProposal(
        resolved=resolved,
        simulation=simulation.settings(power or DEFAULT_POWER) if simulation else None,
        warnings=tuple(
            dict.fromkeys(
                [*_warnings(design, trial), *(_unused(document, keys, typed) if keys else ())]
            )
        ),
        alpha=design.alpha,
        sides=design.sides,
        power=power,
        solves_size=trial.solves_size,
        layout=layout,
        trial=trial,
        keys=list(own.values()),
        observed=observed,
    )


def _named(arms: object) -> dict[str, Keys]:
    count = values.Within(at_least=1, at_most=limits.ARMS, whole=True)
    try:
        number = int(count(len(arms) if isinstance(arms, Mapping) else arms))
    except ValueError:
        message = f"must be a number from 1 to {limits.ARMS}, or that many names with their keys"
        raise refusal("arms", message) from None
    if not isinstance(arms, Mapping):
        return {f"arm{each + 1}": {} for each in range(number)}
    return {
        values.text(name_of(name)): {
            key_of(key): value
            for key, value in as_mapping(f"arms.{name}", keys).items()
            if value is not None
        }
        for name, keys in arms.items()
    }


def _allocation_of(name: str, typed: Keys) -> float | None:
    if "allocation" not in typed:
        return None
    try:
        return values.Within(at_most=limits.ARM_ALLOCATION)(allocation_of(typed["allocation"]))
    except ValueError as error:
        raise refusal(f"arms.{key_of(name)}.allocation", str(error)) from None


def _keys_of_arm(name: str, typed: Keys, shared: EndpointKeys, document: Keys) -> EndpointKeys:
    path = f"arms.{key_of(name)}"
    if shared.is_exact:
        raise refusal("arms", "need a normal statistic, and this endpoint has an exact test")
    for key in typed.keys() - set(shared.arm_keys):
        hint = suggestion(str(key), [*shared.arm_keys, "allocation"])
        raise refusal(f"{path}.{key}", f"is not a key in which arms can differ; {hint}")
    with under_key(path, instead_of="endpoint"):
        return read_endpoint(shared.overlaid(document["endpoint"], typed))[1]


def _require_no_endpoint_needed(
    design: ArmsDesignKeys, arms: Mapping[str, Keys], is_simulated: bool
) -> None:
    needs = {
        "arms": any(arms.values()),
        "design.n": design.has_size,
        "design.futility": design.rule.futility.name == "hazard_ratio"
        or design.rule.futility.prior,
        "design.efficacy": design.rule.efficacy.prior,
        "simulation": is_simulated,
    }
    for key in filter(needs.get, needs):
        raise refusal(key, "needs an endpoint; without one, arms give the boundaries alone")


def _request(
    design: ArmsDesignKeys, endpoints: Mapping[str, Endpoint], own: Sequence[float | None]
) -> Request:
    """Its size is that of all the arms. `own` are their allocations, where they state any."""
    request = design.request()
    if design.n2 and any(own):
        raise refusal("design.n2", "is each arm's size, and these have their own; give n or n1")
    ratios = tuple(each or request.allocation for each in own)
    if request.n and not design.n:
        request = replace(request, n=request.n * (1 + sum(ratios)) / (1 + request.allocation))
    request = replace(request, allocation=ratios[0], several_arms=ratios)
    for name, endpoint in endpoints.items():
        request = endpoint.completed(request)
        for key in set(endpoint.unknowns(request)) - {"design.n"}:
            message = f"is needed for {name}, or a key in its place: with arms it is not solved for"
            raise refusal(key, message)
        require_scales(request, endpoint)
    return replace(request, power=request.power or DEFAULT_POWER)


def _unused(document: Keys, shared: EndpointKeys, arms: Mapping[str, Keys]) -> Iterator[str]:
    """Keys of the endpoint for which every arm has its own."""
    for key, value in document["endpoint"].items():
        if value is not None and all(
            key in own or key not in shared.overlaid({key: value}, own) for own in arms.values()
        ):
            yield f"endpoint.{key} is not used, since every arm states its own"


def _warnings(design: ArmsDesignKeys, trial: ArmsRequest) -> Iterator[str]:
    yield from look_warnings(design)
    yield from unstated_side(design)
    for arm, endpoint in enumerate(trial.endpoints):
        # The side of the test is the first arm's.
        yield from endpoint.warnings(
            replace(trial.request, direction="lower") if arm else trial.request
        )
