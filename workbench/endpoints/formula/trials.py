"""Simulated trials from a method's own `draw` function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from workbench.endpoints.formula.method import call, fault
from workbench.errors import quoted
from workbench.numerics import Floats
from workbench.simulation.draws import Draws


@dataclass(frozen=True)
class MethodTrials:
    name: str
    function: Callable[..., Any]
    arguments: Mapping[str, Any]
    amounts: Mapping[str, Floats]
    orientation: float  # turns a z that is positive above the null into the design's z
    block: int

    is_portable: ClassVar[bool] = False

    def draw(self, rng: np.random.Generator, trials: int) -> Draws:
        available = {**self.arguments, "rng": rng, "trials": trials}
        drawn = call(self.name, self.function, available)
        parts = drawn if isinstance(drawn, Mapping) else {"z": drawn}
        shape = (trials, len(self.amounts["n"]))

        def by_look(key: str) -> Floats:
            try:
                values = np.asarray(parts[key], dtype=float)
            except (KeyError, TypeError, ValueError):
                raise fault(self.name, self.function, available, f"drew {quoted(drawn)}") from None
            values = values[:, None] if values.ndim == 1 else values
            if values.shape != shape:
                what = f"drew {key} of shape {values.shape}, not (trials, looks) = {shape}"
                raise fault(self.name, self.function, available, what)
            return values

        return Draws(
            z=self.orientation * by_look("z")[None],
            amounts={key: np.broadcast_to(each, shape) for key, each in self.amounts.items()},
            log_ratios={key: np.log(by_look(key)) for key in parts if key == "hazard_ratio"},
        )
