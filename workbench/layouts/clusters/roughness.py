"""Whether a cluster trial's formula can be trusted without trials."""

import math

from workbench.contracts.roughness import Roughness
from workbench.layouts.clusters.model import Analysed, ClusterModel

_MOST_SIZE_CV = 0.25  # Beyond it, the weighted test may have more power than the formula.


def roughness(model: ClusterModel, trial: Analysed, effect: float) -> Roughness | None:
    """By the degrees of freedom, and by how near the arms' means lie to the ends of their scale."""
    keys, outcome = model.keys, model.outcome(effect)
    if keys.size_cv > _MOST_SIZE_CV:
        return None
    room = min(outcome.control.room, outcome.experimental.room)
    is_normal = math.isinf(room)
    count = model.test_df(outcome, trial) / (2.5 if keys.formula == "t" else 6)
    if not keys.is_parallel:  # The variance between clusters is estimated from them alone.
        count = min(count, trial.control * len(keys.treated))
        if not is_normal:  # With a baseline, the formula's power can be 0.03 too high at any size.
            return None
    elif not model.is_pooled:
        count = min(count, min(trial[:2]) - 1)
    if is_normal:
        is_exact = keys.is_parallel and keys.formula == "t" and model.is_pooled and not keys.size_cv
        return Roughness(count=count, is_exact_once=is_exact)
    near_ends = max(1.25 * room**2 / max(model.variance(outcome, trial), 1e-300), 1e-9)
    imbalance = (trial.experimental - trial.control) / (trial.experimental + trial.control)
    return Roughness(3 * imbalance / math.sqrt(near_ends), min(count, near_ends))
