"""The new size at the blinded look, and the final analysis."""

import math
from collections.abc import Iterator
from dataclasses import replace

from workbench.comparison.monitoring.judging import Monitoring, Outlook
from workbench.comparison.monitoring.repeated import Repeated
from workbench.comparison.summary import BoundColumns
from workbench.contracts.pooling import Pooling, Resized
from workbench.core.errors import refusal
from workbench.core.plain import count
from workbench.designs.blinded.keys import ObservedBlindly
from workbench.designs.blinded.rows import BlindedMonitoring

_OFF_PLAN = 0.1  # of the patients at the look
_NOT_ENDED = Monitoring(
    information=[],
    z=[],
    nominal_p=[],
    bounds=BoundColumns([], [], [], []),
    effect=[],
    repeated=Repeated(None, [], [], [], 1.0),
    look=1,
    decision="continue",
    outlook=Outlook(),
    adjusted=None,
    warnings=(),
)


def monitor(
    pooling: Pooling, observed: ObservedBlindly, final: Monitoring | None
) -> BlindedMonitoring:
    found = BlindedMonitoring(**vars(final or _NOT_ENDED))
    if not observed.pooled:
        return found
    for key in observed.pooled.keys() - set(pooling.keys):
        raise refusal(f"observed.{key}", f"is of another endpoint; give {pooling.keys[0]}")
    for key, expected in pooling.expected.items():
        if key not in observed.pooled and (expected or key == pooling.keys[0]):
            raise refusal(f"observed.{key}", "is needed to find the size again")
    resized = pooling.resized(observed.pooled)
    if (observed.n_at_look or 0) > resized.evaluable:
        message = f"{observed.n_at_look:g} are more than the {resized.evaluable:g} of the new size"
        raise refusal("observed.n", f"{message}; the look was planned at {pooling.n_at_look:g}")
    return replace(
        found,
        next_n=count(resized.n),
        needed_n=count(resized.needed) if math.isfinite(resized.needed) else None,
        solved_with=resized.assumed,
        warnings=(*found.warnings, *_doubts(pooling, observed, resized)),
    )


def _doubts(pooling: Pooling, observed: ObservedBlindly, resized: Resized) -> Iterator[str]:
    if observed.n_at_look and abs(observed.n_at_look / pooling.n_at_look - 1) > _OFF_PLAN:
        yield f"the look was planned at {pooling.n_at_look:g} patients, not {observed.n_at_look:g}"
    if resized.needed > resized.n:
        yield f"the largest size, {resized.n:g}, falls short of a power of {pooling.rule.power:.3g}"
    if len(observed.reached) and abs(observed.reached[0] / resized.evaluable - 1) > 0.01:
        ended = f"the trial ended with {observed.reached[0]:g} patients"
        yield f"{ended}, but the rule gave {resized.evaluable:g}"
