"""A method with the values of its keys, as an endpoint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.binomial import Binomial
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import Request
from workbench.contracts.words import beyond_margin, needs_one_side, tests_for_harm
from workbench.core.errors import refusal
from workbench.methods.arms import forecast_arms
from workbench.methods.evaluation import Assumptions
from workbench.methods.method import call
from workbench.methods.plan import FormulaPlan
from workbench.methods.responders import ResponderCount
from workbench.methods.solving import plan_formula


@dataclass(frozen=True)
class FormulaEndpoint(Assumptions, Endpoint):
    @property
    def arms(self) -> int:
        return self.method.samples

    @property
    def has_hazard_ratio(self) -> bool:
        return self.method.events and self.method.scale == "ratio"

    @property
    def why_not_simulated(self) -> str | None:
        if self.method.drawing_parts or self.method.trials_alone:
            return None
        return f"{self.method.name} has no function that draws its data"

    def completed(self, request: Request) -> Request:
        if self.margin_keys and request.rule.sides == 2:
            raise refusal("design.sides", needs_one_side(self.margin_keys[0]))
        return request

    def binomial(self, allocation: float) -> Binomial | None:
        asks = self.method.parts.get("exact")
        if not (asks and call(self.method.name, asks, self.values)):
            return None
        return ResponderCount(unit="n", effect=self.effect, null=self.null, endpoint=self)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        if self.arms == 1:
            return super().with_arms(arms, request, sizes)
        return forecast_arms(
            [each for each in arms if isinstance(each, Assumptions)], request, sizes
        )

    def warnings(self, request: Request) -> list[str]:
        method, found = self.method, list[str]()
        if own := method.parts.get("warnings"):
            found += call(method.name, own, {**self.values, method.effect: self.effect}) or ()
        if request.infers_side and self.effect is not None:
            found += self._harm_tested(self.effect)
        return found

    def _harm_tested(self, effect: float) -> Iterator[str]:
        """A lower mean or proportion may be the aim, unless the margin lies on that side too."""
        method, null = self.method, self.null
        if method.effect == "hazard_ratio" and isinstance(method.null, str):
            if effect > null:
                yield tests_for_harm(null, method.null)
        elif self.margin_keys and method.favourable == "lower" and effect > null:
            yield beyond_margin(method.effect, "above", null, self.margin_keys[0])
        elif self.margin_keys and self.control is not None and effect < null < self.control:
            yield beyond_margin(method.effect, "below", null, self.margin_keys[0])

    def unknowns(self, request: Request) -> list[str]:
        given = {
            "design.n": request.n or self.events,
            f"endpoint.{self.method.effect}": self.effect,
        }
        return [key for key, value in given.items() if value is None]

    def plan(self, request: Request) -> FormulaPlan:
        return plan_formula(request, self)
