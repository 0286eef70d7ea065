"""The single comparison, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from workbench.designs.contract import Kind
from workbench.designs.keys import DesignKeys
from workbench.designs.single.monitoring_tables import monitoring_blocks
from workbench.designs.single.observed import ObservedKeys
from workbench.designs.single.reading import read_comparison
from workbench.designs.single.simulation_tables import simulation_blocks
from workbench.designs.single.solution import NAME, Comparison
from workbench.designs.single.sweeps import sweep_layout
from workbench.designs.single.tables import design_blocks
from workbench.report.blocks import Block, Row
from workbench.report.sweeps import SweepLayout


class SingleComparison(Kind):
    name: ClassVar = NAME
    sections: ClassVar = {"design": DesignKeys, "observed": ObservedKeys}

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return True

    def read(self, document: Mapping[str, Any], seed: int) -> Comparison:
        return read_comparison(document, seed)

    def tables(self, scenario: Row, row: Row) -> Iterator[Block]:
        yield from design_blocks(scenario["design"], row)
        if "simulated" in row:
            yield from simulation_blocks(scenario, row)
        if "monitoring" in row:
            yield from monitoring_blocks(scenario["design"], row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        return sweep_layout(swept, rows)
