"""Simulated trials from a method's own functions."""

import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from workbench.contracts.growth import Factor
from workbench.core.errors import quoted, refusal
from workbench.core.numerics import Floats
from workbench.core.plain import Keys
from workbench.methods.method import Method, call, fault
from workbench.simulation.draws import Draws

_BYTES_IN_BLOCK = 10_000_000
_PROBES = 100


@dataclass(frozen=True)
class MethodTrials:
    method: Method
    arms: Sequence[Mapping[str, Any]]  # the arguments of each comparison with the one control arm
    amounts: Mapping[str, Floats]
    orientation: float  # turns a z that is positive above the null into the design's z
    most_in_block: int
    draws_whole: bool = False  # by the part `draw`, and not arm by arm

    is_portable: ClassVar[bool] = False

    @cached_property
    def block(self) -> int:
        """An arm's data may be large, so a few trials are drawn to see how many fit in memory."""
        if self.draws_whole:
            return self.most_in_block
        data = self._arm(self.arms[0], np.random.default_rng(0), _PROBES, is_control=True)
        fitting = _BYTES_IN_BLOCK * _PROBES // len(pickle.dumps(data))
        return min(self.most_in_block, max(fitting, 1))

    @property
    def why_not_tilted(self) -> str | None:
        return f"{self.method.name} draws its own trials, and their likelihood is not known"

    def draw(self, rng: np.random.Generator, trials: int) -> Draws:
        """z has a row for each comparison."""
        parts = self.method.parts
        if self.draws_whole:
            found = [self._checked(parts["draw"], {**self.arms[0], "rng": rng}, trials)]
        else:
            control, found = self._arm(self.arms[0], rng, trials, is_control=True), []
            for arguments in self.arms:
                experimental = self._arm(arguments, rng, trials, is_control=False)
                data = {"control": control, "experimental": experimental}
                found.append(self._checked(parts["compare"], {**arguments, **data}, trials))
        return Draws(
            z=self.orientation * np.array([each["z"] for each in found]),
            amounts=self._planned_amounts(trials),
            log_ratios={key: np.log(each) for key, each in found[0].items() if key != "z"},
        )

    def growing(self, factor: Factor, most: float) -> "MethodTrials":
        message = f"{self.method.name} draws trials of a fixed size, so it cannot simulate"
        raise refusal("simulation", f"{message} re-estimation; the formula needs no simulation")

    def _planned_amounts(self, trials: int) -> dict[str, Floats]:
        """With the trials before the looks."""
        return {
            key: np.broadcast_to(each[..., None, :], (*each.shape[:-1], trials, each.shape[-1]))
            for key, each in self.amounts.items()
        }

    def _arm(self, arguments: Keys, rng: np.random.Generator, trials: int, is_control: bool) -> Any:
        own: dict[str, Any] = {"rng": rng, "trials": trials, "is_control": is_control}
        own["n"] = arguments["n1" if is_control else "n2"]
        return call(self.method.name, self.method.parts["draw_arm"], {**arguments, **own})

    def _checked(
        self, function: Callable[..., Any], arguments: Keys, trials: int
    ) -> dict[str, Floats]:
        """z, and any hazard ratio, as [trial, look]."""
        name, available = self.method.name, {**arguments, "trials": trials}
        drawn = call(name, function, available)
        parts = drawn if isinstance(drawn, Mapping) else {"z": drawn}
        shape, found = (trials, len(arguments["n"])), {}
        for key in ("z", "hazard_ratio") if "hazard_ratio" in parts else ("z",):
            try:
                values = np.asarray(parts[key], dtype=float)
            except (KeyError, TypeError, ValueError):
                raise fault(name, function, available, f"drew {quoted(drawn)}") from None
            found[key] = values[:, None] if values.ndim == 1 else values
            if found[key].shape != shape:
                what = f"drew {key} of shape {found[key].shape}, not (trials, looks) = {shape}"
                raise fault(name, function, available, what)
        return found


class KnownTrials(MethodTrials):
    """Those of a built-in method, whose likelihood is known."""

    why_not_tilted = None
