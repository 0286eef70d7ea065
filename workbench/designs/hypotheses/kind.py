"""Several hypotheses that pass alpha on, as a kind of design."""

from typing import ClassVar

from workbench.comparison.contract import Kind
from workbench.designs.hypotheses import tables as own
from workbench.designs.hypotheses.keys import HypothesisKeys, JointSimulationKeys, SharedDesignKeys
from workbench.designs.hypotheses.reading import read_strategy
from workbench.designs.hypotheses.summary import StrategyRow


class SeveralHypotheses(Kind[StrategyRow]):
    name = "hypotheses"
    row_type = StrategyRow
    sections: ClassVar = {"design": SharedDesignKeys, "simulation": JointSimulationKeys}
    named_sections: ClassVar = {"hypotheses": HypothesisKeys}
    own_sections: ClassVar = ("hypotheses",)

    read = staticmethod(read_strategy)
    answer = staticmethod(own.answer)
    tables = staticmethod(own.other_tables)
    sweep_layout = staticmethod(own.sweep_layout)
