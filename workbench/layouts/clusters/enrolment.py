"""How many clusters are enrolled, how many give data, and how many patients that is."""

from collections.abc import Callable
from dataclasses import dataclass

from workbench.contracts.description import ClusterSizes
from workbench.contracts.request import Request, require_distinct
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, round_down, round_up
from workbench.core.plain import count
from workbench.layouts.clusters.model import Analysed, ClusterModel


@dataclass(frozen=True)
class Enrolment:
    """With several periods, both counts are those of a sequence."""

    model: ClusterModel
    allocation: float
    others: int  # experimental arms
    control: int  # 0 if that arm is not in groups
    experimental: int  # in each such arm
    size: float

    @property
    def count(self) -> int:
        keys = self.model.keys
        if keys.is_parallel:
            return self.control + self.others * self.experimental
        return self.control * len(keys.treated)

    @property
    def by_arm(self) -> tuple[int, int]:
        """The patients of a parallel trial."""
        grouped = round_up(self.experimental * self.size)
        alone = self.model.keys.only
        return round_up(grouped / self.allocation if alone else self.control * self.size), grouped

    @property
    def patients(self) -> int:
        keys = self.model.keys
        if keys.is_parallel and not keys.only:
            return round_up(self.count * self.size)
        if keys.only:
            return sum(self.by_arm)
        return round_up(self.control * keys.intakes * self.size)

    @property
    def analysed(self) -> Analysed:
        keys = self.model.keys
        first, second = (
            round_down(each * (1 - keys.lost)) for each in (self.control, self.experimental)
        )
        return Analysed(
            self.model.evaluable(self.by_arm[0]) if keys.only else first, second, self.size
        )

    @property
    def can_be_tested(self) -> bool:
        keys, trial = self.model.keys, self.analysed
        if keys.is_parallel:
            return min(trial[:2]) >= (3 if keys.matched and keys.formula == "hayes-bennett" else 2)
        outcome = self.model.outcome(self.model.endpoint.null)
        return trial.control >= 1 and self.model.test_df(outcome, trial) >= 1

    def by_look(self, request: Request) -> tuple[Floats, Floats]:
        """The analysed counts that have finished, in control and in an experimental arm."""
        first, second = (request.by_look(each) for each in self.analysed[:2])
        if request.looks > 1:
            require_distinct(second if self.model.keys.only else first + second, "clusters")
            if min(first[0], second[0]) < 2:
                message = "the first look has one cluster in an arm, and its test needs 2"
                raise refusal("design.looks", f"{message}; take it later")
        return first, second

    def figures(self, effect: float) -> ClusterSizes:
        model, keys, trial = self.model, self.model.keys, self.analysed
        sequences, periods = (None, None) if keys.is_parallel else keys.treated.shape
        return ClusterSizes(
            count=self.count,
            control=self.control if keys.is_parallel else None,
            experimental=self.experimental if keys.is_parallel else None,
            sequences=sequences,
            periods=periods,
            size=count(self.size),
            design_effect=model.design_effect(effect, trial),
            degrees_of_freedom=count(model.df(model.outcome(effect), trial)),
        )


@dataclass(frozen=True)
class Choices:
    """The trials that a scenario leaves open, in rising order: by their count, or by their size."""

    model: ClusterModel
    allocation: float
    others: int = 1

    def with_analysed(self, step: int, size: float) -> Enrolment:
        """`step` counts those of control, of a sequence, or of the one arm that is in groups."""
        keys = self.model.keys
        arms = (0, step) if keys.only else (step, round_up(step * self.allocation))
        first, second = (round_up(each / (1 - keys.lost)) for each in arms)
        return Enrolment(self.model, self.allocation, self.others, first, second, size)

    def with_count(self, clusters: int, size: float) -> Enrolment:
        """A count that could be solved for is split as it would be. Odd ones go to control."""
        keys = self.model.keys
        step = least(lambda each: self.with_analysed(each, size).count >= clusters, clusters)
        if (solved := self.with_analysed(step or 1, size)).count == clusters:
            return solved
        if keys.only or not keys.is_parallel:
            each = clusters if keys.only else clusters // len(keys.treated)
            return Enrolment(self.model, self.allocation, 1, 0 if keys.only else each, each, size)
        each = round_down(clusters * self.allocation / (1 + self.others * self.allocation))
        control = clusters - self.others * each
        return Enrolment(self.model, self.allocation, self.others, control, each, size)

    def at(self, step: int) -> Enrolment:
        keys = self.model.keys
        return (
            self.with_count(keys.count, step)
            if keys.count
            else self.with_analysed(step, keys.size or 1)
        )

    def first(self, holds: Callable[[Enrolment], bool]) -> Enrolment | None:
        most = limits.CLUSTER_SIZE if self.model.keys.count else limits.CLUSTERS
        step = least(lambda each: (found := self.at(each)).can_be_tested and holds(found), most)
        return self.at(step) if step else None

    def given(self, n: float | None) -> Enrolment:
        """The one that the keys state, or else the first with `n` patients."""
        keys = self.model.keys
        if keys.count and keys.size:
            return self.with_count(keys.count, keys.size)
        assert n
        if not (found := self.first(lambda each: each.patients >= n)):
            raise refusal("clusters", f"cannot hold {n:,.0f} patients within the limits")
        return found

    def require_testable(self) -> None:
        """A stated count must leave enough clusters for a test."""
        stated, size = self.model.keys.count, self.model.keys.size or limits.CLUSTER_SIZE
        if stated and not self.with_count(stated, size).can_be_tested:
            step = least(lambda each: self.with_analysed(each, size).can_be_tested, limits.CLUSTERS)
            fewest = self.with_analysed(step or 1, size).count
            raise refusal("clusters.count", f"{stated} is too few for a test, which needs {fewest}")


def least(holds: Callable[[int], bool], most: int) -> int | None:
    """The first whole number from 1 for which something holds that then goes on holding."""
    low, high = 0, 1
    while not holds(high):
        if high == most:
            return None
        low, high = high, min(2 * high, most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
