"""Re-estimation in a promising zone, as a kind of design."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from workbench.comparison.keys import gives
from workbench.comparison.kind import SingleComparison
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.comparison.tables.monitoring import monitoring_blocks
from workbench.core.errors import refusal
from workbench.designs.reestimation.keys import KEY, ReestimationKeys
from workbench.designs.reestimation.solution import NAME, AdaptiveComparison
from workbench.designs.reestimation.tables import (
    cap_in_words,
    increase_in_words,
    new_size_blocks,
    zone_blocks,
)
from workbench.report.blocks import Facts, Part, Row
from workbench.report.formats import count, fixed
from workbench.report.sweeps import SweepLayout, SweptFigure


class Reestimation(SingleComparison):
    name: ClassVar = NAME
    is_tunable: ClassVar = False
    sections: ClassVar = {"design": ReestimationKeys, "observed": ObservedKeys}

    def is_asked_for(self, document: Mapping[str, Any]) -> bool:
        return gives(document, "reestimate")

    def read(self, document: Mapping[str, Any], seed: int) -> AdaptiveComparison:
        comparison = read_comparison(document, seed, design_keys=ReestimationKeys)
        settings = comparison.simulation
        if "endpoint" not in comparison.resolved:
            raise refusal(KEY, "needs an endpoint, whose size it changes")
        if settings and settings.calibrate:
            message = "would move the last bound, and with it the promising zone; leave it out"
            raise refusal("simulation.calibrate", f"with re-estimation, it {message}")
        if settings and settings.sizes:
            message = "is for a search; with re-estimation the planned size comes from the formula"
            raise refusal("simulation.sizes", message)
        zone = ReestimationKeys.read("design", comparison.resolved["design"]).reestimate
        assert zone
        return AdaptiveComparison(**vars(comparison), zone=zone)

    def decision(self, design: Row, row: Row) -> str:
        return increase_in_words(row) or super().decision(design, row)

    def facts(self, scenario: Row, row: Row) -> Facts:
        planned, *others = super().facts(scenario, row).pairs
        return Facts([planned, ("After re-estimation, at most", cap_in_words(row)), *others])

    def design_tables(self, design: Row, row: Row) -> Iterator[Part]:
        yield from super().design_tables(design, row)
        yield from zone_blocks(design, row)

    def monitoring_tables(self, design: Row, row: Row) -> Iterator[Part]:
        seen = row["monitoring"]
        is_weighted = "z_tested" in seen and design["reestimate"]["test"] == "weighted"
        tested = [*seen["z"][:-1], seen["z_tested"]] if is_weighted else []
        yield from monitoring_blocks(design, row, tested)
        yield from new_size_blocks(row)

    def sweep_layout(self, swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
        layout = super().sweep_layout(swept, rows)
        own = [
            SweptFigure("Most n", "analytic.n_most", count),
            SweptFigure("Most events", "analytic.events_most", count),
            SweptFigure("Power, planned size", "analytic.power_planned", fixed),
            SweptFigure("Power, plain", "analytic.plain.power", fixed),
            SweptFigure("Zone", "monitoring.zone", str),
            SweptFigure("Next n", "monitoring.next_n", count),
            SweptFigure("Next events", "monitoring.next_events", count),
        ]
        return replace(layout, analytic=[*layout.analytic, *own])
