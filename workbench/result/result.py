"""What a run gives."""

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

from workbench.comparison.contract import Solution
from workbench.comparison.rows import Row
from workbench.core.errors import ScenarioError, arithmetic_as_refusal, quoted
from workbench.result.blocks import result_blocks, warning_blocks
from workbench.result.design import Design
from workbench.result.stored import Parsed
from workbench.result.tidy import tidy_rows
from workbench.scenario.reading import RESULT_FORMAT, is_result
from workbench.scenario.whole import proposal_of_row
from workbench.study import solution_of

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """The figures of one scenario. Print it for the tables."""

    def __init__(self, document: dict[str, Any]) -> None:
        """Takes what `to_dict` gave, such as a saved JSON file once it is loaded."""
        if not (is_result(document) and document.get("format") == RESULT_FORMAT):
            raise ScenarioError(f"{quoted(document)} is not a result; workbench.run reads files")
        self._document = document
        self._typed: dict[int, Solution] = {}  # by row, as its scenario was typed
        self._solutions: dict[int, Solution] = {}  # by row, as it is printed

    def to_dict(self) -> dict[str, Any]:
        """Every figure at full precision, as strict JSON would hold it."""
        return copy.deepcopy(self._document)

    def to_frame(self) -> "pd.DataFrame":
        """A row per cell of the sweep, and a column per dotted key."""
        import pandas as pd

        return pd.DataFrame(tidy_rows(self._document))

    def design(self, row: int = 0) -> Design:
        """The design of one row, for its curves and its covariance."""
        found = self._row(row)
        return Design(self._as_typed(row) if found.trial else self._solution(row))

    def __str__(self) -> str:
        from workbench.report.terminal import as_text

        return as_text(result_blocks(self._parsed) + warning_blocks(self._parsed))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from workbench.report.html import fragment

        return fragment(result_blocks(self._parsed) + warning_blocks(self._parsed))

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the figures are pickled, since a solved design may hold a user's code."""
        return Result, (self._document,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """For a result that version 1.0 pickled."""
        Result.__init__(self, state["_document"])

    @cached_property
    def _parsed(self) -> Parsed:
        return Parsed.of(self._document)

    def _row(self, index: int) -> Row:
        entry = self._parsed.entries[index]
        if not entry.row:
            raise ScenarioError(entry.error)
        return entry.row

    @arithmetic_as_refusal()
    def _solution(self, index: int) -> Solution:
        """A row's design, solved once for all its plots and words."""
        row = self._row(index)
        if index not in self._solutions:
            self._solutions[index] = (
                solution_of(proposal_of_row(row.restated, {}))
                if row.restated
                else self._as_typed(index)
            )
        return self._solutions[index]

    @arithmetic_as_refusal()
    def _as_typed(self, index: int) -> Solution:
        row = self._row(index)
        design = self._typed.get(index) or solution_of(
            proposal_of_row(self._parsed.scenario, row.inputs)
        )
        if row.sample_size and not design.proposal.has_formula:
            return design.at_size(row.sample_size.n)
        return design
