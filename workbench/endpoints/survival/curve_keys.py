"""The keys that say what becomes of patients after entry: in the whole trial, or in one stratum."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench.core.errors import refusal
from workbench.endpoints.survival import notation
from workbench.endpoints.survival.curves import Curve, Hazard
from workbench.endpoints.survival.notation import Pieces
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.endpoints.survival.piecewise import NEVER, Piecewise
from workbench.endpoints.survival.population import Stratum
from workbench.keys import section
from workbench.keys.section import Section, read_by, refuse_any
from workbench.keys.values import POSITIVE, Within

CONTROL = ("control_survival", "control_median", "control_hazard")
SHARES = ("dropout", "experimental_dropout", "crossover", "discontinuation")
RATES = read_by(notation.rates, section.Piecewise)
_SHARES = read_by(notation.shares, section.Piecewise)
_CURE = read_by(Within(at_least=0, below=1))


class CurveKeys(Section):
    rivals: ClassVar[Any] = (
        CONTROL,
        ("hazard_ratio", "experimental_median", "experimental_survival"),
        *((key, f"{key}_hazard") for key in SHARES),
    )

    hazard_ratio: Annotated[
        Pieces | str | None, read_by(notation.hazard_ratios, section.Piecewise)
    ] = Field(
        None,
        description="Experimental over control: a number, {time: ratio}, or royston-1 to royston-5",
    )
    experimental_median: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="In place of hazard_ratio, beside control_median"
    )
    experimental_survival: Annotated[
        Pieces | str | None, read_by(notation.survival_curve, section.Piecewise)
    ] = Field(None, description="In place of hazard_ratio, a curve written as control_survival is")
    control_survival: Annotated[
        Pieces | str | None, read_by(notation.survival_curve, section.Piecewise)
    ] = Field(
        None, description="At the end of each period, {time: survival}, or royston-1 to royston-6"
    )
    control_median: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="Median time to the event in the control arm"
    )
    control_hazard: Annotated[Pieces | None, RATES] = Field(
        None, description="Piecewise hazard of the control arm"
    )
    shape: Annotated[float | None, read_by(Within(at_least=0.1, at_most=10))] = Field(
        None, description="Weibull shape of both arms; 1, the exponential, by default"
    )
    cure: Annotated[float | None, _CURE] = Field(
        None, description="Share who never have the event; the curves are those of the others"
    )
    experimental_cure: Annotated[float | None, _CURE] = Field(
        None, description="The cure of the experimental arm, if it differs"
    )
    dropout: Annotated[Pieces | None, _SHARES] = Field(
        None, description="Share lost by a follow-up time, as in {12: 0.05}"
    )
    experimental_dropout: Annotated[Pieces | None, _SHARES] = Field(
        None, description="The dropout of the experimental arm, if it differs"
    )
    dropout_hazard: Annotated[Pieces | None, RATES] = Field(
        None, description="In place of dropout: a piecewise hazard of loss"
    )
    experimental_dropout_hazard: Annotated[Pieces | None, RATES] = Field(
        None, description="The hazard of loss of the experimental arm, if it differs"
    )
    crossover: Annotated[Pieces | None, _SHARES] = Field(
        None, description="Share of control who have started the experimental treatment by a time"
    )
    crossover_hazard: Annotated[Pieces | None, RATES] = Field(
        None, description="In place of crossover: its piecewise hazard"
    )
    discontinuation: Annotated[Pieces | None, _SHARES] = Field(
        None, description="Share of the experimental arm who have stopped it by a time"
    )
    discontinuation_hazard: Annotated[Pieces | None, RATES] = Field(
        None, description="In place of discontinuation: its piecewise hazard"
    )
    max_follow_up: Annotated[float | None, read_by(POSITIVE)] = Field(
        None, description="Each patient is censored this long after entry"
    )

    def stated_ratio(self, period: float) -> Pieces | None:
        """None if it is to be solved for."""
        if self.experimental_survival:
            return self._ratio_of_curves(period)
        if self.experimental_median and self.control_median:
            return float((self.control_median / self.experimental_median) ** (self.shape or 1))
        ratio = self.hazard_ratio
        return list(HAZARD_RATIOS[ratio]) if isinstance(ratio, str) else ratio

    def _ratio_of_curves(self, period: float) -> Pieces:
        control, experimental = self._control_hazard(period).rates, self._experimental_rates(period)
        starts = np.union1d(control.starts, experimental.starts)
        first, second = control.at(starts), experimental.at(starts)
        ratios = np.divide(second, first, out=np.ones(len(starts)), where=first > 0)
        if np.allclose(ratios, ratios[0], rtol=1e-9, atol=0):
            return float(ratios[0])
        return dict(zip(starts.tolist(), ratios.tolist(), strict=True))

    def _experimental_rates(self, period: float) -> Piecewise:
        assert self.experimental_survival
        return self._through(self.experimental_survival, period).rates

    def _falls_alone(self, period: float) -> bool:
        """Whether the experimental arm has a hazard at a time when control has none."""
        control, experimental = self._control_hazard(period).rates, self._experimental_rates(period)
        starts = np.union1d(control.starts, experimental.starts)
        return bool(((control.at(starts) == 0) & (experimental.at(starts) > 0)).any())

    def stratum(self, period: float, path: str) -> Stratum:
        """`path` is where its keys stand. An unknown hazard ratio is held by 1."""
        refuse_any(self._curve_faults(), path)
        hazard, cure = self._control_hazard(period), self.cure or 0.0
        if hazard.rates.total == 0:
            raise refusal(f"{path}.control_hazard", "is 0 throughout, so there would be no events")
        if self.experimental_survival and self._falls_alone(period):
            message = "falls where the control curve is level, which no hazard ratio can give"
            raise refusal(f"{path}.experimental_survival", message)
        dropout = self._rate("dropout", period, NEVER)
        return Stratum(
            control=Curve(hazard, cure),
            hazard_ratio=Piecewise.of(self.stated_ratio(period) or 1.0, period),
            experimental_cure=cure if self.experimental_cure is None else self.experimental_cure,
            dropout=(dropout, self._rate("experimental_dropout", period, dropout)),
            switching=(
                self._rate("crossover", period, NEVER),
                self._rate("discontinuation", period, NEVER),
            ),
            max_follow_up=self.max_follow_up or np.inf,
        )

    def slips(self, period: float) -> Iterator[str]:
        """A single number holds at the end of the first period, which is seldom meant."""
        for key in ("control_survival", "experimental_survival", *SHARES):
            value = getattr(self, key)
            if value and isinstance(value, float) and period == 1:
                what = "share" if key in SHARES else "survival"
                yield f"{key} is {value:g} at time 1; otherwise write {{time: {what}}}"
        if self.experimental_survival:
            own = self._experimental_rates(period).starts
            if not np.isin(self._control_hazard(period).rates.starts, own).all():
                yield (
                    "experimental_survival has fewer points than the control curve, and a steady"
                    " hazard between them; for proportional hazards give hazard_ratio"
                )

    @property
    def takes_shape(self) -> bool:
        """A Weibull curve is fixed by one point."""
        return bool(self.control_median) or _is_one_point(self.control_survival)

    def _curve_faults(self) -> Iterator[tuple[str, str]]:
        has_control = any(getattr(self, key) is not None for key in CONTROL)
        if not (has_control or isinstance(self.hazard_ratio, str)):
            yield "control_survival", "is needed, or control_median or control_hazard"
        elif self.shape not in (None, 1) and not self.takes_shape:
            yield "shape", "needs control_median, or control_survival at one time"
        if self.shape not in (None, 1) and not _is_one_point(self.experimental_survival or 0.5):
            yield "shape", "needs experimental_survival at one time"
        if self.experimental_median and not self.control_median:
            yield "experimental_median", "needs control_median; otherwise give hazard_ratio"
        elif self.experimental_median and self.control_median:
            decades = abs(math.log10(self.control_median / self.experimental_median))
            if decades * (self.shape or 1) > 6:
                yield "experimental_median", "gives a hazard ratio outside 1e-6 to 1e6"

    def _control_hazard(self, period: float) -> Hazard:
        if self.control_hazard is not None:
            return Hazard(Piecewise.of(self.control_hazard, period))
        curve = self.control_survival or self.hazard_ratio
        if self.control_median is not None:
            curve = {self.control_median: 0.5}
        assert curve is not None
        return self._through(curve, period)

    def _through(self, curve: Pieces | str, period: float) -> Hazard:
        shape = self.shape or 1.0
        times, survival = _points(
            list(SURVIVAL_CURVES[curve]) if isinstance(curve, str) else curve, period
        )
        # A shape comes with one point, and so with one piece, which starts at 0 on any scale.
        return Hazard(Piecewise.from_survival(times**shape, survival), shape)

    def _rate(self, key: str, period: float, otherwise: Piecewise) -> Piecewise:
        """From the shares under `key`, or from the hazard under its own key."""
        shares, hazard = getattr(self, key), getattr(self, f"{key}_hazard")
        if shares is not None:
            times, gone = _points(shares, period)
            return Piecewise.from_survival(times, 1 - gone)
        return otherwise if hazard is None else Piecewise.of(hazard, period)


class StratumKeys(CurveKeys):
    """A stratum inherits the keys that it neither gives nor contradicts."""

    share: Annotated[float, read_by(POSITIVE)] = Field(description="Relative to the other strata's")

    def inherited(self, common: CurveKeys) -> dict[str, Any]:
        own = _given(self)
        merged = self.overlaid(_given(common), own)
        if set(own) & set(CONTROL) and not self.takes_shape:
            merged.pop("shape", None)
        return {key: value for key, value in merged.items() if key not in own}


def _is_one_point(curve: Pieces | str | None) -> bool:
    return isinstance(curve, float) or (isinstance(curve, list | dict) and len(curve) == 1)


def _given(keys: CurveKeys) -> dict[str, Any]:
    values = {key: getattr(keys, key) for key in CurveKeys.model_fields}
    return {key: value for key, value in values.items() if value is not None}


def _points(curve: Pieces, period: float) -> tuple[Any, Any]:
    """Times and values. A list has a value for the end of each period."""
    if isinstance(curve, Mapping):
        return np.array(list(curve)), np.array(list(curve.values()))
    values = np.atleast_1d(np.array(curve))
    return period * np.arange(1.0, len(values) + 1), values
