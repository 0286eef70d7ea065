"""A built-in method whose keys state a model, which then has the mathematics."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from workbench.methods.law_trials import law_of
from workbench.methods.method import Method, Traits, parameters_of
from workbench.methods.registration import method, part_of

_PARTS = (
    *("statistic", "statistic_against", "standard_error", "degrees_of_freedom", "formula"),
    *("roughness", "nuisance", "outcome", "fewest", "sequences", "both_reject", "compare"),
)
_ALSO_SUPPLIED = "against", "control", "experimental", "shifts"


def modelled(
    name: str, model: Any, traits: Traits, **described: Any
) -> Callable[[Callable[..., object]], Method]:
    """Register a function from keys to an instance of `model`, with the arguments of `method`.

    The model's `power` and `law` are the method's, and so is any member that is named as a part.
    """

    def register(build: Callable[..., object]) -> Method:
        registered = method(name, **described)(_asking(build, model.power))
        registered.traits = traits
        law_of(registered)(_asking(build, model.law))
        for part in _PARTS:
            if member := getattr(model, part, None):
                part_of(registered, part, *_ALSO_SUPPLIED)(_asking(build, member))
        return registered

    return register


def _asking(build: Callable[..., object], member: Callable[..., Any]) -> Callable[..., Any]:
    """A function of the arguments of both: `build` makes the model, and its `member` answers."""
    keys, (_, *others) = parameters_of(build), parameters_of(member).values()

    @wraps(build)
    def ask(**given: Any) -> Any:
        answer = getattr(build(**{key: given[key] for key in keys}), member.__name__)
        return answer(*(given[each.name] for each in others))

    by_name = [each.replace(kind=each.KEYWORD_ONLY) for each in (*others, *keys.values())]
    ask.__signature__ = inspect.Signature(by_name)  # type: ignore[attr-defined]
    return ask
