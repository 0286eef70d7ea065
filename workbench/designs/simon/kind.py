"""Simon's design, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from workbench.comparison.criterion import SPELLINGS
from workbench.comparison.keys import gives
from workbench.counts.kind import ExactDesign, read_exact
from workbench.counts.monitoring import ObservedCounts
from workbench.designs.simon.keys import SimonKeys
from workbench.designs.simon.solution import NAME, SimonComparison
from workbench.designs.simon.tables import admissible_blocks
from workbench.report.blocks import Part, Row
from workbench.report.formats import count
from workbench.report.sweeps import SweepLayout, SweptFigure


class SimonDesign(ExactDesign):
    name: ClassVar = NAME
    sections: ClassVar = {"design": SimonKeys, "observed": ObservedCounts}

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return gives(document, *SPELLINGS) and super().is_asked_for(document)

    def read(self, document: Mapping[str, Any], seed: int) -> SimonComparison:
        comparison = read_exact(document, seed, SimonKeys)
        keys = SimonKeys.read("design", comparison.resolved["design"])
        return SimonComparison(**vars(comparison), criterion=keys.criterion)

    def design_tables(self, design: Row, row: Row) -> Iterator[Part]:
        yield from super().design_tables(design, row)
        yield from admissible_blocks(row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        layout = super().sweep_layout(swept, rows)
        first_stage = SweptFigure("First stage", "exact.looks.n.0", count)
        return replace(layout, analytic=[first_stage, *layout.analytic])
