"""A design whose endpoint has a fixed-size formula, as solved."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench import limits
from workbench.endpoints.formula.evaluation import Formula, FormulaEndpoint
from workbench.endpoints.formula.inversion import Inversion
from workbench.endpoints.formula.trials import MethodTrials
from workbench.endpoints.plan import EndpointPlan, Estimate, Forecast, SimulatedTest, canonical
from workbench.errors import refusal
from workbench.numerics import Floats, NoRoot, probit, round_up
from workbench.sequential.solve import Boundaries


@dataclass(frozen=True)
class Sizes:
    """A design's sizes by look. `size` is what its formula counts: patients or events."""

    arms: tuple[Floats, ...]
    events: Floats | None
    size: float

    @property
    def amounts(self) -> dict[str, Floats]:
        n = {"n": np.sum(self.arms, axis=0)}
        return n if self.events is None else n | {"events": self.events}

    @property
    def information(self) -> Floats:
        counts = self.amounts["n"] if self.events is None else self.events
        return np.asarray(counts / counts[-1])


def attained(
    formula: Formula, boundaries: Boundaries, sizes: Sizes, effect: float
) -> tuple[float, Forecast]:
    """Power at the rounded sizes, where the drift is (za + zb)·√(size / unrounded fixed size)."""
    if boundaries.looks == 1:
        power = formula.power(sizes.size, effect)
        drift = boundaries.rule.critical_value + probit(power)
        return min(power, 1.0), canonical(
            boundaries.bounds, sizes.information, drift, sizes.amounts
        )
    drift = boundaries.fixed_drift * math.sqrt(sizes.size / formula.size(boundaries.power, effect))
    drift = -drift if formula.opposes(effect) else drift
    forecast = canonical(boundaries.bounds, sizes.information, drift, sizes.amounts)
    return boundaries.rule.power(forecast.stops), forecast


@dataclass(frozen=True, kw_only=True)
class FormulaPlan(EndpointPlan):
    formula: Formula
    effect: float
    sizes: Sizes
    fixed: Sizes | None  # the one-look design of the same power

    @property
    def effect_range(self) -> tuple[float, float]:
        scale = self.formula.method.scale
        return -np.inf if scale == "difference" else 0.0, 1.0 if scale == "proportion" else np.inf

    def information_levels(self) -> Floats:
        formula, endpoint = self.formula, self.formula.endpoint
        if "standard_error" in formula.method.parts:
            return (
                self.sizes.information
                / formula.number("standard_error", self.effect, self._final_size) ** 2
            )
        effect = self.effect if self.effect != endpoint.null else endpoint.at_distance(0.01)
        if "statistic" in formula.method.parts:
            z = formula.number("statistic", effect, self._final_size)
        else:
            z = float(self.at_effect(effect)[1].means[-1])
        distance = (
            endpoint.distance(effect) if formula.method.scale == "ratio" else effect - endpoint.null
        )
        return self.sizes.information * (z / distance) ** 2

    def at_effect(self, effect: float) -> tuple[float, Forecast]:
        return attained(self.formula, self.boundaries, self.sizes, effect)

    def effect_at(self, z: float, fraction: float) -> float | None:
        endpoint, wanted = self.formula.endpoint, self.orientation * z
        size, side = fraction * self._final_size, math.copysign(1, wanted)
        if wanted == 0:
            return endpoint.null
        if "statistic" not in endpoint.method.parts:
            # Without the method's own statistic, z is taken as proportional to the effect.
            drift = abs(float(self.alternative.means[-1])) * math.sqrt(fraction)
            distance = abs(endpoint.distance(self.effect))
            return endpoint.at_distance(wanted * distance / drift) if distance * drift else None
        try:
            return endpoint.effect_where(
                lambda effect: side * (self.formula.number("statistic", effect, size) - wanted),
                side,
            )
        except NoRoot:
            return None

    def effect_of_bound(self, z: float, look: int) -> float | None:
        fraction = float(self.sizes.information[look])
        df = self.formula.part("degrees_of_freedom", self.effect, fraction * self._final_size)
        if df is None:
            return self.effect_at(z, fraction)
        from workbench.endpoints.formula.tails import t_with_p_of

        t = t_with_p_of(z, df)
        return self.effect_at(t, fraction) if math.isfinite(t) else None

    def estimate(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        method, null = self.formula.method, self.formula.endpoint.null
        if "statistic" not in method.parts:
            return self._with_difference(super().estimate(z, lower, upper, fraction), null)
        least, most = sorted(self.orientation * each for each in (lower, upper))
        inversion = Inversion(self.formula, fraction * self._final_size)
        fitted, found = inversion.interval(self.orientation * z, least, most)
        return self._with_difference(Estimate(*found), fitted.endpoint.null)

    def _with_difference(self, found: Estimate, control: float) -> Estimate:
        """The effect is the planned control value plus the difference, as far as its scale goes."""
        null, (lowest, highest) = self.formula.endpoint.null, self.effect_range
        if not self.formula.method.null_is_control:
            return found
        figures = found.estimate, found.lower, found.upper
        differences = [None if each is None else each - control for each in figures]
        effects = [
            None if each is None else min(max(each + (null - control), lowest), highest)
            for each in figures
        ]
        return Estimate(
            effects[0],
            effects[1],
            effects[2],
            Estimate(differences[0], differences[1], differences[2]),
        )

    def how_to_fix_size(self, size: int) -> str:
        patients = math.floor(size / self.formula.events_per_patient(self.effect) + 1e-9)
        return super().how_to_fix_size(patients)

    def doubt_about(self, z: float, fraction: float) -> str | None:
        method = self.formula.method
        if "statistic" not in method.parts:
            return None
        if Inversion(self.formula, fraction * self._final_size).reaches(self.orientation * z):
            return None
        beyond = f"z is more extreme than any {method.effect.replace('_', ' ')} can give"
        if method.null_is_control:
            return (
                f"{beyond} beside the planned control arm; the estimate takes the nearest that can"
            )
        return f"{beyond}; check it"

    @property
    def _final_size(self) -> float:
        return self.sizes.size if self.sizes.events is None else float(self.sizes.events[-1])

    def figures(self) -> dict[str, Any]:
        method, amounts = self.formula.method, self.sizes.amounts
        figures: dict[str, Any] = {"effect": self.effect, "n": amounts["n"][-1]}
        if method.samples == 2:
            figures |= {"n1": self.sizes.arms[0][-1], "n2": self.sizes.arms[1][-1]}
        figures["n_fixed"] = self.fixed and self.fixed.amounts["n"][-1]
        if method.events:
            figures["events"] = amounts["events"][-1]
            figures["events_fixed"] = self.fixed and self.fixed.amounts["events"][-1]
            figures["event_probability"] = self.formula.event_probability(self.effect)
        if method.columns:
            power = self.power if self.solved_for == "power" else self.boundaries.power
            figures["extra"] = self.formula.extra_columns(self.sizes.size, power, self.effect)
        return figures

    def description(self) -> dict[str, Any]:
        method = self.formula.method
        named = self.formula.part("formula", self.effect, self.sizes.size)
        return {
            "name": method.name,
            "title": method.title,
            "formula": str(named or f"the function {method.function.__name__}"),
            "hypothesis": method.hypothesis,
            "effect": method.effect,
            "scale": method.effect.replace("_", " "),
            "null": self.formula.endpoint.null,
            "null_is_control": method.null_is_control,
            "columns": {
                key: {"label": label, "format": spec}
                for key, (label, spec) in method.columns.items()
            },
        }

    @property
    def simulated_n(self) -> int:
        return int(self.whole_sizes()["n"][-1])

    def tests(self) -> list[SimulatedTest]:
        # A size formula knows one tail only, while a simulated trial may reject in either.
        own = self.boundaries.looks == 1 and not self.formula.method.gives_size
        rejection = self.power if own else float(self.alternative.stops.efficacy.sum())
        return [SimulatedTest(self.formula.method.name.replace("-", "_"), "", rejection)]

    def null_trials(self) -> MethodTrials:
        return self._trials(self.formula, self.formula.endpoint.null)

    def alternative_trials(self, truth: FormulaEndpoint | None) -> MethodTrials:
        formula = replace(self.formula, endpoint=truth or self.formula.endpoint)
        return self._trials(formula, self.effect_under(truth))

    def effect_under(self, truth: FormulaEndpoint | None) -> float:
        return self.effect if truth is None or truth.effect is None else truth.effect

    def whole_sizes(self) -> dict[str, Any]:
        """Sizes by look as a real trial has them, even if the design is unrounded."""
        arms = [np.array([round_up(each) for each in arm]) for arm in self.sizes.arms]
        sizes = {"n": np.sum(arms, axis=0), "n1": arms[0], "n2": np.sum(arms, axis=0) - arms[0]}
        events = sizes["n"] if self.sizes.events is None else self.sizes.events
        return sizes | {"events": np.array([round_up(each) for each in events])}

    def _trials(self, formula: Formula, effect: float) -> MethodTrials:
        method, sizes = formula.method, self.whole_sizes()
        # Events are drawn one by one; other data through their sums at each look.
        work = int(sizes["events"][-1]) if method.events else 20 * self.boundaries.looks
        if work > limits.SIMULATED_PATIENTS:
            message = f"{work:,} events are more than the {limits.SIMULATED_PATIENTS:,} it can draw"
            raise refusal("simulation", message)
        return MethodTrials(
            method.name,
            method.parts["draw"],
            formula.arguments(effect) | sizes,
            {key: sizes[key].astype(float) for key in self.sizes.amounts},
            self.orientation,
            block=min(max(2_000_000 // work, 1), 25_000),
        )
