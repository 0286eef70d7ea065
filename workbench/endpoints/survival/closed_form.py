"""The log-rank test in closed form: Freedman's and Schoenfeld's events, and a second opinion."""

import math
from typing import Annotated, Literal

import numpy as np
from annotated_types import Ge, Gt, Lt

from workbench.contracts.roughness import Roughness
from workbench.core.numerics import Floats, critical_value, normal_quantile, positive_root
from workbench.endpoints.survival import formulas
from workbench.endpoints.survival.closed_form_trials import ExponentialArms, OrderedEvents
from workbench.endpoints.survival.course import Course
from workbench.endpoints.survival.curves import Curve, Hazard
from workbench.endpoints.survival.model import Accrual, TrialModel
from workbench.endpoints.survival.moments import control_share
from workbench.endpoints.survival.piecewise import NEVER, Piecewise
from workbench.endpoints.survival.population import Population, Stratum
from workbench.endpoints.survival.tests import LOGRANK
from workbench.methods.registration import method, part_of


def _hazard_ratio_from(experimental_survival: float, control_survival: float) -> float:
    if not (0 < experimental_survival < 1 and control_survival > 0):
        raise ValueError("both survival probabilities must lie between 0 and 1")
    return math.log(experimental_survival) / math.log(control_survival)


@method(
    "logrank",
    null="null_hazard_ratio",
    scale="ratio",
    events=True,
    title="Log-rank test",
    alternatives={"experimental_survival": _hazard_ratio_from},
    phrases={
        "control_survival": "a survival probability of {} in the control arm at the end",
        "experimental_survival": "a survival probability of {} in the experimental arm at the end",
    },
)
def logrank(
    power: float,
    alpha: float,
    sides: int,
    allocation: float,
    hazard_ratio: Annotated[float, Gt(0), "Experimental hazard over control hazard"],
    null_hazard_ratio: Annotated[float, Gt(0), "Hazard ratio under the null: a margin"] = 1,
    control_survival: Annotated[float, Ge(0), Lt(1), "Control survival at the end"] = 0,
    withdrawal: Annotated[float, Ge(0), Lt(1), "Share of patients who withdraw"] = 0,
    formula: Annotated[
        Literal["freedman", "schoenfeld", "distant"], "Formula for the events"
    ] = "freedman",
) -> float:
    """The events needed, with D the hazard ratio over its null value and r the allocation.

    Freedman (1982): (za + zb)² (1 + rD)² / (r (1 − D)²).
    Schoenfeld (1983): (za + zb)² (1 + r)² / (r ln² D). Both count one tail.
    Distant: ((za + zb·SD)/mean)² from the mean and the SD of z at one event.
    """
    drift = critical_value(alpha, sides) + normal_quantile(power)
    ratio = hazard_ratio / null_hazard_ratio
    if formula == "distant":
        patients = np.array([1 / _event_probability(allocation, hazard_ratio, control_survival)])
        controls = patients / (1 + allocation)
        means, _, sds = _distant(
            controls, patients - controls, np.ones(1), hazard_ratio, null_hazard_ratio, 0.0
        )
        needed = max(critical_value(alpha, sides) + normal_quantile(power) * sds[0], 1e-9)
        return float(needed**2 / max(means[0] ** 2, 1e-300))
    if formula == "freedman":
        return (drift * (1 + allocation * ratio) / (1 - ratio)) ** 2 / allocation
    return (drift * (1 + allocation) / math.log(ratio)) ** 2 / allocation


@logrank.event_probability
def _event_probability(allocation: float, hazard_ratio: float, control_survival: float) -> float:
    """1 − (s + r·s^HR)/(1 + r), with s the control arm's survival at the end."""
    surviving = control_survival + allocation * math.pow(control_survival, hazard_ratio)
    return 1 - surviving / (1 + allocation)


@logrank.statistic
def _z(events: float, allocation: float, hazard_ratio: float, null_hazard_ratio: float) -> float:
    """ln D · √(r·d)/(1 + r) at d events, positive above the null (Schoenfeld 1981)."""
    return (
        math.log(hazard_ratio / null_hazard_ratio)
        * math.sqrt(events * allocation)
        / (1 + allocation)
    )


@logrank.formula
def _formula(formula: str) -> tuple[str, str]:
    return "log-rank test", "Freedman's formula" if formula == "freedman" else formulas.TITLES[
        formula
    ]


@part_of(logrank, "roughness")
def _roughness(events: float, allocation: float, null_hazard_ratio: float) -> Roughness:
    odds = allocation * null_hazard_ratio
    return Roughness.of_events(events, odds / (1 + odds))


@logrank.distant
def _distant(
    n1: Floats,
    n2: Floats,
    events: Floats,
    hazard_ratio: float,
    null_hazard_ratio: float,
    withdrawal: float,
) -> tuple[Floats, Floats, Floats]:
    """Of the trial that is simulated: exponential times from a common start, cut at the counts."""
    allocation, n = float(n2[-1] / n1[-1]), float(n1[-1] + n2[-1]) * (1 - withdrawal)
    model = _exponential(hazard_ratio, allocation)

    def time_of(share: float) -> float:
        def excess(time: float) -> float:
            failed = -math.expm1(-time) - allocation * math.expm1(-hazard_ratio * time)
            return failed / (1 + allocation) - share

        return model.exhausted if share >= 1 - 1e-12 else positive_root(excess, 1.0)

    times = np.array([time_of(each / n) for each in events])
    course = Course(model, n, times, events, at_counts=np.ones(len(events), bool))
    z = formulas.distant(course, null_hazard_ratio, stratified=False)
    return -z.means, z.information, np.asarray(z.sds)


def _exponential(hazard_ratio: float, allocation: float) -> TrialModel:
    control = Curve(Hazard(Piecewise.constant(1.0)))
    population = Population((Stratum(control, Piecewise.constant(hazard_ratio)),))
    return TrialModel(population, Accrual(NEVER, duration=0.0, at_start=1.0), allocation)


def _control_share(allocation: float, null_hazard_ratio: float, control_survival: float) -> float:
    null = _exponential(null_hazard_ratio, allocation)
    end = -math.log(control_survival) if control_survival else null.exhausted
    return control_share(null, end, LOGRANK, null_hazard_ratio)


logrank.parts["control_share"] = _control_share
logrank.trials_alone, logrank.trials_with_arms = OrderedEvents, ExponentialArms
logrank.keys_read = ("hazard_ratio", "null_hazard_ratio", "withdrawal")
