"""The names and parameters of the survival tests."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Definition(NamedTuple):
    title: str
    parameters: tuple[str, ...] = ()
    has_formula: bool = True
    pools_strata: bool = False


DEFINITIONS = {
    "logrank": Definition("log-rank"),
    "combined": Definition("combined", has_formula=False, pools_strata=True),
    "rmst": Definition("RMST", ("tau",), pools_strata=True),
    "milestone": Definition("milestone", ("time",), pools_strata=True),
    "fleming-harrington": Definition("Fleming–Harrington", ("rho", "gamma")),
    "modestly-weighted": Definition("modestly weighted", ("t",)),
    "maxcombo": Definition("MaxCombo", has_formula=False),
}


class Weights(NamedTuple):
    """S^rho (1 − S)^gamma, where the pooled curve S is held flat from `until` on."""

    rho: float
    gamma: float
    until: float = math.inf


@dataclass(frozen=True)
class SurvivalTest:
    name: str
    parameters: tuple[float, ...] = ()

    @property
    def has_formula(self) -> bool:
        return DEFINITIONS[self.name].has_formula

    @property
    def pools_strata(self) -> bool:
        return DEFINITIONS[self.name].pools_strata

    @property
    def horizon(self) -> float | None:
        return self.parameters[0] if self.name in ("rmst", "milestone") else None

    @property
    def weights(self) -> Weights | None:
        """Magirr and Burman's (2019) modest weight is 1/max(S(u−), S(t)): 1/S, held flat from t."""
        if self.name == "modestly-weighted":
            return Weights(-1.0, 0.0, until=self.parameters[0])
        return Weights(*self.parameters) if self.name == "fleming-harrington" else None

    @property
    def title(self) -> str:
        return DEFINITIONS[self.name].title + self._arguments

    def __str__(self) -> str:
        return self.name + self._arguments

    @property
    def _arguments(self) -> str:
        listed = ", ".join(repr(float(each)).removesuffix(".0") for each in self.parameters)
        return f"({listed})" if listed else ""


LOGRANK = SurvivalTest("logrank")


def result_keys(tests: Sequence[SurvivalTest]) -> tuple[str, ...]:
    """Each test's key in a result; a second use of a name gets _2."""
    uses: Counter[str] = Counter()
    keys = []
    for test in tests:
        uses[test.name] += 1
        suffix = f"_{uses[test.name]}" if uses[test.name] > 1 else ""
        keys.append(test.name.replace("-", "_") + suffix)
    return tuple(keys)
