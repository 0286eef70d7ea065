"""Several arms against one control, as a kind of design."""

from typing import ClassVar

from workbench.comparison.contract import Kind
from workbench.designs.arms import tables as own
from workbench.designs.arms.keys import ArmsDesignKeys, ObservedArms
from workbench.designs.arms.reading import read_arms
from workbench.designs.arms.summary import ArmsRow


class SeveralArms(Kind[ArmsRow]):
    name = "arms"
    row_type = ArmsRow
    sections: ClassVar = {"design": ArmsDesignKeys, "observed": ObservedArms}
    own_sections: ClassVar = ("arms",)

    read = staticmethod(read_arms)
    answer = staticmethod(own.answer)
    tables = staticmethod(own.other_tables)
    sweep_layout = staticmethod(own.sweep_layout)
