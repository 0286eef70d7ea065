"""The kinds of design."""

from dataclasses import replace
from functools import partial
from typing import Any

from workbench.comparison.contract import Kind, Proposal
from workbench.comparison.guesses import read_with_guesses
from workbench.core.plain import Keys
from workbench.designs.arms.kind import SeveralArms
from workbench.designs.blinded.kind import BlindedReestimation
from workbench.designs.exact import ExactDesign
from workbench.designs.hypotheses.coprimary.kind import CoPrimaryEndpoints
from workbench.designs.hypotheses.kind import SeveralHypotheses
from workbench.designs.optimal.kind import OptimalDesign
from workbench.designs.reestimation.kind import Reestimation
from workbench.designs.simon.kind import SimonDesign
from workbench.designs.single import SingleComparison

# The first that a scenario asks for reads it.
KINDS: tuple[Kind[Any], ...] = (
    CoPrimaryEndpoints(),
    SeveralHypotheses(),
    SeveralArms(),
    SimonDesign(),
    ExactDesign(),
    OptimalDesign(),
    BlindedReestimation(),
    Reestimation(),
    SingleComparison(),
)
# The sections whose entries have names that the user chooses.
OWN_SECTIONS = [*dict.fromkeys(name for kind in KINDS for name in kind.own_sections), "what_if"]


def read_design(document: Keys, seed: int) -> Proposal:
    kind = next(kind for kind in KINDS if kind.is_asked_for(document))
    return replace(read_with_guesses(partial(kind.read, seed=seed), document), kind=kind.name)


def kind_named(name: str | None) -> Kind[Any]:
    return next(kind for kind in KINDS if kind.name == name)
