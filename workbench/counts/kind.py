"""What the kinds of design whose bounds are counts have in common."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, TypeVar

from workbench.comparison.keys import DesignKeys
from workbench.comparison.kind import ComparisonKind
from workbench.comparison.reading import read_comparison
from workbench.comparison.solution import Comparison
from workbench.contracts.registry import read_endpoint
from workbench.core.errors import ScenarioError
from workbench.core.plain import Keys
from workbench.counts.monitoring import ObservedCounts
from workbench.counts.tables import CountRow, design_blocks, monitoring_blocks
from workbench.report.blocks import Part
from workbench.report.formats import count
from workbench.report.sweeps import SweptFigure

OwnRow = TypeVar("OwnRow", bound=CountRow)


def read_exact(document: Keys, seed: int, keys: type[DesignKeys]) -> Comparison:
    comparison = read_comparison(document, seed, keys, ObservedCounts)
    typed = comparison.resolved.get("simulation", {})
    unused = [
        f"simulation.{key} is not used: an exact design has its alpha and its power already"
        for key in ("calibrate", "sizes")
        if typed.get(key)
    ]
    return replace(comparison, warnings=(*comparison.warnings, *unused))


class CountKind(ComparisonKind[OwnRow]):
    swept_figures: ClassVar = (
        SweptFigure("Stable from", "analytic.n_stable", count),
        SweptFigure("Stable from cases", "analytic.events_stable", count),
    )

    def is_asked_for(self, document: Keys) -> bool:
        try:
            return (
                bool(document.get("endpoint")) and read_endpoint(document["endpoint"])[1].is_exact
            )
        except ScenarioError:  # The kind that reads the scenario reports it, with any other fault.
            return False

    def design_tables(self, row: OwnRow) -> Iterator[Part]:
        return design_blocks(row)

    def monitoring_tables(self, row: OwnRow) -> Iterator[Part]:
        return monitoring_blocks(row)
