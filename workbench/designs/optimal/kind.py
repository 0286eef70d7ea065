"""The optimal design, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from workbench.comparison.criterion import SPELLINGS, OptimalKeys
from workbench.comparison.keys import gives
from workbench.comparison.kind import SingleComparison
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.designs.optimal.solution import NAME, OptimalComparison
from workbench.designs.optimal.tables import comparison_blocks
from workbench.report.blocks import Part, Row
from workbench.report.formats import fixed
from workbench.report.sweeps import SweepLayout, SweptFigure


class OptimalDesign(SingleComparison):
    name: ClassVar = NAME
    sections: ClassVar = {"design": OptimalKeys, "observed": ObservedKeys}

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return gives(document, *SPELLINGS)

    def read(self, document: Mapping[str, Any], seed: int) -> OptimalComparison:
        comparison = read_comparison(document, seed, design_keys=OptimalKeys)
        keys = OptimalKeys.read("design", comparison.resolved["design"])
        return OptimalComparison(**vars(comparison), criterion=keys.criterion)

    def design_tables(self, design: Row, row: Row) -> Iterator[Part]:
        yield from super().design_tables(design, row)
        yield from comparison_blocks(design, row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        layout = super().sweep_layout(swept, rows)
        criterion = SweptFigure("Criterion", "analytic.criterion", fixed)
        return replace(layout, analytic=[*layout.analytic, criterion])
