"""The admissible two-stage designs: as a table, in words and as a plot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from workbench.comparison.criterion import criterion_in_words
from workbench.comparison.summary import Analytic
from workbench.counts.tables import CountRow
from workbench.designs.simon.search import TwoStage
from workbench.report.blocks import Block, Heading, Paragraph, table
from workbench.report.drawing import BLUE, GREY, VERMILION, Axes, legend
from workbench.report.formats import fixed
from workbench.report.pictures import Picture
from workbench.sequential.optimal import Criterion


@dataclass(frozen=True)
class Admissible:
    """In the endpoint's own counts."""

    n1: int
    stops_at: int  # the count that only just stops the trial
    n: int
    rejects_at: int
    expected: float
    weight_from: float  # on n
    weight_to: float


@dataclass(frozen=True, kw_only=True)
class SimonAnalytic(Analytic):
    criterion: float
    admissible: Sequence[Admissible]


@dataclass(frozen=True, kw_only=True)
class SimonRow(CountRow):
    analytic: SimonAnalytic


def _names(designs: Sequence[Admissible]) -> list[str]:
    if len(designs) == 1:
        return ["minimax and optimal"]
    return ["minimax", *["admissible"] * (len(designs) - 2), "optimal"]


def _chosen(row: SimonRow) -> int:
    assert row.exact
    n, sizes = row.exact.looks.n[1], [each.n for each in row.analytic.admissible]
    return min(range(len(sizes)), key=lambda each: abs(sizes[each] - n))


def choice_sentence(row: SimonRow, criterion: Criterion) -> str:
    name = _names(row.analytic.admissible)[_chosen(row)]
    article = "an" if name == "admissible" else "the"
    cap = ", within the stated cap on the size" if row.design.n else ""
    return (
        f"This is {article} {name} two-stage design (Simon 1989): it minimises"
        f" {criterion_in_words(criterion)}{cap}."
    )


def admissible_blocks(row: SimonRow) -> Iterator[Block]:
    designs = row.analytic.admissible
    names = _names(designs)
    names[_chosen(row)] += " (chosen)"
    few_reject = row.exact and row.exact.looks.reject_at_least[1] is None
    stops, rejects = ("at least", "at most") if few_reject else ("at most", "at least")
    yield Heading("The admissible two-stage designs", pictures=["admissible"])
    columns = {
        "Design": names,
        f"Stop with {stops}": [f"{each.stops_at} of {each.n1}" for each in designs],
        f"Reject with {rejects}": [f"{each.rejects_at} of {each.n}" for each in designs],
        "Mean size, H0": [fixed(each.expected, 2) for each in designs],
        "Weight on n": [
            f"{fixed(each.weight_from, 3)} to {fixed(each.weight_to, 3)}" for each in designs
        ],
    }
    yield table(columns, text=["Design"])
    yield Paragraph("Each is the best for that weight on the maximum size, with the rest on h0.")


def admissible_picture(frontier: Sequence[TwoStage], row: SimonRow) -> Picture:
    def draw(ax: Axes) -> Axes:
        designs, counted = row.analytic.admissible, row.method.counted
        n, expected = [each.n for each in designs], [each.expected for each in designs]
        others = [(each.n, each.expected) for each in frontier if each.n not in n]
        if others:
            ax.plot(*zip(*others, strict=True), "x", color=GREY, label="Best of its size")
        ax.plot(n, expected, "o-", color=BLUE, label="Admissible")
        chosen = n[_chosen(row)], expected[_chosen(row)]
        ring = {"markersize": 14, "markerfacecolor": "none", "markeredgewidth": 2}
        ax.plot(*chosen, "o", color=VERMILION, label="Chosen", **ring)  # type: ignore[arg-type]
        ax.set(xlabel=f"Most {counted}", ylabel=f"Expected {counted} under the null")
        ax.locator_params(axis="x", integer=True)
        legend(ax)
        return ax

    caption = "Two-stage designs with these error rates, from the minimax to the optimal."
    return Picture("admissible", caption, {"admissible": draw})
