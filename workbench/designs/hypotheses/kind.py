"""Several hypotheses that pass alpha on, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from workbench.comparison.contract import Kind
from workbench.designs.hypotheses import tables
from workbench.designs.hypotheses.keys import HypothesisKeys, JointSimulationKeys
from workbench.designs.hypotheses.reading import read_strategy
from workbench.designs.hypotheses.solution import NAME, Strategy
from workbench.report.blocks import Part, Row
from workbench.report.sweeps import SweepLayout


class SeveralHypotheses(Kind):
    name: ClassVar = NAME
    sections: ClassVar = {"simulation": JointSimulationKeys}
    named_sections: ClassVar = {"hypotheses": HypothesisKeys}
    own_sections: ClassVar = ("hypotheses",)

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return document.get("hypotheses") is not None

    def read(self, document: Mapping[str, Any], seed: int) -> Strategy:
        return read_strategy(document, seed)

    def answer(self, scenario: Row, row: Row) -> Iterator[Part]:
        return tables.answer(scenario, row)

    def tables(self, scenario: Row, row: Row) -> Iterator[Part]:
        yield from tables.monitoring_blocks(row)
        yield from tables.design_blocks(scenario, row)
        if "simulated" in row:
            yield from tables.simulation_blocks(scenario, row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        return tables.sweep_layout(swept, rows)
