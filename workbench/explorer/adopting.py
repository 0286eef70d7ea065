"""A repaired design as the user's own text, changed only where the repair changed it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from workbench.core.errors import ScenarioError
from workbench.core.plain import Keys, plain
from workbench.designs.registry import read_design
from workbench.explorer.editing import KeyPath, assigned, with_comments_of
from workbench.result.files import repaired_scenario
from workbench.result.stored import Parsed
from workbench.scenario.reading import parse_scenario


def repaired_text(text: str, result: Parsed) -> str | None:
    """If the text cannot be changed so, the repaired scenario is written anew."""
    anew = repaired_scenario(result)
    if anew is None:
        return None
    with suppress(ScenarioError):
        changed, wanted = assigned(text, [(("simulation", "repair"), None)]), _trial(anew)
        for _ in range(2):  # A change can move a default, as listed bounds do that of the looks.
            changed = assigned(changed, list(_differences(_trial(changed), wanted)))
        if _trial(changed) == wanted:
            return changed
    return with_comments_of(text, anew)


def _trial(text: str) -> Keys:
    document = {**parse_scenario(text).document, "simulation": False}
    resolved: Keys = plain(read_design(document, seed=0).resolved)
    return {name: section for name, section in resolved.items() if name != "simulation"}


def _differences(old: Any, new: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """A mapping that has other keys than before, such as a boundary's, is changed whole."""
    are_mappings = isinstance(old, dict) and isinstance(new, dict)
    if are_mappings and (len(path) < 2 or old.keys() == new.keys()):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield path, new
