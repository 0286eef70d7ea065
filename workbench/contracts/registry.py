"""Where endpoints come from: this package, installed entry points, and files named by the user."""

import runpy
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.contracts.endpoint import EndpointKeys
from workbench.core.errors import Problem, ScenarioError, quoted, refusal
from workbench.keys.hints import hint
from workbench.keys.section import as_mapping
from workbench.keys.values import squeezed

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

# Each built-in method, and the module that registers it when a scenario first names it.
BUILT_IN = {
    "one-mean": "means.one",
    "two-means": "means.two",
    "repeated-means": "means.repeated",
    "crossover-means": "means.crossover",
    "geometric-means": "means.geometric",
    "one-proportion": "proportions.one",
    "two-proportions": "proportions.two",
    "two-rates": "rates.two",
    "ordinal": "ordinal.method",
    "vaccine": "vaccine",
    "logrank": "survival.closed_form",
    "survival": "survival.keys",
}


@dataclass(frozen=True, eq=False)
class Registration:
    keys: Callable[[], type[EndpointKeys]]
    functions: Callable[[], Iterable[Callable[..., Any]]] = tuple  # that a result depends on


REGISTERED: dict[str, Registration] = {}
_is_closed = False


def method_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *REGISTERED, *_entry_points()]))


def method_of(typed: Mapping[Any, Any]) -> str:
    """The method that an `endpoint` section names, in its own spelling."""
    name = typed.get("method")
    if name is None:
        raise refusal("endpoint.method", f"is needed; choose from {', '.join(method_names())}")
    if not isinstance(name, str):
        raise refusal("endpoint.method", f"{quoted(name)} must be the name of a method")
    known = [*BUILT_IN, *REGISTERED]
    if name in known:
        return name
    alike = (each for each in known if squeezed(each) == squeezed(name))
    return next(alike, name.strip().lower().replace("_", "-"))


def keys_of(name: str) -> type[EndpointKeys]:
    if name in BUILT_IN:
        import_module(f"workbench.endpoints.{BUILT_IN[name]}")
    elif name not in REGISTERED and (entry := _entry_points().get(name)):
        try:
            entry.load()
        except Exception as error:
            message = f"the installed method {name} ({entry.value}) failed to load: {error!r}"
            raise refusal("endpoint.method", message) from error
    if name not in REGISTERED:
        advice = hint(name, [each for each in method_names() if each != name])
        message = f"{quoted(name)} is not a method (load your own with --plugin); {advice}"
        raise refusal("endpoint.method", message)
    return REGISTERED[name].keys()


def read_endpoint(typed: object) -> tuple[str, EndpointKeys]:
    """The method's name, and its other keys."""
    given = as_mapping("endpoint", typed)
    method = method_of(given)
    others = {key: value for key, value in given.items() if key != "method"}
    return method, keys_of(method).read("endpoint", others)


def load_plugin(path: Path) -> None:
    """Run a file that registers methods. It is no module, so its functions travel by value."""
    if not path.is_file():
        raise ScenarioError(Problem("there is no such plug-in file", file=str(path)))
    before = dict(REGISTERED)
    try:
        runpy.run_path(str(path), run_name="workbench_plugin")
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((each.lineno for each in frames if each.filename == str(path)), None)
        message = f"the plug-in failed to load: {type(error).__name__}: {error}"
        raise ScenarioError(Problem(message, line=line, file=str(path))) from error
    if before == REGISTERED:
        raise ScenarioError(Problem("registers no method with @workbench.method", file=str(path)))


def close_registry() -> list[ScenarioError]:
    """Load every installed method now, so that no scenario loads one later. Gives the faults."""
    global _is_closed
    faults = []
    for name in _entry_points():
        try:
            keys_of(name)
        except ScenarioError as error:
            faults.append(error)
    _is_closed = True
    return faults


def _entry_points() -> dict[str, "EntryPoint"]:
    if _is_closed:
        return {}
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group="workbench.methods")}
