"""The `endpoint` section of the survival method."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench import limits
from workbench.endpoints.contract import BELONGS_TO_DESIGN, EndpointKeys
from workbench.endpoints.registry import REGISTERED, Registration
from workbench.endpoints.survival import notation
from workbench.endpoints.survival.endpoint import SurvivalEndpoint
from workbench.endpoints.survival.notation import Pieces
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.tests import LOGRANK, SurvivalTest
from workbench.errors import refusal
from workbench.keys import section, values
from workbench.keys.section import Numbers, Problems, read_by
from workbench.keys.values import MARGIN, NOT_NEGATIVE, POSITIVE, Within

_CONTROL = ("control_survival", "control_median", "control_hazard")
_ENDS = ("duration", "follow_up", "events", "analysis_times")
_RATES = read_by(notation.rates, section.Piecewise)


class SurvivalKeys(EndpointKeys):
    """Survival trial: piecewise-exponential arms, staggered entry and dropout."""

    rivals: ClassVar = (_CONTROL, ("accrual_weights", "accrual_rate"), _ENDS)

    hazard_ratio: Annotated[
        Pieces | str | None, read_by(notation.hazard_ratios, section.Piecewise)
    ] = Field(None, description="Piecewise, or a pattern from royston-1 to royston-5")
    null_hazard_ratio: Annotated[float, read_by(MARGIN)] = Field(
        1, description="A margin, for the log-rank test"
    )
    control_survival: Annotated[
        Pieces | str | None, read_by(notation.survival_curve, section.Piecewise)
    ] = Field(
        None, description="At the end of each period, {time: survival}, or royston-1 to royston-6"
    )
    control_median: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="Median of an exponential control arm"
    )
    control_hazard: Annotated[Pieces | None, _RATES] = Field(None, description="Piecewise hazard")
    accrual_duration: Annotated[float | None, read_by(NOT_NEGATIVE)] = Field(
        None, description="0 if everyone enters at the start"
    )
    accrual_weights: Annotated[Pieces | None, _RATES] = Field(
        None, description="Piecewise relative rate of entry; even by default"
    )
    accrual_rate: Annotated[Pieces | None, _RATES] = Field(
        None, description="Piecewise patients per unit of time"
    )
    accrual_at_start: Annotated[float, read_by(Within(at_least=0, at_most=1))] = Field(
        0, description="Share of patients who enter at time 0"
    )
    dropout_hazard: Annotated[Pieces, _RATES] = Field(0, description="Piecewise hazard of loss")
    experimental_dropout_hazard: Annotated[Pieces | None, _RATES] = Field(
        None, description="That of the experimental arm, if it differs"
    )
    duration: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="End of the trial, in calendar time"
    )
    follow_up: Annotated[float | None, read_by(NOT_NEGATIVE)] = Field(
        None, description="End of the trial, as time after accrual"
    )
    events: Annotated[
        float | None, read_by(Within(at_least=1, at_most=limits.PATIENTS, is_count=True))
    ] = Field(None, description="End of the trial, as a count of events")
    analysis_times: Annotated[list[float] | None, read_by(values.levels, Numbers)] = Field(
        None, description="The calendar time of every look"
    )
    period: Annotated[float, read_by(POSITIVE)] = Field(
        1, description="Length of one entry of a list"
    )
    time_unit: Annotated[str | None, section.TEXT] = Field(
        None, description="A word for the report, such as months"
    )
    tests: Annotated[
        tuple[SurvivalTest, ...], read_by(notation.survival_tests, str | list[str])
    ] = Field(
        "logrank",
        validate_default=True,
        description="logrank, combined, maxcombo, rmst(tau), milestone(time) or"
        " fleming-harrington(rho, gamma); the first sizes the trial",
    )

    def _typed(self, value: Any) -> Any:
        return [str(test) for test in value] if isinstance(value, tuple) else value

    def as_typed(self) -> dict[str, Any]:
        typed = super().as_typed()
        if isinstance(self.hazard_ratio, str) and not set(_CONTROL) & set(typed):
            typed["control_survival"] = self.hazard_ratio
        return typed

    @property
    def timed_looks(self) -> int | None:
        return len(self.analysis_times) if self.analysis_times else None

    def why_fixed(self, key: str) -> str | None:
        is_design = key in ("null_hazard_ratio", "tests", "time_unit", *_ENDS)
        return BELONGS_TO_DESIGN if is_design else None

    @classmethod
    def with_truth(cls, assumed: Mapping[str, Any], truth: Mapping[str, Any]) -> dict[str, Any]:
        if "accrual_rate" in truth:  # The same patients then take another time to enter.
            truth = {"accrual_duration": None, **truth}
        return super().with_truth(assumed, truth)

    def endpoint(self, solves_effect: bool = False) -> SurvivalEndpoint:
        self._require_consistent()
        ratio = self.hazard_ratio
        ratios = list(HAZARD_RATIOS[ratio]) if isinstance(ratio, str) else ratio
        entry = next(
            each for each in (self.accrual_rate, self.accrual_weights, 1.0) if each is not None
        )
        other_dropout = self.experimental_dropout_hazard
        dropout = (
            self.dropout_hazard,
            self.dropout_hazard if other_dropout is None else other_dropout,
        )
        endpoint = SurvivalEndpoint(
            control_hazard=self._control_hazard(),
            hazard_ratio=None if ratios is None else Piecewise.of(ratios, self.period),
            stated_hazard_ratio=ratios,
            margin=float(self.null_hazard_ratio),
            dropout=(Piecewise.of(dropout[0], self.period), Piecewise.of(dropout[1], self.period)),
            accrual=Piecewise.of(entry, self.period),
            accrual_is_rate=self.accrual_rate is not None,
            accrual_duration=0.0
            if self.accrual_at_start == 1 and not self.accrual_duration
            else self.accrual_duration,
            accrual_at_start=self.accrual_at_start,
            duration=self.duration,
            follow_up=self.follow_up,
            events=self.events,
            analysis_times=np.array(self.analysis_times) if self.analysis_times else None,
            tests=self.tests,
            slips=self._slips(),
        )
        _require_patients_and_events(endpoint)
        return endpoint

    def _slips(self) -> tuple[str, ...]:
        survival = self.control_survival
        if isinstance(survival, float) and self.period == 1:
            return (
                f"control_survival is {survival:g} at time 1; otherwise write {{time: survival}}",
            )
        return ()

    def _control_hazard(self) -> Piecewise:
        if self.control_median is not None:
            return Piecewise.of(math.log(2) / self.control_median, self.period)
        if self.control_hazard is not None:
            return Piecewise.of(self.control_hazard, self.period)
        curve = self.control_survival or self.hazard_ratio
        if isinstance(curve, dict):
            return Piecewise.from_survival(np.array(list(curve)), np.array(list(curve.values())))
        survival = np.atleast_1d(
            np.array(SURVIVAL_CURVES[curve] if isinstance(curve, str) else curve)
        )
        return Piecewise.from_survival(self.period * np.arange(1.0, len(survival) + 1), survival)

    def _require_consistent(self) -> None:
        problems, accrual = Problems(), self.accrual_duration
        if all(getattr(self, key) is None for key in _CONTROL) and not isinstance(
            self.hazard_ratio, str
        ):
            problems.note(
                "endpoint.control_survival", "is needed, or control_median or control_hazard"
            )
        if self.accrual_rate is not None and (accrual == 0 or self.accrual_at_start == 1):
            problems.note(
                "endpoint.accrual_rate", "has no meaning when everyone enters at the start"
            )
        if accrual is None and self.accrual_rate is None and self.accrual_at_start < 1:
            problems.note(
                "endpoint.accrual_duration",
                "is needed (0 if everyone enters at the start), or accrual_rate",
            )
        end = self.analysis_times[-1] if self.analysis_times else self.duration
        if accrual and end and accrual > end:
            problems.note(
                "endpoint.accrual_duration",
                f"{accrual:g} outlasts the trial, which ends at {end:g}",
            )
        if self.follow_up == 0 and (accrual == 0 or self.accrual_at_start == 1):
            problems.note("endpoint.follow_up", "must be above 0 when everyone enters at the start")
        others = [test for test in self.tests if test != LOGRANK]
        if self.null_hazard_ratio != 1 and others:
            problems.note(
                "endpoint.null_hazard_ratio",
                f"a margin is for the log-rank test only, not {others[0]}",
            )
        problems.raise_any()


def _require_patients_and_events(endpoint: SurvivalEndpoint) -> None:
    if endpoint.control_hazard.total == 0:
        raise refusal("endpoint.control_hazard", "is 0 throughout, so there would be no events")
    accrual, duration = endpoint.accrual, endpoint.accrual_duration
    if duration != 0 and (accrual.total if duration is None else accrual.integral(duration)) <= 0:
        key = "accrual_rate" if endpoint.accrual_is_rate else "accrual_weights"
        raise refusal(f"endpoint.{key}", "is 0 throughout accrual, so nobody would enter")


REGISTERED["survival"] = Registration(lambda: SurvivalKeys)
