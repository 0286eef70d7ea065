"""What an endpoint is. A home gives its keys, which give an `Endpoint`, which gives a `Plan`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.drawing import Truth
from workbench.contracts.plan import Plan
from workbench.contracts.request import Request
from workbench.contracts.words import NO_CLUSTER_MODEL
from workbench.core.errors import Problem, refusal
from workbench.core.numerics import round_up
from workbench.core.plain import Keys
from workbench.keys.section import Section

BELONGS_TO_DESIGN = "belongs to the design, and cannot be changed"
_NO_EQUIVALENCE = "two limits ask for equivalence, which is for two means or proportions"


class Endpoint(Truth, ABC):
    """What a trial measures and assumes, before anything has been solved for."""

    @property
    def arms(self) -> int:
        """How many arms a comparison has: 1 or 2."""
        return 2

    @property
    def has_formula(self) -> bool:
        """If its primary test has none, only the size can be solved for, by simulation."""
        return True

    @property
    def has_hazard_ratio(self) -> bool:
        return False

    @property
    def withheld(self) -> float | None:
        """The share of patients who give no outcome; None if the looks count events."""
        return None

    @property
    def why_not_simulated(self) -> str | None:
        return None

    @property
    def why_not_in_clusters(self) -> str | None:
        return NO_CLUSTER_MODEL

    def completed(self, request: Request) -> Request:
        """With what the endpoint's own keys imply, such as the size that an accrual rate gives."""
        return request

    def with_arms(
        self, arms: Sequence["Endpoint"], request: Request, sizes: ArmSizes | None
    ) -> ArmsForecast:
        """`arms` are this endpoint with each arm's effect. With no sizes, its keys state them."""
        raise refusal("arms", "need an endpoint that compares two arms, by a normal statistic")

    @property
    def shares_patients(self) -> bool:
        """Whether several hypotheses about it can be simulated on the same patients."""
        return False

    def confined_to(self, strata: Sequence[str]) -> "Endpoint":
        """With only these strata in the comparison. Sizes still count them all."""
        raise refusal("population", "is for a survival endpoint with strata")

    def balanced(self, request: Request, n: float, others: int) -> int:
        """The least total from `n` up that control and these other arms share as allocated."""
        ratios = 1.0, *request.allocations[:others]
        relative = [each / min(ratios) for each in ratios]  # The smallest arm sets the steps.
        smallest = max(round_up(n / sum(relative)), 1)
        return sum(round_up(smallest * each) for each in relative)

    def warnings(self, request: Request) -> list[str]:
        """About inputs that are valid, but more often a slip."""
        return []

    @abstractmethod
    def unknowns(self, request: Request) -> list[str]:
        """The dotted keys that were left out, to be solved for. With none, the power is."""

    @abstractmethod
    def plan(self, request: Request) -> Plan: ...


class EndpointKeys(Section):
    """The `endpoint` section of one method. The docstring of a subclass is the method's title."""

    @classmethod
    def _problem(cls, path: str, error: Any) -> Problem:
        found, typed = super()._problem(path, error), error.get("input")
        is_pair = isinstance(typed, list) and len(typed) == 2
        if is_pair and str(error["loc"][0]).startswith("null_") and "not a number" in found.message:
            return found._replace(message=f"{found.message}; {_NO_EQUIVALENCE}")
        return found

    @property
    def is_exact(self) -> bool:
        """Whether the test is the exact binomial one."""
        return False

    @property
    def states_size(self) -> bool:
        """Whether these keys fix the size, so that it needs no `design.n`."""
        return False

    @property
    def arm_keys(self) -> Sequence[str]:
        """Those in which experimental arms may differ."""
        return ()

    @property
    def timed_looks(self) -> int | None:
        """How many looks there are, if the endpoint's own keys say when they fall."""
        return None

    @abstractmethod
    def endpoint(self, has_power: bool = False, has_size: bool = False) -> Endpoint:
        """The flags say what `design` gives. With power and a size, the effect takes no default."""

    @abstractmethod
    def why_fixed(self, key: str) -> str | None:
        """Why `simulation.truth` cannot change this key, if it cannot."""

    @classmethod
    def with_truth(cls, assumed: Keys, truth: Keys) -> dict[str, Any]:
        """The keys of the trial as it really is."""
        return cls.overlaid(assumed, truth)
