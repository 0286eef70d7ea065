"""One scenario to one row of results: design, simulation, checks and monitoring."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from workbench.planning.monitoring import monitor
from workbench.planning.plan import EndpointPlan, Plan
from workbench.planning.planner import plan_for
from workbench.planning.summary import analytic_summary
from workbench.scenario.scenario import Scenario
from workbench.simulation.workers import Workers

if TYPE_CHECKING:
    from workbench.simulation.verification import SaveTrials


def study(scenario: Scenario, workers: Workers, save: "SaveTrials | None" = None) -> dict[str, Any]:
    plan = plan_for(scenario.request, scenario.endpoint)
    warnings: list[str] = []
    parts: dict[str, Any] = {}
    if scenario.simulation:
        from workbench.simulation.blocks import Runner
        from workbench.simulation.verification import Simulator

        assert isinstance(plan, EndpointPlan)
        simulator = Simulator(Runner(workers, scenario.simulation.seed), scenario.simulation)
        simulated = plan
        if scenario.searches:
            found = parts["sample_size"] = simulator.sample_size(lambda n: plan_at(scenario, n), plan)
            warnings += _outside_the_sizes_tried(found)
            simulated = plan_at(scenario, found["n"])
            plan = plan if scenario.has_formula else simulated
        parts |= simulator.verify(simulated, warnings, save)
        parts |= _exact(simulated, scenario.simulation.calibrate, scenario.simulation.truth)
    else:
        parts |= _exact(plan, calibrate=False, truth=None)
    if scenario.observed:
        parts["monitoring"] = monitor(plan, scenario.observed, warnings)
    return {
        "method": plan.description(),
        "analytic": analytic_summary(plan),
        **parts,
        "warnings": plan.warnings + warnings,
    }


def plan_at(scenario: Scenario, n: int) -> EndpointPlan:
    """The design at a size that a search is trying, or has found."""
    request = scenario.request
    rounding = "up" if request.rounding == "equal" else request.rounding
    plan = plan_for(replace(request, n=n, rounding=rounding), scenario.endpoint)
    assert isinstance(plan, EndpointPlan)
    return plan


def _exact(plan: Plan, calibrate: bool, truth: Any) -> dict[str, Any]:
    if not isinstance(plan, EndpointPlan):
        return {}
    from workbench.simulation.exact import Enumeration

    enumeration = Enumeration.of(plan)
    return {"exact": enumeration.summary(calibrate, truth)} if enumeration else {}


def _outside_the_sizes_tried(found: dict[str, Any]) -> list[str]:
    least, most = found["points"][0]["n"], found["points"][-1]["n"]
    if least <= found["n"] <= most:
        return []
    return [f"the size found, {found['n']}, lies outside the sizes tried, {least} to {most}; search again around it"]
