"""A plan, simulated: searched for its size if need be, calibrated if asked, run and checked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from workbench.designs.single.calibration import REPLICATES_FACTOR, calibrate_by_simulation
from workbench.designs.single.enumeration import Enumeration
from workbench.designs.single.stopping import StoppingRule
from workbench.designs.single.summary import bound_columns
from workbench.endpoints.plan import EndpointPlan
from workbench.sequential.crossing import Bounds
from workbench.simulation.blocks import Purpose, Runner, TrialColumns
from workbench.simulation.checks import error_checks, formula_checks, worst
from workbench.simulation.estimates import Rate
from workbench.simulation.operating import Simulated
from workbench.simulation.search import PILOT_REPLICATES, pilot_size, search
from workbench.simulation.settings import Settings

SaveTrials = Callable[[str, list[str], TrialColumns], None]


@dataclass(frozen=True)
class Simulator:
    runner: Runner
    settings: Settings

    def sample_size(
        self, plan_at: Callable[[int], EndpointPlan], first: EndpointPlan, warnings: list[str]
    ) -> dict[str, Any]:
        settings, target = self.settings, first.boundaries.power

        def power_at(purpose: Purpose, n: int) -> Rate:
            plan, is_pilot = plan_at(n), purpose is Purpose.PILOT
            replicates = PILOT_REPLICATES if is_pilot else settings.replicates
            rule = (
                StoppingRule(plan.boundaries, plan.follows_information)
                if is_pilot
                else self._rule(plan)
            )
            trials = plan.alternative_trials(settings.truth)
            return Rate(
                self.runner.tally(trials, rule, replicates, (purpose, n))["reject"][0], replicates
            )

        centre = float(first.figures()["n"])
        if not settings.sizes:
            critical = first.request.rule.critical_value
            centre = pilot_size(partial(power_at, Purpose.PILOT), centre, target, critical)
        found = search(
            partial(power_at, Purpose.SEARCH), settings.sizes, centre, target, settings.level
        )
        least, most = found["points"][0]["n"], found["points"][-1]["n"]
        if not least <= found["n"] <= most:
            warnings.append(
                f"the size found, {found['n']}, lies outside the sizes tried, {least} to {most};"
                " search again around it"
            )
        return found

    def verify(
        self, plan: EndpointPlan, warnings: list[str], save: SaveTrials | None
    ) -> dict[str, Any]:
        """The parts of a result that come from simulating the plan under both hypotheses."""
        settings, rule, tests = self.settings, self._rule(plan), plan.tests()

        def simulate(name: str, purpose: Purpose) -> Simulated:
            is_null = purpose is Purpose.NULL
            trials = plan.null_trials() if is_null else plan.alternative_trials(settings.truth)
            keep = save and partial(save, name, [test.key for test in tests])
            tally = self.runner.tally(trials, rule, settings.replicates, (purpose,), keep)
            ignores_futility = is_null and not plan.request.rule.binding
            simulated = Simulated(tally, settings.replicates, tests, ignores_futility)
            warnings.extend(simulated.oddities(purpose.name.lower()))
            return simulated

        null, alternative = simulate("h0", Purpose.NULL), simulate("h1", Purpose.ALTERNATIVE)
        parts: dict[str, Any] = {}
        if rule.calibrated:
            # The formula describes other bounds, so only the error rate has a figure to meet.
            parts["calibration"] = self._calibration(plan, rule.calibrated)
            checks = list(error_checks(null, parts["calibration"]["alpha"], settings.bands))
        else:
            checks = [*error_checks(null, plan.alpha, settings.bands)]
            checks += formula_checks(plan, null, alternative, settings.bands)
        parts["simulated"] = {
            "replicates": settings.replicates,
            "seed": settings.seed,
            "level": settings.level,
            "n": plan.simulated_n,
            "h0": null.summary(settings.level),
            "h1": alternative.summary(settings.level),
        }
        judged = [check.judged(settings.replicates) for check in checks]
        return parts | {"checks": judged, "verdict": worst(judged)}

    def _rule(self, plan: EndpointPlan) -> StoppingRule:
        rule = StoppingRule(plan.boundaries, plan.follows_information)
        if not self.settings.calibrate:
            return rule
        if enumeration := Enumeration.of(plan):
            return replace(rule, calibrated=(enumeration.calibrated(),))
        return replace(
            rule, calibrated=calibrate_by_simulation(plan, self.runner, self.settings.replicates)
        )

    def _calibration(self, plan: EndpointPlan, calibrated: tuple[Bounds, ...]) -> dict[str, Any]:
        columns = [bound_columns(plan, each.efficacy, each.futility) for each in calibrated]
        by_test = {test.key: each for test, each in zip(plan.tests(), columns, strict=True)}
        if enumeration := Enumeration.of(plan):
            how = {"by": "enumeration", "alpha": enumeration.alpha(calibrated[0])}
        else:
            trials = REPLICATES_FACTOR * self.settings.replicates
            how = {
                "by": "simulation",
                "alpha": plan.boundaries.alpha_spent[-1],
                "replicates": trials,
            }
        return how | columns[0] | {"tests": by_test}
