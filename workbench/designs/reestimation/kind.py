"""Re-estimation in a promising zone, as a kind of design."""

from collections.abc import Iterator
from typing import ClassVar

from workbench.comparison.keys import gives
from workbench.comparison.kind import ComparisonKind
from workbench.comparison.monitoring.observed import ObservedKeys
from workbench.comparison.reading import read_comparison
from workbench.comparison.tables.answer import answer_facts
from workbench.comparison.tables.monitoring import monitoring_blocks
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.designs.reestimation import tables
from workbench.designs.reestimation.keys import KEY, ReestimationKeys
from workbench.designs.reestimation.solution import AdaptiveComparison
from workbench.designs.reestimation.summary import AdaptiveRow
from workbench.report.blocks import Facts, Part
from workbench.report.formats import count, fixed
from workbench.report.sweeps import SweptFigure


class Reestimation(ComparisonKind[AdaptiveRow]):
    name = "reestimation"
    row_type = AdaptiveRow
    sections: ClassVar = {"design": ReestimationKeys, "observed": ObservedKeys}
    swept_figures: ClassVar = (
        SweptFigure("Most n", "analytic.n_most", count),
        SweptFigure("Most events", "analytic.events_most", count),
        SweptFigure("Power, planned size", "analytic.power_planned", fixed),
        SweptFigure("Power, plain", "analytic.plain.power", fixed),
        SweptFigure("Zone", "monitoring.zone", str),
        SweptFigure("Next n", "monitoring.next_n", count),
        SweptFigure("Next events", "monitoring.next_events", count),
    )

    def is_asked_for(self, document: Keys) -> bool:
        return gives(document, "reestimate")

    def read(self, document: Keys, seed: int) -> AdaptiveComparison:
        comparison = read_comparison(document, seed, design_keys=ReestimationKeys)
        if not comparison.keys:
            raise refusal(KEY, "needs an endpoint, whose size it changes")
        zone = ReestimationKeys.read("design", comparison.resolved["design"]).reestimate
        assert zone
        return AdaptiveComparison(**vars(comparison), zone=zone)

    def decision(self, row: AdaptiveRow) -> str:
        return tables.increase_in_words(row) or super().decision(row)

    def facts(self, row: AdaptiveRow) -> Facts:
        planned, *others = answer_facts(row, patients="Patients planned").pairs
        return Facts([planned, ("After re-estimation, at most", tables.cap_in_words(row)), *others])

    def design_tables(self, row: AdaptiveRow) -> Iterator[Part]:
        yield from super().design_tables(row)
        yield from tables.zone_blocks(row)

    def monitoring_tables(self, row: AdaptiveRow) -> Iterator[Part]:
        if seen := row.monitoring:
            is_weighted = seen.z_tested is not None and row.zone.test == "weighted"
            yield from monitoring_blocks(row, [*seen.z[:-1], seen.z_tested] if is_weighted else [])
            if seen.zone:
                yield Facts(list(tables.new_size(row, seen)))

    def planned_power(self, row: AdaptiveRow) -> float:
        return row.analytic.power_planned
