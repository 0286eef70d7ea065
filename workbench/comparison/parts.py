"""A truth that says something of each arm, or of each hypothesis."""

from collections.abc import Sequence

from workbench.core.errors import quoted, refusal, suggestion
from workbench.core.plain import Keys
from workbench.keys.names import key_of, matching, name_of
from workbench.keys.section import as_mapping


def by_part(truth: Keys, section: str, names: Sequence[str]) -> tuple[Keys, dict[str, Keys]]:
    """The keys that all share; and by name, those that lie over them."""
    path, own = f"simulation.truth.{section}", dict[str, Keys]()
    for typed, keys in as_mapping(path, truth.get(section)).items():
        if (name := matching(name_of(typed), names)) not in names:
            raise refusal(path, f"{quoted(name)} is not among them; {suggestion(name, names)}")
        inner = as_mapping(f"{path}.{typed}", keys)
        if list(inner) == ["endpoint"]:  # as a hypothesis itself is written
            inner = as_mapping(f"{path}.{typed}.endpoint", inner["endpoint"])
        own[name] = {key_of(key): value for key, value in inner.items()}
    return {key: truth[key] for key in truth if key != section}, own
