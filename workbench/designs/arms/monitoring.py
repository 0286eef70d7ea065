"""A running trial with several arms: the bounds at the information reached, and each arm's fate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.comparison.monitoring import timing
from workbench.comparison.monitoring.judging import crossings
from workbench.comparison.monitoring.repeated import Repeated, level_with, nominal_p, repeated
from workbench.comparison.summary import BoundColumns
from workbench.core.errors import quoted, refusal, suggestion
from workbench.core.numerics import Floats
from workbench.core.plain import merged, optional, unreported
from workbench.designs.arms.keys import ObservedArms, require_integrable
from workbench.designs.arms.solving import ArmsPlan
from workbench.keys.names import matching
from workbench.sequential.crossing import Bounds
from workbench.sequential.shared_control.bounds import respent
from workbench.sequential.timetable import Timetable


@dataclass(frozen=True)
class ArmSeen:
    z: Sequence[float]
    look: int
    decision: str
    nominal_p: Sequence[float]
    repeated: Repeated | None = optional()

    @property
    def finding(self) -> str:
        """The decision, with a rejection on the other side told apart."""
        return "harm" if self.decision == "reject" and self.z[self.look - 1] < 0 else self.decision


@dataclass(frozen=True, kw_only=True)
class Monitoring:
    information: Sequence[float]
    bounds: BoundColumns = merged()
    arms: Mapping[str, ArmSeen]
    warnings: tuple[str, ...] = unreported()


def monitor(plan: ArmsPlan, keys: ObservedArms) -> Monitoring:
    observed, timetable, pair = keys.observed(), _timetable(plan), plan.pair
    t, is_final, warnings = timing.timing_of(timetable, observed)
    require_integrable(t, f"observed.{observed.unit}")
    bounds, arms = _bounds(plan, timetable, t, is_final), {}
    alone = plan.bounds.without_futility().stops_at_drift(plan.information, 0.0)
    level = level_with(float(alone.above.sum()))  # for one arm
    for name, z in _by_arm(plan.trial.names, keys.z).items():
        ends = is_final and len(z) == len(t)
        own = bounds.up_to(len(z))
        look, decision = _decision(plan, own, np.array(z), ends)
        intervals = repeated(pair, np.array(z), t[: len(z)], own.efficacy, level) if pair else None
        arms[name] = ArmSeen(
            z, look + 1, decision, nominal_p(np.array(z), plan.trial.sides), intervals
        )
    if plan.trial.is_simultaneous:
        arms = _ended_by_first_rejection(arms)
    for name, arm in arms.items():
        if arm.decision == "continue" and len(arm.z) < len(t):
            message = f"ends at look {len(arm.z)}, but crossed no bound; give z at every look"
            raise refusal(f"observed.z.{name}", message)
    doubts = []
    if observed.unit != "information" and t[-1] >= 1 and len(t) < timetable.looks:
        doubts.append(
            f"look {len(t)} has all the planned information, and is taken as the last;"
            f" observed.{observed.unit} counts the control arm alone"
        )
    return Monitoring(
        information=t.tolist(),
        bounds=plan.columns(bounds),
        arms=arms,
        warnings=(*doubts, *warnings, *_warnings(arms, bounds)),
    )


def _decision(plan: ArmsPlan, bounds: Bounds, z: Floats, ends: bool) -> tuple[int, str]:
    mirrored = crossings(replace(bounds, sides=plan.trial.sides), z)
    crossed = crossings(bounds, z)._replace(rejects=mirrored.rejects)
    return crossed.decision(ends, plan.rule.binding)


def _timetable(plan: ArmsPlan) -> Timetable:
    """Sizes are the control arm's."""
    forecast, stated, unit, most = plan.forecast, plan.trial.request.information, "information", 1.0
    if forecast:
        events = forecast.control_events
        unit, most = ("n", forecast.n1[-1]) if events is None else ("events", events[-1])
    return Timetable(unit, most, stated, plan.information, stated, plan.rule)


def _by_arm(names: Sequence[str], typed: Mapping[str, list[float]]) -> dict[str, list[float]]:
    given = {matching(name, names): z for name, z in typed.items()}
    for name in given.keys() - set(names):
        raise refusal("observed.z", f"{quoted(name)} is not an arm; {suggestion(name, names)}")
    for name in names:
        if name not in given:
            raise refusal("observed.z", f"has no list for the arm {quoted(name)}")
    return {name: given[name] for name in names}


def _bounds(plan: ArmsPlan, timetable: Timetable, t: Floats, is_final: bool) -> Bounds:
    """Every planned arm counts, also those that have left."""
    rule, planned, looks = plan.rule, plan.bounds, len(t)
    if rule.classical and timing.is_on_plan(timetable, t, is_final):
        return planned.up_to(looks)
    efficacy, futility = rule.off_plan(planned, timetable.stated, t)
    if is_final:
        efficacy[-1] = rule.last_bound(t[-1])
    found = respent(*plan.trial.controlled(rule, t), Bounds(efficacy, futility, 1), is_final)
    if is_final:
        found.futility[-1] = found.efficacy[-1]
    return found


def _ended_by_first_rejection(arms: Mapping[str, ArmSeen]) -> dict[str, ArmSeen]:
    end = min((arm.look for arm in arms.values() if arm.finding == "reject"), default=None)

    def ended(arm: ArmSeen) -> ArmSeen:
        if end and (arm.look > end or (arm.look == end and arm.decision == "continue")):
            return replace(arm, look=end, decision="accept")
        return arm

    return {name: ended(arm) for name, arm in arms.items()}


def _warnings(arms: Mapping[str, ArmSeen], bounds: Bounds) -> Iterator[str]:
    for name, arm in arms.items():
        if arm.look < len(arm.z):
            yield f"{name} ended at look {arm.look}; its later looks are not used"
        for look in range(arm.look - 1):
            if arm.z[look] < bounds.futility[look]:
                yield f"{name} went on past the nonbinding futility bound of look {look + 1}"
