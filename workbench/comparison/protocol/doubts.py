"""What a protocol must say of the figures that a second opinion does not bear out."""

from collections.abc import Iterator

from workbench.comparison.contract import Solution
from workbench.comparison.rows import Row
from workbench.report.formats import percent


def doubt_sentences(design: Solution, row: Row) -> Iterator[str]:
    comparisons = design.comparisons()
    for name, real in row.second_opinions.items():
        printed, whose = comparisons[name].design.printed(), f" of “{name}”" if name else ""
        for what, found, stated in real.differing(printed.rates) if printed else ():
            yield (
                f"[Resolve before use: by {real.how}, the real {what}{whose} is"
                f" {percent(found, 3)}, not {percent(stated, 3)}.]"
            )
