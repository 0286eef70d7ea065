"""Several survival hypotheses, laid out on one trial's patients."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from workbench.core.errors import refusal
from workbench.core.numerics import Integers
from workbench.endpoints.survival.assumptions import Assumptions
from workbench.endpoints.survival.shared_patients import Member, SharedPatients, columns_of
from workbench.endpoints.survival.trials import SurvivalTrials


class Tested(NamedTuple):
    endpoint: Assumptions
    trials: SurvivalTrials
    sizes: Integers  # [stratum, arm], with the strata that it leaves out
    outcome: str


def on_same_patients(hypotheses: Sequence[Tested], correlation: float) -> SharedPatients:
    """Control patients come first, and each arm's strata in their order."""
    _require_one_trial(hypotheses)
    outcomes = list(dict.fromkeys(each.outcome for each in hypotheses))
    sizes = [each.sizes for each in hypotheses]
    most = np.max([each for each in sizes if len(each) == max(map(len, sizes))], axis=0)
    arms = np.max([each.sum(axis=0) for each in (most, *sizes)], axis=0)
    starts, members = most.cumsum(axis=0) - most + [0, arms[0]], []
    for endpoint, trials, own, outcome in hypotheses:
        names = [each.name for each in endpoint.everyone.strata]
        rows = [names.index(each.name) for each in endpoint.population.strata]
        columns = columns_of(own[rows], starts[rows])
        members.append(Member(replace(trials, sizes=own[rows]), columns, outcomes.index(outcome)))
    return SharedPatients(members, int(arms.sum()), correlation)


def _require_one_trial(hypotheses: Sequence[Tested]) -> None:
    def entry(endpoint: Assumptions) -> tuple[Any, ...]:
        pieces = endpoint.accrual.starts.tobytes(), endpoint.accrual.values.tobytes()
        return *pieces, endpoint.accrual_duration, endpoint.accrual_at_start

    def strata(endpoint: Assumptions) -> tuple[Any, ...]:
        return tuple((each.name, each.share) for each in endpoint.everyone.strata)

    stated: dict[str, set[Any]] = {
        "allocation": {each.trials.model.allocation for each in hypotheses},
        "accrual": {entry(each.endpoint) for each in hypotheses},
        "strata": {strata(each.endpoint) for each in hypotheses if len(each.sizes) > 1},
    }
    for what, kinds in stated.items():
        if len(kinds) > 1:
            message = "survival hypotheses are drawn on the same patients"
            raise refusal("simulation", f"{message}, and need the same {what}")
