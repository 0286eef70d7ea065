"""What an optimal design makes least, and how the usual ones compare."""

from collections.abc import Iterator

from workbench.comparison.criterion import CriterionKeys
from workbench.report.blocks import Block, Heading, Paragraph, Row, table
from workbench.report.formats import fixed, percent, series

_SIZES = {
    "h0": "the expected size under the null hypothesis",
    "h1": "the expected size under the alternative",
    "max": "the expected size at the worst effect",
    "n": "the maximum size",
}
_HEADERS = {"n": "Maximum", "h0": "Mean, H0", "h1": "Mean, H1", "max": "Mean, worst"}


def criterion_in_words(design: Row) -> str:
    criterion = CriterionKeys.read("design", design).criterion
    parts = [f"{_SIZES[key]} ({percent(each, 3)})" for key, each in criterion.weights.items()]
    words = f"a weighted mean of {series(parts)}"
    if len(parts) == 1:
        words = _SIZES[next(iter(criterion.weights))]
    if criterion.cap:
        words += f", with at most {criterion.cap:g} times the size of a single analysis"
    return words


def criterion_sentence(design: Row) -> str:
    return f"The bounds minimise {criterion_in_words(design)}."


def comparison_blocks(design: Row, row: Row) -> Iterator[Block]:
    compared, cap = row["analytic"]["compared"], design.get("max_information_ratio")
    names = [
        each["name"] + (", over the cap" if cap and each["n"] > cap + 1e-6 else "")
        for each in compared
    ]
    columns = {
        header: [fixed(each[key], 3) for each in compared] for key, header in _HEADERS.items()
    }
    criteria = [fixed(each["criterion"]) for each in compared]
    yield Heading("Beside the usual designs", pictures=["expected-size"])
    yield table({"Design": names, **columns, "Criterion": criteria}, text=["Design"])
    yield Paragraph(
        f"Sizes are multiples of the fixed size. The criterion is {criterion_in_words(design)}."
    )
