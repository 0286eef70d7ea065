"""The blinded rule in a table, in a plot and in words."""

from collections.abc import Iterator

import numpy as np

from workbench.comparison.rows import ComparisonRow
from workbench.contracts.pooling import Pooling
from workbench.designs.blinded.rows import BlindedRow
from workbench.report.blocks import NEW_PARAGRAPH, Facts, Heading, Part, table
from workbench.report.drawing import GREY, VERMILION, Axes, legend, line
from workbench.report.formats import chance, count, fixed, in_prose, label, measure, percent
from workbench.report.pictures import Picture


def rule_blocks(row: BlindedRow) -> Iterator[Part]:
    whole = row.analytic
    assert whole.expected_n
    planned = count(whole.n_evaluable)
    yield Heading("Blinded re-estimation", pictures=["blinded"])
    yield Facts(
        [
            ("Pooled data seen after", f"{count(whole.n_at_look)} patients"),
            ("Solved again for a power of", fixed(whole.power_target)),
            ("Chance of the largest size", chance(whole.chance_most)),
        ]
    )
    columns = {
        "Trial": ["As planned", "Re-estimated"],
        "Type I error": [chance(whole.alpha_planned), chance(whole.alpha)],
        "Power": [fixed(whole.power_planned), fixed(whole.power)],
        "Mean size, H0": [planned, measure(whole.expected_n.h0)],
        "Mean size, H1": [planned, measure(whole.expected_n.h1)],
    }
    yield table(columns, text=["Trial"])


def new_size(row: BlindedRow) -> Iterator[tuple[str, str]]:
    seen = row.monitoring
    if seen and seen.next_n:
        yield "New size", f"{count(seen.next_n)} patients"
        if seen.needed_n != seen.next_n:
            yield (
                "But for the limits",
                count(seen.needed_n) if seen.needed_n else "no size would do",
            )
        for key, value in seen.solved_with.items():
            yield f"{label(key)}, as now assumed", measure(value)


def rule_in_words(row: BlindedRow, pooling: Pooling) -> Iterator[str]:
    whole = row.analytic
    assert whole.expected_n
    yield NEW_PARAGRAPH
    yield (
        f"When {count(whole.n_at_look)} patients have an outcome, and with no unblinding, the size"
        f" will be calculated again for a power of {percent(whole.power_target, 3)}, from"
        f" {pooling.in_words}."
    )
    yield (
        f"The trial will take that size, but no fewer than {count(whole.n_least)} patients and no"
        f" more than {count(whole.n_most)}, and will end with the usual test of all the data."
    )
    if not row.is_tuned:
        yield (
            f"Under the planning assumptions this rule has a type I error of"
            f" {percent(whole.alpha, 3)}, a power of {percent(whole.power, 3)} and a mean size of"
            f" {in_prose(whole.expected_n.h1, 4)}."
        )


def size_picture(pooling: Pooling, row: ComparisonRow) -> Picture:
    key = pooling.keys[0]
    usual, seen = pooling.expected[key], row.scenario.get("observed", {}).get(key)
    lowest, highest = min(0.4 * usual, seen or usual), max(2 * usual, seen or usual)
    found = np.linspace(lowest, min(highest, pooling.greatest), 121)
    sizes = [pooling.resized({key: each}).n for each in found.tolist()]

    def draw(ax: Axes) -> Axes:
        ax.plot(found, sizes, **line(0))
        ax.axvline(usual, color=GREY, linewidth=1, linestyle=":", label="As assumed")
        if seen is not None:
            ax.axvline(seen, color=VERMILION, linewidth=1, linestyle="--", label="The trial")
        ax.set(xlabel=label(key), ylabel="Patients in all", ylim=(0, 1.05 * pooling.limits[1]))
        legend(ax)
        return ax

    caption = "The new size, by what the pooled data show."
    return Picture("blinded", caption, {"new_size": draw}, values={key: found, "n": sizes})
