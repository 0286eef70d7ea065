"""What a protocol must say where the formula is not to be trusted."""

from collections.abc import Iterator

from workbench.comparison.contract import Solution
from workbench.comparison.rows import Row
from workbench.report.formats import in_prose, label, percent


def origin_sentences(row: Row) -> Iterator[str]:
    if found := row.calibration or (row.has_moved_bounds and row.repair):
        yield (
            f"The levels replace the usual ones: they were calibrated by {found.by}, so that the"
            " test keeps to its type I error."
        )
    if row.repair and (before := row.repair.before) and before.n != row.repair.n:
        yield (
            f"The size was found by {row.repair.by}; the formula's would have given a power of"
            f" {percent(before.power, 3)}, at a type I error of {percent(before.alpha, 3)}."
        )
    if row.repair and (others := row.repair.nuisance):
        ends = " to ".join(in_prose(float(others.values[end])) for end in (0, -1))
        yield (
            f"For a {label(others.key).lower()} from {ends}, the highest type I error found was"
            f" {percent(max(others.alpha), 3)}."
        )


def doubt_sentences(design: Solution, row: Row) -> Iterator[str]:
    comparisons = design.comparisons()
    for name, real in row.second_opinions.items():
        printed, whose = comparisons[name].design.printed(), f" of “{name}”" if name else ""
        for what, found, stated in real.differing(printed.rates) if printed else ():
            yield (
                f"[Resolve before use: by {real.how}, the real {what}{whose} is"
                f" {percent(found, 3)}, not {percent(stated, 3)}.]"
            )
