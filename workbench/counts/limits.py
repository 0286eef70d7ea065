"""What each boundary family allows an exact design at each look."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.comparison.scales import as_z, of_one_test
from workbench.core.numerics import Floats
from workbench.counts.spending import Limit
from workbench.sequential.families import Family, Kind
from workbench.sequential.solve import Boundaries, Rule, solve


@dataclass(frozen=True)
class Limits:
    rule: Rule
    information: Floats
    power: float

    def efficacy(self, sizes: list[int], is_mirrored: bool) -> list[Limit]:
        """A last bound that is not stated spends what is left."""
        family, tail = self.rule.efficacy, self.rule.alpha / self.rule.sides
        if family.kind is Kind.SPENDING:
            interim = _spending(family, tail, self.information)
        elif family.kind in (Kind.CLASSICAL, Kind.TRIANGULAR):
            spent = self._normal.alpha_spent[:-1] / self.rule.sides
            interim = [Limit(spent=min(float(each), tail)) for each in spent]
        else:
            interim = _stated(family, sizes[:-1], is_mirrored)
        if family.last is None:
            return [*interim, Limit(spent=tail)]
        return [*interim, _limit(family, family.last, sizes[-1], is_mirrored)]

    def futility(self, sizes: list[int], is_mirrored: bool) -> list[Limit]:
        family = self.rule.futility
        if family.kind is Kind.SPENDING:
            interim = _spending(family, 1 - self.power, self.information)
        elif family.kind is Kind.NONE or family.name in ("z", "count", "posterior"):
            interim = _stated(family, sizes[:-1], is_mirrored)
        else:
            interim = [Limit(z=float(each)) for each in self._normal.bounds.futility[:-1]]
        return [*interim, Limit()]

    def require_room(self) -> None:
        """Stated bounds that overspend in a large trial would be tried in vain at every size."""
        efficacy = self.rule.efficacy
        if efficacy.kind is Kind.GIVEN and efficacy.name != "posterior" and not self.rule.binding:
            solve(replace(self.rule, futility=Family()), self.information, self.power)

    @cached_property
    def _normal(self) -> Boundaries:
        """The design for a normal statistic. Counts have no place in it."""
        rule = self.rule
        if "posterior" in (rule.efficacy.name, rule.futility.name):
            rule = as_z(rule, self.information, None, None, of_one_test)
        efficacy, futility = (
            Family() if each.name == "count" else each for each in (rule.efficacy, rule.futility)
        )
        return solve(
            replace(rule, efficacy=efficacy, futility=futility), self.information, self.power
        )


def _spending(family: Family, total: float, information: Floats) -> list[Limit]:
    if len(information) == 1:
        return []
    return [Limit(spent=float(each)) for each in family.spent(total, information)[:-1]]


def _stated(family: Family, sizes: list[int], is_mirrored: bool) -> list[Limit]:
    values = family.interim_values(len(sizes), skipped=np.nan)
    return [
        Limit() if np.isnan(value) else _limit(family, float(value), n, is_mirrored)
        for value, n in zip(values, sizes, strict=True)
    ]


def _limit(family: Family, value: float, n: int, is_mirrored: bool) -> Limit:
    if family.name == "posterior":
        a, b = (family.prior.beta if family.prior else (1.0, 1.0))[:: -1 if is_mirrored else 1]
        return Limit(posterior=(value, a, b))
    if family.name != "count":
        return Limit(z=value)
    return Limit(count=n - int(value) if is_mirrored else int(value))
