"""Several arms against one control, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from workbench.comparison.contract import Kind
from workbench.designs.arms import tables
from workbench.designs.arms.keys import ArmsDesignKeys, ObservedArms
from workbench.designs.arms.reading import read_arms
from workbench.designs.arms.solution import NAME, ArmsProposal
from workbench.report.blocks import Part, Row
from workbench.report.sweeps import SweepLayout


class SeveralArms(Kind):
    name: ClassVar = NAME
    sections: ClassVar = {"design": ArmsDesignKeys, "observed": ObservedArms}
    own_sections: ClassVar = ("arms",)

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return document.get("arms") is not None

    def read(self, document: Mapping[str, Any], seed: int) -> ArmsProposal:
        return read_arms(document, seed)

    def answer(self, scenario: Row, row: Row) -> Iterator[Part]:
        return tables.answer(scenario, row)

    def tables(self, scenario: Row, row: Row) -> Iterator[Part]:
        if "monitoring" in row:
            yield from tables.monitoring_blocks(row)
        yield from tables.design_blocks(scenario["design"], row)
        if "simulated" in row:
            yield from tables.simulation_blocks(row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        return tables.sweep_layout(swept, rows)
