"""Where methods come from: this package, installed entry points, and files named by the user."""

import runpy
import traceback
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.endpoints.formula.method import BUILT_IN, REGISTERED, Method
from workbench.errors import Problem, ScenarioError, quoted, refusal, suggestion

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

_MODULES = {
    "one-mean": "means",
    "two-means": "means",
    "one-proportion": "proportions",
    "two-proportions": "proportions",
    "logrank": "logrank",
}


def method_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *REGISTERED, *_entry_points()]))


def find_method(name: str) -> Method:
    if name in _MODULES:
        import_module(f"workbench.endpoints.{_MODULES[name]}")
    elif name not in REGISTERED and (entry := _entry_points().get(name)):
        try:
            entry.load()
        except Exception as error:
            message = f"the installed method {name} ({entry.value}) failed to load: {error!r}"
            raise refusal("endpoint.method", message) from error
    if name not in REGISTERED:
        hint = suggestion(name, [each for each in method_names() if each != name])
        message = f"{quoted(name)} is not a method (load your own with --plugin); {hint}"
        raise refusal("endpoint.method", message)
    return REGISTERED[name]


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


def _entry_points() -> dict[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group="workbench.methods")}
