"""The decorator that makes a function a method."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

from workbench.contracts.registry import BUILT_IN, REGISTERED, Registration
from workbench.contracts.request import Direction
from workbench.methods.keys import keys_of
from workbench.methods.method import SUPPLIED, Function, Method, Scale, parameters_of


def method(
    name: str,
    *,
    effect: str | None = None,
    null: float | str | Callable[..., float] | None = None,
    control: str | None = None,
    margins: Mapping[str, float] | None = None,
    scale: Scale = "difference",
    samples: Literal[1, 2] | None = None,
    events: bool = False,
    direction: Direction | None = None,
    title: str = "",
    hypothesis: str = "",
    columns: Mapping[str, tuple[str, str]] | None = None,
    alternatives: Mapping[str, Callable[..., float]] | None = None,
    phrases: Mapping[str, str | None] | None = None,
) -> Callable[[Callable[..., Any]], Method]:
    """Register a function that gives power or, if it takes `power`, the fixed size.

    The workbench fills in the parameters named n, n1, n2, events, allocation, alpha, sides,
    power and direction. The others become endpoint keys.

    effect: the key that holds the effect; the first by default.
    null: the effect under the null, or the key that holds it, or a function of the keys; 0, or
        1 for a ratio.
    control: the key of the control arm's value, where the effect is the experimental arm's.
    margins: keys that state a margin, each with its value for none. A margin needs one side.
    scale: the effect is any number, a positive ratio, or a proportion.
    samples: 2 if the function takes n1, n2 or allocation, unless stated.
    events: whether the size is a count of events.
    direction: the side that favours the experimental arm; upper, but lower with events.
    columns: a label and a format, such as ".3f", for each extra figure. The function then
        returns a mapping of those figures and its "power" (or "size").
    alternatives: other keys that can state the effect, each with a function that converts it.
    phrases: how a protocol words each key, such as "a dose of {} mg"; None leaves it out.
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
        if not keys or any(
            each not in keys for each in (effect, null, control) if isinstance(each, str)
        ):
            raise TypeError(f"{name}: the effect, and a null given by name, must be parameters")
        for key in keys:
            if key != key.lower() or key == "method" or key[0] == "_":
                raise TypeError(f"{name}: rename {key}; a key is a lower-case word, and not method")
        if ("power" in taken) == bool({"n", "n1", "n2", "events"} & set(taken)):
            raise TypeError(f"{name}: the function must take either a size or power")
        if null is None and scale == "proportion":
            raise TypeError(f"{name}: a proportion needs its null value")
        counts_events = events or "events" in taken
        arms = samples or (2 if {"n1", "n2", "allocation"} & set(taken) else 1)
        is_arm_value = arms == 2 and scale != "ratio"
        described = Method(
            name=name,
            function=function,
            effect=effect or keys[0],
            null=float(scale == "ratio") if null is None else null,
            scale=scale,
            control=control or (null if isinstance(null, str) and is_arm_value else None),
            margins=margins or {},
            samples=arms,
            events=counts_events,
            favourable=direction or ("lower" if counts_events else "upper"),
            title=title or name,
            hypothesis=hypothesis,
            columns=columns or {},
            alternatives=alternatives or {},
            phrases=phrases or {},
        )
        REGISTERED[name] = Registration(partial(keys_of, described), described.functions)
        return described

    return register


def part_of(method: Method, name: str, *also: str) -> Callable[[Function], Function]:
    """For the parts that only built-in methods have.

    roughness: a `Roughness`, at the last look. nuisance: the key that the null hypothesis leaves
    open, and plausible values of it. outcome: one patient's, as an `Outcome`. fewest: the patients
    that its test needs in an arm. sequences: whether its two groups are those of a crossover.
    enumerated: whether its test has a power only by enumeration. both_reject: the chance that two
    one-sided t tests do, given `shifts`, their noncentralities. pooled: its `Pooled`, for blinded
    re-estimation. in_hand: its keys as the `control` and `experimental` arms of a look give them.
    """
    return lambda function: method._add(name, function, *also)
