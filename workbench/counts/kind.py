"""The exact binomial design, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from workbench.comparison.keys import DesignKeys
from workbench.comparison.kind import SingleComparison
from workbench.comparison.reading import read_comparison
from workbench.comparison.solution import Comparison
from workbench.contracts.registry import read_endpoint
from workbench.core.errors import ScenarioError, refusal
from workbench.counts.monitoring import ObservedCounts
from workbench.counts.solution import NAME, ExactComparison
from workbench.counts.tables import design_blocks, monitoring_blocks
from workbench.report.blocks import Part, Row
from workbench.report.formats import count
from workbench.report.sweeps import SweepLayout, SweptFigure


class ExactKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    elsewhere: ClassVar = {
        **DesignKeys.elsewhere,
        "reestimate": "it combines normal statistics, and this endpoint has an exact test",
    }


def read_exact(document: Mapping[str, Any], seed: int, keys: type[DesignKeys]) -> Comparison:
    comparison = read_comparison(document, seed, keys, ObservedCounts)
    settings = comparison.simulation
    if settings and settings.calibrate:
        raise refusal("simulation.calibrate", "has nothing to mend: an exact test holds alpha")
    if settings and settings.sizes:
        raise refusal("simulation.sizes", "is for a search; an exact design has an exact size")
    return comparison


class ExactDesign(SingleComparison):
    name: ClassVar = NAME
    is_tunable: ClassVar = False
    sections: ClassVar = {"design": ExactKeys, "observed": ObservedCounts}

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        try:
            return (
                document.get("endpoint") is not None
                and read_endpoint(document["endpoint"])[1].is_exact
            )
        except ScenarioError:  # The kind that reads the scenario reports it, with any other fault.
            return False

    def read(self, document: Mapping[str, Any], seed: int) -> Comparison:
        return ExactComparison(**vars(read_exact(document, seed, ExactKeys)))

    def design_tables(self, design: Row, row: Row) -> Iterator[Part]:
        return design_blocks(design, row)

    def monitoring_tables(self, design: Row, row: Row) -> Iterator[Part]:
        return monitoring_blocks(design, row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        layout = super().sweep_layout(swept, rows)
        stable = [
            SweptFigure("Stable from", "analytic.n_stable", count),
            SweptFigure("Stable from cases", "analytic.events_stable", count),
        ]
        # Where every row is exact, the analytic figures are the exact ones.
        is_mixed = any("count_of" not in row["method"] for row in rows)
        figures = [
            each for each in layout.analytic if is_mixed or not each.key.startswith("exact.")
        ]
        return replace(layout, analytic=[*figures, *stable])
