"""From the sections of a scenario to a graph of hypotheses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from workbench.comparison.keys import unstated_side
from workbench.contracts.layout import read_layout
from workbench.contracts.request import DEFAULT_POWER
from workbench.contracts.truth import true_endpoint
from workbench.core.errors import refusal
from workbench.core.plain import Keys, as_typed
from workbench.designs.hypotheses.graph import Graph
from workbench.designs.hypotheses.hypothesis import Hypothesis, blamed_on, read_hypothesis
from workbench.designs.hypotheses.keys import Hypotheses, JointSimulationKeys, SharedDesignKeys
from workbench.designs.hypotheses.solution import Strategy
from workbench.keys.names import as_written, key_of
from workbench.keys.section import Problems, as_mapping

_SECTIONS = ("design", "endpoint", "observed")


def read_strategy(document: Keys, seed: int) -> Strategy:
    design, named = (
        read_shared(document),
        Hypotheses.read("", {"hypotheses": document["hypotheses"]}),
    )
    sizing = [
        name
        for name, keys in named.hypotheses.items()
        if {"power", "beta"} & set(keys.design or ())
    ]
    graph = named.graph(design.alpha)
    found = read_hypotheses(document, seed, named, graph, sizing or list(named.hypotheses)[:1])
    return replace(found, warnings=(*_unspent(design, found.hypotheses), *found.warnings))


def read_shared(document: Keys) -> SharedDesignKeys:
    if document.get("arms") is not None:
        message = "cannot be combined with hypotheses; state each arm's comparison as a hypothesis"
        raise refusal("arms", message)
    read_layout(document)
    return SharedDesignKeys.read("design", document.get("design"))


def read_hypotheses(
    document: Keys, seed: int, named: Hypotheses, graph: Graph, sizing: Sequence[str]
) -> Strategy:
    """`sizing` names those whose own power can set the size."""
    design, (layout, arrangement) = read_shared(document), read_layout(document)
    problems, hypotheses = Problems(), []
    for name, keys in named.hypotheses.items():
        with problems.gathered():
            hypotheses.append(read_hypothesis(name, keys, document, name in sizing))
    with problems.gathered():
        simulation = JointSimulationKeys.asked_for(document, seed, is_needed=False)
    problems.raise_any()
    _require_same_curves(hypotheses)
    _require_possible(design.correlation, len(hypotheses), "design.correlation")
    if sizing and not (design.has_size or any(each.comparison.solves_size for each in hypotheses)):
        # Those that would have been sized have sizes of their own, so the next one is.
        for place in [place for place, each in enumerate(hypotheses) if not each.has_own_size][:1]:
            name, keys = hypotheses[place].name, hypotheses[place].keys
            hypotheses[place] = read_hypothesis(name, keys, document, may_size=True)

    resolved = {
        "design": design.as_typed(),
        **_shared_sections(document, hypotheses),
        **arrangement,
    }
    resolved["hypotheses"] = {each.name: _as_typed(each) for each in hypotheses}
    if simulation:
        if design.correlation is None and simulation.correlation is None:
            simulation = simulation.model_copy(update={"correlation": 0})
        _require_simulable(simulation, hypotheses)
        resolved["simulation"] = simulation.as_typed()
    return Strategy(
        resolved=resolved,
        simulation=simulation.settings(design.power or DEFAULT_POWER) if simulation else None,
        warnings=tuple(_warnings(document, design, hypotheses, simulation)),
        hypotheses=hypotheses,
        layout=layout,
        graph=graph,
        alpha=design.alpha,
        sides=design.sides,
        power=next(
            (each.comparison.power for each in hypotheses if each.comparison.solves_size), None
        ),
        solves_size=any(each.comparison.solves_size for each in hypotheses),
        n=design.size(),
        correlation=design.correlation,
        copula=simulation.correlation if simulation else None,
    )


def _require_same_curves(hypotheses: Sequence[Hypothesis]) -> None:
    for first, second in combinations(hypotheses, 2):
        keys = sorted(first.curves.keys() | second.curves.keys())
        differing = [key for key in keys if first.curves.get(key) != second.curves.get(key)]
        if first.outcome == second.outcome and differing:
            message = f"is that of {first.name} too, but their curves differ in {differing[0]}"
            raise refusal(f"hypotheses.{key_of(second.name)}.outcome", message)


def _tied_outcomes(hypotheses: Sequence[Hypothesis]) -> int:
    return len({each.outcome for each in hypotheses if each.comparison.endpoint.shares_patients})


def _require_simulable(simulation: JointSimulationKeys, hypotheses: Sequence[Hypothesis]) -> None:
    simulation.require_planned_bounds(any(each.comparison.observed for each in hypotheses))
    for each in hypotheses:
        if simulation.truth and each.comparison.keys:
            with blamed_on(each.name, each.keys):
                true_endpoint(each.comparison.keys, simulation.truth)
        if reason := each.comparison.endpoint.why_not_simulated:
            raise refusal("simulation", f"for the hypothesis {each.name}: {reason}")
    _require_possible(simulation.correlation, _tied_outcomes(hypotheses), "simulation.correlation")


def _require_possible(correlation: float | None, outcomes: int, key: str) -> None:
    if (outcomes - 1) * (correlation or 0) < -1:
        message = f"cannot be below {-1 / (outcomes - 1):.4g} between all of {outcomes} outcomes"
        raise refusal(key, message)


def _shared_sections(document: Keys, hypotheses: Sequence[Hypothesis]) -> dict[str, Any]:
    """Each key in the tidy form that a hypothesis which inherits it gives."""
    found = {}
    for section in ("endpoint", "observed"):
        if typed := as_mapping(section, document.get(section)):
            tidy = as_typed(
                as_written({key: value for key, value in typed.items() if value is not None})
            )
            found[section] = {key_of(key): value for key, value in tidy.items()}
            for each in hypotheses:
                found[section] |= {
                    key: each.comparison.resolved[section][key]
                    for key in _inherited(each, section, typed)
                }
    return found


def _inherited(hypothesis: Hypothesis, section: str, shared: Keys) -> list[str]:
    own, used = (
        getattr(hypothesis.keys, section) or {},
        hypothesis.comparison.resolved.get(section, {}),
    )
    if own.get("method") and key_of(str(shared.get("method") or own["method"])) != key_of(
        str(own["method"])
    ):
        return []
    return [key for key in shared if key in used and key not in own]


def _as_typed(hypothesis: Hypothesis) -> dict[str, Any]:
    typed = hypothesis.keys.as_typed()
    for section in typed.keys() & set(_SECTIONS):
        used = hypothesis.comparison.resolved.get(section, {})
        typed[section] = {
            key: None if value is None else used.get(key) for key, value in typed[section].items()
        }
    return typed


def _unspent(design: SharedDesignKeys, hypotheses: Sequence[Hypothesis]) -> Iterator[str]:
    if (total := sum(each.keys.alpha for each in hypotheses)) < design.alpha * (1 - 1e-6):
        yield f"the levels add to {total:g}, which is less than design.alpha, {design.alpha:g}"
    if design.has_power and all(
        (each.keys.design or {}).keys() & {"power", "beta"} or not each.comparison.solves_size
        for each in hypotheses
    ):
        yield "design.power is not used for the size, since no hypothesis that inherits it is sized"


def _warnings(
    document: Keys,
    design: SharedDesignKeys,
    hypotheses: Sequence[Hypothesis],
    simulation: JointSimulationKeys | None,
) -> Iterator[str]:
    yield from unstated_side(design)
    for section in ("endpoint", "observed"):
        shared: Keys = as_mapping(section, document.get(section))
        used = {key for each in hypotheses for key in _inherited(each, section, shared)}
        for key in shared:
            if key not in used and key != "method" and shared[key] is not None:
                yield f"{section}.{key} is not used, since no hypothesis inherits it"
    copula = simulation.correlation if simulation else None
    if design.correlation is not None and copula is not None:
        yield "simulation.correlation overrides design.correlation in the simulation"
    elif copula and _tied_outcomes(hypotheses) < 2:
        yield "simulation.correlation is not used: it ties two or more survival outcomes"
    for each in hypotheses:
        yield from (f"{each.name}: {warning}" for warning in each.comparison.warnings)
