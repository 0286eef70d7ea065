"""The kinds of design."""

from collections.abc import Mapping
from typing import Any

from workbench.comparison.contract import Kind, Proposal
from workbench.comparison.kind import SingleComparison
from workbench.counts.kind import ExactDesign
from workbench.designs.arms.kind import SeveralArms
from workbench.designs.hypotheses.kind import SeveralHypotheses
from workbench.designs.optimal.kind import OptimalDesign
from workbench.designs.reestimation.kind import Reestimation
from workbench.designs.simon.kind import SimonDesign
from workbench.report.blocks import Row

# The first that a scenario asks for reads it.
KINDS: tuple[Kind, ...] = (
    SeveralHypotheses(),
    SeveralArms(),
    SimonDesign(),
    ExactDesign(),
    OptimalDesign(),
    Reestimation(),
    SingleComparison(),
)
OWN_SECTIONS = [name for kind in KINDS for name in kind.own_sections]


def read_design(document: Mapping[str, Any], seed: int) -> Proposal:
    return next(kind for kind in KINDS if kind.is_asked_for(document)).read(document, seed)


def kind_of(row: Row) -> Kind:
    return next(kind for kind in KINDS if kind.name == row["method"]["design"])
