"""The kinds of design. Each is loaded only for a scenario that may ask for it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

from workbench.comparison.contract import Kind, Proposal
from workbench.comparison.guesses import read_with_guesses
from workbench.core.plain import Keys
from workbench.keys.section import Section


class _Home(NamedTuple):
    path: str  # of its class, within `designs`
    signs: tuple[str, ...] = ()  # keys, of which a scenario that asks for it has at least one


_OPTIMISE = "design.optimise", "design.optimize"
# The first that a scenario asks for reads it.
_HOMES = {
    "co-primary": _Home("hypotheses.coprimary.kind.CoPrimaryEndpoints", ("hypotheses",)),
    "hypotheses": _Home("hypotheses.kind.SeveralHypotheses", ("hypotheses",)),
    "arms": _Home("arms.kind.SeveralArms", ("arms",)),
    "simon": _Home("simon.kind.SimonDesign", _OPTIMISE),
    "exact": _Home("exact.ExactDesign", ("endpoint",)),
    "optimal": _Home("optimal.kind.OptimalDesign", _OPTIMISE),
    "blinded": _Home("blinded.kind.BlindedReestimation", ("design.reestimate",)),
    "reestimation": _Home("reestimation.kind.Reestimation", ("design.reestimate",)),
    "single": _Home("single.SingleComparison"),
}
# The sections whose entries have names that the user chooses.
OWN_SECTIONS = ["hypotheses", "arms", "what_if"]


@cache
def kind_named(name: str | None) -> Kind[Any]:
    module, _, own = _HOMES[str(name)].path.rpartition(".")
    kind: Kind[Any] = getattr(import_module(f"workbench.designs.{module}"), own)()
    return kind


def kinds(document: Keys | None = None) -> list[Kind[Any]]:
    """Those that this scenario may ask for; all of them, with none."""
    return [
        kind_named(name)
        for name, (_, signs) in _HOMES.items()
        if document is None or not signs or any(_has(document, each) for each in signs)
    ]


def _has(document: Keys, dotted: str) -> bool:
    section, _, key = dotted.partition(".")
    own = document.get(section)
    return isinstance(own, Mapping) and key in own if key else own is not None


def switching_keys(section: str) -> dict[str, type[Section]]:
    """The keys of this section that ask for another kind, each with the section that has it."""
    firsts = {name: home.signs[0].partition(".") for name, home in _HOMES.items() if home.signs}
    return {
        key: kind_named(name).sections[section]
        for name, (own, _, key) in firsts.items()
        if key and own == section
    }


def kind_for(document: Keys) -> Kind[Any]:
    return next(kind for kind in kinds(document) if kind.is_asked_for(document))


def read_design(document: Keys, seed: int) -> Proposal:
    kind = kind_for(document)
    return replace(read_with_guesses(partial(kind.read, seed=seed), document), kind=kind.name)
