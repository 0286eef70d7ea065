"""The `endpoint` section of the survival method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench.contracts.endpoint import BELONGS_TO_DESIGN, EndpointKeys
from workbench.contracts.registry import REGISTERED, Registration
from workbench.core import limits
from workbench.core.errors import Problem, refusal
from workbench.core.plain import Keys
from workbench.endpoints.survival import formulas, notation
from workbench.endpoints.survival.assumptions import Windows
from workbench.endpoints.survival.curve_keys import CONTROL, RATES, CurveKeys, StratumKeys
from workbench.endpoints.survival.endpoint import SurvivalEndpoint
from workbench.endpoints.survival.notation import Pieces
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.population import Population
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.keys import values
from workbench.keys.names import key_of
from workbench.keys.section import FLAG, TEXT, Numbers, Problems, as_mapping, named, one_of, read_by
from workbench.keys.values import EVENTS, MARGIN, NOT_NEGATIVE, POSITIVE, Within

_ENDS = ("duration", "follow_up", "events", "analysis_times")
_OF_THE_DESIGN = (
    *("null_hazard_ratio", "tests", "time_unit", "formula", "stratified", "max_follow_up"),
    *("earliest_times", "latest_times", *_ENDS),
)
_DATES = read_by(notation.dates, str | list[float | str | None])


class SurvivalKeys(CurveKeys, EndpointKeys):
    """Survival trial: any curves, staggered entry, dropout, switching and strata."""

    rivals: ClassVar = (*CurveKeys.rivals, ("accrual_weights", "accrual_rate"), _ENDS)
    usual: ClassVar = ("hazard_ratio", "control_median", "dropout", "accrual_duration", "duration")
    goes_with: ClassVar = {"stratified": "endpoint.strata"}

    null_hazard_ratio: Annotated[float, read_by(MARGIN)] = Field(
        1, description="A margin, for the log-rank test"
    )
    strata: Annotated[
        dict[str, StratumKeys] | None, named(StratumKeys, "endpoint.strata", limits.STRATA)
    ] = Field(
        None, description="By name: a share, and any keys of curves, effect, dropout and switching"
    )
    stratified: Annotated[bool | None, FLAG] = Field(
        None, description="Whether the log-rank tests and Cox are stratified; true by default"
    )
    accrual_duration: Annotated[float | None, read_by(NOT_NEGATIVE)] = Field(
        None, description="Length of accrual; 0 if everyone enters at the start"
    )
    accrual_weights: Annotated[Pieces | None, RATES] = Field(
        None, description="Piecewise relative rate of entry; even by default"
    )
    accrual_rate: Annotated[Pieces | None, RATES] = Field(
        None, description="Piecewise patients per unit of time"
    )
    accrual_at_start: Annotated[float, read_by(Within(at_least=0, at_most=1))] = Field(
        0, description="Share of patients who enter at time 0"
    )
    duration: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="End of the trial, in calendar time"
    )
    follow_up: Annotated[float | None, read_by(NOT_NEGATIVE)] = Field(
        None, description="End of the trial, as time after accrual"
    )
    events: Annotated[float | None, read_by(EVENTS)] = Field(
        None, description="End of the trial, as a count of events"
    )
    analysis_times: Annotated[list[float] | None, read_by(values.levels, Numbers)] = Field(
        None, description="The calendar time of every look"
    )
    earliest_times: Annotated[list[float | None] | None, _DATES] = Field(
        None, description="For each look at an event count, a time before which it cannot come"
    )
    latest_times: Annotated[list[float | None] | None, _DATES] = Field(
        None, description="For each look at an event count, a time by which it must come"
    )
    period: Annotated[float, read_by(POSITIVE)] = Field(
        1, description="Length of one entry of a list"
    )
    time_unit: Annotated[str | None, TEXT] = Field(
        None, description="A word for the report, such as months"
    )
    tests: Annotated[
        tuple[SurvivalTest, ...], read_by(notation.survival_tests, str | list[str])
    ] = Field(
        "logrank",
        validate_default=True,
        description="logrank, combined, maxcombo, rmst(tau), milestone(time), modestly-weighted(t)"
        " or fleming-harrington(rho, gamma); the first sizes the trial",
    )
    formula: Annotated[str | None, one_of(*formulas.TITLES)] = Field(
        None,
        description="For the log-rank test: art (default), schoenfeld, lachin-foulkes, distant",
    )

    design_effect: Annotated[float | None, read_by(values.DESIGN_EFFECT)] = Field(
        None, description="A stated factor on the variance"
    )

    def _typed(self, value: object) -> Any:
        if isinstance(value, tuple):
            return [str(test) for test in value]
        return super()._typed(value)

    def as_typed(self) -> dict[str, Any]:
        typed = super().as_typed()
        if isinstance(self.hazard_ratio, str) and not (self.strata or set(CONTROL) & set(typed)):
            typed["control_survival"] = self.hazard_ratio
        if self.dropout is None:
            typed.setdefault("dropout_hazard", 0)
        if self.strata:
            typed.setdefault("stratified", True)
        return typed

    @property
    def timed_looks(self) -> int | None:
        return len(self.analysis_times) if self.analysis_times else None

    @property
    def states_size(self) -> bool:
        return self.accrual_rate is not None and self.accrual_duration is not None

    @property
    def arm_keys(self) -> Sequence[str]:
        of_arm = ("experimental_", "discontinuation")
        return ["hazard_ratio", *(key for key in self.known_keys() if key.startswith(of_arm))]

    def why_fixed(self, key: str) -> str | None:
        if key in _OF_THE_DESIGN:
            return BELONGS_TO_DESIGN
        if key in self._overruled():
            return "would change nothing, since every stratum has its own; give it under strata"
        return None

    @classmethod
    def with_truth(cls, assumed: Keys, truth: Keys) -> dict[str, Any]:
        # The simulator needs no formula, and so can have curves that the formula refuses.
        changes = {"formula": None, **truth}
        if "accrual_rate" in truth:  # The same patients then take another time to enter.
            changes.setdefault("accrual_duration", None)
        if "strata" in truth and "strata" in assumed:
            changes["strata"] = _overlaid_strata(assumed["strata"], truth["strata"])
        return super().with_truth(assumed, changes)

    def endpoint(self, has_power: bool = False, has_size: bool = False) -> SurvivalEndpoint:
        problems, by_name = Problems(), self._curve_keys()
        with problems.gathered():
            population = self._population(by_name)
        problems.extend(Problem(words, f"endpoint.{key}") for key, words in self._faults())
        problems.raise_any()
        entry = self.accrual_weights if self.accrual_rate is None else self.accrual_rate
        is_at_once = self.accrual_at_start == 1 and not self.accrual_duration
        endpoint = SurvivalEndpoint(
            population=population,
            stated_hazard_ratio=_stated_ratio(by_name, self.period),
            margin=float(self.null_hazard_ratio),
            accrual=Piecewise.of(1.0 if entry is None else entry, self.period),
            accrual_is_rate=self.accrual_rate is not None,
            accrual_duration=0.0 if is_at_once else self.accrual_duration,
            accrual_at_start=self.accrual_at_start,
            duration=self.duration,
            follow_up=self.follow_up,
            events=self.events,
            analysis_times=np.array(self.analysis_times) if self.analysis_times else None,
            windows=self._windows(),
            tests=self.tests,
            stratified=self.stratified is not False,
            formula=self.formula or "art",
            design_effect=self.design_effect or 1.0,
            time_unit=self.time_unit,
            slips=tuple(dict.fromkeys(self._slips(by_name))),
        )
        endpoint.require_sound()
        return endpoint

    def _curve_keys(self) -> Mapping[str, CurveKeys]:
        """Of each stratum, with what it inherits. A trial without strata is one, with no name."""
        if not self.strata:
            return {"": self}
        return {
            name: own.model_copy(update=own.inherited(self)) for name, own in self.strata.items()
        }

    def _population(self, by_name: Mapping[str, CurveKeys]) -> Population:
        if not self.strata:
            return Population((self.stratum(self.period, "endpoint"),))
        total, strata = sum(each.share for each in self.strata.values()), []
        for name, keys in by_name.items():
            stratum = keys.stratum(self.period, f"endpoint.strata.{key_of(name)}")
            strata.append(replace(stratum, name=name, share=self.strata[name].share / total))
        return Population(tuple(strata))

    def _overruled(self) -> list[str]:
        """The keys that no stratum inherits."""
        if not self.strata:
            return []
        used = {key for each in self.strata.values() for key in each.inherited(self)}
        # A dropout hazard of 0 is the default, which a stored scenario spells out.
        return [key for key in CurveKeys.model_fields if getattr(self, key) and key not in used]

    def _slips(self, by_name: Mapping[str, CurveKeys]) -> Iterator[str]:
        for keys in by_name.values():
            yield from keys.slips(self.period)
        for key in self._overruled():
            yield f"endpoint.{key} is not used, since every stratum has its own"
        if self.stratified is not None and not self.strata:
            yield "endpoint.stratified is not used, since there are no strata"
        if self.formula not in (None, "art") and not self._has_logrank_figures:
            yield "endpoint.formula is not used, since it is for the log-rank test"

    @property
    def _has_logrank_figures(self) -> bool:
        return LOGRANK in self.tests or not self.tests[0].has_formula

    def _windows(self) -> Windows | None:
        earliest = [each or 0.0 for each in self.earliest_times or ()]
        latest = [each or np.inf for each in self.latest_times or ()]
        if not any(earliest) and not np.isfinite(latest).any():
            return None
        return Windows(
            np.array(earliest) if any(earliest) else np.zeros(len(latest)),
            np.array(latest) if np.isfinite(latest).any() else np.full(len(earliest), np.inf),
        )

    def _faults(self) -> Iterator[tuple[str, str]]:
        accrual = self.accrual_duration
        is_at_once = accrual == 0 or self.accrual_at_start == 1
        if self.accrual_rate is not None and is_at_once:
            yield "accrual_rate", "has no meaning when everyone enters at the start"
        if accrual is None and self.accrual_rate is None and not is_at_once:
            yield (
                "accrual_duration",
                "is needed (0 if everyone enters at the start), or accrual_rate",
            )
        end = self.analysis_times[-1] if self.analysis_times else self.duration
        if accrual and end and accrual > end:
            yield "accrual_duration", f"{accrual:g} outlasts the trial, which ends at {end:g}"
        if self.follow_up == 0 and is_at_once:
            yield "follow_up", "must be above 0 when everyone enters at the start"
        if 0 in (self.latest_times or ()):
            yield "latest_times", "must be above 0; use null to skip a look"
        others = [test for test in self.tests if test != LOGRANK]
        if self.null_hazard_ratio != 1 and others:
            yield "null_hazard_ratio", f"a margin is for the log-rank test only, not {others[0]}"


def _stated_ratio(by_name: Mapping[str, CurveKeys], period: float) -> Any:
    """That of all strata if they agree, and otherwise by name."""
    ratios = {name: keys.stated_ratio(period) for name, keys in by_name.items()}
    first = next(iter(ratios.values()))
    if all(each == first for each in ratios.values()):
        return first
    if lacking := [name for name, ratio in ratios.items() if ratio is None]:
        message = "is needed: it can be solved for only if no stratum has one"
        raise refusal(f"endpoint.strata.{key_of(lacking[0])}.hazard_ratio", message)
    return ratios


def _overlaid_strata(assumed: Keys, truth: object) -> dict[str, Any]:
    strata, name_of = dict(assumed), {key_of(name): name for name in assumed}
    for key, changes in as_mapping("endpoint.strata", truth).items():
        path, name = f"endpoint.strata.{key}", name_of.get(key_of(str(key)))
        if name is None:
            raise refusal(path, f"is not a stratum; choose from {', '.join(assumed)}")
        for fixed in set(_OF_THE_DESIGN) & set(as_mapping(path, changes)):
            raise refusal(f"{path}.{fixed}", BELONGS_TO_DESIGN)
        strata[name] = StratumKeys.overlaid(assumed[name], as_mapping(path, changes))
    return strata


REGISTERED["survival"] = Registration(lambda: SurvivalKeys)
