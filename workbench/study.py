"""One scenario to one row of results: design, simulation, checks and monitoring."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from workbench.designs.single.monitoring import monitor
from workbench.designs.single.reading import Scenario
from workbench.designs.single.solving import plan_for
from workbench.designs.single.summary import analytic_summary
from workbench.endpoints.formula.plan import FormulaPlan
from workbench.endpoints.plan import EndpointPlan, Plan
from workbench.errors import arithmetic_as_refusal
from workbench.simulation.settings import Settings
from workbench.simulation.workers import Workers

if TYPE_CHECKING:
    from workbench.simulation.verification import SaveTrials


@arithmetic_as_refusal()
def study(scenario: Scenario, workers: Workers, save: "SaveTrials | None") -> dict[str, Any]:
    plan = simulated = plan_for(scenario.request, scenario.endpoint)
    warnings = list(scenario.warnings)
    parts: dict[str, Any] = {}
    if scenario.simulation:
        from workbench.simulation.blocks import Runner
        from workbench.simulation.verification import Simulator

        assert isinstance(simulated, EndpointPlan)
        simulator = Simulator(Runner(workers, scenario.simulation.seed), scenario.simulation)
        if scenario.searches:
            found = simulator.sample_size(partial(plan_at, scenario), simulated, warnings)
            parts["sample_size"], simulated = found, plan_at(scenario, found["n"])
            plan = plan if scenario.has_formula else simulated
        parts |= simulator.verify(simulated, warnings, save)
    parts |= _exact(simulated, scenario.simulation)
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


def _exact(plan: Plan, settings: Settings | None) -> dict[str, Any]:
    if not (isinstance(plan, FormulaPlan) and plan.formula.method.scale == "proportion"):
        return {}
    from workbench.designs.single.enumeration import Enumeration

    enumeration = Enumeration.of(plan)
    calibrate, truth = (settings.calibrate, settings.truth) if settings else (False, None)
    return {"exact": enumeration.summary(calibrate, truth)} if enumeration else {}
