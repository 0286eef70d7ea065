"""A method with the values of its keys, as an endpoint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.binomial import Binomial
from workbench.contracts.endpoint import Endpoint
from workbench.contracts.request import Request
from workbench.contracts.words import (
    NO_CLUSTER_MODEL,
    NO_MODEL,
    beyond_margin,
    needs_one_side,
    tests_for_harm,
)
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
        if self.design_effect != 1:
            return NO_MODEL
        if self.method.drawing_parts or self.method.trials_alone:
            return None
        return f"{self.method.name} has no function that draws its data"

    @property
    def why_not_in_clusters(self) -> str | None:
        if "outcome" not in self.method.parts:
            return NO_CLUSTER_MODEL
        return "give their own design effect" if self.design_effect != 1 else None

    @property
    def one_look_test(self) -> str | None:
        """What its test is called, if that allows no interim look."""
        return self.method.name if self.method.traits.has_one_look else None

    def completed(self, request: Request) -> Request:
        if self.margin_keys and request.rule.sides == 2:
            raise refusal("design.sides", needs_one_side(self.margin_keys[0]))
        if self.one_look_test and request.looks > 1:
            raise refusal("design.looks", f"must be 1: {self.one_look_test} has one look")
        if self.has_sequences and request.allocation != 1 and not request.states_arms:
            message = "must be 1: in a crossover every patient has both treatments"
            raise refusal("design.allocation", message)
        return request

    def binomial(self, allocation: float) -> Binomial | None:
        if not self.method.says("exact", self.values):
            return None
        return ResponderCount(unit="n", effect=self.effect, null=self.null, endpoint=self)

    def with_arms(
        self, arms: Sequence[Endpoint], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        if self.has_sequences:
            message = "share a control arm, and a crossover has none; state each as a hypothesis"
            raise refusal("arms", message)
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

    @property
    def no_difference(self) -> float:
        """The effect if the arms are alike."""
        return float(self.method.scale == "ratio") if self.control is None else self.control

    def _harm_tested(self, effect: float) -> Iterator[str]:
        """A lower mean or proportion may be the aim, unless the margin lies on that side too."""
        method, null = self.method, self.null
        if method.effect == "hazard_ratio" and isinstance(method.null, str):
            if effect > null:
                yield tests_for_harm(null, method.null)
        elif self.margin_keys and method.favourable == "lower" and effect > null:
            yield beyond_margin(method.effect, "above", null, self.margin_keys[0])
        elif (
            self.margin_keys and method.favourable == "upper" and effect < null < self.no_difference
        ):
            yield beyond_margin(method.effect, "below", null, self.margin_keys[0])

    def unknowns(self, request: Request) -> list[str]:
        given = {
            "design.n": request.n or self.events,
            f"endpoint.{self.method.effect}": self.effect,
        }
        return [key for key, value in given.items() if value is None]

    def plan(self, request: Request) -> FormulaPlan:
        return plan_formula(request, self)
