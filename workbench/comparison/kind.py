"""The single comparison, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from workbench.comparison.contract import Kind
from workbench.comparison.keys import DesignKeys
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.comparison.solution import NAME, Comparison
from workbench.comparison.tables.answer import answer_facts, verdict
from workbench.comparison.tables.design import design_blocks, formula_details
from workbench.comparison.tables.monitoring import decision, monitoring_blocks
from workbench.comparison.tables.simulation import found_by_simulation, simulation_blocks
from workbench.comparison.tables.sweeps import sweep_layout
from workbench.keys.section import Section
from workbench.report.blocks import Facts, Paragraph, Part, Row
from workbench.report.sweeps import SweepLayout


class SingleComparison(Kind):
    name: ClassVar[str] = NAME
    is_tunable: ClassVar[bool] = True  # by simulation.calibrate and simulation.sizes
    sections: ClassVar[Mapping[str, type[Section]]] = {
        "design": DesignKeys,
        "observed": ObservedKeys,
    }

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return True

    def read(self, document: Mapping[str, Any], seed: int) -> Comparison:
        return read_comparison(document, seed)

    def answer(self, scenario: Row, row: Row) -> Iterator[Part]:
        if "monitoring" in row:
            yield Paragraph(f"Decision: {self.decision(scenario['design'], row)}", is_strong=True)
        yield self.facts(scenario, row)
        yield from verdict(scenario, row, self.is_tunable)

    def decision(self, design: Row, row: Row) -> str:
        return decision(design, row)

    def facts(self, scenario: Row, row: Row) -> Facts:
        return answer_facts(scenario, row)

    def tables(self, scenario: Row, row: Row) -> Iterator[Part]:
        if "monitoring" in row:
            yield from self.monitoring_tables(scenario["design"], row)
        yield from found_by_simulation(row)
        yield from self.design_tables(scenario["design"], row)
        if "simulated" in row:
            yield from simulation_blocks(scenario, row)
        yield formula_details(scenario["design"], row)

    def design_tables(self, design: Row, row: Row) -> Iterator[Part]:
        return design_blocks(design, row)

    def monitoring_tables(self, design: Row, row: Row) -> Iterator[Part]:
        return monitoring_blocks(design, row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        return sweep_layout(swept, rows)
