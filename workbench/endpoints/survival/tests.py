"""The names and parameters of the survival tests."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

PARAMETERS = {
    "logrank": (),
    "combined": (),
    "rmst": ("tau",),
    "milestone": ("time",),
    "fleming-harrington": ("rho", "gamma"),
    "maxcombo": (),
}
_TITLES = {
    "logrank": "log-rank",
    "combined": "combined",
    "rmst": "RMST",
    "milestone": "milestone",
    "fleming-harrington": "Fleming–Harrington",
    "maxcombo": "MaxCombo",
}


@dataclass(frozen=True)
class SurvivalTest:
    name: str
    parameters: tuple[float, ...] = ()

    @property
    def has_formula(self) -> bool:
        return self.name not in ("combined", "maxcombo")

    @property
    def horizon(self) -> float | None:
        return self.parameters[0] if self.name in ("rmst", "milestone") else None

    @property
    def title(self) -> str:
        return _TITLES[self.name] + self._arguments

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
