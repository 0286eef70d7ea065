"""What a method is. Its author supplies the mathematics; the workbench solves and reports."""

import inspect
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, TypeVar

from workbench.contracts.request import Direction
from workbench.core.errors import ScenarioError, quoted, refusal
from workbench.core.plain import Keys
from workbench.simulation.draws import Trials

Function = TypeVar("Function", bound=Callable[..., Any])
Scale = Literal["difference", "ratio", "proportion"]

# Parameters with these names are filled in by the workbench. All others are endpoint keys.
SUPPLIED = {"n", "n1", "n2", "events", "allocation", "alpha", "sides", "power", "direction"}


@dataclass(frozen=True)
class Traits:
    """What a built-in method may say of its keys."""

    rivals: tuple[tuple[str, str], ...] = ()  # pairs of which only one can be given
    fixed: tuple[str, ...] = ()  # those that no other truth can change
    switches: tuple[str, ...] = ()  # those that choose another test if they are not 0
    takes_limits: bool = False  # Two values of a margin ask for equivalence.
    has_one_look: bool = False


@dataclass(eq=False)
class Method:
    """A registered function. Its own decorators add the optional parts of the contract."""

    name: str
    function: Callable[..., Any]
    effect: str
    null: float | str | Callable[..., float]
    control: str | None  # the key of the control arm's value, if the effect is the other arm's
    margins: Mapping[str, float]
    scale: Scale
    samples: int
    events: bool
    favourable: Direction
    title: str
    hypothesis: str
    columns: Mapping[str, tuple[str, str]]
    alternatives: Mapping[str, Callable[..., float]]
    phrases: Mapping[str, str | None]
    parts: dict[str, Callable[..., Any]] = field(default_factory=dict)
    # A built-in method may have simulated trials of its own kind, which can grow or be tilted.
    trials_alone: Callable[..., Trials] | None = None
    trials_with_arms: Callable[..., Trials] | None = None
    keys_read: tuple[str, ...] = ()  # by those trials themselves, and not through a part
    traits: Traits = Traits()

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    @property
    def essence(self) -> str:
        return self.name

    @property
    def keys(self) -> list[str]:
        """The endpoint keys that are the function's own parameters."""
        return [name for name in parameters_of(self.function) if name not in SUPPLIED]

    @property
    def gives_size(self) -> bool:
        return "power" in parameters_of(self.function)

    @property
    def drawing_parts(self) -> list[Callable[..., Any]]:
        """Those that simulate a trial, if it has them."""
        ways = ("draw",), ("draw_arm", "compare"), ("law", "compare")
        names = next((each for each in ways if set(each) <= set(self.parts)), ())
        return [self.parts[each] for each in names]

    @property
    def drawn_keys(self) -> set[str]:
        """Those that enter its simulated trials."""
        of_parts = (key for each in self.drawing_parts for key in parameters_of(each))
        return {*self.keys_read, *of_parts}

    @property
    def leaves_withdrawal(self) -> bool:
        """Whether the workbench allows for patients who give no outcome, under a key of its own."""
        return not self.events and "withdrawal" not in self.keys

    @property
    def takes_design_effect(self) -> bool:
        return self.samples == 2 and "design_effect" not in self.keys

    def says(self, part: str, values: Keys) -> bool:
        """Whether it has this part, and that holds of these keys."""
        return part in self.parts and bool(call(self.name, self.parts[part], values))

    def functions(self) -> list[Callable[..., Any]]:
        return [self.function, *self.parts.values()]

    def draw(self, function: Function) -> Function:
        """Simulate `trials` trials with `rng`, and return z as [trial, look].

        Sizes arrive as arrays with an entry per look. z is positive above the null value.
        """
        return self._add("draw", function, "rng", "trials")

    def draw_arm(self, function: Function) -> Function:
        """In place of `draw`: one arm's data, in any form, with `n` patients at each look.

        `is_control` says which. Several arms can then be compared with one control arm.
        """
        return self._add("draw_arm", function, "rng", "trials", "is_control")

    def compare(self, function: Function) -> Function:
        """With `draw_arm`: z as [trial, look], from the data of `control` and `experimental`."""
        return self._add("compare", function, "control", "experimental")

    def faults(self, function: Function) -> Function:
        """Yield a key and a message for each input that cannot be; the effect may be None."""
        return self._add("faults", function)

    def warnings(self, function: Function) -> Function:
        """Yield a sentence for each input that is taken, but is more often a slip."""
        return self._add("warnings", function)

    def exact(self, function: Function) -> Function:
        """For one proportion: whether its keys ask for the exact binomial test."""
        return self._add("exact", function)

    def statistic(self, function: Function) -> Function:
        """The test statistic when the estimate equals the effect: for bounds on its scale."""
        return self._add("statistic", function)

    def statistic_against(self, function: Function) -> Function:
        """The same, with `against` as the true effect: for intervals, if the variance varies."""
        return self._add("statistic_against", function, "against")

    def standard_error(self, function: Function) -> Function:
        """The estimate's own, where the statistic divides by another: for information levels."""
        return self._add("standard_error", function)

    def degrees_of_freedom(self, function: Function) -> Function:
        """Those of a t statistic, or None for a z statistic."""
        return self._add("degrees_of_freedom", function)

    def event_probability(self, function: Function) -> Function:
        """The share of patients who have an event, in a method that counts events."""
        return self._add("event_probability", function)

    def distant(self, function: Function) -> Function:
        """The distribution of z far from the null, for a second opinion on the power.

        Sizes arrive as arrays by look. It returns the means (positive above the null value), the
        information and the SDs. If the method's key `formula` is "distant", it sizes the trial.
        """
        return self._add("distant", function)

    def formula(self, function: Function) -> Function:
        """For the output: the name of the formula, or a pair of the test and what it rests on."""
        return self._add("formula", function)

    def _add(self, part: str, function: Function, *also: str) -> Function:
        unknown = set(parameters_of(function)) - {*SUPPLIED, *self.keys, *also}
        if unknown:
            raise TypeError(f"{self.name}: its {part} takes {min(unknown)}, which nothing supplies")
        self.parts[part] = function
        return function


@cache
def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function).parameters


def call(name: str, function: Callable[..., Any], available: Keys) -> Any:
    """Call part of a method with the arguments that it names. A failure names both."""
    arguments = {key: available[key] for key in parameters_of(function) if key in available}
    try:
        return function(**arguments)
    except ScenarioError:
        raise
    except Exception as error:
        what, frames = f"raised {error!r}", traceback.extract_tb(error.__traceback__)
        if len(frames) > 1:
            what += f" on line {frames[1].lineno}"
        raise fault(name, function, available, what) from error


def fault(name: str, function: Callable[..., Any], available: Keys, what: str) -> Exception:
    shown = [
        key
        for key in parameters_of(function)
        if key in available and key not in ("rng", "control", "experimental")
    ]
    inputs = ", ".join(f"{key}={quoted(available[key])}" for key in shown)
    return refusal("endpoint.method", f"{name} {what}, given {inputs}")
