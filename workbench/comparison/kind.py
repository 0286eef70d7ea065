"""What the kinds of design that are one comparison have in common."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, TypeVar

from workbench.comparison.contract import Kind
from workbench.comparison.keys import DesignKeys
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.tables.answer import answer_facts, verdict
from workbench.comparison.tables.design import design_blocks, formula_details
from workbench.comparison.tables.monitoring import decision, monitoring_blocks
from workbench.comparison.tables.simulation import simulation_blocks
from workbench.comparison.tables.sweeps import sweep_layout
from workbench.keys.section import Section
from workbench.report.blocks import Facts, Paragraph, Part
from workbench.report.sweeps import SweepLayout, SweptFigure

OwnRow = TypeVar("OwnRow", bound=ComparisonRow)


class ComparisonKind(Kind[OwnRow]):
    sections: ClassVar[Mapping[str, type[Section]]] = {
        "design": DesignKeys,
        "observed": ObservedKeys,
    }
    swept_figures: ClassVar[Sequence[SweptFigure]] = ()  # besides those of any comparison

    def answer(self, row: OwnRow) -> Iterator[Part]:
        if row.monitoring:
            yield Paragraph(f"Decision: {self.decision(row)}", is_strong=True)
        yield self.facts(row)
        yield from verdict(row)

    def decision(self, row: OwnRow) -> str:
        return decision(row)

    def facts(self, row: OwnRow) -> Facts:
        return answer_facts(row)

    def tables(self, row: OwnRow) -> Iterator[Part]:
        yield from self.monitoring_tables(row)
        yield from self.design_tables(row)
        yield from simulation_blocks(row)
        yield formula_details(row, self.planned_power(row))

    def design_tables(self, row: OwnRow) -> Iterator[Part]:
        return design_blocks(row)

    def monitoring_tables(self, row: OwnRow) -> Iterator[Part]:
        return monitoring_blocks(row)

    def planned_power(self, row: OwnRow) -> float:
        return row.analytic.power

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        comparisons = [row for row in rows if isinstance(row, ComparisonRow)]
        return sweep_layout(swept, comparisons, self.swept_figures)
