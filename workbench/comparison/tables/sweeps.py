"""The figures that tell the comparisons of a sweep apart."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from workbench.comparison.rows import ComparisonRow
from workbench.comparison.tables.answer import extra_figure
from workbench.comparison.tables.real import real_figures
from workbench.report.formats import chance, count, fixed, label, measure
from workbench.report.sweeps import SweepLayout, SweptFigure


def sweep_layout(
    swept: Sequence[str], rows: Sequence[ComparisonRow], own: Sequence[SweptFigure]
) -> SweepLayout:
    axis, lines = _what_was_asked(rows)
    real = real_figures(rows)
    flipping = "each row tests the side that its effect lies on; design.direction fixes one"
    return SweepLayout(
        analytic=[*_size_figures(swept, rows), *_other_figures(swept, rows), *real, *own],
        simulated=dict(_simulated_tables(rows)),
        axis=axis,
        lines=lines,
        warnings=[flipping] if _flips_direction(rows) else [],
    )


def _flips_direction(rows: Sequence[ComparisonRow]) -> bool:
    """Whether one-sided rows test different sides, each following its own effect."""
    one_sided = (row for row in rows if not row.analytic.looks.efficacy_effect_opposite)
    sides = {row.analytic.direction for row in one_sided}
    return len(sides) > 1 and "design.direction" not in rows[0].inputs


def _size_figures(swept: Sequence[str], rows: Sequence[ComparisonRow]) -> Iterator[SweptFigure]:
    if "design.n" not in swept:
        yield SweptFigure("n", "analytic.n", count)
    yield from cluster_figures(swept)
    sweeps_arms = {"design.allocation", "design.n1", "design.n2"} & set(swept)
    if sweeps_arms and any(row.analytic.n1 != row.analytic.n2 for row in rows):
        for arm in ("n1", "n2"):
            if f"design.{arm}" not in swept:
                yield SweptFigure(arm, f"analytic.{arm}", count)
    if any(row.analytic.n_evaluable not in (None, row.analytic.n) for row in rows):
        yield SweptFigure("Evaluable", "analytic.n_evaluable", count)
    if "endpoint.events" not in swept:
        yield SweptFigure("Events", "analytic.events", count)
    if "endpoint.duration" not in swept and len({row.analytic.duration for row in rows}) > 1:
        yield SweptFigure("Duration", "analytic.duration", measure)


def cluster_figures(swept: Sequence[str]) -> Iterator[SweptFigure]:
    for header, key in (("Clusters", "clusters.count"), ("Cluster size", "clusters.size")):
        if key not in swept:
            yield SweptFigure(header, f"analytic.{key}", count)
    yield SweptFigure("Design effect", "analytic.clusters.design_effect", measure)


def _other_figures(swept: Sequence[str], rows: Sequence[ComparisonRow]) -> Iterator[SweptFigure]:
    if _flips_direction(rows):
        yield SweptFigure("Side", "analytic.direction", str)
    if any(row.analytic.solved_for == "effect" for row in rows):
        yield SweptFigure(label(rows[0].method.effect), "analytic.effect", measure)
    alphas = [row.analytic.alpha for row in rows]
    if "design.alpha" not in swept and any(abs(each - alphas[0]) > 1e-6 for each in alphas):
        yield SweptFigure("Alpha", "analytic.alpha", chance)
    labels = {row.power_label for row in rows}
    yield SweptFigure(labels.pop() if len(labels) == 1 else "Power", "analytic.power", fixed)
    for row in rows:
        for key, title in list(row.method.tests.items())[1:]:
            yield SweptFigure(f"Power, {_short(title)}", f"analytic.tests.{key}.power", fixed)
        for key, column in row.method.columns.items():
            yield SweptFigure(
                column.label, f"analytic.extra.{key}", partial(extra_figure, column=column)
            )
    if any(row.is_sequential for row in rows):
        yield from _sequential_figures(rows[0])
    if not all(row.method.count_of for row in rows):  # or the analytic figures are the exact ones
        yield SweptFigure("Exact alpha", "exact.alpha", chance)
        yield SweptFigure("Exact power", "exact.power", fixed)
    yield SweptFigure("Decision", "monitoring.decision", str)
    yield SweptFigure("Conditional power", "monitoring.conditional_power", chance)


def _sequential_figures(row: ComparisonRow) -> Iterator[SweptFigure]:
    yield SweptFigure("Info. ratio", "analytic.information_ratio", fixed)
    unit = row.analytic.size_unit
    words = {"information": "info.", "n": row.method.size_header.lower()}.get(unit, unit)
    if unit == "information":
        yield SweptFigure("First bound", "analytic.looks.efficacy.0", fixed)
        yield SweptFigure("Last bound", "analytic.looks.efficacy", lambda bounds: fixed(bounds[-1]))
    for key, case in (("h0", "H0"), ("h1", "H1"), ("max", "worst")):
        shown = partial(fixed, decimals=4 if unit == "information" else 1)
        yield SweptFigure(
            f"Mean {words}, {case}",
            f"analytic.expected_{unit}.{key}",
            shown,
        )


def _simulated_tables(rows: Sequence[ComparisonRow]) -> Iterator[tuple[str, list[SweptFigure]]]:
    """Several tests get a table for power and another for alpha, each with a caption."""
    search, verdict = (
        SweptFigure("n by search", "sample_size.n", count),
        SweptFigure("Verdict", "verdict", str),
    )
    titles = _shared_test_titles(rows)

    def rate(header: str, *path: str) -> SweptFigure:
        return SweptFigure(
            _short(header), ".".join(["simulated", *path, "reject.estimate"]), chance
        )

    if titles:
        yield "Power:", [search, *(rate(title, "h1", key) for key, title in titles.items())]
        yield "Type I error:", [*(rate(title, "h0", key) for key, title in titles.items()), verdict]
    else:
        yield "", [search, rate("Power", "h1"), rate("Type I error", "h0"), verdict]


def _shared_test_titles(rows: Sequence[ComparisonRow]) -> Mapping[str, str]:
    """Empty unless every simulated row runs the same several tests."""
    titles = [row.method.test_titles for row in rows if row.verification]
    if titles and len(titles[0]) > 1 and all(each == titles[0] for each in titles):
        return titles[0]
    return {}


def _short(title: str) -> str:
    return title.replace("Fleming–Harrington", "FH")


def _what_was_asked(rows: Sequence[ComparisonRow]) -> tuple[str, dict[str, str]]:
    """A title, and a dotted key for each line's name."""
    first = rows[0]
    solved_for = first.analytic.solved_for
    if first.sample_size:
        return "Patients, by simulation", {"": "sample_size.n"}
    if first.verification and (
        solved_for == "power" or any(".truth." in key for key in first.inputs)
    ):
        titles = _shared_test_titles(rows)
        by_test = {title: f"simulated.h1.{key}.reject.estimate" for key, title in titles.items()}
        return "Simulated power", by_test or {"": "simulated.h1.reject.estimate"}
    if solved_for == "size" and len(first.inputs) == 1 and any(row.is_sequential for row in rows):
        unit = first.analytic.size_unit
        cases = {
            "Maximum": unit,
            "Expected, null": f"expected_{unit}.h0",
            "Expected, alternative": f"expected_{unit}.h1",
        }
        return "Events" if unit == "events" else "Patients", {
            name: f"analytic.{key}" for name, key in cases.items()
        }
    title, key = {
        "size": ("Patients", "n") if first.analytic.n else ("Events", "events"),
        "power": ("Power", "power"),
        "effect": (label(first.method.effect), "effect"),
        "duration": ("Duration", "duration"),
        "boundaries": ("Information ratio", "information_ratio"),
    }[solved_for]
    return title, {"": f"analytic.{key}"}
