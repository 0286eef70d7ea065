"""How patients are arranged: one by one, unless a section of the scenario says otherwise."""

from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name

from workbench.contracts.endpoint import Endpoint
from workbench.core.plain import Keys
from workbench.keys.section import Section


class Layout(Section):
    """It makes of any endpoint another, which every kind of design takes as it takes the first."""

    def arranged(self, endpoint: Endpoint) -> Endpoint:
        return endpoint

    def under(self, changes: Keys) -> "Layout":
        """As it really is. It refuses a change to what belongs to the design."""
        return self

    def require_fit(self, document: Keys) -> None:
        """Refuses any other key of the scenario that it cannot go with."""


# By the name of their section. Each is loaded when a scenario first has it.
LAYOUTS: dict[str, Callable[[], type[Layout]]] = {
    "clusters": partial(resolve_name, "workbench.layouts.clusters.layout:Clusters"),
}


def read_layout(document: Keys) -> tuple[Layout, Keys]:
    """With its section, if it has one, as the result is to have it."""
    for name, keys in LAYOUTS.items():
        if document.get(name) is not None:
            layout = keys().read(name, document[name])
            layout.require_fit(document)
            return layout, {name: layout.as_typed()}
    return Layout(), {}
