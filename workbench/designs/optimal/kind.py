"""The optimal design as a kind of design, with how the usual ones compare."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from workbench.comparison.criterion import SPELLINGS, criterion_in_words
from workbench.comparison.keys import gives
from workbench.comparison.kind import ComparisonKind
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.comparison.rows import ComparisonRow
from workbench.core.plain import Keys
from workbench.designs.optimal.keys import OptimalKeys
from workbench.designs.optimal.solution import OptimalAnalytic, OptimalComparison
from workbench.report.blocks import Heading, Paragraph, Part, table
from workbench.report.formats import fixed
from workbench.report.sweeps import SweptFigure


@dataclass(frozen=True, kw_only=True)
class OptimalRow(ComparisonRow):
    analytic: OptimalAnalytic


class OptimalDesign(ComparisonKind[OptimalRow]):
    name = "optimal"
    row_type = OptimalRow
    sections: ClassVar = {"design": OptimalKeys, "observed": ObservedKeys}
    swept_figures: ClassVar = (SweptFigure("Criterion", "analytic.criterion", fixed),)

    def is_asked_for(self, document: Keys) -> bool:
        return gives(document, *SPELLINGS)

    def read(self, document: Keys, seed: int) -> OptimalComparison:
        return OptimalComparison(**vars(read_comparison(document, seed, OptimalKeys)))

    def design_tables(self, row: OptimalRow) -> Iterator[Part]:
        criterion, compared = row.design_as(OptimalKeys).criterion, row.analytic.compared
        cap = (criterion.cap or float("inf")) + 1e-6
        columns = {
            "Design": [each.name + (", over the cap" if each.n > cap else "") for each in compared],
            "Maximum": [fixed(each.n, 3) for each in compared],
            "Mean, H0": [fixed(each.h0, 3) for each in compared],
            "Mean, H1": [fixed(each.h1, 3) for each in compared],
            "Mean, worst": [fixed(each.max, 3) for each in compared],
            "Criterion": [fixed(each.criterion) for each in compared],
        }
        yield from super().design_tables(row)
        yield Heading("Beside the usual designs", pictures=["expected-size"])
        yield table(columns, text=["Design"])
        words = criterion_in_words(criterion)
        yield Paragraph(f"Sizes are multiples of the fixed size. The criterion is {words}.")
