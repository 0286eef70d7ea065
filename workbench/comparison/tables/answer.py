"""What a reader asks first of one comparison: its size, its error rates and the verdict."""

from collections.abc import Iterator
from itertools import chain, islice

from workbench.comparison.real import LOGRANK_POWER_GAP
from workbench.comparison.rows import ComparisonRow, Row
from workbench.comparison.tables.real import real_error, real_power
from workbench.comparison.tables.tuning import repair_line
from workbench.contracts.description import ClusterSizes, ExtraColumn
from workbench.report.blocks import Facts, Part
from workbench.report.formats import (
    NOTHING,
    chance,
    count,
    fixed,
    in_prose,
    label,
    measure,
    percent,
)
from workbench.simulation.results import Simulated
from workbench.simulation.search import SizeSearch
from workbench.simulation.tables import MAIN_TOPICS, verdict_blocks

Fact = tuple[str, str]


def answer_facts(row: ComparisonRow, patients: str = "Patients at most") -> Facts:
    """`patients` names the size of a trial with several looks."""
    sizes = _sizes(row, patients if row.is_sequential else "Patients")
    if row.sample_size and row.verification:
        searched = _searched(row.sample_size, row.verification.simulated)
        sizes = chain(sizes, islice(searched, 1)) if row.restated else searched
    rates = *_powers(row), _type_one_error(row)
    return Facts([*sizes, *_effect(row), *_nulls(row), *rates, *_method(row)])


def verdict(row: Row) -> Iterator[Part]:
    remedies = {}
    if not row.repair:
        remedies = dict.fromkeys(MAIN_TOPICS, "simulation.repair: true mends the design.")
    if row.truth:
        remedies["power"] = "That is under simulation.truth; to size for it, put it in endpoint."
    elif row.analytic.solved_for != "size":
        remedies.pop("power", None)
    yield from verdict_blocks(row.verification, remedies)
    if row.repair:
        yield from repair_line(row.repair)


def found_power(row: Row) -> str:
    """Of a trial that the formula does not describe."""
    assert row.verification
    _, power, by = row.found_rates()
    aim = row.design.power or 0
    is_short = row.verification.simulated.h1.reject.upper < aim
    return f"{fixed(power)} ({_how(row, by)}{f'; short of {aim:g}' if is_short else ''})"


def error_rate(row: Row, side: str) -> str:
    family = row.design.families[0]
    if threshold := row.analytic.posterior_threshold:
        side += f", at a posterior threshold of {threshold:.5g}"
    elif family.name == "posterior":
        side += "; a result of the Bayesian rule"
    if row.prints_formula_for("alpha"):
        return f"{chance(row.analytic.alpha)}, {side}{real_error(row.real)}"
    alpha, _, by = row.found_rates()
    return f"{chance(alpha)} ({_how(row, by)}), {side}"


def _how(row: Row, by: str) -> str:
    how = "exact" if by == "enumeration" else "simulated"
    return f"{how}, after calibration" if row.calibration else how


def name_of_test(row: Row) -> str:
    """With its formula, unless the figures are no longer that formula's."""
    named = str(row.method.formula or row.method.name)
    return named.partition(", by ")[0] if row.is_tuned else named


def cluster_facts(clusters: ClusterSizes | None) -> Iterator[Fact]:
    if clusters:
        yield "Clusters", f"{clusters.count:,} ({clusters.in_words})"
        yield "Cluster size", in_prose(clusters.size) + " in each period" * bool(clusters.periods)
        yield "Design effect", measure(clusters.design_effect)


def unchecked(row: Row) -> str:
    """For a figure that a verdict leaves out."""
    return " (unchecked)" if row.verification else ""


def extra_figure(value: float | None, column: ExtraColumn) -> str:
    return NOTHING if value is None else format(value, column.format)


def time_in_words(time: float, row: Row) -> str:
    return f"{in_prose(float(time), 4)} {row.endpoint.get('time_unit', '')}".strip()


def marked(name: str, unknown: str, row: Row) -> str:
    is_by_formula = not (isinstance(row, ComparisonRow) and row.lacks_formula)
    return f"{name} (solved for)" if row.analytic.solved_for == unknown and is_by_formula else name


def _searched(found: SizeSearch, simulated: Simulated) -> Iterator[Fact]:
    interval = f"{percent(simulated.level)} interval {found.lower} to {found.upper}"
    yield "Patients (by simulation)", f"{found.n} ({interval})"
    if events := simulated.h1.get("expected_events"):
        yield "Mean events", fixed(events.estimate, 0)
    if duration := simulated.h1.get("expected_duration"):
        yield "Mean duration", measure(duration.estimate)


def _sizes(row: ComparisonRow, title: str) -> Iterator[Fact]:
    analytic = row.analytic
    if analytic.n:
        patients = count(analytic.n)
        if analytic.n1:
            first, second = row.method.groups
            patients += f" ({count(analytic.n1)} {first}, {count(analytic.n2)} {second})"
        if analytic.event_probability == 1:
            patients += ", if all have an event"
        yield marked(title, "size", row), patients
    yield from cluster_facts(analytic.clusters)
    if analytic.n_evaluable not in (None, analytic.n):
        yield "Evaluable", count(analytic.n_evaluable)
    if analytic.events:
        name = row.method.event_word
        yield name if analytic.n else marked(name, "size", row), count(analytic.events)
    if analytic.n_stable:
        yield "Power holds from", f"{analytic.n_stable} patients"
    if analytic.events_stable:
        yield "Power holds from", f"{analytic.events_stable} {row.method.counted}"
    if analytic.duration:
        duration = time_in_words(analytic.duration, row)
        accrual = in_prose(float(analytic.accrual_duration or 0), 4)
        yield marked("Duration", "duration", row), f"{duration}, with accrual for {accrual}"
    if analytic.size_unit == "information":
        yield "Information ratio", fixed(analytic.information_ratio)


def _effect(row: ComparisonRow) -> Iterator[Fact]:
    analytic, method = row.analytic, row.method
    if isinstance(analytic.effect, int | float):
        name = method.effect if method.control is None else method.effect_name
        yield marked(label(name), "effect", row), measure(analytic.effect)
    for key, column in method.columns.items():
        yield column.label, extra_figure(analytic.extra[key], column)


def _nulls(row: Row) -> Iterator[Fact]:
    """A margin, or the value that a single arm is tested against; and any design effect."""
    for key, value in row.endpoint.items():
        if key.startswith(("null_", "design_")) and value != row.method.quiet.get(key):
            yield label(key), in_prose(value)


def _powers(row: ComparisonRow) -> Iterator[Fact]:
    """A formula's power is left out where it is that of another size, or of other bounds."""
    analytic, titles = row.analytic, row.method.tests
    simulated = row.verification.simulated.h1 if row.verification else None
    if simulated and (row.is_tuned or row.lacks_formula):
        yield "Power", found_power(row)
    else:
        yield marked(row.power_label, "power", row), fixed(analytic.power) + real_power(row.real)
        gap = abs((analytic.power_distant or analytic.power) - analytic.power)
        if gap > LOGRANK_POWER_GAP and not row.real:
            yield "Power, by the distant formula", fixed(analytic.power_distant)
    for key, test in list(analytic.tests.items())[1:]:
        if simulated and (row.is_tuned or test.power is None):
            power = fixed(simulated.at(key, "reject").estimate)
            yield f"Power, {titles[key]}", f"{power} ({_how(row, 'simulation')})"
        elif test.power is not None:
            yield f"Power, {titles[key]}", fixed(test.power)


def _type_one_error(row: ComparisonRow) -> Fact:
    sides = "two-sided" if row.design.sides == 2 else f"one-sided ({row.analytic.direction})"
    return "Type I error", error_rate(row, row.method.sided or sides)


def _method(row: ComparisonRow) -> Iterator[Fact]:
    method = row.method
    if row.lacks_formula and row.verification:
        yield "Test", next(iter(method.tests.values()))
    elif method.formula:
        yield "Test", name_of_test(row)
    if method.hypothesis:
        yield "Hypothesis", method.hypothesis
