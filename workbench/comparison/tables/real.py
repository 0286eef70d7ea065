"""The second opinion, beside the figures that it is about."""

from collections.abc import Iterator, Sequence

from workbench.comparison.real import Real
from workbench.comparison.rows import Row
from workbench.report.blocks import Block, Heading, Paragraph, table
from workbench.report.formats import NOTHING, chance, fixed
from workbench.report.sweeps import SweptFigure

UNCHECKED = "These figures are the formula's; nothing has checked them."


def real_power(real: Real | None) -> str:
    """To follow the formula's, if the two differ."""
    return f"; really {fixed(real.power)}" if real and "power" in real.differs else ""


def real_error(real: Real | None) -> str:
    if not real or not any(key in real.differs for key in real.errors):
        return ""
    tails = [key for key in list(real.errors)[1:] if key in real.differs]
    own = f", with {chance(real.errors[tails[0]])} for {tails[0][6:]}" if len(tails) == 1 else ""
    return f"; really {chance(real.alpha)}{own}"


def second_opinion_blocks(row: Row) -> Iterator[Block]:
    found = row.second_opinions
    if not found:
        if not row.verification:
            yield Paragraph(UNCHECKED)
        return
    opinions = list(found.values())
    columns = {
        "Of": [name or NOTHING for name in found],
        "Type I error": [chance(each.alpha) for each in opinions],
        "Of which benefit": [chance(each.alpha_benefit) for each in opinions],
        "Power": [fixed(each.power) for each in opinions],
        **{
            f"Arm {name}": [fixed(each.arms[name].power) for each in opinions]
            for name in opinions[0].arms
        },
        "Found by": [found_by(each) for each in opinions],
    }
    yield Heading("Second opinion: the real error rates")
    yield table(columns, text=["Of", "Found by"])


def found_by(real: Real) -> str:
    if real.replicates:
        return f"{real.replicates:,} simulated trials"
    return "the formula, well within its range" if real.by == "formula" else real.how


def real_figures(rows: Sequence[Row], name: str = "", place: str = "real") -> Iterator[SweptFigure]:
    """Columns for a sweep, if any of its rows needs them."""
    found = [row.second_opinions[name] for row in rows if name in row.second_opinions]
    differs = [key for each in found for key in each.differs]
    are_repaired, of = any(row.repair for row in rows), f", {name}" if name else ""
    if are_repaired or any(key.startswith("alpha") for key in differs):
        yield SweptFigure(f"Real alpha{of}", f"{place}.alpha", chance)
    if are_repaired or any(key.endswith("power") for key in differs):
        yield SweptFigure(f"Real power{of}", f"{place}.power", fixed)
