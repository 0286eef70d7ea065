"""What a method is. Its author supplies the mathematics; the workbench solves and reports."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, TypeVar

from workbench.errors import quoted, refusal

Function = TypeVar("Function", bound=Callable[..., Any])
Direction = Literal["upper", "lower"]
Scale = Literal["difference", "ratio", "proportion"]

# Parameters with these names are filled in by the workbench. All others are endpoint keys.
SUPPLIED = {"n", "n1", "n2", "events", "allocation", "alpha", "sides", "power", "direction"}
BUILT_IN = ("one-mean", "two-means", "one-proportion", "two-proportions", "logrank", "survival")
REGISTERED: dict[str, "Method"] = {}


@dataclass(eq=False)
class Method:
    """A registered function. Its own decorators add the optional parts of the contract."""

    name: str
    function: Callable[..., Any]
    effect: str
    null: float | str
    scale: Scale
    samples: int
    events: bool
    favourable: Direction
    title: str
    hypothesis: str
    columns: Mapping[str, tuple[str, str]]
    alternatives: Mapping[str, Callable[..., float]]
    parts: dict[str, Callable[..., Any]] = field(default_factory=dict)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    @property
    def keys(self) -> list[str]:
        """The endpoint keys that are the function's own parameters."""
        return [name for name in parameters_of(self.function) if name not in SUPPLIED]

    @property
    def gives_size(self) -> bool:
        return "power" in parameters_of(self.function)

    @property
    def null_is_control(self) -> bool:
        """Whether the effect is the experimental arm's value, and its null the control arm's."""
        return self.samples == 2 and self.scale != "ratio" and isinstance(self.null, str)

    def draw(self, function: Function) -> Function:
        """Simulate `trials` trials with `rng`, and return z as [trial, look].

        Sizes arrive as arrays with an entry per look. z is positive above the null value.
        """
        return self._add("draw", function, "rng", "trials")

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

    def formula(self, function: Function) -> Function:
        """The name of the formula, for the output."""
        return self._add("formula", function)

    def _add(self, part: str, function: Function, *also: str) -> Function:
        unknown = set(parameters_of(function)) - {*SUPPLIED, *self.keys, *also}
        if unknown:
            raise TypeError(f"{self.name}: its {part} takes {min(unknown)}, which nothing supplies")
        self.parts[part] = function
        return function


def method(
    name: str,
    *,
    effect: str | None = None,
    null: float | str | None = None,
    scale: Scale = "difference",
    samples: Literal[1, 2] | None = None,
    events: bool = False,
    direction: Direction | None = None,
    title: str = "",
    hypothesis: str = "",
    columns: Mapping[str, tuple[str, str]] | None = None,
    alternatives: Mapping[str, Callable[..., float]] | None = None,
) -> Callable[[Callable[..., Any]], Method]:
    """Register a function that gives power or, if it takes `power`, the fixed size.

    The workbench fills in the parameters named n, n1, n2, events, allocation, alpha, sides,
    power and direction. The others become endpoint keys.

    effect: the key that holds the effect; the first by default.
    null: the effect under the null, or the key that holds it; 0, or 1 for a ratio.
    scale: the effect is any number, a positive ratio, or a proportion.
    samples: 2 if the function takes n1, n2 or allocation, unless stated.
    events: whether the size is a count of events.
    direction: the side that favours the experimental arm; upper, but lower with events.
    columns: a label and a format, such as ".3f", for each extra figure. The function then
        returns a mapping of those figures and its "power" (or "size").
    alternatives: other keys that can state the effect, each with a function that converts it.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        raise TypeError(f'a method needs a lower-case name such as "z-test", not {name!r}')
    if scale not in ("difference", "ratio", "proportion"):
        raise TypeError(f"{name}: scale is difference, ratio or proportion, not {scale!r}")
    if direction not in (None, "upper", "lower") or samples not in (None, 1, 2):
        raise TypeError(f"{name}: direction is upper or lower, and samples is 1 or 2")
    for _, number_format in (columns or {}).values():
        format(1.0, number_format)

    def register(function: Callable[..., Any]) -> Method:
        taken = parameters_of(function)
        keys = [each for each in taken if each not in SUPPLIED]
        if name in BUILT_IN and not function.__module__.startswith("workbench.endpoints."):
            raise TypeError(f"{name} is a built-in method; choose another name")
        if not keys or any(each not in keys for each in (effect, null) if isinstance(each, str)):
            raise TypeError(f"{name}: the effect, and a null given by name, must be parameters")
        for key in keys:
            if key != key.lower() or key == "method" or key[0] == "_":
                raise TypeError(f"{name}: rename {key}; a key is a lower-case word, and not method")
        if ("power" in taken) == bool({"n", "n1", "n2", "events"} & set(taken)):
            raise TypeError(f"{name}: the function must take either a size or power")
        if null is None and scale == "proportion":
            raise TypeError(f"{name}: a proportion needs its null value")
        counts_events = events or "events" in taken
        REGISTERED[name] = Method(
            name=name,
            function=function,
            effect=effect or keys[0],
            null=float(scale == "ratio") if null is None else null,
            scale=scale,
            samples=samples or (2 if {"n1", "n2", "allocation"} & set(taken) else 1),
            events=counts_events,
            favourable=direction or ("lower" if counts_events else "upper"),
            title=title or name,
            hypothesis=hypothesis,
            columns=columns or {},
            alternatives=alternatives or {},
        )
        return REGISTERED[name]

    return register


@cache
def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(function).parameters


def call(name: str, function: Callable[..., Any], available: Mapping[str, Any]) -> Any:
    """Call part of a method with the arguments that it names. A failure names both."""
    arguments = {key: available[key] for key in parameters_of(function) if key in available}
    try:
        return function(**arguments)
    except Exception as error:
        line = getattr(error.__traceback__ and error.__traceback__.tb_next, "tb_lineno", None)
        what = f"raised {error!r}" + f" on line {line}" * bool(line)
        raise fault(name, function, available, what) from error


def fault(
    name: str, function: Callable[..., Any], available: Mapping[str, Any], what: str
) -> Exception:
    shown = [key for key in parameters_of(function) if key in available and key != "rng"]
    inputs = ", ".join(f"{key}={quoted(available[key])}" for key in shown)
    return refusal("endpoint.method", f"{name} {what}, given {inputs}")
