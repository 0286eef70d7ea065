"""How patients are arranged: one by one, unless a section of the scenario says otherwise."""

from workbench.contracts.endpoint import Endpoint
from workbench.core.plain import Keys
from workbench.keys.section import Section


class Layout(Section):
    """It makes of any endpoint another, which every kind of design takes as it takes the first."""

    def arranged(self, endpoint: Endpoint) -> Endpoint:
        return endpoint


LAYOUTS: dict[str, type[Layout]] = {}  # by the name of their section


def read_layout(document: Keys) -> tuple[Layout, Keys]:
    """With its section, if it has one, as the result is to have it."""
    for name, keys in LAYOUTS.items():
        if document.get(name) is not None:
            layout = keys.read(name, document[name])
            return layout, {name: layout.as_typed()}
    return Layout(), {}
