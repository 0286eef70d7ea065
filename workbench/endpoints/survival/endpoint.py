"""A survival trial as stated, as an endpoint."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import Request, require_patients_for
from workbench.contracts.words import NO_MODEL
from workbench.core import limits
from workbench.core.errors import quoted, refusal, suggestion
from workbench.core.numerics import round_up
from workbench.endpoints.survival.arms import forecast_arms
from workbench.endpoints.survival.assumptions import Assumptions, Windows
from workbench.endpoints.survival.formulas import NEED_ONE_RATIO
from workbench.endpoints.survival.plan import SurvivalPlan
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.solving import plan_survival
from workbench.keys.names import key_of


@dataclass(frozen=True)
class SurvivalEndpoint(Assumptions, Endpoint):
    slips: tuple[str, ...] = ()  # warnings about how its keys were typed

    @property
    def has_formula(self) -> bool:
        return self.tests[0].has_formula

    @property
    def has_hazard_ratio(self) -> bool:
        return True

    @property
    def why_not_simulated(self) -> str | None:
        return NO_MODEL if self.design_effect != 1 else None

    def require_sound(self) -> None:
        accrual, duration = self.accrual, self.accrual_duration
        entering = accrual.total if duration is None else accrual.integral(duration)
        if duration != 0 and entering <= 0:
            key = "accrual_rate" if self.accrual_is_rate else "accrual_weights"
            raise refusal(f"endpoint.{key}", "is 0 throughout accrual, so nobody would enter")
        if self.formula in NEED_ONE_RATIO and not self.has_one_ratio:
            raise refusal(
                "endpoint.formula",
                f"{self.formula} needs one constant hazard ratio, the same in all strata, with no"
                " cure, switching or pooling of strata; use art or distant",
            )

    def completed(self, request: Request) -> Request:
        n = request.n
        if self.accrual_is_rate and self.accrual_duration is not None:
            n = request.whole(self._enrolled_in_all(self.accrual_duration, n))
        if self.events is not None:
            _require_patients_for(self.events, n)
        if self.windows:
            self._require_sound_windows(self.windows, request.looks)
        return replace(request, n=n)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        assert sizes  # An accrual rate that states the size has been turned into one.
        return forecast_arms(
            [each for each in arms if isinstance(each, Assumptions)], request, sizes
        )

    @property
    def shares_patients(self) -> bool:
        return True

    def confined_to(self, strata: Sequence[str]) -> Endpoint:
        names = {key_of(each.name): each.name for each in self.population.strata if each.name}
        if not names:
            return super().confined_to(strata)
        for name in strata:
            if key_of(name) not in names:
                hint = suggestion(name, list(names.values()))
                raise refusal("population", f"{quoted(name)} is not a stratum; {hint}")
        chosen = {names[key_of(name)] for name in strata}
        kept = tuple(each for each in self.population.strata if each.name in chosen)
        ratio = self.stated_hazard_ratio
        if isinstance(ratio, dict) and set(ratio) == set(names.values()):
            ratio = {name: ratio[name] for name in ratio if name in chosen}
        return replace(
            self, population=Population(kept), stated_hazard_ratio=ratio, enrolled=self.population
        )

    def warnings(self, request: Request) -> list[str]:
        return list(self.slips)

    def unknowns(self, request: Request) -> list[str]:
        is_missing = {
            "design.n": request.n is None,
            "endpoint.hazard_ratio": self.stated_hazard_ratio is None,
            "endpoint.duration": not self.has_end,
        }
        return [key for key in is_missing if is_missing[key]]

    def plan(self, request: Request) -> SurvivalPlan:
        return plan_survival(request, self)

    def _require_sound_windows(self, windows: Windows, looks: int) -> None:
        earliest, latest = windows.earliest, windows.latest
        stated = {
            "endpoint.earliest_times": len(earliest) if earliest.any() else None,
            "endpoint.latest_times": len(latest) if np.isfinite(latest).any() else None,
        }
        for key, entries in stated.items():
            if entries is None:
                continue
            if self.analysis_times is not None or (looks == 1 and self.events is None):
                message = "is for looks at event counts: end the trial by events, or take several"
                raise refusal(key, f"{message} looks without analysis_times")
            if entries != looks:
                raise refusal(key, f"has {entries} entries for {looks} looks; use null to skip one")
        held_until = np.maximum.accumulate(earliest)
        for look in np.flatnonzero(held_until > latest):
            message = f"look {look + 1} must come by {latest[look]:g}, but earliest_times holds it"
            raise refusal("endpoint.latest_times", f"{message} until {held_until[look]:g}")

    def _enrolled_in_all(self, duration: float, stated: float | None) -> float:
        enrolled = self.enrolled_by(duration)
        if not 2 <= enrolled * (1 + 1e-9) <= limits.PATIENTS:
            message = f"enrols {enrolled:.6g} patients, not from 2 to {limits.PATIENTS:,}"
            raise refusal("endpoint.accrual_rate", message)
        if stated is not None and round_up(stated) != round_up(enrolled):
            message = f"{stated:g} contradicts accrual_rate and accrual_duration, which give"
            raise refusal("design.n", f"{message} {enrolled:.6g}; leave one of the three out")
        return enrolled


def _require_patients_for(events: float, n: float | None) -> None:
    if n is None:
        raise refusal(
            "endpoint.events",
            "fixes the information, so the size cannot be solved for; give design.n, or end the"
            " trial by duration or follow_up",
        )
    require_patients_for(events, n)
