"""What a run gives."""

import copy
from typing import TYPE_CHECKING, Any

from workbench.errors import ScenarioError, quoted
from workbench.scenario.reading import RESULT_FORMAT, is_result

if TYPE_CHECKING:
    import pandas as pd

    from workbench.solved import Design


class Result:
    """The figures of one scenario. Print it for the tables."""

    def __init__(self, document: dict[str, Any]) -> None:
        """Takes what `to_dict` gave, such as a saved JSON file once it is loaded."""
        if not (is_result(document) and document.get("format") == RESULT_FORMAT):
            raise ScenarioError(f"{quoted(document)} is not a result; workbench.run reads files")
        self._document = document

    def to_dict(self) -> dict[str, Any]:
        """Every figure at full precision, as strict JSON would hold it."""
        return copy.deepcopy(self._document)

    def to_frame(self) -> "pd.DataFrame":
        """A row per cell of the sweep, and a column per dotted key."""
        import pandas as pd

        from workbench.presentation.tidy import tidy_rows

        return pd.DataFrame(tidy_rows(self._document))

    def design(self, row: int = 0) -> "Design":
        """The design of one row, for its curves and its covariance."""
        from workbench.solved import design_of_row

        return design_of_row(self._document, row)

    def __str__(self) -> str:
        from workbench.presentation.result_blocks import result_blocks, warning_blocks
        from workbench.report.terminal import as_text

        return as_text(result_blocks(self._document) + warning_blocks(self._document))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from workbench.presentation.result_blocks import result_blocks, warning_blocks
        from workbench.report.html import fragment

        return fragment(result_blocks(self._document) + warning_blocks(self._document))
