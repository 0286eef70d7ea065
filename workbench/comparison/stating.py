"""A solved design as the keys of a scenario, with nothing left to solve for."""

import math
from collections.abc import Sequence
from typing import Any

from workbench.core.numerics import Floats
from workbench.core.plain import Keys, as_typed
from workbench.sequential.crossing import Bounds

_OWN_SCALES = {"z", "p", "hazard_ratio"}  # Such futility bounds do not follow the efficacy ones.


def restated(resolved: Keys, *changes: Keys) -> dict[str, Any]:
    """With each change laid over its sections, and no simulation. None takes a key away."""
    scenario = {name: each for name, each in resolved.items() if name != "simulation"}
    for name, keys in (pair for change in changes for pair in change.items()):
        section = {**scenario[name], **as_typed(keys)}
        scenario[name] = {key: value for key, value in section.items() if value is not None}
    return scenario


def fixed_bounds(bounds: Bounds, has_futility: bool, design: Keys) -> Keys:
    """`design` is the section as it was typed."""
    fixed = {"efficacy": {"z": _listed(bounds.efficacy)}}
    typed = design["futility"]
    if isinstance(typed, dict) and typed.keys() <= _OWN_SCALES:
        return {"design": fixed}
    futility = _listed(bounds.futility[:-1].round(6), 0.0 if bounds.sides == 2 else -math.inf)
    stops = has_futility and any(each is not None for each in futility)
    return {"design": {**fixed, "futility": {"z": futility} if stops else "none"}}


def _listed(bounds: Floats, lowest: float = -math.inf) -> Sequence[float | None]:
    return [z if lowest < z < math.inf else None for z in bounds.tolist()]
