"""Several arms against one control, for a method with a two-arm formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.contracts.arms import ArmsForecast, ArmSizes
from workbench.contracts.drawing import Truth
from workbench.contracts.request import Request, require_distinct, require_patients_for
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, critical_value, probit, round_up
from workbench.methods.evaluation import Assumptions, Formula
from workbench.methods.plan import FormulaPlan
from workbench.methods.solving import plan_formula
from workbench.methods.trials import MethodTrials
from workbench.simulation.draws import Trials, require_drawable


@dataclass(frozen=True, kw_only=True)
class FormulaArms(ArmsForecast):
    formulas: Sequence[Formula]  # by arm
    compared: Sequence[float]  # the patients of each with control

    @property
    def formula(self) -> Formula:
        return self.formulas[0]

    def under(self, truths: Sequence[Truth]) -> Self:
        arms = [each for each in truths if isinstance(each, Assumptions)]
        formulas = [
            replace(own, endpoint=each) for own, each in zip(self.formulas, arms, strict=True)
        ]
        pairs = _pairs(formulas, self.compared, arms)
        means = np.outer([_drift(*each) for each in pairs], np.sqrt(self.information))
        return replace(
            self, means=means, drifts=np.array([_drift(*_centred(*each)) for each in pairs])
        )

    def pair(self) -> FormulaPlan:
        endpoint = replace(self.formula.endpoint, events=None)
        n = float(self.n1[-1] + self.n2[0, -1]) / (1 - endpoint.withdrawal)
        return plan_formula(self._pair_request(n), endpoint)

    def trials(self, truths: Sequence[Truth], works: Sequence[bool]) -> Trials:
        formula, method = self.formula, self.formula.method
        if not (method.trials_with_arms or {"draw_arm", "compare"} <= set(method.parts)):
            message = f"{method.name} cannot draw its arms apart; give it draw_arm and compare"
            raise refusal("simulation", message)
        n1, n2 = _whole(self.n1), np.array([_whole(each) for each in self.n2])
        work = int(n1[-1] + n2.max()) if method.events else 20 * len(n1)
        require_drawable(work)
        arms = []
        for truth, has_effect, own in zip(truths, works, n2, strict=True):
            assert isinstance(truth, Assumptions)
            effect = truth.effect if has_effect else truth.null
            events = n1 + own if self.control_events is None else _whole(self.control_events)
            sizes = {"n": n1 + own, "n1": n1, "n2": own, "events": events}
            pair = replace(formula, endpoint=truth, allocation=float(own[-1] / n1[-1]))
            arms.append(pair.arguments(effect) | sizes)
        return (method.trials_with_arms or MethodTrials)(
            method=method,
            arms=arms,
            amounts={"n1": n1.astype(float), "n2": n2.astype(float)},
            orientation=1.0 if self.direction == "upper" else -1.0,
            most_in_block=min(max(1_000_000 // work, 1), 25_000),
        )


def forecast_arms(
    arms: Sequence[Assumptions], request: Request, sizes: ArmSizes | None
) -> FormulaArms:
    """An arm's last z has the mean za + Φ⁻¹(the power of its one-look test), and grows as √t."""
    first, rule = arms[0], request.rule
    effects = [each.effect for each in arms if each.effect is not None]
    direction = request.side_for(first.effect, first.null, first.method.favourable)
    formulas = [Formula(first, rule.alpha, 1, each, direction) for each in request.allocations]
    events = None
    if first.method.events:
        events, randomised, controls = _by_events(formulas[0], effects[0], request, sizes)
        by_look = np.outer(randomised.by_arm, np.ones(request.looks))
        counts, patients = events, [controls * (1 + each) for each in request.allocations]
    else:
        assert sizes
        by_look, randomised = _by_patients(request, sizes, first.withdrawal)
        control, *others = by_look[:, -1].tolist()
        formulas = [replace(formulas[0], allocation=each / control) for each in others]
        counts, patients = by_look[0] + by_look[1], [control + each for each in others]
        for arm, formula in enumerate(formulas):
            if sizes.is_solved and request.rounding == "none":  # A search may start too low.
                patients[arm] = max(patients[arm], formula.smallest)
            if patients[arm] < formula.smallest * (1 - 1e-9):
                message = f"is too few: each test needs {formula.smallest:.3g} patients"
                raise refusal("design.n", message)
    require_distinct(counts, "patients in a comparison" if events is None else "control events")
    pairs = _pairs(formulas, patients, arms)
    centred = [_centred(*each) for each in pairs]
    as_asked = dict(reversed(list(zip(request.allocations, centred, strict=True))))
    shares = {ratio: _control_share(*each, ratio) for ratio, each in as_asked.items()}
    information = counts / counts[-1]
    return FormulaArms(
        request=request,
        direction=direction,
        randomised=randomised,
        information=information,
        means=np.outer([_drift(*each) for each in pairs], np.sqrt(information)),
        drifts=np.array([_drift(*each) for each in centred]),
        control_shares=np.array([shares[each] for each in request.allocations]),
        correction=np.min([each.correction(information * size) for each, size, _ in pairs], axis=0),
        n1=by_look[0],
        n2=by_look[1:],
        control_events=events,
        formulas=formulas,
        compared=patients,
    )


def _pairs(
    formulas: Sequence[Formula], patients: Sequence[float], arms: Sequence[Assumptions]
) -> list[tuple[Formula, float, float]]:
    """Each comparison's formula, size and effect."""
    effects = [each.effect for each in arms if each.effect is not None]
    return [
        (formula, n * formula.events_per_patient(effect), effect)
        for formula, n, effect in zip(formulas, patients, effects, strict=True)
    ]


def _centred(formula: Formula, size: float, effect: float) -> tuple[Formula, float, float]:
    return replace(formula.uncorrected, alpha=0.5), size, effect


def _drift(formula: Formula, size: float, effect: float) -> float:
    """A power close to 1 has lost its digits, so a smaller trial's drift is then scaled up."""
    power = formula.power(size, effect)
    if power > 1 - 1e-10 and size / 2 >= formula.smallest:
        return math.sqrt(2) * _drift(formula, size / 2, effect)
    return critical_value(formula.alpha, 1) + probit(power)


def _control_share(centred: Formula, size: float, effect: float, r: float) -> float:
    """An estimate has the variance a/n₁ + b/n₂, so doubling control takes off half of its share.

    That is read from the drift just off the null, at the allocation r that was asked for.
    """
    formula, endpoint = replace(centred, allocation=r), centred.endpoint
    if "control_share" in formula.method.parts:
        return formula.number("control_share", effect, size)
    near = endpoint.at_distance(1e-5 * (endpoint.distance(effect) or 1.0))
    size = max(size, 2 * formula.smallest)
    doubled = _drift(replace(formula, allocation=r / 2), size * (2 + r) / (1 + r), near)
    share = 2 * (1 - (_drift(formula, size, near) / doubled) ** 2) if doubled else math.nan
    return share if 0 < share < 1 and abs(share - r / (1 + r)) > 1e-4 else r / (1 + r)


def _by_patients(request: Request, sizes: ArmSizes, withdrawal: float) -> tuple[Floats, ArmSizes]:
    """The evaluable patients as [arm, look], with control first; and those randomised."""
    if not sizes.is_solved:
        evaluable = [request.evaluable(each, withdrawal) for each in sizes.by_arm]
        if not all(evaluable):
            raise refusal("design.n", "leaves an arm with no evaluable patient")
        by_look = [request.by_look_within(each, "design.n", "an arm of ") for each in evaluable]
        return np.array(by_look), sizes
    control = sizes.control * (1 - withdrawal)
    return np.array(request.arms_by_look(control)), ArmSizes.of(
        request.arms_for(control, withdrawal)
    )


def _by_events(
    formula: Formula, effect: float, request: Request, sizes: ArmSizes | None
) -> tuple[Floats, ArmSizes, float]:
    """Control events by look, the patients, and the unrounded controls who would give them."""
    per_control = replace(formula, allocation=1e-12).events_per_patient(effect)
    if stated := formula.endpoint.events:
        events = request.by_look_within(stated, "endpoint.events")
        require_patients_for(stated, sizes.control if sizes else stated, "controls")
    else:
        assert sizes
        events = request.by_look(sizes.control * per_control * (1 - 1e-11))
    controls = float(events[-1]) / per_control
    if sizes is None or sizes.is_solved:
        sizes = ArmSizes.of(request.arms_for(controls))
    return events, sizes, controls


def _whole(amounts: Floats) -> Floats:
    return np.array([round_up(each) for each in amounts])
