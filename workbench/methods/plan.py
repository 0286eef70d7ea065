"""A design whose endpoint has a fixed-size formula, as solved."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from workbench.contracts.description import Description, Estimate, Figures, Interval, Wording
from workbench.contracts.drawing import EndpointPlan, Responders, SimulatedTest, Truth
from workbench.contracts.forecast import Forecast
from workbench.contracts.growth import Growth
from workbench.contracts.in_hand import LookInHand
from workbench.contracts.plan import Contrast, Nuisance
from workbench.contracts.pooling import BlindedRule, Pooling
from workbench.contracts.prospect import Estimand, Prospect
from workbench.contracts.roughness import Roughness
from workbench.contracts.words import as_printed
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, NoRoot, round_up
from workbench.core.plain import EMPTY, NULL, Keys, count
from workbench.methods import words
from workbench.methods.evaluation import Assumptions, Formula
from workbench.methods.in_hand import Seen
from workbench.methods.inversion import Inversion
from workbench.methods.method import call, parameters_of
from workbench.methods.sizes import Sizes, attained, far_from_null
from workbench.methods.trials import MethodTrials
from workbench.simulation.draws import Trials, require_drawable

EFFECT_RANGES = {"difference": (-np.inf, np.inf), "ratio": (0.0, np.inf), "proportion": (0.0, 1.0)}


@dataclass(frozen=True, kw_only=True)
class FormulaPlan(EndpointPlan):
    formula: Formula
    effect: float
    sizes: Sizes
    fixed: Sizes | None  # the one-look design of the same power
    seen: tuple[Seen, ...] = ()  # the looks of a running trial, if its figures are in hand
    formula_type: ClassVar[type[Formula]] = Formula

    @property
    def effect_range(self) -> tuple[float, float]:
        return EFFECT_RANGES[self.formula.method.scale]

    @cached_property
    def power_distant(self) -> float | None:
        if "distant" not in self.formula.method.parts:
            return None
        return far_from_null(self.formula, self.boundaries, self.sizes, self.effect)[0]

    @property
    def exact_test(self) -> str | None:
        return "test: exact" if "exact" in self.formula.method.parts else None

    def roughness(self) -> Roughness | None:
        found: Roughness | None = self.formula.part("roughness", self.effect, self._final_size)
        return found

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
        return self.sizes.information * (z / endpoint.beyond_null(effect)) ** 2

    @property
    def contrast(self) -> Contrast | None:
        return self.formula.endpoint.contrast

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
        from workbench.methods.tails import t_with_p_of

        t = t_with_p_of(z, df)
        return self.effect_at(t, fraction) if math.isfinite(t) else None

    def estimate(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        method, control = self.formula.method, self.formula.endpoint.control
        if self.seen:
            return self._estimate_in_hand(z, lower, upper, fraction)
        if "statistic" not in method.parts:
            return self._with_difference(super().estimate(z, lower, upper, fraction), control)
        least, most = sorted(self.orientation * each for each in (lower, upper))
        inversion = Inversion(self.formula, fraction * self._final_size)
        fitted, found = inversion.interval(self.orientation * z, least, most)
        return self._with_difference(Estimate(*found), fitted.endpoint.control)

    def with_figures(self, looks: Sequence[LookInHand]) -> tuple[Self, Floats]:
        if "in_hand" not in self.formula.method.parts:
            return super().with_figures(looks)
        if self.formula.endpoint.design_effect != 1:
            raise refusal("observed.control", "cannot show the design effect; give z and n")
        seen = tuple(Seen.of(self.formula, each) for each in looks)
        z = self.orientation * np.array([each.z for each in seen])
        return replace(self, seen=seen), z + 0.0  # which makes −0 a plain 0

    def _estimate_in_hand(self, z: float, lower: float, upper: float, fraction: float) -> Estimate:
        look = min(self.seen, key=lambda each: abs(each.size - fraction * self._final_size))
        least, most = sorted(self.orientation * each for each in (lower, upper))
        estimate, low, high = map(look.effect_for, (self.orientation * z, least, most))
        own = replace(self, formula=look.formula)
        return own._with_difference(Estimate(estimate, low, high), look.formula.endpoint.control)

    def assumed_in_estimates(self) -> Mapping[str, float]:
        method, values = self.formula.method, self.formula.endpoint.values
        if self.seen or method.events or "statistic" not in method.parts:
            return EMPTY
        left_out = method.effect, method.null, *method.margins
        keys = [key for key in parameters_of(method.parts["statistic"]) if key not in left_out]
        found = {key: values[key] for key in keys if type(values.get(key)) in (int, float)}
        allocation = {"allocation": self.request.allocation} if method.samples == 2 else {}
        return {key: each for key, each in found.items() if each} | allocation

    def _with_difference(self, found: Estimate, control: float | None) -> Estimate:
        """The effect is the planned control value plus the difference, as far as its scale goes."""
        planned, (lowest, highest) = self.formula.endpoint.control, self.effect_range
        if planned is None or control is None:
            return found

        margins, values = self.formula.method.margins, (found.estimate, found.lower, found.upper)
        if control and any(margins[key] == 1 for key in self.formula.endpoint.margin_keys):
            ratios = [None if each is None else each / control for each in values]
            effects = [None if each is None else min(each * planned, highest) for each in ratios]
            return Estimate(effects[0], effects[1], effects[2], ratio=Interval(*ratios))

        def difference(value: float | None) -> float | None:
            return None if value is None else value - control

        def effect(value: float | None) -> float | None:
            return None if value is None else min(max(value + (planned - control), lowest), highest)

        return Estimate(
            effect(found.estimate),
            effect(found.lower),
            effect(found.upper),
            Interval(difference(found.estimate), difference(found.lower), difference(found.upper)),
        )

    def how_to_fix_size(self, size: int) -> str:
        if self.formula.method.events:
            return f"set endpoint.events to {size}, and leave out design.n"
        endpoint = self.formula.endpoint
        if not endpoint.withdrawal:
            return super().how_to_fix_size(size)
        arms = self.request.split(size) if endpoint.method.samples == 2 else (size,)
        randomised = [round_up(arm / (1 - endpoint.withdrawal)) for arm in arms]
        if len(arms) == 1:
            return super().how_to_fix_size(randomised[0])
        return f"set design.n1 to {randomised[0]} and n2 to {randomised[1]}, in place of allocation"

    def look_keys(self) -> Keys:
        if self.request.rounding == "none":
            return {}
        counts = self.sizes.amounts[self.size_unit].tolist()
        looks = {"design": {"looks": counts, "rounding": "up"}} if len(counts) > 1 else {}
        is_timed = self.formula.method.events and self.solved_for != "effect"
        return {**looks, "endpoint": {"events": counts[-1]}} if is_timed else looks

    def nuisance(self) -> Nuisance | None:
        return self.formula.nuisance(self.effect)

    def doubt_about(self, z: float, fraction: float) -> str | None:
        method = self.formula.method
        if self.seen or "statistic" not in method.parts:
            return None
        if Inversion(self.formula, fraction * self._final_size).reaches(self.orientation * z):
            return None
        beyond = f"z is more extreme than any {method.effect.replace('_', ' ')} can give"
        if method.control:
            return (
                f"{beyond} beside the planned control arm; the estimate takes the nearest that can"
            )
        return f"{beyond}; check it"

    @property
    def _final_size(self) -> float:
        return self.sizes.size if self.sizes.events is None else float(self.sizes.events[-1])

    def full_information(self) -> tuple[str, float]:
        return self.size_unit, float(self.sizes.amounts[self.size_unit][-1])

    def effect_for_axis(self, drift: float) -> float:
        return self.formula.endpoint.effect_for_axis(drift, self.effect_at(0.5, 1.0), self.effect)

    def figures(self) -> Figures:
        method, sizes, fixed = self.formula.method, self.sizes, self.fixed
        found = Figures(
            effect=self.effect,
            n=count(sum(sizes.randomised)),
            n_fixed=count(sum(fixed.randomised)) if fixed else NULL,
        )
        if method.samples == 2:
            found = replace(found, n1=count(sizes.randomised[0]), n2=count(sizes.randomised[1]))
        if method.columns:
            power = self.power if self.solved_for == "power" else self.boundaries.power
            found = replace(found, extra=self.formula.extra_columns(sizes.size, power, self.effect))
        if not method.events:
            return replace(found, n_evaluable=sizes.most("n"))
        return replace(
            found,
            events=sizes.most("events"),
            events_fixed=fixed.most("events") if fixed else NULL,
            event_probability=self.formula.event_probability(self.effect),
        )

    def description(self) -> Description:
        return words.description(self.formula, self.effect, self.sizes.size)

    def wording(self, typed: Keys) -> Wording:
        if self.solved_for == "effect":
            typed = {self.formula.method.effect: as_printed(self.effect), **typed}
        return words.wording(self.formula, self.effect, self.sizes.size, typed)

    def phrase(self, key: str, value: object, typed: Keys) -> str:
        return words.phrase(self.formula.method, key, value)

    def responders(self, truth: Truth | None) -> Responders | None:
        """Any method for proportions qualifies, if it states its statistic.

        One of two arms must be built in, since that of a user may draw more than two counts.
        """
        formula, method, sizes = self.formula, self.formula.method, self.whole_sizes()
        is_binomial = method.scale == "proportion" and not method.events
        if not (is_binomial and "statistic" in method.parts) or formula.endpoint.design_effect != 1:
            return None
        if method.samples == 2 and "law" not in method.parts:
            return None
        names = [method.control, method.effect][-method.samples :]

        def z(look: int, shares: Sequence[Floats]) -> Floats:
            observed = {str(name): each for name, each in zip(names, shares, strict=True)}
            arguments = formula.arguments(None) | {key: sizes[key][look] for key in sizes}
            found = call(method.name, method.parts["statistic"], arguments | observed)
            return np.asarray(self.orientation * found)

        def chances(of: Formula, effect: float) -> tuple[float, ...]:
            return (of.endpoint.control or 0.0, effect)[-method.samples :]

        return Responders(
            n=np.array([sizes["n1"], sizes["n2"]][: method.samples]),
            null=chances(formula, formula.endpoint.null),
            alternative=chances(*self._truth(truth)),
            z=z,
        )

    @property
    def simulated_n(self) -> int:
        return int(self.whole_sizes()["n"][-1])

    def tests(self) -> list[SimulatedTest]:
        # A size formula knows one tail only, while a simulated trial may reject in either.
        own = self.boundaries.is_fixed and not self.formula.method.gives_size
        rejection = self.power if own else float(self.alternative.stops.efficacy.sum())
        return [SimulatedTest(self.formula.method.name.replace("-", "_"), "", rejection)]

    def null_trials(self) -> Trials:
        return self._trials(self.formula, self._null_effect)

    def alternative_trials(self, truth: Truth | None) -> Trials:
        return self._trials(*self._truth(truth))

    def under(self, truth: Truth | None) -> Prospect:
        formula, effect = self._truth(truth)
        power, forecast = self.power, self.alternative
        if truth:
            power, forecast = attained(formula, self.boundaries, self.sizes, effect)
        lead = self._beyond_null(formula, effect) * self._drift_per_unit
        found = Prospect.of(power, forecast, lead, is_mirrored=formula.sides == 2 and lead < 0)
        if self.boundaries.is_fixed and formula.sides == 2 and not formula.is_distant:
            return found._replace(benefit=formula.power_on_its_side(self.sizes.size, effect))
        return found._replace(benefit=power) if formula.sides == 1 else found

    def as_designed(self) -> Prospect:
        return self.under(None)

    def _beyond_null(self, formula: Formula, effect: float) -> float:
        return formula.endpoint.beyond_null(effect) * (1 if self.direction == "upper" else -1)

    @cached_property
    def _drift_per_unit(self) -> float:
        with suppress(ArithmeticError):  # Proportions of 0 and 1 have no variance.
            return math.sqrt(self.information_levels()[-1]) or 1.0
        return 1.0

    def estimand(self, truth: Truth | None, is_null: bool) -> Estimand:
        formula, effect = (self.formula, self._null_effect) if is_null else self._truth(truth)
        per_unit = replace(self, formula=formula, effect=effect)._drift_per_unit
        return Estimand(formula.endpoint.beyond_null(effect), 1 / per_unit)

    @property
    def _null_effect(self) -> float:
        return self.formula.endpoint.null

    def growth(self, most: float) -> Growth:
        last_stage = min(float(arm[-1] - arm[-2]) for arm in self.sizes.arms)
        has_t = self.formula.part("degrees_of_freedom", self.effect, self.sizes.size) is not None
        if has_t and last_stage < self.formula.fewest - 1e-9:
            message = f"the last stage has {last_stage:.3g} in an arm, and its t test needs"
            remedy = "take the interim look earlier"
            raise refusal("design.looks", f"{message} {self.formula.fewest:.3g}; {remedy}")
        sizes, whole = self.sizes, self.whole_sizes()
        counted = sizes.arms if sizes.events is None else (sizes.events,)
        return Growth(
            most=most,
            is_whole=self.request.rounding != "none",
            planned=tuple(float(each[-1]) for each in counted),
            randomised=sizes.randomised,
            drawn=(int(whole["n1"][-1]), int(whole["n2"][-1])),
        )

    def pooling(self, rule: BlindedRule, typed: Keys) -> Pooling:
        if "pooled" not in self.formula.method.parts:
            return super().pooling(rule, typed)
        from workbench.methods.pooling import FormulaPooling

        return FormulaPooling(
            rule,
            self.formula,
            self.effect,
            planned=tuple(float(each[-1]) for each in self.sizes.arms),
            allocation=self.request.allocation,
            stated=tuple(typed),
            is_whole=self.request.rounding != "none",
        )

    def _truth(self, truth: Truth | None) -> tuple[Formula, float]:
        if truth is None:
            return self.formula, self.effect
        assert isinstance(truth, Assumptions)
        effect = self.effect if truth.effect is None else truth.effect
        return replace(self.formula, endpoint=truth), effect

    def whole_sizes(self) -> dict[str, Any]:
        """Sizes by look as a real trial has them, even if the design is unrounded."""
        arms = [np.array([round_up(each) for each in arm]) for arm in self.sizes.arms]
        sizes = {"n": np.sum(arms, axis=0), "n1": arms[0], "n2": np.sum(arms, axis=0) - arms[0]}
        events = sizes["n"] if self.sizes.events is None else self.sizes.events
        return sizes | {"events": np.array([round_up(each) for each in events])}

    def _trials(self, formula: Formula, effect: float) -> Trials:
        method, sizes = formula.method, self.whole_sizes()
        # Events are drawn one by one; other data through their sums at each look.
        work = int(sizes["events"][-1]) if method.events else 20 * self.boundaries.looks
        require_drawable(work, "events")
        return (method.trials_alone or MethodTrials)(
            method=method,
            arms=(formula.arguments(effect) | sizes,),
            amounts={key: sizes[key].astype(float) for key in self.sizes.amounts},
            orientation=self.orientation,
            most_in_block=min(max(2_000_000 // work, 1), 25_000),
            draws_whole="draw" in method.parts,
        )
