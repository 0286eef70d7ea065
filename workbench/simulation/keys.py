"""The `simulation` section."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import Field

from workbench.core import limits
from workbench.core.errors import quoted, refusal
from workbench.core.numerics import critical_value
from workbench.core.plain import Keys
from workbench.keys import values
from workbench.keys.section import FLAG, Numbers, Section, read_by
from workbench.keys.values import PROBABILITY, Within

DEFAULT_REPLICATES = 100_000
AUTO = "auto"
# The numbers of trials at which `auto` judges a hypothesis's checks; the last is its cap.
AUTO_STEPS = tuple(1000 * each for each in (10, 15, 20, 30, 45, 70, 100, 150, 250, 400, 650, 1000))
_FEWEST_TILTED = 100
_DEFAULT_BANDS = {"alpha": 0.1, "power": 0.01, "size": 0.01}


class Bands(NamedTuple):
    """How far a simulated figure may lie from the analytic one, and still agree."""

    alpha: float  # relative
    power: float  # absolute; also for stopping rates
    size: float  # relative; also for events and duration


@dataclass(frozen=True)
class Settings:
    replicates: int  # with `is_auto`, only for a search or a calibration
    is_auto: bool
    importance_sampling: bool | None  # None leaves it to `is_auto`
    seed: int
    level: float
    sizes: tuple[int, ...] | None
    save: bool
    calibrate: bool
    repair: bool
    bands: Bands

    @property
    def moves_bounds(self) -> bool:
        return self.calibrate or self.repair


def _sizes(value: object) -> list[float]:
    size = Within(at_least=2, at_most=limits.PATIENTS, whole=True)
    sizes = sorted({size(each) for each in values.items(value, 100)})
    if len(sizes) < 3:
        raise ValueError(f"{quoted(sizes)} must have three or more different sizes")
    return sizes


def _replicates(value: object) -> float | str:
    if isinstance(value, str) and value.strip().lower() == AUTO:
        return AUTO
    try:
        return values.REPLICATES(value)
    except ValueError as error:
        raise ValueError(f"{error}, or auto") from None


def _seed(value: object) -> int:
    """Read apart from other numbers, since a float would lose the last digits of a long seed."""
    digits = str(value).strip() if not isinstance(value, int) or abs(value) < 10**40 else ""
    if digits.isdecimal() and len(digits) <= 40:
        return int(digits)
    return int(Within(at_least=0, whole=True)(value))


def _mapping(value: object) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{quoted(value)} must be a mapping of keys to values")
    return value


def _bands(value: object) -> dict[str, float]:
    given = _mapping(value).items()
    return _DEFAULT_BANDS | {
        values.choice(key, _DEFAULT_BANDS, "a band"): PROBABILITY(each) for key, each in given
    }


class SimulationKeys(Section):
    """How trials are simulated. In a file, even an empty section turns that on."""

    rivals: ClassVar = (("replicates", "ci_width"),)
    usual: ClassVar = ("replicates", "seed")
    elsewhere: ClassVar = {"correlation": "it ties the outcomes of several hypotheses"}

    replicates: Annotated[int | str | None, read_by(_replicates)] = Field(
        None, description="Trials under each hypothesis, 100,000 by default; or auto, until decided"
    )
    importance_sampling: Annotated[bool | None, FLAG] = Field(
        None, description="Tilt the null trials and weight them; auto does so where it can"
    )
    ci_width: Annotated[float | None, read_by(PROBABILITY)] = Field(
        None, description="Width of the interval for power, in place of replicates"
    )
    seed: Annotated[int | None, read_by(_seed)] = Field(
        None, description="Drawn and reported if absent"
    )
    level: Annotated[float, read_by(Within(at_least=0.5, at_most=0.999999))] = Field(
        0.95, description="Level of the simulated figures' intervals"
    )
    sizes: Annotated[list[int] | None, read_by(_sizes, Numbers)] = Field(
        None, description="Three or more candidate sizes for the search"
    )
    save: Annotated[bool, FLAG] = Field(False, description="With --out, write a row per trial")
    calibrate: Annotated[bool, FLAG] = Field(
        False, description="Find bounds that really spend alpha"
    )
    repair: Annotated[bool | None, FLAG] = Field(
        None, description="Find the bounds and the size that really have alpha and the power"
    )
    truth: Annotated[dict[Any, Any] | None, read_by(_mapping, dict[str, Any])] = Field(
        None, description="Endpoint keys that replace the design's under the alternative"
    )
    tolerance: Annotated[dict[str, float], read_by(_bands, dict[str, float | str])] = Field(
        _DEFAULT_BANDS, description="Bands of agreement: alpha and size relative, power absolute"
    )

    @classmethod
    def asked_for(cls, document: Keys, seed: int, is_needed: bool) -> Self | None:
        """The section may also be just true or false. `seed` is for one that has none."""
        typed = document.get("simulation", False)
        if isinstance(typed, bool | str):
            with suppress(ValueError):  # Any other text is refused as a section.
                if not (values.flag(typed) or is_needed):
                    return None
                typed = {}
        return cls.read("simulation", typed)._completed(seed)

    def require_planned_bounds(self, is_monitored: bool) -> None:
        """A running trial keeps the bounds that it began with."""
        if is_monitored and self.calibrate:
            message = "would be judged by the planned bounds, not the calibrated ones"
            raise refusal("observed", f"{message}; leave it out, and compare z with their table")
        if is_monitored and self.repair:
            message = "is of a trial that has begun, which cannot be repaired"
            raise refusal("observed", f"{message}; add it to the repaired scenario instead")

    def _require_one_question(self) -> None:
        for key in ("sizes", "calibrate") if self.repair else ():
            if getattr(self, key):
                raise refusal(f"simulation.{key}", "is one half of repair; give one or the other")
        if self.repair and self.truth:
            message = "cannot be repaired for; put it in endpoint, or in the repaired scenario"
            raise refusal("simulation.truth", message)

    def _completed(self, seed: int) -> Self:
        self._require_one_question()
        usual = AUTO if self.repair else DEFAULT_REPLICATES
        replicates = self.replicates or (None if self.ci_width else usual)
        return self.model_copy(
            update={"replicates": replicates, "seed": seed if self.seed is None else self.seed}
        )

    def settings(self, power: float) -> Settings:
        assert self.seed is not None
        if isinstance(self.replicates, str):
            replicates = DEFAULT_REPLICATES
        else:
            replicates = self.replicates or self._replicates_for_width(power)
        if self.importance_sampling and replicates < _FEWEST_TILTED:
            message = f"needs at least {_FEWEST_TILTED} replicates, not {replicates}"
            raise refusal("simulation.importance_sampling", message)
        return Settings(
            replicates=replicates,
            is_auto=self.replicates == AUTO,
            importance_sampling=self.importance_sampling,
            seed=self.seed,
            level=self.level,
            sizes=tuple(self.sizes) if self.sizes else None,
            save=self.save,
            calibrate=self.calibrate,
            repair=bool(self.repair),
            bands=Bands(**self.tolerance),
        )

    def _replicates_for_width(self, power: float) -> int:
        assert self.ci_width
        needed = round(
            power * (1 - power) * (2 * critical_value(1 - self.level, 2) / self.ci_width) ** 2
        )
        if needed > limits.REPLICATES:
            message = f"{self.ci_width:g} needs more than {limits.REPLICATES:,} replicates"
            raise refusal("simulation.ci_width", message)
        return max(needed, 1)
