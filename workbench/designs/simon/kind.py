"""Simon's design, as a kind of design."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from workbench.comparison.criterion import SPELLINGS
from workbench.comparison.keys import gives
from workbench.comparison.rows import Row
from workbench.core.plain import Keys
from workbench.counts.kind import CountKind, read_exact
from workbench.counts.monitoring import ObservedCounts
from workbench.designs.simon.keys import SimonKeys
from workbench.designs.simon.solution import SimonComparison
from workbench.designs.simon.tables import SimonRow, admissible_blocks
from workbench.report.blocks import Part
from workbench.report.formats import count
from workbench.report.sweeps import SweepLayout, SweptFigure


class SimonDesign(CountKind[SimonRow]):
    name = "simon"
    row_type = SimonRow
    sections: ClassVar = {"design": SimonKeys, "observed": ObservedCounts}

    def is_asked_for(self, document: Keys) -> bool:
        return gives(document, *SPELLINGS) and super().is_asked_for(document)

    def read(self, document: Keys, seed: int) -> SimonComparison:
        return SimonComparison(**vars(read_exact(document, seed, SimonKeys)))

    def design_tables(self, row: SimonRow) -> Iterator[Part]:
        yield from super().design_tables(row)
        yield from admissible_blocks(row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        layout = super().sweep_layout(swept, rows)
        first_stage = SweptFigure("First stage", "exact.looks.n.0", count)
        return replace(layout, analytic=[first_stage, *layout.analytic])
