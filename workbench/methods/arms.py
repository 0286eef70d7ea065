"""Several arms against one control, for a method with a two-arm formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
    formula: Formula

    def pair(self) -> FormulaPlan:
        endpoint = replace(self.formula.endpoint, events=None)
        n = float(self.n1[-1] + self.n2[-1]) / (1 - endpoint.withdrawal)
        return plan_formula(self._pair_request(n), endpoint)

    def trials(self, truths: Sequence[Truth], works: Sequence[bool]) -> Trials:
        formula, method = self.formula, self.formula.method
        if not (method.trials_with_arms or {"draw_arm", "compare"} <= set(method.parts)):
            message = f"{method.name} cannot draw its arms apart; give it draw_arm and compare"
            raise refusal("simulation", message)
        n1, n2 = _whole(self.n1), _whole(self.n2)
        events = n1 + n2 if self.control_events is None else _whole(self.control_events)
        work = int(n1[-1] + n2[-1]) if method.events else 20 * len(n1)
        require_drawable(work)
        sizes = {"n": n1 + n2, "n1": n1, "n2": n2, "events": events}
        arms = []
        for truth, has_effect in zip(truths, works, strict=True):
            assert isinstance(truth, Assumptions)
            effect = truth.effect if has_effect else truth.null
            arms.append(replace(formula, endpoint=truth).arguments(effect) | sizes)
        return (method.trials_with_arms or MethodTrials)(
            method=method,
            arms=arms,
            amounts={key: sizes[key].astype(float) for key in ("n", "n1", "n2")},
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
    formula = Formula(first, rule.alpha, 1, request.allocation, direction)
    events = None
    if first.method.events:
        events, randomised, controls = _by_events(formula, effects[0], request, sizes)
        n1, n2 = (np.full(request.looks, float(each)) for each in randomised[:2])
        counts, patients = events, controls * (1 + request.allocation)
    else:
        assert sizes
        n1, n2, randomised = _by_patients(request, sizes, first.withdrawal)
        counts, patients = n1 + n2, float(n1[-1] + n2[-1])
        formula = replace(formula, allocation=float(n2[-1] / n1[-1]))
        if patients < formula.smallest * (1 - 1e-9):
            raise refusal(
                "design.n", f"is too few: each test needs {formula.smallest:.3g} patients"
            )
    require_distinct(counts, "patients in a comparison" if events is None else "control events")
    counted = [(patients * formula.events_per_patient(each), each) for each in effects]
    centred = replace(formula.uncorrected, alpha=0.5)
    information = counts / counts[-1]
    return FormulaArms(
        request=request,
        direction=direction,
        randomised=randomised,
        information=information,
        means=np.outer([_drift(formula, *each) for each in counted], np.sqrt(information)),
        drifts=np.array([_drift(centred, *each) for each in counted]),
        control_shares=np.full(len(effects), _control_share(centred, *counted[0], request)),
        correction=formula.correction(information * counted[0][0]),
        n1=n1,
        n2=n2,
        control_events=events,
        formula=formula,
    )


def _drift(formula: Formula, size: float, effect: float) -> float:
    """A power close to 1 has lost its digits, so a smaller trial's drift is then scaled up."""
    power = formula.power(size, effect)
    if power > 1 - 1e-10 and size / 2 >= formula.smallest:
        return math.sqrt(2) * _drift(formula, size / 2, effect)
    return critical_value(formula.alpha, 1) + probit(power)


def _control_share(centred: Formula, size: float, effect: float, request: Request) -> float:
    """An estimate has the variance a/n₁ + b/n₂, so doubling control takes off half of its share.

    That is read from the drift just off the null, at the allocation that was asked for.
    """
    formula, endpoint = replace(centred, allocation=request.allocation), centred.endpoint
    if "control_share" in formula.method.parts:
        return formula.number("control_share", effect, size)
    r = request.allocation
    near = endpoint.at_distance(1e-5 * (endpoint.distance(effect) or 1.0))
    size = max(size, 2 * formula.smallest)
    doubled = _drift(replace(formula, allocation=r / 2), size * (2 + r) / (1 + r), near)
    share = 2 * (1 - (_drift(formula, size, near) / doubled) ** 2) if doubled else math.nan
    return share if 0 < share < 1 and abs(share - r / (1 + r)) > 1e-4 else r / (1 + r)


def _by_patients(
    request: Request, sizes: ArmSizes, withdrawal: float
) -> tuple[Floats, Floats, ArmSizes]:
    """The evaluable patients of control and of each other arm, by look; and those randomised."""
    if not sizes.is_solved:
        evaluable = [request.evaluable(each, withdrawal) for each in sizes[:2]]
        if not all(evaluable):
            raise refusal("design.n", "leaves an arm with no evaluable patient")
        n1, n2 = (request.by_look_within(each, "design.n", "an arm of ") for each in evaluable)
        return n1, n2, sizes
    control = sizes.control * (1 - withdrawal)
    return *request.arms_by_look(control), ArmSizes(*request.arms_for(control, withdrawal))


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
        sizes = ArmSizes(*request.arms_for(controls))
    return events, sizes, controls


def _whole(amounts: Floats) -> Floats:
    return np.array([round_up(each) for each in amounts])
