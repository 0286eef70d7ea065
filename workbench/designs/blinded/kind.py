"""Blinded re-estimation, as a kind of design."""

from collections.abc import Iterator
from typing import ClassVar

from workbench.comparison.kind import ComparisonKind
from workbench.comparison.reading import read_comparison
from workbench.comparison.tables.answer import answer_facts
from workbench.comparison.tables.monitoring import monitoring_blocks
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.designs.blinded import report
from workbench.designs.blinded.keys import KEY, BlindedKeys, PooledKeys, is_blinded
from workbench.designs.blinded.rows import BlindedRow
from workbench.designs.blinded.solution import BlindedComparison
from workbench.report.blocks import Facts, Heading, Part
from workbench.report.formats import count, fixed
from workbench.report.sweeps import SweptFigure


class BlindedReestimation(ComparisonKind[BlindedRow]):
    name = "blinded"
    row_type = BlindedRow
    sections: ClassVar = {"design": BlindedKeys, "observed": PooledKeys}
    swept_figures: ClassVar = (
        SweptFigure("Most n", "analytic.n_most", count),
        SweptFigure("Power, planned size", "analytic.power_planned", fixed),
        SweptFigure("Next n", "monitoring.next_n", count),
    )

    def is_asked_for(self, document: Keys) -> bool:
        return is_blinded(document)

    def read(self, document: Keys, seed: int) -> BlindedComparison:
        comparison = read_comparison(document, seed, BlindedKeys, PooledKeys)
        if not comparison.keys:
            raise refusal(KEY, "needs an endpoint, whose size it changes")
        rule = BlindedKeys.read("design", comparison.resolved["design"]).reestimate
        assert rule
        return BlindedComparison(**vars(comparison), rule=rule)

    def decision(self, row: BlindedRow) -> str:
        if row.monitoring and not row.monitoring.z:
            return f"continue to {count(row.monitoring.next_n)} patients in all."
        return super().decision(row)

    def facts(self, row: BlindedRow) -> Facts:
        (name, planned), *others = answer_facts(row).pairs
        limits = f"{count(row.analytic.n_least)} to {count(row.analytic.n_most)}"
        named = name.replace("Patients", "Patients planned")
        return Facts([(named, planned), ("After re-estimation", limits), *others])

    def design_tables(self, row: BlindedRow) -> Iterator[Part]:
        yield from super().design_tables(row)
        yield from report.rule_blocks(row)

    def monitoring_tables(self, row: BlindedRow) -> Iterator[Part]:
        if row.monitoring and row.monitoring.next_n:
            yield Heading("The blinded look")
            yield Facts(list(report.new_size(row)))
        if row.monitoring and row.monitoring.z:
            yield from monitoring_blocks(row)

    def planned_power(self, row: BlindedRow) -> float:
        return row.analytic.power_planned
