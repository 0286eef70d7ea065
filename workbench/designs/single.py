"""One comparison, or one arm against a fixed value, with one look or many."""

from workbench.comparison.kind import ComparisonKind
from workbench.comparison.reading import read_comparison
from workbench.comparison.rows import ComparisonRow


class SingleComparison(ComparisonKind[ComparisonRow]):
    name = "single"
    row_type = ComparisonRow

    read = staticmethod(read_comparison)
