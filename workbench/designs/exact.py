"""An exact design for a binomial count, with one look or many."""

from typing import ClassVar

from workbench.comparison.keys import DesignKeys
from workbench.core.plain import Keys
from workbench.counts.kind import CountKind, read_exact
from workbench.counts.monitoring import ObservedCounts
from workbench.counts.solution import ExactComparison
from workbench.counts.tables import CountRow


class ExactKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    elsewhere: ClassVar = {
        **DesignKeys.elsewhere,
        "reestimate": "it combines normal statistics, and this endpoint has an exact test",
    }


class ExactDesign(CountKind[CountRow]):
    name = "exact"
    row_type = CountRow
    sections: ClassVar = {"design": ExactKeys, "observed": ObservedCounts}

    def read(self, document: Keys, seed: int) -> ExactComparison:
        return ExactComparison(**vars(read_exact(document, seed, ExactKeys)))
