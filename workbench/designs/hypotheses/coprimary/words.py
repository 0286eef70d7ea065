"""What a protocol says of co-primary endpoints, and their picture."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from workbench.comparison.protocol.trial import simulation_sentences, whole
from workbench.contracts.plan import Plan
from workbench.designs.hypotheses.hypothesis import Hypothesis
from workbench.designs.hypotheses.protocol import dependence, how_drawn, of_one, truth_in_words
from workbench.designs.hypotheses.summary import StrategyRow
from workbench.report.blocks import NEW_PARAGRAPH
from workbench.report.drawing import Axes, legend, line, literal
from workbench.report.formats import percent, series, sided
from workbench.report.pictures import Picture


def protocol_sentences(
    hypotheses: Sequence[Hypothesis], plans: Sequence[Plan], row: StrategyRow
) -> Iterator[str]:
    analytic, names = row.analytic, series([f"“{each}”" for each in row.hypotheses])
    power = row.found_rates()[1] if row.is_tuned else analytic.power or 0.0
    yield (
        f"The endpoints {names} are co-primary: the trial succeeds only if every one meets its"
        f" aim. Each is therefore tested at the whole {sided(row.design.sides)} level of"
        f" {percent(row.held_alpha, 3)}."
    )
    size = f"With {whole(analytic.n)} patients, the" if analytic.n else "The"
    yield f"{size} power to succeed is {percent(power, 3)}, if their statistics {dependence(row)}."
    if analytic.solved_for == "size" and row.design.power:
        yield f"The trial is planned for a power of {percent(row.design.power)}."
    for hypothesis, plan in zip(hypotheses, plans, strict=True):
        yield NEW_PARAGRAPH
        yield f"One endpoint is “{hypothesis.name}”."
        yield from of_one(hypothesis, plan, row)
    if row.verification:
        yield NEW_PARAGRAPH
        yield from simulation_sentences(row, "the power to succeed", truth_in_words(row))
        yield "That error is the largest of any one test."
        yield how_drawn(row)


def power_by_correlation(row: StrategyRow, power_at: Callable[[float], float | None]) -> Picture:
    def draw(ax: Axes) -> Axes:
        grid = np.union1d(np.linspace(0, 0.9, 7), [row.correlation])
        ax.plot(grid, np.array(list(map(power_at, grid)), float), label="To win", **line(0))
        ax.plot([row.correlation], [row.analytic.power or 0.0], **line(0, marked=True))
        for index, (name, tested) in enumerate(row.hypotheses.items(), 1):
            ax.plot(grid[[0, -1]], [tested.analytic.power] * 2, label=literal(name), **line(index))
        ax.set(xlabel="Correlation of the statistics", ylabel="Power")
        legend(ax)
        return ax

    caption = "The chance of winning at other correlations, by formula; a dot marks the design."
    return Picture("power", caption, {"power": draw})
